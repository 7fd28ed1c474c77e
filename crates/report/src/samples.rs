//! The values that the pictures are drawn from.

use kinetempo_certify::Certified;
use kinetempo_dynamics::{Dynamics, TorqueRate};
use kinetempo_trajectory::{Measure, Quantity, State};

const STEPS: usize = 3000;

/// States at even times, with each joint's torque and its rate if there is a model.
pub(crate) struct Samples<'a> {
    pub(crate) motion: &'a Certified,
    pub(crate) states: Vec<State>,
    torques: Vec<Vec<(f64, f64)>>,
}

impl<'a> Samples<'a> {
    pub(crate) fn new(motion: &'a Certified, dynamics: Option<&Dynamics>) -> Self {
        let states: Vec<State> =
            (0..=STEPS).map(|step| motion.at(motion.duration() * step as f64 / STEPS as f64)).collect();
        let mut evaluator = dynamics.map(TorqueRate::new);
        let torques = |state: &State| {
            let jets = evaluator.as_mut()?.torque(&state.position, &state.velocity, &state.acceleration, &state.jerk);
            Some(jets.ok()?.iter().map(|jet| (jet.value(), jet.derivative())).collect())
        };
        Self { motion, torques: states.iter().map_while(torques).collect(), states }
    }

    /// `None` for a quantity that needs a model, if there is none.
    pub(crate) fn value(&self, sample: usize, quantity: Quantity, joint: usize) -> Option<f64> {
        let state = &self.states[sample];
        Some(match self.motion.limits().measure(quantity, joint)? {
            Measure::Position => state.position[joint],
            Measure::Velocity => state.velocity[joint],
            Measure::Acceleration => state.acceleration[joint],
            Measure::Jerk => state.jerk[joint],
            Measure::Drive(weights) => {
                let (torque, rate) = self.torques.get(sample)?[joint];
                weights.torque * torque + weights.torque_rate * rate + weights.velocity * state.velocity[joint]
            }
        })
    }
}
