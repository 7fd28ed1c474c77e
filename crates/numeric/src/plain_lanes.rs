//! Lanes in a plain array, for mutation testing, and for a debug build on a processor without AVX2.
//!
//! The operations are not inlined, so they are compiled once, here. A crate that uses them then builds in a fraction
//! of the time that three instruction sets take, and is quick enough without optimisation.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::scalar::{self, private::Sealed};
use crate::{LANES, Lanes, Real, Scalar, trigonometry};

#[derive(Clone, Copy)]
pub(crate) struct Plain([f64; LANES]);

impl Plain {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
}

macro_rules! by_lane {
    ($($trait:ident<$other:ty>::$method:ident),*) => {$(
        impl $trait<$other> for Plain {
            type Output = Self;

            fn $method(self, other: $other) -> Self {
                let other = Self::from(other);
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    )*};
}
by_lane!(Add<Self>::add, Sub<Self>::sub, Mul<Self>::mul, Div<Self>::div, Add<f64>::add, Mul<f64>::mul);

impl From<f64> for Plain {
    fn from(value: f64) -> Self {
        Self([value; LANES])
    }
}

impl Neg for Plain {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(f64::neg))
    }
}

impl Sealed for Plain {}

impl Scalar for Plain {
    fn constant(self, value: f64) -> Self {
        value.into()
    }

    fn sin_cos(self) -> (Self, Self) {
        trigonometry::sin_cos(self)
    }

    fn sign(self) -> Self {
        scalar::sign(self)
    }

    #[inline(never)]
    fn compiled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl Real for Plain {
    fn is_any_above_zero(self) -> bool {
        self.0.iter().any(|&value| value > 0.0)
    }

    fn abs(self) -> Self {
        Self(self.0.map(f64::abs))
    }

    fn sqrt(self) -> Self {
        Self(self.0.map(f64::sqrt))
    }

    fn min(self, other: Self) -> Self {
        self.if_less(other, self, other)
    }

    fn max(self, other: Self) -> Self {
        other.if_less(self, self, other)
    }

    fn if_less(self, other: Self, yes: Self, no: Self) -> Self {
        Self(from_fn(|lane| self.0[lane].if_less(other.0[lane], yes.0[lane], no.0[lane])))
    }
}

impl Lanes for Plain {
    fn load(self, values: &[f64; LANES]) -> Self {
        Self(*values)
    }

    fn to_array(self) -> [f64; LANES] {
        self.0
    }

    fn at_most(self, other: Self) -> u8 {
        (0..LANES).map(|lane| u8::from(self.0[lane] <= other.0[lane]) << lane).sum()
    }
}
