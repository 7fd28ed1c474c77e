//! Enclosures of position, velocity, acceleration and jerk, from Bernstein coefficients.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{LANES, Lanes};

use crate::cell::{Block, Coefficients, LONG_TERMS, USUAL_TERMS};
use crate::channel::{Channel, Source};
use crate::enclosure::{Encloser, Enclosure};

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
                let Source::Derivative(order) = channel.source else {
                    unreachable!("channels are sorted by their source")
                };
                // With constant sizes, the loops unroll and the coefficients stay in registers.
                let mut work = [block.start; LONG_TERMS];
                let uncertainty = block.uncertainty(channel.joint, order);
                *enclosure = match (stored.len(), order) {
                    (USUAL_TERMS, 0) => enclosed(block, &stored[..USUAL_TERMS], 0, uncertainty, &mut work),
                    (USUAL_TERMS, 1) => enclosed(block, &stored[..USUAL_TERMS], 1, uncertainty, &mut work),
                    (USUAL_TERMS, 2) => enclosed(block, &stored[..USUAL_TERMS], 2, uncertainty, &mut work),
                    (LONG_TERMS, 0) => enclosed(block, &stored[..LONG_TERMS], 0, uncertainty, &mut work),
                    (LONG_TERMS, 1) => enclosed(block, &stored[..LONG_TERMS], 1, uncertainty, &mut work),
                    (LONG_TERMS, 2) => enclosed(block, &stored[..LONG_TERMS], 2, uncertainty, &mut work),
                    _ => enclosed(block, stored, order, uncertainty, &mut self.work),
                };
            }
        }
    }
}

#[inline(always)]
fn enclosed<L: Lanes>(
    block: &Block<'_, L>,
    stored: &[[f64; LANES]],
    order: usize,
    uncertainty: L,
    work: &mut [L],
) -> Enclosure<L> {
    let (coefficients, rounding) = block.derivative(stored, order, work);
    let rounding = rounding + uncertainty;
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
