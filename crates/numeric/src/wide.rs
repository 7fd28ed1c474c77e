//! SIMD lanes, with the instruction set chosen at run time.

use fearless_simd::{Level, Simd, f64x8, prelude::*};

use crate::scalar::{self, operator, private::Sealed};
use crate::{Kernel, LANES, Lanes, Real, Scalar, trigonometry};

/// Runs `kernel` with the widest SIMD instructions that this processor has.
///
/// Each instruction set costs a copy of the kernel. To build sooner, a debug build for x86-64 has only that for AVX2,
/// and plain arrays for older processors. The results are the same.
///
/// ```
/// use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
///
/// struct Squares([f64; LANES]);
///
/// impl Kernel for Squares {
///     type Output = [f64; LANES];
///
///     #[inline(always)]
///     fn run<L: Lanes>(self, zero: L) -> Self::Output {
///         let x = zero.load(&self.0);
///         (x * x).to_array()
///     }
/// }
///
/// assert_eq!(dispatch(Squares([3.0; LANES])), [9.0; LANES]);
/// ```
#[allow(unreachable_code, reason = "which line returns depends on the build")]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(feature = "__plain-lanes")]
    return kernel.run(crate::plain_lanes::Plain::ZERO);
    let level = Level::new();
    #[cfg(all(debug_assertions, target_arch = "x86_64"))]
    return match level.as_avx2() {
        Some(simd) => run_with(simd, kernel),
        None => kernel.run(crate::plain_lanes::Plain::ZERO),
    };
    // SSE4.2 adds nothing that is used here.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        if let Some(simd) = level.as_avx512() {
            return run_with(simd, kernel);
        }
        if let Some(simd) = level.as_avx2() {
            return run_with(simd, kernel);
        }
    }
    #[cfg(target_arch = "x86_64")]
    return run_with(level.as_sse2().expect("every x86-64 processor has SSE2"), kernel);
    #[cfg(not(target_arch = "x86_64"))]
    return fearless_simd::dispatch!(level, simd => run_with(simd, kernel));
}

#[inline(always)]
fn run_with<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        || kernel.run(Wide(f64x8::splat(simd, 0.0))),
    )
}

#[derive(Clone, Copy)]
struct Wide<S: Simd>(f64x8<S>);

operator!([S: Simd] Wide<S>, Add<Self>::add, |a, b| Wide(a.0 + b.0));
operator!([S: Simd] Wide<S>, Sub<Self>::sub, |a, b| Wide(a.0 - b.0));
operator!([S: Simd] Wide<S>, Mul<Self>::mul, |a, b| Wide(a.0 * b.0));
operator!([S: Simd] Wide<S>, Div<Self>::div, |a, b| Wide(a.0 / b.0));
operator!([S: Simd] Wide<S>, Add<f64>::add, |a, b| Wide(a.0 + b));
operator!([S: Simd] Wide<S>, Mul<f64>::mul, |a, b| Wide(a.0 * b));

impl<S: Simd> std::ops::Neg for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Wide(-self.0)
    }
}

impl<S: Simd> Sealed for Wide<S> {}

impl<S: Simd> Scalar for Wide<S> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Wide(f64x8::splat(self.0.simd, value))
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        trigonometry::sin_cos(self)
    }

    #[inline(always)]
    fn sign(self) -> Self {
        scalar::sign(self)
    }

    #[inline(always)]
    fn compiled<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.simd.vectorize(work)
    }
}

impl<S: Simd> Real for Wide<S> {
    #[inline(always)]
    fn is_any_above_zero(self) -> bool {
        self.constant(f64::MIN_POSITIVE).at_most(self) != 0
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Wide(self.0.abs())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Wide(self.0.sqrt())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Wide(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Wide(self.0.max(other.0))
    }

    #[inline(always)]
    fn if_less(self, other: Self, yes: Self, no: Self) -> Self {
        Wide(self.0.simd_lt(other.0).select(yes.0, no.0))
    }
}

impl<S: Simd> Lanes for Wide<S> {
    #[inline(always)]
    fn load(self, values: &[f64; LANES]) -> Self {
        Wide(f64x8::load_array_ref(self.0.simd, values))
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        self.0.to_array()
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> u8 {
        self.0.simd_le(other.0).to_bitmask() as u8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INPUT: [f64; LANES] = [-7.3, -1.5, -1e-9, 0.0, 0.4, 3.2, 123.456, 9.9e8];

    #[inline(always)]
    fn formula<R: Real>(x: R) -> R {
        let (sine, cosine) = x.sin_cos();
        (sine * x + 2.0).abs().sqrt().max(cosine) / (cosine.min(sine) * 0.3 + 1.0) - x.sign()
    }

    struct Formula;

    impl Kernel for Formula {
        type Output = [f64; LANES];

        #[inline(always)]
        fn run<L: Lanes>(self, zero: L) -> Self::Output {
            formula(zero.load(&INPUT)).to_array()
        }
    }

    #[test]
    fn every_instruction_set_gives_the_bits_of_f64() {
        let expected = INPUT.map(formula);
        assert_eq!(dispatch(Formula), expected);
        #[cfg(target_arch = "x86_64")]
        {
            assert_eq!(run_with(Level::new().as_sse2().unwrap(), Formula), expected);
            if let Some(simd) = Level::new().as_avx2() {
                assert_eq!(run_with(simd, Formula), expected);
            }
            if let Some(simd) = Level::new().as_avx512() {
                assert_eq!(run_with(simd, Formula), expected);
            }
            #[cfg(debug_assertions)]
            assert_eq!(Formula.run(crate::plain_lanes::Plain::ZERO), expected);
        }
    }
}
