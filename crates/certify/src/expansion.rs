//! Each joint's motion on a cell, as Taylor models.

use kinetempo_numeric::polynomial::{MAX_COEFFICIENTS, derivative_factor};
use kinetempo_numeric::{LANES, Lanes, Taylor};

use crate::cell::{Block, Coefficients, LONG_TERMS, USUAL_TERMS};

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
        for joint in 0..self.state[0].len() {
            let (stored, mut work) = (block.gather(joint, &mut self.stored), [block.start; LONG_TERMS]);
            let into = &mut self.state[..self.orders];
            // With constant sizes, the loops unroll and the coefficients stay in registers.
            match stored.len() {
                USUAL_TERMS => expand(block, joint, &stored[..USUAL_TERMS], only_middle, &mut work, into),
                LONG_TERMS => expand(block, joint, &stored[..LONG_TERMS], only_middle, &mut work, into),
                _ => expand(block, joint, stored, only_middle, &mut self.work, into),
            }
        }
    }
}

/// The polynomial is moved to the middle of the cell once, and differentiated there. Each coefficient of a derivative is
/// then the same sum of terms as if that had been moved. A term passes at most 2n additions, n products with a time that
/// was rounded twice, and its factor. That is under 6n roundings, so [`Block::rounding`] covers it.
#[inline(always)]
fn expand<L: Lanes>(
    block: &Block<'_, L>,
    joint: usize,
    stored: &[[f64; LANES]],
    only_middle: bool,
    work: &mut [L],
    into: &mut [Vec<Taylor<L>>],
) {
    let (zero, half, count) = (block.start.constant(0.0), block.width * 0.5, stored.len());
    let (middle, reach) =
        ((block.start + half) * block.duration, if only_middle { zero } else { half * block.duration });
    let moved = &mut work[..count];
    for k in 0..count {
        moved[k] = zero.load(&stored[k]);
    }
    for done in 1..count {
        for k in (done..count).rev() {
            moved[k - 1] = moved[k - 1] + moved[k] * middle;
        }
    }
    for (order, models) in into.iter_mut().enumerate() {
        let (mut quadratic, mut rest, mut size, mut power) = ([zero; 3], zero, zero, zero + 1.0);
        for k in 0..3 {
            if order + k < count {
                quadratic[k] = moved[order + k] * derivative_factor(order + k, order) * power;
            }
            power = power * reach;
        }
        for k in (order..count).rev() {
            size = size * block.duration + zero.load(&stored[k]).abs() * derivative_factor(k, order);
        }
        for k in (order + 3..count).rev() {
            rest = rest * reach + moved[k].abs() * derivative_factor(k, order);
        }
        let radius = rest * power + Block::rounding(size, count) + block.uncertainty(joint, order);
        models[joint] = Taylor::new(quadratic, radius);
    }
}
