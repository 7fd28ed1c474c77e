//! A quick guess from samples whether one polynomial keeps the limits. The proof comes later.

use kinetempo_certify::Certified;
use kinetempo_dynamics::WorstCase;
use kinetempo_trajectory::{Limit, Limits, Measure, Trajectory};

pub(super) const SAMPLES: usize = 9;

/// A position may touch its limit, so it may pass it by this rounding, in rad or m.
const TOUCHING: f64 = 1e-11;

pub(super) struct Gauge<'a> {
    motion: &'a Certified,
    in_force: &'a Limits,
    /// The limits that need no model, and then the others.
    limits: [Vec<Limit>; 2],
    drives: Option<WorstCase<'a, f64>>,
    state: [Vec<f64>; 4],
    /// By limit and sample: by what share the limit is passed, or for a position by how much.
    excesses: Vec<[f64; SAMPLES]>,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(motion: &'a Certified, in_force: &'a Limits) -> Self {
        let (kinematic, modelled): (Vec<Limit>, Vec<Limit>) =
            in_force.each().partition(|limit| limit.quantity.derivative_order().is_some());
        let drives = || modelled.iter().filter(|limit| matches!(limit.measure, Measure::Drive(_)));
        let model = motion.dynamics().filter(|_| drives().next().is_some());
        Self {
            motion,
            in_force,
            drives: model.map(|model| WorstCase::new(model, drives().any(|limit| limit.measure.order() == 3))),
            limits: [kinematic, modelled],
            state: Default::default(),
            excesses: Vec::new(),
        }
    }

    /// Whether the one piece of `curve`, which stands for the motion `during` these times, leaves the share `margin` of
    /// every limit unused, and `noise` more where it depends on the acceleration and on the jerk.
    pub(super) fn keeps(&mut self, curve: &Trajectory, during: [f64; 2], margin: f64, noise: [f64; 2]) -> bool {
        let slowness = self.in_force.slowness_during(self.motion.waypoint_times(), during)[1];
        (0..2).all(|group| {
            self.excesses.resize(self.limits[group].len(), [0.0; SAMPLES]);
            (0..SAMPLES * self.excesses.len().min(1)).for_each(|sample| self.measure(curve, group, sample, slowness));
            self.limits[group].iter().zip(&self.excesses).all(|(limit, excesses)| {
                let allowed = [TOUCHING, -margin, -margin - noise[0], -margin - noise[1]][limit.measure.order()];
                excesses.windows(3).all(|three| peak(three) <= allowed)
            })
        })
    }

    fn measure(&mut self, curve: &Trajectory, group: usize, sample: usize, slowness: f64) {
        for (order, values) in self.state.iter_mut().enumerate() {
            values.clear();
            values.extend(curve.derivative_in(0, order, curve.duration() * sample as f64 / (SAMPLES - 1) as f64));
        }
        let (state, mut drives) = (&self.state, self.drives.as_mut().filter(|_| group == 1));
        drives.iter_mut().for_each(|drives| drives.move_to(state).expect("the curve has the model's joints"));
        let tip = if group == 1 { self.in_force.tip([&state[0], &state[1], &state[2]]) } else { None };
        for (&Limit { joint, range, measure, .. }, excesses) in self.limits[group].iter().zip(&mut self.excesses) {
            let excess = |[lowest, highest]: [f64; 2]| (lowest / range.lower()).max(highest / range.upper()) - 1.0;
            excesses[sample] = match measure {
                Measure::Position => (state[0][joint] - range.upper()).max(range.lower() - state[0][joint]),
                Measure::Velocity | Measure::Acceleration | Measure::Jerk => excess([state[measure.order()][joint]; 2]),
                Measure::Tool(kind) => tip.map_or(-1.0, |tip| excess([kind.value(&tip.on_move(slowness)); 2])),
                Measure::Drive(weights) => drives.as_mut().map_or(-1.0, |drives| {
                    let bounds = drives.extremes(joint, weights.torque, weights.torque_rate).bounds;
                    excess(bounds.map(|bound| bound + weights.velocity * state[1][joint]))
                }),
            };
        }
    }
}

/// The top of the parabola through three even samples, between the outer ones.
fn peak(three: &[f64]) -> f64 {
    let (slope, bend) = (0.5 * (three[2] - three[0]), 2.0 * three[1] - three[0] - three[2]);
    if slope.abs() < bend { three[1] + 0.5 * slope * slope / bend } else { three[0].max(three[2]) }
}
