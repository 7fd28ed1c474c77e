//! The operations that generic algorithms may use.

use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) mod private {
    /// Keeps the traits closed, so that they can gain methods.
    pub trait Sealed {}
}

/// A number that rigid-body dynamics can be computed with.
pub trait Scalar:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
    + private::Sealed
{
    /// The exact constant `value`, as the same kind of number as `self`.
    ///
    /// It takes `self` because a SIMD value carries the evidence that the processor supports it.
    fn constant(self, value: f64) -> Self;

    /// The sine and the cosine.
    fn sin_cos(self) -> (Self, Self);

    /// −1, 0 or 1. An enclosure that reaches zero gives all of [−1, 1].
    fn sign(self) -> Self;

    /// Internal: the absolute value, also of an enclosure.
    #[doc(hidden)]
    #[inline(always)]
    fn absolute(self) -> Self {
        self * self.sign()
    }

    /// Internal: whether a value stands for a set of numbers.
    #[doc(hidden)]
    const ENCLOSES: bool = false;

    /// Internal: one member of an enclosure, and an enclosure, symmetric about zero, of how far the others are
    /// from it.
    #[doc(hidden)]
    #[inline(always)]
    fn split(self) -> (Self, Self) {
        (self, self.constant(0.0))
    }

    /// Internal: where `self` is symmetric about zero and bounds the length of a vector, the same for that
    /// vector after a turn by `angle` about a fixed axis. Only a derivative's bound grows.
    #[doc(hidden)]
    #[inline(always)]
    fn length_after_turn(self, _angle: Self) -> Self {
        self
    }

    /// Runs `work` as a function of its own, compiled for this number's instruction set.
    ///
    /// SIMD code is fast only when inlined into such a function. Cutting a long algorithm into
    /// several keeps the stack frames of an unoptimised build small. A debug build cuts it for plain numbers
    /// too, since the optimiser takes a minute over a whole algorithm on enclosures.
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compiled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// A plain floating-point [`Scalar`]: `f64`, or [`Lanes`](crate::Lanes) of it.
pub trait Real: Scalar + Div<Output = Self> {
    /// The absolute value.
    fn abs(self) -> Self;

    /// The square root.
    fn sqrt(self) -> Self;

    /// The smaller of the two; unspecified if either is NaN.
    fn min(self, other: Self) -> Self;

    /// The larger of the two; unspecified if either is NaN.
    fn max(self, other: Self) -> Self;

    /// `yes` where `self < other`, and `no` elsewhere, NaN included.
    fn if_less(self, other: Self, yes: Self, no: Self) -> Self;

    /// Internal: whether it is above zero, in any lane.
    #[doc(hidden)]
    fn is_any_above_zero(self) -> bool;
}

#[inline(always)]
pub(crate) fn sign<R: Real>(x: R) -> R {
    let zero = x.constant(0.0);
    x.if_less(zero, x.constant(-1.0), zero.if_less(x, x.constant(1.0), zero))
}

/// Implements a binary operator, always inlined: see [`Scalar::compiled`]. Mutation testing does not look inside
/// macros, so arithmetic that a proof rests on belongs in a function that the body calls.
macro_rules! operator {
    ([$($generics:tt)*] $type:ty, $trait:ident<$other:ty>::$method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<$($generics)*> std::ops::$trait<$other> for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
pub(crate) use operator;

/// Implements a binary operator of many steps. It is compiled once and then left to the optimiser to
/// inline, which takes a fraction of the build time of inlining every use first.
macro_rules! compound_operator {
    ([$($generics:tt)*] $type:ty, $trait:ident<$other:ty>::$method:ident, |$a:ident, $b:ident| $body:expr) => {
        $crate::scalar::operator!([$($generics)*] $type, $trait<$other>::$method, |$a, $b| {
            $a.compiled(#[inline(always)] || $body)
        });
    };
}
pub(crate) use compound_operator;
