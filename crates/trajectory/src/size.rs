//! Proven bounds on lengths and quotients of Taylor models, which the kinds of limit are enclosed with.

use kinetempo_numeric::{Real, Taylor};

/// More than the rounding of a square root or of a factor, and of the product with this.
const OUTWARD: f64 = 4.0 * f64::EPSILON;

/// What is known of an absolute value: that it is never above `most`, and at least so large at a cell's two ends.
#[derive(Clone, Copy)]
pub struct Size<L> {
    /// The upper bound.
    pub most: L,
    /// The lower bounds at the start and at the end.
    pub at_ends: [L; 2],
}

impl<L: Real> Size<L> {
    /// That of a vector whose length has this `square`.
    #[inline(always)]
    pub(crate) fn of_root(square: Taylor<L>) -> Self {
        let (upper, start, end) = (square.range().1, square.at(-1.0).0, square.at(1.0).0);
        let zero = upper.constant(0.0);
        let at_ends = [zero.if_less(start, start, zero).sqrt(), zero.if_less(end, end, zero).sqrt()];
        Self {
            most: upper.sqrt() * (1.0 + OUTWARD),
            at_ends: [at_ends[0] * (1.0 - OUTWARD), at_ends[1] * (1.0 - OUTWARD)],
        }
    }

    /// That of `product`/√`square`, which is also known to be at most `most`.
    ///
    /// With any k and e = k²·`square` − 1, the inverse root is k·(1 − e/2 + 3e²/8), give or take 5k·|e|³/16(1 − |e|)⁴.
    #[inline(always)]
    pub(crate) fn of_quotient(product: Taylor<L>, square: Taylor<L>, most: L) -> Self {
        let (zero, half) = (most.constant(0.0), most.constant(0.5));
        let scale = Taylor::new([(zero + 1.0) / square.quadratic().0[0].sqrt(), zero, zero], zero);
        let off = square * scale * scale + -1.0;
        let (lower, upper) = off.range();
        let (reach, left) = (lower.abs().max(upper.abs()), -lower.abs().max(upper.abs()) + 1.0);
        let rest = Taylor::new([zero; 3], reach * reach * reach * 0.32 / (left * left * left * left));
        let quotient = product * scale * ((off * 0.375 + -0.5) * off + 1.0 + rest);
        let ((least, greatest), start, end) = (quotient.range(), quotient.at(-1.0), quotient.at(1.0));
        // The sums carry any NaN, which then fails each comparison.
        let (bound, guard) = (greatest.max(-least), lower.abs() + upper.abs() + (greatest - least) * 0.0);
        let at_ends = [start.0.max(-start.1).max(zero), end.0.max(-end.1).max(zero)];
        Self {
            most: guard.if_less(half, bound.if_less(most, bound, most), most),
            at_ends: [guard.if_less(half, at_ends[0], zero), guard.if_less(half, at_ends[1], zero)],
        }
    }

    /// That of the value times a factor from `least` to `greatest`.
    #[inline(always)]
    #[must_use]
    pub fn times(self, least: L, greatest: L) -> Self {
        let (least, greatest) = (least * (1.0 - OUTWARD), greatest * (1.0 + OUTWARD));
        Self { most: self.most * greatest, at_ends: [self.at_ends[0] * least, self.at_ends[1] * least] }
    }
}
