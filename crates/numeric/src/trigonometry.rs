//! Sine and cosine with a known error, from additions and multiplications alone.
//!
//! The platform's library promises no error bound and has no SIMD form, so it cannot be part of a
//! proof.
//!
//! With u = 2⁻⁵³, the error of [`sin_cos`] is at most the sum of:
//!
//! - **Reduction**, r = x − kπ. `k * PI_HIGH` rounds by at most u(|x| + 2), each of the two
//!   subtractions by at most 1.6u, and `k * PI_LOW` with the part of π that it leaves out by less
//!   than 10⁻³¹|k|. Neither function has a slope above 1.
//! - **Truncation.** For |r| ≤ 1.571 the first omitted terms are below 2·10⁻¹⁸.
//! - **Evaluation.** The term of degree 2j passes at most 3j + 3 roundings (its coefficient, j from
//!   r², and Horner's rule). Weighted by the terms' sizes, that is less than 14u.
//!
//! The total is below 20u + u|x|, and [`error`] allows 36u + 2u|x|.

use crate::Real;

/// The largest angle handled, in radians. Up to here the reduction leaves |r| ≤ 1.571.
pub(crate) const LARGEST_ANGLE: f64 = 1e9;

const PI_HIGH: f64 = std::f64::consts::PI;
/// π − `PI_HIGH`.
const PI_LOW: f64 = 1.224_646_799_147_353_2e-16;

const TERMS: usize = 12;
const COSINE: [f64; TERMS] = series(0);
const SINE: [f64; TERMS] = series(1);

/// The coefficients (−1)ʲ/(2j + first)!. Factorials up to 22! are exact in `f64`, and the term of 23!
/// is itself below 2·10⁻¹⁸.
const fn series(first: usize) -> [f64; TERMS] {
    let mut coefficients = [1.0; TERMS];
    let mut factorial = 1.0;
    let mut j = 1;
    while j < TERMS {
        let power = (2 * j + first) as f64;
        factorial *= -power * (power - 1.0);
        coefficients[j] = 1.0 / factorial;
        j += 1;
    }
    coefficients
}

/// The nearest whole number, for |x| < 2⁵¹: adding 1.5·2⁵² leaves no room for a fraction.
#[inline(always)]
fn nearest_whole<R: Real>(x: R) -> R {
    const SHIFT: f64 = 6_755_399_441_055_744.0;
    (x + SHIFT) + -SHIFT
}

/// The sine and cosine, each within [`error`] of the truth; NaN beyond [`LARGEST_ANGLE`].
#[inline(always)]
pub(crate) fn sin_cos<R: Real>(x: R) -> (R, R) {
    let half_turns = nearest_whole(x * std::f64::consts::FRAC_1_PI);
    let r = (x - half_turns * PI_HIGH) - half_turns * PI_LOW;
    let odd = (half_turns - nearest_whole(half_turns * 0.5) * 2.0).abs();
    let flip = x.abs().if_less(x.constant(LARGEST_ANGLE), odd * -2.0 + 1.0, x.constant(f64::NAN));

    let square = r * r;
    let (mut sine, mut cosine) = (x.constant(SINE[TERMS - 1]), x.constant(COSINE[TERMS - 1]));
    for j in (0..TERMS - 1).rev() {
        sine = sine * square + SINE[j];
        cosine = cosine * square + COSINE[j];
    }
    (sine * r * flip, cosine * flip)
}

/// A bound on the absolute error of both results of [`sin_cos`] at `x`.
#[inline(always)]
pub(crate) fn error<R: Real>(x: R) -> R {
    x.abs() * f64::EPSILON + 18.0 * f64::EPSILON
}
