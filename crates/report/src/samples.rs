//! The values that the pictures are drawn from.

use kinetempo_certify::Certified;
use kinetempo_dynamics::{Dynamics, TorqueRate};
use kinetempo_trajectory::{Measure, Quantity, State, Tip};

const STEPS: usize = 3000;

/// States at even times, with what the limits need of the model.
pub(crate) struct Samples<'a> {
    pub(crate) motion: &'a Certified,
    pub(crate) states: Vec<State>,
    model: Option<&'a Dynamics>,
    /// By sample, joint and part: the torque and its rate.
    torques: Vec<Vec<Vec<(f64, f64)>>>,
}

impl<'a> Samples<'a> {
    pub(crate) fn new(motion: &'a Certified, model: Option<&'a Dynamics>) -> Self {
        let states: Vec<State> =
            (0..=STEPS).map(|step| motion.at(motion.duration() * step as f64 / STEPS as f64)).collect();
        let mut evaluator = model.map(TorqueRate::with_parts);
        let torques = |state: &State| {
            let evaluator = evaluator.as_mut()?;
            evaluator.torque(&state.position, &state.velocity, &state.acceleration, &state.jerk).ok()?;
            let of_joint = |joint| evaluator.parts(joint).iter().map(|jet| (jet.value(), jet.derivative())).collect();
            Some((0..motion.joints()).map(of_joint).collect())
        };
        Self { motion, model, torques: states.iter().map_while(torques).collect(), states }
    }

    /// `None` for a quantity that needs a model, if there is none. Of an uncertain model's loads, it is on the one that
    /// is furthest toward a limit.
    pub(crate) fn value(&self, sample: usize, quantity: Quantity, joint: usize) -> Option<f64> {
        let (state, limits) = (&self.states[sample], self.motion.limits());
        Some(match limits.measure(quantity, joint)? {
            Measure::Position => state.position[joint],
            Measure::Velocity => state.velocity[joint],
            Measure::Acceleration => state.acceleration[joint],
            Measure::Jerk => state.jerk[joint],
            Measure::Tool(kind) => kind.value(&self.tip(sample)?.on_move(self.slowness(sample))),
            Measure::Drive(weights) => {
                let [lowest, highest] = self
                    .extremes(sample, joint, [weights.torque, weights.torque_rate])?
                    .map(|value| value + weights.velocity * state.velocity[joint]);
                if limits.share(quantity, joint, lowest) > limits.share(quantity, joint, highest) {
                    lowest
                } else {
                    highest
                }
            }
        })
    }

    /// What the tool's speed counts for on the move that a sample is on.
    pub(crate) fn slowness(&self, sample: usize) -> f64 {
        self.motion.limits().slowness_during(self.motion.waypoint_times(), [self.states[sample].time; 2])[1]
    }

    /// How the tool moves, if it is limited.
    pub(crate) fn tip(&self, sample: usize) -> Option<Tip<'_, f64>> {
        let state = &self.states[sample];
        self.motion.limits().tip([&state.position, &state.velocity, &state.acceleration])
    }

    /// The root of the mean square of a joint's torque, with the worst load at each time.
    pub(crate) fn rms_torque(&self, joint: usize) -> Option<f64> {
        let square = |sample: usize| {
            let [lowest, highest] = self.extremes(sample, joint, [1.0, 0.0])?;
            Some(highest.max(-lowest).powi(2) * if sample.is_multiple_of(STEPS) { 0.5 } else { 1.0 })
        };
        Some(((0..=STEPS).map(square).sum::<Option<f64>>()? / STEPS as f64).sqrt())
    }

    /// The lowest and the highest sum of a joint's torque and its rate with these `weights`.
    fn extremes(&self, sample: usize, joint: usize, weights: [f64; 2]) -> Option<[f64; 2]> {
        let parts =
            self.torques.get(sample)?[joint].iter().map(|(torque, rate)| weights[0] * torque + weights[1] * rate);
        Some(self.model?.extremes(&parts.collect::<Vec<_>>()).bounds)
    }
}
