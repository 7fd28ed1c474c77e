//! Each joint's motion on a cell, as Taylor models.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{LANES, Lanes, Taylor};

use crate::cell::{Block, Coefficients};

/// About what rounding leaves in an enclosure, as a share of the value. It only tells the search when to give up; the
/// enclosures carry their own rounding.
pub(crate) const ROUNDING: f64 = 1e-12;

pub(crate) struct Expansion<L> {
    /// Each joint's position, velocity, acceleration and jerk, as far as they are needed.
    pub(crate) state: [Vec<Taylor<L>>; 4],
    orders: usize,
    stored: [[f64; LANES]; MAX_COEFFICIENTS],
    work: Coefficients<L>,
}

impl<L: Lanes> Expansion<L> {
    /// Room for the derivatives up to the `highest`.
    #[inline(always)]
    pub(crate) fn new(zero: L, joints: usize, highest: usize) -> Self {
        let blank = vec![Taylor::new([zero; 3], zero); joints];
        Self {
            state: [blank.clone(), blank.clone(), blank.clone(), blank],
            orders: highest + 1,
            stored: [[0.0; LANES]; MAX_COEFFICIENTS],
            work: [zero; MAX_COEFFICIENTS],
        }
    }

    /// The values of `only_middle` to expand with. For an uncertain motion, a second pass at the middle alone tells how
    /// much width no halving can remove.
    #[inline(always)]
    pub(crate) fn passes(block: &Block<'_, L>) -> &'static [bool] {
        if block.is_uncertain() { &[false, true] } else { &[false] }
    }

    /// Expands each joint's motion about the middle of the cell, or only takes its state there.
    #[inline(always)]
    pub(crate) fn expand(&mut self, block: &Block<'_, L>, only_middle: bool) {
        let half = block.width * 0.5;
        let reach = if only_middle { half.constant(0.0) } else { half };
        for joint in 0..self.state[0].len() {
            let stored = block.gather(joint, &mut self.stored);
            for order in 0..self.orders {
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
