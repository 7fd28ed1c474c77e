//! How much of the limits a profile uses, which tells where a finer grid would pay.

use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};

use crate::Table;
use crate::quadratic::{middle, share};

/// How a profile stands to the limits on one span. A share of 1 means that a limit is reached, and
/// one of ½ that ṡ² and s̈ could be doubled.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// The share of the velocity limits at the start, half way and at the end.
    pub speed: [f64; 3],
    /// The largest share of an acceleration or drive limit, half way.
    pub effort: f64,
    /// The same, at the start and at the end.
    pub end_efforts: [f64; 2],
    /// The same, anywhere on the span.
    pub peak_effort: f64,
    /// The largest share of a drive's whole range, gravity included, or of a limit on the tool, half way.
    pub drive: f64,
    /// By how much s̈ could rise, half way.
    pub spare_acceleration: f64,
    /// By how much s̈ could fall, half way.
    pub spare_braking: f64,
    /// Internal: the share of [`Self::effort`] that is due to ṡ² at the end. The rest is due to that at the start.
    #[doc(hidden)]
    pub due_to_end: f64,
}

impl Table<'_> {
    /// Calls `visit` with each span's index and usage, given ṡ² at the ends of all spans.
    ///
    /// # Panics
    /// Unless there is one more value than there are spans.
    pub fn usage(&self, speeds_squared: &[f64], mut visit: impl FnMut(usize, Usage)) {
        let spans = self.spans().len();
        assert_eq!(speeds_squared.len(), spans + 1, "one value for each end of a span");
        for first in (0..spans).step_by(LANES) {
            let lanes = |end: usize| std::array::from_fn(|lane| speeds_squared[(first + lane).min(spans - 1) + end]);
            let ends = [lanes(0), lanes(1)];
            let usages = dispatch(Measuring { table: self, block: first / LANES, ends });
            (first..spans).zip(usages).for_each(|(index, usage)| visit(index, usage));
        }
    }
}

struct Measuring<'a> {
    table: &'a Table<'a>,
    block: usize,
    ends: [[f64; LANES]; 2],
}

impl Kernel for Measuring<'_> {
    type Output = [Usage; LANES];

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let (block, constraints) = (self.table.block(zero, self.block), self.table.constraints);
        let (start, end) = (zero.load(&self.ends[0]), zero.load(&self.ends[1]));
        let acceleration = (end - start) * 0.5 / block.length;
        let (mut effort, mut peak_effort, mut drive) = (zero, zero, zero);
        let (mut end_efforts, mut of_end, mut whole) = ([zero; 2], zero, zero + 1.0);
        let (mut up, mut down) = (zero.constant(f64::INFINITY), zero.constant(f64::INFINITY));

        for bound in &constraints.efforts {
            let rows = block.quadratic(bound);
            let (mut values, mut least_left) = ([zero; 3], zero.constant(f64::INFINITY));
            for k in 0..3 {
                values[k] = rows.acceleration[k] * acceleration + rows.speed_squared[k] * start;
                let left = (rows.upper[k] - values[k]).min(values[k] - rows.lower[k]);
                least_left = least_left.min(left);
                if k != 1 {
                    end_efforts[k / 2] = end_efforts[k / 2].max(share(values[k], left));
                }
            }
            let value = middle(values);
            let (above, below) =
                (middle(rows.upper) + rows.given_up[1] - value, value - middle(rows.lower) + rows.given_up[0]);
            let own = share(value, above.min(below));
            (of_end, whole) =
                (effort.if_less(own, middle(rows.acceleration), of_end), effort.if_less(own, value, whole));
            effort = effort.max(own);
            peak_effort = peak_effort.max(share(values[0].abs().max(values[2].abs()), least_left));
            if bound.torque > 0.0 {
                drive = drive.max(-(above * (1.0 / bound.upper)).min(below * (-1.0 / bound.lower)) + 1.0);
            }
            // With ṡ² half way held fixed, as it is when the span is tilted about its middle.
            let factor = middle(rows.acceleration) - middle(rows.speed_squared) * block.length;
            let per_factor = (zero + 1.0) / (factor.abs() + 1e-280);
            up = up.min(factor.if_less(zero, below, above) * per_factor);
            down = down.min(factor.if_less(zero, above, below) * per_factor);
        }
        for bound in constraints.velocities.iter().rev().take_while(|bound| bound.measure.kind().is_some()) {
            drive = drive.max(middle(block.tool_slope(bound)) * ((start + end) * 0.5).sqrt() * (1.0 / bound.upper));
        }
        // Where one joint takes over from another, the quadratic over both is above either half way.
        let mut slowness = [zero; 3];
        for bound in &constraints.velocities {
            let own = block.slowness_under(bound);
            slowness = [slowness[0].max(own[0]), slowness[1].max(middle(own)), slowness[2].max(own[2])];
        }
        let mean = (start + end + block.bow.as_ref().map_or(zero, |bow| bow.height)) * 0.5;
        let squares = [slowness[0] * slowness[0], slowness[1] * slowness[1], slowness[2] * slowness[2]];
        let speed = [(squares[0] * start).to_array(), (squares[1] * mean).to_array(), (squares[2] * end).to_array()];
        let due_to_end = (of_end * end * 0.5 / (block.length * whole)).to_array();
        std::array::from_fn(|lane| Usage {
            speed: speed.map(|lanes| lanes[lane]),
            effort: effort.to_array()[lane],
            end_efforts: end_efforts.map(|lanes| lanes.to_array()[lane]),
            peak_effort: peak_effort.to_array()[lane],
            drive: drive.to_array()[lane],
            spare_acceleration: up.to_array()[lane],
            spare_braking: down.to_array()[lane],
            due_to_end: due_to_end[lane],
        })
    }
}
