//! The rows of a span as a relation between x = ṡ² at its start and y = ṡ² at its end.
//!
//! With u = (y − x)/2h, a row is lower ≤ αx + βy ≤ upper. Where α and β have opposite signs, it
//! bounds y between two rising lines of x. Near a point where the factor of s̈ vanishes they have the
//! same sign, and a greedy pass that raises x would force y down, even to a stall. Such a row is
//! replaced by the same bound on x and on y. After that, the larger of two feasible profiles is
//! feasible at every point, so there is one fastest profile and greedy passes find it.

use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};

use crate::Table;
use crate::bow::{passing_step, speed_caps};

/// Lines are tilted inward by this share, more than rounding can move them. On a very short span
/// one rounding of y is a large error in s̈.
const TILT: f64 = 8.0 * f64::EPSILON;

/// The constraints on one block of spans.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    lines: Vec<Lines>,
    start_cap: [f64; LANES],
    end_cap: [f64; LANES],
    floor: [f64; LANES],
    /// Bit i says that the span in lane i allows standstill.
    can_rest: u8,
}

/// y ≤ `slope`·x + `rise`, and x ≤ `back_slope`·y + `back_rise`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Lines {
    slope: [f64; LANES],
    rise: [f64; LANES],
    back_slope: [f64; LANES],
    back_rise: [f64; LANES],
}

/// What the rows that are no lines leave of x and y.
#[derive(Clone, Copy)]
struct Caps<L> {
    start: L,
    end: L,
    floor: L,
    can_rest: u8,
}

/// The constraints on one span. All arguments and results are values of ṡ².
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    steps: &'a Steps,
    lane: usize,
}

impl Table<'_> {
    /// Overwrites `steps` with the constraints on the block of spans with this index.
    ///
    /// # Panics
    /// If there is no such block.
    pub fn steps(&self, block: usize, steps: &mut Steps) {
        steps.lines.resize(3 * self.constraints.efforts.len(), Lines::default());
        dispatch(Building { table: self, block, steps });
    }
}

impl Steps {
    /// The constraints on the span with this index in the table, which must be of this block.
    #[inline]
    pub fn step(&self, span: usize) -> Step<'_> {
        Step { steps: self, lane: span % LANES }
    }

    /// Whether the arm can stand still anywhere in the block. Slower is then never harder.
    pub fn can_rest(&self) -> bool {
        self.can_rest == u8::MAX
    }
}

impl Step<'_> {
    /// Whether the arm can stand still anywhere in the span.
    pub fn can_rest(self) -> bool {
        self.steps.can_rest >> self.lane & 1 == 1
    }

    /// The highest end that accelerating from `start` reaches.
    #[inline]
    pub fn accelerate(self, start: f64) -> f64 {
        let lane = self.lane % LANES;
        self.lowest(self.steps.end_cap[lane], |lines| lines.slope[lane] * start + lines.rise[lane])
    }

    /// The highest start from which braking reaches `end`.
    #[inline]
    pub fn brake(self, end: f64) -> f64 {
        let lane = self.lane % LANES;
        self.lowest(self.steps.start_cap[lane], |lines| lines.back_slope[lane] * end + lines.back_rise[lane])
    }

    /// Whether going from `start` to `end` keeps every row, up to rounding.
    pub fn admits(self, start: f64, end: f64) -> bool {
        const ROUNDING: f64 = 1.0 - 1e-12;
        start.min(end) >= self.steps.floor[self.lane] * ROUNDING
            && end * ROUNDING <= self.accelerate(start)
            && start * ROUNDING <= self.brake(end)
    }

    /// The highest start and end that keep every row, with neither above its cap. `None` if there
    /// is no such pair.
    #[inline]
    pub fn fastest(self, start_cap: f64, end_cap: f64) -> Option<(f64, f64)> {
        let mut end = end_cap.min(self.steps.end_cap[self.lane]);
        let mut start = start_cap.min(self.brake(end));
        let reached = self.accelerate(start);
        if reached < end {
            end = reached;
            if self.brake(end) < start {
                (start, end) = self.crossing(start, end)?;
            }
        }
        (start.min(end) >= self.steps.floor[self.lane]).then_some((start, end))
    }

    /// The highest point below (`start`, `end`) at which the lowest line of each kind meet.
    ///
    /// Braking after accelerating is a concave function of the start, so Newton's method comes down
    /// to its highest fixed point from above, and passes at least one line in each step.
    #[cold]
    fn crossing(self, mut start: f64, mut end: f64) -> Option<(f64, f64)> {
        let (lane, all) = (self.lane, &self.steps.lines);
        /// The first of the lowest.
        #[inline(always)]
        fn lowest(all: &[Lines], value: impl Fn(&Lines) -> f64) -> Option<&Lines> {
            let lower = |best: (f64, usize), next: (f64, usize)| if next.0 < best.0 { next } else { best };
            all.get(all.iter().map(value).zip(0..).fold((f64::INFINITY, 0), lower).1)
        }
        for _ in 0..2 * all.len() {
            let up = lowest(all, |lines| lines.slope[lane] * start + lines.rise[lane])?;
            let back = lowest(all, |lines| lines.back_slope[lane] * end + lines.back_rise[lane])?;
            let loss = 1.0 - back.back_slope[lane] * up.slope[lane];
            let lower = (back.back_slope[lane] * up.rise[lane] + back.back_rise[lane]) / loss;
            if !(loss > 0.0 && lower >= 0.0) {
                return None;
            }
            let stalled = lower >= start;
            start = start.min(lower);
            end = end.min(self.accelerate(start));
            if stalled || self.brake(end) >= start * (1.0 - 0.25 * TILT) {
                break;
            }
        }
        Some((start, end))
    }

    /// Each limit has three lines, which gives three independent chains of comparisons.
    #[inline(always)]
    fn lowest(self, cap: f64, value: impl Fn(&Lines) -> f64) -> f64 {
        let smaller = |a: f64, b: f64| if a < b { a } else { b };
        let mut lowest = [cap; 3];
        for lines in self.steps.lines.as_chunks::<3>().0 {
            for k in 0..3 {
                lowest[k] = smaller(value(&lines[k]), lowest[k]);
            }
        }
        smaller(smaller(lowest[0], lowest[1]), lowest[2])
    }
}

struct Building<'a> {
    table: &'a Table<'a>,
    block: usize,
    steps: &'a mut Steps,
}

impl Kernel for Building<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { table, block, steps } = self;
        let block = table.block(zero, block);
        let slowness = block.slowness(&table.constraints.velocities);
        let (start, end) = match &block.bow {
            Some(bow) => bow.speed_caps(slowness),
            None => speed_caps(slowness),
        };
        let (per_two_lengths, mut caps) = (zero.constant(0.5) / block.length, Caps::new(start, end));
        for (bound, lines) in table.constraints.efforts.iter().zip(steps.lines.as_chunks_mut::<3>().0) {
            let rows = block.quadratic(bound);
            for k in 0..3 {
                let beta = rows.acceleration[k] * per_two_lengths;
                let factors = [rows.speed_squared[k] - beta, beta, rows.speed_squared[k]];
                lines[k] = caps.lines(
                    factors,
                    [rows.lower[k], rows.upper[k]],
                    #[inline(always)]
                    || if block.bow.is_some() { passing_step(&rows, block.length) } else { zero },
                );
            }
        }
        caps.store(steps);
    }
}

impl<L: Lanes> Caps<L> {
    #[inline(always)]
    fn new(start: L, end: L) -> Self {
        Self { start, end, floor: start.constant(0.0), can_rest: u8::MAX }
    }

    /// The lines of the row `lower` ≤ αx + βy ≤ `upper`, where `sum` is α + β. If it has none, it caps x and y at the
    /// point of the row at which y − x is about the `step`.
    #[inline(always)]
    fn lines(&mut self, [alpha, beta, sum]: [L; 3], [lower, upper]: [L; 2], step: impl FnOnce() -> L) -> Lines {
        /// A step is at most this share of its cap.
        const STEEPEST: f64 = 0.3;
        let (zero, one, infinity) = (alpha.constant(0.0), alpha.constant(1.0), alpha.constant(f64::INFINITY));
        self.can_rest &= lower.at_most(zero) & zero.at_most(upper);

        // What the row allows in the direction that y pushes it, and against that.
        let (product, regular) = (alpha * beta, zero.constant(-1e-280));
        let push = product.if_less(regular, beta, sum);
        let (ahead, behind) = (push.if_less(zero, -lower, upper), push.if_less(zero, upper, -lower));
        if regular.at_most(product) != 0 {
            let per_sum = one / (alpha.abs() + beta.abs() + 1e-280);
            let (cap, step) = (ahead * per_sum, step());
            let most = cap.abs().min(zero + 1e100) * STEEPEST;
            let step = step.abs().if_less(infinity, step, zero).min(most).max(-most);
            let start = cap - beta.abs() * per_sum * step;
            self.start = product.if_less(regular, self.start, self.start.min(start));
            self.end = product.if_less(regular, self.end, self.end.min(start + step));
            self.floor = product.if_less(regular, self.floor, self.floor.max(-behind * per_sum));
        }
        let per_product = one / product.abs();
        let (per_beta, per_alpha) = (alpha.abs() * per_product, beta.abs() * per_product);
        Lines {
            slope: product.if_less(regular, alpha.abs() * per_beta * (1.0 - TILT), one).to_array(),
            rise: product.if_less(regular, ahead * per_beta, infinity).to_array(),
            back_slope: product.if_less(regular, beta.abs() * per_alpha * (1.0 - TILT), one).to_array(),
            back_rise: product.if_less(regular, behind * per_alpha, infinity).to_array(),
        }
    }

    #[inline(always)]
    fn store(self, steps: &mut Steps) {
        (steps.start_cap, steps.end_cap) = (self.start.to_array(), self.end.to_array());
        (steps.floor, steps.can_rest) = (self.floor.to_array(), self.can_rest);
    }
}
