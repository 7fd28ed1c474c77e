//! Enclosures of position, velocity, acceleration and jerk, from Bernstein coefficients.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{LANES, Lanes};

use crate::cell::{Block, Coefficients, USUAL_TERMS};
use crate::ledger::Channel;
use crate::search::{Encloser, Enclosure};

pub(crate) struct Bernstein<L> {
    stored: [[f64; LANES]; MAX_COEFFICIENTS],
    work: Coefficients<L>,
}

impl<L: Lanes> Bernstein<L> {
    #[inline(always)]
    pub(crate) fn new(zero: L) -> Self {
        Self { stored: [[0.0; LANES]; MAX_COEFFICIENTS], work: [zero; MAX_COEFFICIENTS] }
    }
}

impl<L: Lanes> Encloser<L> for Bernstein<L> {
    #[inline(always)]
    fn enclose(&mut self, block: &Block<'_, L>, channels: &[Channel], into: &mut [Enclosure<L>]) {
        let mut into = into.iter_mut();
        for of_joint in channels.chunk_by(|a, b| a.joint == b.joint) {
            let stored = block.gather(of_joint[0].joint, &mut self.stored);
            for (channel, enclosure) in of_joint.iter().zip(&mut into) {
                let order = channel.quantity.derivative_order().expect("the channel is kinematic");
                // With constant sizes, the loops unroll and the coefficients stay in registers.
                let mut work = [block.start; USUAL_TERMS];
                *enclosure = match (stored.len(), order) {
                    (USUAL_TERMS, 0) => enclosed(block, &stored[..USUAL_TERMS], 0, &mut work),
                    (USUAL_TERMS, 1) => enclosed(block, &stored[..USUAL_TERMS], 1, &mut work),
                    (USUAL_TERMS, 2) => enclosed(block, &stored[..USUAL_TERMS], 2, &mut work),
                    _ => enclosed(block, stored, order, &mut self.work),
                };
            }
        }
    }
}

#[inline(always)]
fn enclosed<L: Lanes>(block: &Block<'_, L>, stored: &[[f64; LANES]], order: usize, work: &mut [L]) -> Enclosure<L> {
    let (coefficients, rounding) = block.derivative(stored, order, work);
    if !block.whole {
        polynomial::substitute(coefficients, block.start, block.width);
    }
    polynomial::to_bernstein(coefficients);
    // A NaN that `extent` might drop comes from an overflow, which `rounding` has too.
    let (least, greatest) = polynomial::extent(coefficients);
    let (first, last) = (coefficients[0], coefficients[coefficients.len() - 1]);
    Enclosure {
        range: (least - rounding, greatest + rounding),
        at_start: (first - rounding, first + rounding),
        at_end: (last - rounding, last + rounding),
        rounding,
        friction: rounding.constant(0.0),
    }
}
