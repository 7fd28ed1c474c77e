//! Internal: a drive's extremes over all the arms of a model, at one state.

use kinetempo_numeric::Scalar;

use crate::{Dynamics, Error, Extremes, NewtonEuler, TorqueRate};

/// Evaluates weighted sums of a joint's torque and its rate.
#[derive(Clone, Debug)]
pub struct WorstCase<'a, T> {
    model: &'a Dynamics,
    plain: NewtonEuler<'a, T>,
    /// Used instead, where rates are needed.
    with_rate: Option<TorqueRate<'a, T>>,
    parts: Vec<T>,
}

impl<'a, T: Scalar> WorstCase<'a, T> {
    /// An evaluator for `model`.
    pub fn new(model: &'a Dynamics, needs_rate: bool) -> Self {
        let with_rate = needs_rate.then(|| TorqueRate::with_parts(model));
        Self { model, plain: NewtonEuler::with_parts(model), with_rate, parts: Vec::new() }
    }

    /// Goes to this position, velocity, acceleration and jerk. The jerk is read only for rates.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    #[inline(always)]
    pub fn move_to(&mut self, [position, velocity, acceleration, jerk]: &[Vec<T>; 4]) -> Result<(), Error> {
        match &mut self.with_rate {
            Some(evaluator) => evaluator.torque(position, velocity, acceleration, jerk).map(drop),
            None => self.plain.torque(position, velocity, acceleration).map(drop),
        }
    }

    /// The parts of `torque`·τ + `rate`·τ̇ there.
    #[inline(always)]
    pub fn parts(&mut self, joint: usize, torque: f64, rate: f64) -> &[T] {
        self.parts.clear();
        if let Some(evaluator) = &self.with_rate {
            for part in evaluator.parts(joint) {
                self.parts.push(part.value() * torque + part.derivative() * rate);
            }
        } else {
            for &part in self.plain.parts(0, joint) {
                self.parts.push(part * torque);
            }
        }
        &self.parts
    }

    /// The extremes of the same.
    #[inline(always)]
    pub fn extremes(&mut self, joint: usize, torque: f64, rate: f64) -> Extremes<T> {
        self.model.extremes(self.parts(joint, torque, rate))
    }
}
