//! A cheap estimate of how a spline stands to the limits, from samples in SIMD lanes.
//!
//! Each limit becomes a load, which is 1 on the limit, with gravity taken off both sides. Slowing a
//! motion from rest to rest by a factor λ divides a load of degree k by λᵏ, so ln(load)/k says by how
//! much it must slow down: that is the constraint's value, its excess.

use kinetempo_dynamics::{NewtonEuler, WorstCase};
use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
use kinetempo_trajectory::{DriveWeights, Interval, Limit, Quantity, ToolKind};

use crate::problem::Problem;

/// Where gravity leaves less than this share of a limit, loads are taken of this share.
const LEAST_HEADROOM: f64 = 1e-4;

/// A position's excess per share of its range. Slowing down cannot cure it, so it must weigh enough
/// to be cured first.
const POSITION_WEIGHT: f64 = 10.0;

/// The share of a position's range that is left for what the samples miss.
const POSITION_MARGIN: f64 = 1e-5;

const SIZES_FIT: &str = "the number of joints has been checked";

#[derive(Clone, Copy)]
struct Channel {
    quantity: Quantity,
    joint: usize,
    range: Interval,
    weights: Option<DriveWeights>,
    kind: Option<ToolKind>,
    dry_friction: f64,
    degree: f64,
}

/// A place where a load is highest nearby: the parabola through three samples, at an offset from the
/// middle one. It stays put when the intervals change a little, which gives the peak's gradient.
#[derive(Clone, Copy)]
pub(crate) struct Peak {
    channel: usize,
    middle: usize,
    offset: f64,
}

/// The largest excess that slowing down cures, and the largest that it does not.
#[derive(Clone, Copy)]
pub(crate) struct Excess {
    pub(crate) timing: f64,
    pub(crate) position: f64,
}

pub(crate) struct Screen<'a> {
    pub(crate) problem: &'a Problem<'a>,
    channels: Vec<Channel>,
    samples: usize,
    cubics: Vec<[f64; 4]>,
    /// By interval, then channel, then sample.
    loads: Vec<f64>,
    pub(crate) evaluations: usize,
}

impl<'a> Screen<'a> {
    /// A screen with so many blocks of samples on each interval.
    pub(crate) fn new(problem: &'a Problem<'a>, blocks: usize) -> Self {
        let channel = |Limit { quantity, joint, range, measure }: Limit| {
            let weights = measure.weights();
            let degree = weights.map_or(measure.order() as f64, |weights| if weights.torque > 0.0 { 2.0 } else { 3.0 });
            let dry_friction = weights
                .zip(problem.dynamics)
                .map_or(0.0, |(weights, model)| weights.torque * model.coulomb_friction()[joint]);
            Channel { quantity, joint, range, weights, kind: measure.kind(), dry_friction, degree }
        };
        let channels = problem.limits.each().map(channel).collect();
        Self { problem, channels, samples: blocks * LANES, cubics: Vec::new(), loads: Vec::new(), evaluations: 0 }
    }

    /// Samples the spline with these `intervals`. The methods below speak of the last one sampled.
    pub(crate) fn evaluate(&mut self, intervals: &[f64]) {
        self.evaluations += 1;
        self.loads.resize(intervals.len() * self.channels.len() * self.samples, 0.0);
        match self.problem.family.fit(intervals, &mut self.cubics) {
            Ok(()) => dispatch(Sampling { screen: self, intervals }),
            Err(_) => self.loads.fill(f64::MAX),
        }
    }

    pub(crate) fn excess_at(&self, peak: Peak) -> f64 {
        self.excess_of(peak.channel, self.load_at(peak))
    }

    /// The peaks whose excess is above `threshold`.
    pub(crate) fn peaks(&self, threshold: f64) -> Vec<Peak> {
        let mut peaks = Vec::new();
        self.each_peak(|peak| peaks.extend((self.excess_at(peak) > threshold).then_some(peak)));
        peaks
    }

    pub(crate) fn excess(&self) -> Excess {
        let mut highest = vec![0.0_f64; self.channels.len()];
        self.each_peak(|peak| {
            let load = self.load_at(peak);
            highest[peak.channel] = if load.is_nan() { f64::MAX } else { highest[peak.channel].max(load) };
        });
        let mut excess = Excess { timing: f64::NEG_INFINITY, position: f64::NEG_INFINITY };
        for (channel, load) in highest.into_iter().enumerate() {
            let kind = if self.channels[channel].quantity == Quantity::Position {
                &mut excess.position
            } else {
                &mut excess.timing
            };
            *kind = kind.max(self.excess_of(channel, load));
        }
        excess
    }

    fn load_at(&self, Peak { middle, offset, .. }: Peak) -> f64 {
        let [before, at, after] = [self.loads[middle - 1], self.loads[middle], self.loads[middle + 1]];
        at + 0.5 * offset * (after - before + offset * (before - 2.0 * at + after))
    }

    fn excess_of(&self, channel: usize, load: f64) -> f64 {
        match self.channels[channel] {
            Channel { quantity: Quantity::Position, .. } => POSITION_WEIGHT * (load.min(1e9) - 1.0 + POSITION_MARGIN),
            Channel { degree, .. } => load.max(1e-300).ln() / degree,
        }
    }

    fn each_peak(&self, mut visit: impl FnMut(Peak)) {
        let last = self.samples - 1;
        for (index, loads) in self.loads.chunks_exact(self.samples).enumerate() {
            let (channel, first) = (index % self.channels.len(), index * self.samples);
            // A position at a knot is a via point, which has been checked and cannot be moved.
            if self.channels[channel].quantity != Quantity::Position {
                visit(Peak { channel, middle: first + 1, offset: -1.0 });
                visit(Peak { channel, middle: first + last - 1, offset: 1.0 });
            }
            for middle in 1..last {
                let (rise, fall) = (loads[middle] - loads[middle - 1], loads[middle] - loads[middle + 1]);
                if (rise > 0.0 || middle == 1) && (fall >= 0.0 || middle == last - 1) && rise + fall > 0.0 {
                    let offset = 0.5 * (rise - fall) / (rise + fall);
                    if offset.abs() < 1.0 {
                        visit(Peak { channel, middle: first + middle, offset });
                    }
                }
            }
        }
    }
}

struct Sampling<'a, 'b> {
    screen: &'b mut Screen<'a>,
    intervals: &'b [f64],
}

impl Kernel for Sampling<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Screen { problem, channels, samples, cubics, loads, .. } = self.screen;
        let (joints, samples) = (problem.limits.joints(), *samples);
        let model =
            problem.smooth_dynamics.as_ref().filter(|_| channels.iter().any(|channel| channel.weights.is_some()));
        let needs_rate =
            channels.iter().any(|channel| channel.weights.is_some_and(|weights| weights.torque_rate != 0.0));
        let mut evaluators =
            model.map(|model| (model, WorstCase::<L>::new(model, needs_rate), NewtonEuler::<L>::with_parts(model)));
        let mut state: [Vec<L>; 4] = std::array::from_fn(|_| vec![zero; joints]);
        let lanes = zero.load(&std::array::from_fn(|lane| lane as f64));

        for (interval, loads) in loads.chunks_exact_mut((channels.len() * samples).max(1)).enumerate() {
            for first in (0..samples).step_by(LANES) {
                let time = (lanes + first as f64) * (self.intervals[interval] / (samples - 1) as f64);
                for (joint, &[c0, c1, c2, c3]) in cubics[interval * joints..][..joints].iter().enumerate() {
                    state[0][joint] = ((time * c3 + c2) * time + c1) * time + c0;
                    state[1][joint] = (time * (3.0 * c3) + 2.0 * c2) * time + c1;
                    state[2][joint] = time * (6.0 * c3) + 2.0 * c2;
                    state[3][joint] = zero.constant(6.0 * c3);
                }
                let [q, v, a, _] = &state;
                if let Some((_, moving, holding)) = &mut evaluators {
                    moving.move_to(&state).expect(SIZES_FIT);
                    holding.holding_torque(q).expect(SIZES_FIT);
                }
                let tip = problem.limits.tip([q, v, a]);
                for (index, channel) in channels.iter().enumerate() {
                    let (joint, order) = (channel.joint, channel.degree as usize);
                    let load = match channel.weights.zip(evaluators.as_mut()) {
                        Some((weights, (model, moving, holding))) => {
                            let driven = moving.extremes(joint, weights.torque, weights.torque_rate).bounds;
                            channel.load_of_drive(
                                weights,
                                driven,
                                model.extremes(holding.parts(0, joint)).bounds,
                                v[joint],
                            )
                        }
                        None => channel.load(match (channel.kind, &tip) {
                            (Some(kind), Some(tip)) => kind.value(tip),
                            _ => state[order][joint],
                        }),
                    };
                    loads[index * samples + first..][..LANES].copy_from_slice(&load.to_array());
                }
            }
        }
    }
}

impl Channel {
    fn ends(&self) -> (f64, f64) {
        (self.range.lower().max(-1e100), self.range.upper().min(1e100))
    }

    #[inline(always)]
    fn load<L: Lanes>(&self, value: L) -> L {
        let (lower, upper) = self.ends();
        if self.quantity == Quantity::Position {
            let per_half_width = 2.0 / (upper - lower).clamp(1e-9, 1e3);
            return (value + -upper).max(-value + lower) * per_half_width + 1.0;
        }
        (value * (1.0 / upper)).max(value * (1.0 / lower))
    }

    /// From the lowest and the highest of the weighted torque and rate, and of the torque against gravity.
    #[inline(always)]
    fn load_of_drive<L: Lanes>(&self, weights: DriveWeights, driven: [L; 2], held: [L; 2], velocity: L) -> L {
        let ((lower, upper), mut load) = (self.ends(), velocity.constant(f64::NEG_INFINITY));
        for (side, (sign, limit)) in [(-1.0, -lower), (1.0, upper)].into_iter().enumerate() {
            let held = held[side] * (sign * weights.torque);
            let moving = (driven[side] + velocity * weights.velocity) * sign - held;
            let left = -held + (limit - self.dry_friction);
            // What gravity takes beyond the least headroom counts as if it came from the motion.
            let room = left.max(held.constant(LEAST_HEADROOM * limit));
            load = load.max((moving + room - left) / room);
        }
        load
    }
}
