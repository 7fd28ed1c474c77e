//! Second-order Taylor models: interval arithmetic that remembers how values vary together.
//!
//! A time-optimal torque rides its limit. A plain interval overestimates it in proportion to the
//! width of the time cell, so bisection would hardly ever end. A Taylor model's excess falls with
//! the cube of the width.
//!
//! # Rounding
//!
//! Each model carries `size`, a bound on |c₀| + |c₁| + |c₂| + radius. With u = 2⁻⁵³, an operation
//! computes each coefficient and the radius with at most 10 roundings, from terms whose absolute
//! values sum to at most the result's `size`. So all its rounding together is below 11u·`size`, and
//! it adds 32u·`size` to the radius. The spare factor covers `size` itself being rounded, and
//! lagging the radius by up to 43u of itself in each operation, for any chain of under 10¹³
//! operations. Products add [`UNDERFLOW`] to `size`, which covers results too small to represent.
//! Overflow makes the radius infinite or NaN, and such a model proves nothing.

use crate::scalar::{compound_operator, private::Sealed};
use crate::{Real, Scalar, trigonometry};

/// 32u: the rounding that one operation adds to the radius, as a share of `size`.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Far above any underflow error, yet with a square that is a normal number, which is fast.
const UNDERFLOW: f64 = 1e-100;

/// A set of functions on ξ ∈ [−1, 1]: all that stay within a radius of c₀ + c₁ξ + c₂ξ².
///
/// The result of an operation holds the exact result for all members of the operands, rounding
/// included.
///
/// ```
/// use kinetempo_numeric::{Scalar, Taylor};
///
/// let angle = Taylor::new([1.0, 0.01, 0.0], 0.0); // sweeps from 0.99 to 1.01
/// let (sine, cosine) = angle.sin_cos();
/// let (lower, upper) = (sine * sine + cosine * cosine).range();
/// assert!(1.0 - 1e-5 < lower && lower <= 1.0 && 1.0 <= upper && upper < 1.0 + 1e-5);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Taylor<R> {
    c: [R; 3],
    radius: R,
    size: R,
}

impl<R: Real> Taylor<R> {
    /// The functions within `radius` of the quadratic with these coefficients, lowest power first.
    #[inline(always)]
    pub fn new(coefficients: [R; 3], radius: R) -> Self {
        let ([c0, c1, c2], radius) = (coefficients, radius.abs());
        Self { c: coefficients, radius, size: c0.abs() + c1.abs() + c2.abs() + radius + UNDERFLOW }
    }

    /// Lower and upper bounds on every member over all of [−1, 1]. After overflow they are not
    /// finite.
    #[inline(always)]
    pub fn range(self) -> (R, R) {
        let [c0, c1, c2] = self.c;
        let slack = self.slack();
        (c0 - largest_rise(c1.abs(), -c2) - slack, c0 + largest_rise(c1.abs(), c2) + slack)
    }

    /// Lower and upper bounds on every member at `place`, which must lie in [−1, 1].
    #[inline(always)]
    pub fn at(self, place: f64) -> (R, R) {
        let value = (self.c[2] * place + self.c[1]) * place + self.c[0];
        (value - self.slack(), value + self.slack())
    }

    /// Internal: the quadratic's coefficients, and how far a member may be from it, with room for the rounding of
    /// adding the three up.
    #[doc(hidden)]
    #[inline(always)]
    pub fn quadratic(self) -> ([R; 3], R) {
        (self.c, self.slack())
    }

    /// The radius, plus the rounding of evaluating the quadratic.
    #[inline(always)]
    fn slack(self) -> R {
        self.radius + self.size * ROUNDING
    }

    #[inline(always)]
    fn rounded(c: [R; 3], radius: R, size: R) -> Self {
        Self { c, radius: radius + size * ROUNDING, size }
    }
}

/// The maximum of `slope`·ξ + `curve`·ξ² over [0, 1], for `slope` ≥ 0.
#[inline(always)]
fn largest_rise<R: Real>(slope: R, curve: R) -> R {
    let fall = curve * -2.0;
    slope.if_less(fall, slope / fall * slope * 0.5, slope + curve)
}

compound_operator!([R: Real] Taylor<R>, Add<Self>::add, |a, b| sum(a, b));
compound_operator!([R: Real] Taylor<R>, Sub<Self>::sub, |a, b| difference(a, b));
compound_operator!([R: Real] Taylor<R>, Add<f64>::add, |a, b| shifted(a, b));
compound_operator!([R: Real] Taylor<R>, Mul<f64>::mul, |a, b| scaled(a, b));
compound_operator!([R: Real] Taylor<R>, Mul<Self>::mul, |a, b| product(a, b));

#[inline(always)]
fn sum<R: Real>(a: Taylor<R>, b: Taylor<R>) -> Taylor<R> {
    let c = [a.c[0] + b.c[0], a.c[1] + b.c[1], a.c[2] + b.c[2]];
    Taylor::rounded(c, a.radius + b.radius, a.size + b.size)
}

#[inline(always)]
fn difference<R: Real>(a: Taylor<R>, b: Taylor<R>) -> Taylor<R> {
    let c = [a.c[0] - b.c[0], a.c[1] - b.c[1], a.c[2] - b.c[2]];
    Taylor::rounded(c, a.radius + b.radius, a.size + b.size)
}

#[inline(always)]
fn shifted<R: Real>(a: Taylor<R>, b: f64) -> Taylor<R> {
    Taylor::rounded([a.c[0] + b, a.c[1], a.c[2]], a.radius, a.size + b.abs())
}

#[inline(always)]
fn scaled<R: Real>(a: Taylor<R>, b: f64) -> Taylor<R> {
    let c = [a.c[0] * b, a.c[1] * b, a.c[2] * b];
    Taylor::rounded(c, a.radius * b.abs(), a.size * b.abs() + UNDERFLOW)
}

#[inline(always)]
fn product<R: Real>(a: Taylor<R>, b: Taylor<R>) -> Taylor<R> {
    let ([a0, a1, a2], [b0, b1, b2]) = (a.c, b.c);
    let c = [a0 * b0, a0 * b1 + a1 * b0, a0 * b2 + a1 * b1 + a2 * b0];
    let (a_swing, b_swing) = (a1.abs() + a2.abs(), b1.abs() + b2.abs());
    let (a_norm, b_all) = (a0.abs() + a_swing, b0.abs() + b_swing + b.radius);
    let cubic_and_quartic = a_swing * b2.abs() + a2.abs() * b1.abs();
    let radius = cubic_and_quartic + a_norm * b.radius + a.radius * b_all;
    Taylor::rounded(c, radius, (a_norm + a.radius) * b_all + UNDERFLOW)
}

impl<R: Real> std::ops::Neg for Taylor<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { c: [-self.c[0], -self.c[1], -self.c[2]], ..self }
    }
}

impl<R> Sealed for Taylor<R> {}

impl<R: Real> Scalar for Taylor<R> {
    const ENCLOSES: bool = true;

    #[inline(always)]
    fn split(self) -> (Self, Self) {
        let zero = self.size.constant(0.0);
        (Self::new(self.c, zero), Self::new([zero; 3], self.radius))
    }

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        let zero = self.size.constant(0.0);
        Self::new([zero.constant(value), zero, zero], zero)
    }

    /// With the argument c₀ + d and f either function, f = f(c₀)(1 − d²/2) + f′(c₀)d ± |d|³/6.
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let [c0, c1, c2] = self.c;
        let (sine, cosine) = trigonometry::sin_cos(c0);
        // |d − c₁ξ| ≤ beyond_linear, and |d| ≤ reach.
        let beyond_linear = c2.abs() + self.radius;
        let reach = c1.abs() + beyond_linear;
        let half_square = c1 * c1 * 0.5;
        let expansion = reach * reach * 0.5 + reach + 1.0;
        let radius = self.radius
            + beyond_linear * (c1.abs() + reach) * 0.5
            + reach * reach * reach * (1.0 / 6.0)
            + trigonometry::error(c0) * expansion;
        // Taking the sine in makes a NaN from too large an angle reach the radius.
        let size = expansion + radius + sine.abs();
        (
            Self::rounded([sine, cosine * c1, cosine * c2 - sine * half_square], radius, size),
            Self::rounded([cosine, -(sine * c1), -(sine * c2) - cosine * half_square], radius, size),
        )
    }

    /// With λ the slope of the chord of |x| over the range, |x| − λ·x lies between zero and its value at the range's
    /// ends. Away from zero, λ is ±1 and nothing is lost.
    #[inline(always)]
    fn absolute(self) -> Self {
        self.compiled(
            #[inline(always)]
            || {
                let (lower, upper) = self.range();
                let (lower, upper) = (lower.min(lower.constant(0.0)), upper.max(upper.constant(0.0)));
                let slope = (upper + lower) / (upper - lower);
                let half = ((-slope + 1.0) * upper).max((slope + 1.0) * -lower) * 0.5;
                let c = [self.c[0] * slope + half, self.c[1] * slope, self.c[2] * slope];
                Self::rounded(c, self.radius * slope.abs() + half, self.size + half * 2.0)
            },
        )
    }

    #[inline(always)]
    fn sign(self) -> Self {
        let (lower, upper) = self.range();
        let (zero, one) = (lower.constant(0.0), lower.constant(1.0));
        let sign = zero.if_less(lower, one, upper.if_less(zero, -one, zero));
        Self::new([sign, zero, zero], one - sign.abs())
    }

    #[inline(always)]
    fn compiled<T>(self, work: impl FnOnce() -> T) -> T {
        self.size.compiled(work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bound on rounding rests on this. It has so much to spare that a `size` too small seldom shows in a result.
    #[test]
    fn size_bounds_the_coefficients_and_the_radius_after_every_operation() {
        let part = |index: usize, place: u32| [0.0, 0.03, -1.1, 40.0][index / 4_usize.pow(place) % 4];
        let model = |index| Taylor::new([part(index, 0), part(index, 1), part(index, 2)], part(index, 3));
        for index in 0..256 {
            let (a, b) = (model(index), model(index * 37 + 11));
            let (sine, cosine) = a.sin_cos();
            for result in [a, a + b, a - b, a * b, a + -7.0, a * -7.0, -a, sine, cosine, a.sign(), a.absolute()] {
                let total = result.c.iter().map(|c| c.abs()).sum::<f64>() + result.radius;
                assert!(total <= result.size * (1.0 + 1e-13) && result.size >= UNDERFLOW, "{a:?} gives {result:?}");
            }
        }
    }
}
