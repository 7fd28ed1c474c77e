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

#[cfg(test)]
mod tests {
    use super::*;

    /// For a quadratic in ξ, the sizes of its root and of the inverse of that. Each is a bound and then the two ends.
    fn roots(terms: [f64; 3]) -> [[f64; 3]; 2] {
        let [one, square] = [[1.0, 0.0, 0.0], terms].map(|terms| Taylor::new(terms, 0.0));
        let sizes = [Size::of_root(square), Size::of_quotient(one, square, f64::MAX)];
        sizes.map(|Size { most, at_ends: [start, end] }| [most, start, end])
    }

    #[test]
    fn a_root_is_rounded_outward() {
        let terms = [4.0, 1.0, 0.0];
        let [most, start, end] = roots(terms)[0];
        let square = Taylor::new(terms, 0.0);
        let spares = [most / square.range().1.sqrt(), square.at(-1.0).0.sqrt() / start, square.at(1.0).0.sqrt() / end];
        assert!(spares.iter().all(|spare| (2.0..8.0).contains(&((spare - 1.0) / f64::EPSILON))), "{spares:?}");
    }

    /// On a real motion, the slack of the products hides the series' remainder. Here nothing else is left out.
    #[test]
    fn the_series_of_the_inverse_root_holds_its_remainder() {
        for middle in [0.01_f64, 1.0, 50.0] {
            for share in [0.001_f64, 0.02, -0.1, 0.24] {
                let [most, start, end] = roots([middle, share * middle, 0.0])[1];
                let exact = [1.0 - share, 1.0 + share].map(|square| 1.0 / (square * middle).sqrt());
                assert!(start <= exact[0] && end <= exact[1] && exact[0].max(exact[1]) <= most, "{middle}, {share}");
                let remainder = 5.0 / 16.0 * share.abs().powi(3) / (1.0 - share.abs()).powi(4);
                let radius = 0.5 * (most - start.max(end)) * middle.sqrt();
                assert!((1.0..1.1).contains(&(radius / remainder)), "{middle}, {share}: {radius}");
            }
        }
    }

    #[test]
    fn the_series_is_not_used_where_the_square_varies_much() {
        for terms in [[1.0, 0.6, 0.0], [1.0, 1.8, 0.81], [1.0, 0.0, 3.0], [1.0, 0.0, -0.9], [0.0; 3], [f64::NAN; 3]] {
            assert_eq!(roots(terms)[1], [f64::MAX, 0.0, 0.0], "{terms:?}");
        }
    }
}
