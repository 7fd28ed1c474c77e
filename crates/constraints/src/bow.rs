//! Spans over which ṡ² is a parabola, so that s̈ can follow a limit instead of stepping along it.
//!
//! With ξ the share of a span of length h, ṡ² is a line plus 2βξ(1 − ξ), and s̈ gains β(1 − 2ξ)/h. The *bow* β is fixed
//! before the passes, so it only shifts the ends of each row, and the rows stay linear in the two ends of ṡ². Any bow
//! keeps the limits. The one that is chosen levels the limit that decides in the timing that is expected. The loss of a
//! span then falls with h², not with h.

use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};

use crate::Table;
use crate::quadratic::{Quadratic, factors, middle, share, through};
use crate::table::Bow;

/// A velocity's cap is taken for a parabola where the slowness changes by less than this factor.
const GENTLE: f64 = 1.6;

/// A limit decides from this share on, and one on a velocity from the second.
const DECIDING: f64 = 0.8;
const CRUISING: f64 = 0.9;

/// A bow is at most this share of ṡ², and moves s̈ by at most the second share of the room that it has at the two ends.
const MOST_BOW: f64 = 0.15;
const OF_ROOM: f64 = 0.15;

/// Within about so many spans of where a row's factor of s̈ vanishes, a bow does little for it.
const SINGULAR: f64 = 2.0;

impl<L: Lanes> Bow<L> {
    /// The highest ends with which ṡ² stays under 1/slowness².
    #[inline(always)]
    pub(crate) fn speed_caps(&self, slowness: [L; 3]) -> (L, L) {
        let [start, control, end] = cap(slowness);
        let lowering = ((start + end) * 0.5 + self.height - control).max(start.constant(0.0)) * 0.5;
        let lowering = lowering.if_less(start.constant(f64::INFINITY), lowering, start.constant(0.0));
        (start - lowering, end - lowering)
    }
}

/// Where a row only caps ṡ², the optimum passes along it. This is the rise of ṡ² that has it bind at both ends.
#[inline(always)]
pub(crate) fn passing_step<L: Lanes>(rows: &Quadratic<L>, length: L) -> L {
    let (a, b, zero) = (rows.acceleration, rows.speed_squared, length.constant(0.0));
    let (first, last) =
        (b[1].if_less(zero, rows.lower[0], rows.upper[0]), b[1].if_less(zero, rows.lower[2], rows.upper[2]));
    (first * b[2] - b[0] * last) * length * 2.0 / (a[0] * b[2] - b[0] * a[2])
}

/// The ends of a line of ṡ² that stays under 1/slowness² all along the span.
///
/// A line w lies above the slowness, and 1/w² is convex, so its tangent half way lies below it. The
/// tangent is lowered by a second-order amount, which lets the proof succeed without halving the
/// piece. Where w changes too much for a tangent to pay, both ends take the lowest value.
#[inline(always)]
pub(crate) fn speed_caps<L: Lanes>([start, control, end]: [L; 3]) -> (L, L) {
    const STEEP: f64 = 0.2;
    let (zero, mean) = (start.constant(0.0), (start + end) * 0.5);
    let middle = mean + (control - mean).max(zero) * 0.7;
    let tilt = (end - start) * 0.5 / middle;
    let (one, steep) = (zero + 1.0, zero + STEEP);
    let (level, tangent) = (one / (middle * middle), one - tilt * tilt);
    let highest = start.max(control).max(end);
    let flat = one / (highest * highest);
    (
        tilt.abs().if_less(steep, level * (tangent + tilt * 2.0), flat),
        tilt.abs().if_less(steep, level * (tangent - tilt * 2.0), flat),
    )
}

/// The controls of a parabola of ṡ² that stays under 1/slowness²: the one through that at the ends and the middle, lowered
/// by more than it is off at the quarters. Where the slowness changes too much for that, it is a line.
#[inline(always)]
fn cap<L: Lanes>(slowness: [L; 3]) -> [L; 3] {
    const SAFETY: f64 = 1.3;
    let ([first, control, last], one) = (slowness, slowness[0].constant(1.0));
    let quarters = [(first * 9.0 + control * 6.0 + last) * 0.0625, (first + control * 6.0 + last * 9.0) * 0.0625];
    let half_way = middle(slowness);
    let curve = through([one / (first * first), one / (half_way * half_way), one / (last * last)]);
    let early = (curve[0] * 9.0 + curve[1] * 6.0 + curve[2]) * 0.0625 - one / (quarters[0] * quarters[0]);
    let late = (curve[0] + curve[1] * 6.0 + curve[2] * 9.0) * 0.0625 - one / (quarters[1] * quarters[1]);
    let lowering = early.abs().max(late.abs()) * SAFETY;

    let (start, end) = speed_caps(slowness);
    let (most, least) = (first.max(control).max(last), first.min(control).min(last) * GENTLE);
    [
        most.if_less(least, curve[0] - lowering, start),
        most.if_less(least, curve[1] - lowering, (start + end) * 0.5),
        most.if_less(least, curve[2] - lowering, end),
    ]
}

impl Table<'_> {
    /// Gives each span the bow that suits the timing which it expects.
    pub fn bow(&mut self) {
        self.is_bowed = false;
        for block in 0..self.spans.len().div_ceil(LANES) {
            let bows = dispatch(Bowing { table: self, block });
            self.spans[block * LANES..].iter_mut().zip(bows).for_each(|(span, bow)| span.bow = bow);
        }
        self.is_bowed = true;
    }
}

struct Bowing<'a> {
    table: &'a Table<'a>,
    block: usize,
}

impl Kernel for Bowing<'_> {
    type Output = [f64; LANES];

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let (block, constraints) = (self.table.block(zero, self.block), self.table.constraints);
        let (start, end) = (block.lanes(|span| span.expected[0]), block.lanes(|span| span.expected[1]));
        let (acceleration, mean) = ((end - start) * 0.5 / block.length, (start + end) * 0.5);
        let slowness = block.slowness(&constraints.velocities);
        let (cap, half_way) = (cap(slowness), middle(slowness));
        // The bow is `rise`/`per`.
        let (mut used, mut rise, mut per) = (half_way * half_way * mean, cap[1] - (cap[0] + cap[2]) * 0.5, zero + 1.0);
        // A limit on s̈ that is reached decides, however near the speed is to its own.
        used = used.if_less(zero + CRUISING, zero, used.min(zero + 0.97));
        // By how much s̈ may rise and fall, at the start and at the end, under the rows that bound it and not just ṡ².
        let mut room = [[zero + 1e100; 2]; 2];
        for bound in &constraints.efforts {
            let rows = block.quadratic(bound);
            let (mut above, mut below) = ([zero; 3], [zero; 3]);
            for k in 0..3 {
                let value = rows.acceleration[k] * acceleration + rows.speed_squared[k] * start;
                (above[k], below[k]) = (rows.upper[k] - value, value - rows.lower[k]);
            }
            let (up, down, a) = (middle(above), middle(below), factors(&rows, block.length));
            let own = share(middle(rows.upper) - up, up.min(down).max(zero));
            // The expected s̈ is only a mean over a longer span. The one that binds half way, at the same ṡ², is nearer.
            let (stiff, both) = (rows.speed_squared[1] * block.length * (2.0 * SINGULAR), a[0] + a[1]);
            for end in 0..2 {
                let (size, above, below) = (a[end].abs(), above[2 * end], below[2 * end]);
                let per_size = (zero + 1.0) / (size + 1e-280);
                let left = [a[end].if_less(zero, below, above), a[end].if_less(zero, above, below)];
                for way in 0..2 {
                    let own = (stiff.abs() * 0.5).if_less(size, left[way] * per_size, room[end][way]);
                    room[end][way] = room[end][way].min(own);
                }
            }
            let mut factor = [zero; 3];
            for k in 0..3 {
                factor[k] = rows.acceleration[k] - rows.speed_squared[k] * block.length;
            }
            let further = up.if_less(down, up, -down) * middle(factor)
                / (middle(factor) * middle(factor) + stiff * stiff + 1e-280);
            let tilt = up.if_less(down, above[0] - above[2], below[2] - below[0]) + further * (factor[2] - factor[0]);
            rise = used.if_less(own, tilt * both * block.length, rise);
            per = used.if_less(own, both * both + stiff * stiff, per);
            used = used.max(own);
        }
        let (bow, most) = (rise / per, mean * MOST_BOW);
        let bow = (bow.abs() + most).if_less(zero + 1e100, bow.min(most).max(-most), zero);
        // A bow that asks more change of s̈ than the limits have room for would lower ṡ² far to both sides.
        let [up, down] = [room[0][0] + room[1][1], room[0][1] + room[1][0]];
        let bow = bow.min(up.max(zero) * block.length * OF_ROOM).max(down.max(zero) * block.length * -OF_ROOM);
        used.if_less(zero + DECIDING, zero, bow).to_array()
    }
}
