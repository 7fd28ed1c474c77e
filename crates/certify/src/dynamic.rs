//! Enclosures of torque, torque rate and voltage, from Newton-Euler on Taylor models.

use kinetempo_dynamics::{Dynamics, NewtonEuler, TorqueRate};
use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{LANES, Lanes, Scalar, Taylor};

use crate::cell::{Block, Coefficients};
use crate::channel::Channel;
use crate::enclosure::{Encloser, Enclosure};

/// About what rounding leaves in a torque's enclosure, as a share of the torque. It only tells the
/// search when to give up; the enclosures carry their own rounding.
const ROUNDING: f64 = 1e-12;

const SIZES_FIT: &str = "the certifier has checked the number of joints";

pub(crate) struct TaylorDynamics<'a, L> {
    model: &'a Dynamics,
    needs_rate: bool,
    plain: NewtonEuler<'a, Taylor<L>>,
    with_rate: TorqueRate<'a, Taylor<L>>,
    /// Each joint's position, velocity, acceleration and jerk.
    state: [Vec<Taylor<L>>; 4],
    stored: [[f64; LANES]; MAX_COEFFICIENTS],
    work: Coefficients<L>,
}

impl<'a, L: Lanes> TaylorDynamics<'a, L> {
    #[inline(always)]
    pub(crate) fn new(zero: L, model: &'a Dynamics, channels: &[Channel]) -> Self {
        let blank = vec![Taylor::new([zero; 3], zero); model.joints()];
        Self {
            model,
            needs_rate: channels.iter().any(|channel| channel.weights().torque_rate != 0.0),
            plain: NewtonEuler::new(model),
            with_rate: TorqueRate::new(model),
            state: [blank.clone(), blank.clone(), blank.clone(), blank],
            stored: [[0.0; LANES]; MAX_COEFFICIENTS],
            work: [zero; MAX_COEFFICIENTS],
        }
    }

    /// Expands each joint's motion about the middle of the cell, or only takes its state there.
    #[inline(always)]
    fn expand(&mut self, block: &Block<'_, L>, only_middle: bool) {
        let half = block.width * 0.5;
        let reach = if only_middle { half.constant(0.0) } else { half };
        let orders = if self.needs_rate { 4 } else { 3 };
        for joint in 0..self.model.joints() {
            let stored = block.gather(joint, &mut self.stored);
            for order in 0..orders {
                let (coefficients, rounding) = block.derivative(stored, order, &mut self.work);
                let mut radius = rounding + block.uncertainty(joint, order);
                polynomial::substitute(coefficients, block.start + half, reach);
                let mut quadratic = [half.constant(0.0); 3];
                for (power, &coefficient) in coefficients.iter().enumerate() {
                    match quadratic.get_mut(power) {
                        Some(kept) => *kept = coefficient,
                        None => radius = radius + coefficient.abs(),
                    }
                }
                self.state[order][joint] = Taylor::new(quadratic, radius);
            }
        }
    }
}

impl<L: Lanes> Encloser<L> for TaylorDynamics<'_, L> {
    /// For an uncertain motion, a second pass at the middle alone tells how much width no halving can remove.
    #[inline(always)]
    fn enclose(&mut self, block: &Block<'_, L>, channels: &[Channel], into: &mut [Enclosure<L>]) {
        for &only_middle in if block.is_uncertain() { &[false, true][..] } else { &[false] } {
            self.expand(block, only_middle);
            let [position, velocity, acceleration, jerk] = &self.state;
            let (mut torques, mut jets) = (&[][..], &[][..]);
            if self.needs_rate {
                jets = self.with_rate.torque(position, velocity, acceleration, jerk).expect(SIZES_FIT);
            } else {
                torques = self.plain.torque(position, velocity, acceleration).expect(SIZES_FIT);
            }
            for (channel, enclosure) in channels.iter().zip(into.iter_mut()) {
                let (joint, weights) = (channel.joint, channel.weights());
                let driven = if self.needs_rate {
                    jets[joint].value() * weights.torque + jets[joint].derivative() * weights.torque_rate
                } else {
                    torques[joint] * weights.torque
                };
                let value = driven + velocity[joint] * weights.velocity;
                let (range, direction) = (value.range(), velocity[joint].sign().range());
                let friction = (direction.1 - direction.0) * (self.model.coulomb_friction()[joint] * weights.torque);
                if only_middle {
                    enclosure.rounding = enclosure.rounding.max((range.1 - range.0 - friction) * 0.5);
                    continue;
                }
                let at_start = value.at(-1.0);
                let rounding = (at_start.0 + at_start.1).abs() * (0.5 * ROUNDING);
                *enclosure = Enclosure { range, at_start, at_end: value.at(1.0), rounding, friction };
            }
        }
    }
}
