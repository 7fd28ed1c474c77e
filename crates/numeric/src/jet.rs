//! Forward-mode differentiation.

use crate::Scalar;
use crate::scalar::{compound_operator, private::Sealed};

/// A value together with its derivative by one variable, usually time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jet<T> {
    value: T,
    derivative: T,
}

impl<T: Scalar> Jet<T> {
    /// A value that changes at the rate `derivative`.
    #[inline(always)]
    pub fn new(value: T, derivative: T) -> Self {
        Self { value, derivative }
    }

    /// The value.
    #[inline(always)]
    pub fn value(self) -> T {
        self.value
    }

    /// The derivative.
    #[inline(always)]
    pub fn derivative(self) -> T {
        self.derivative
    }
}

compound_operator!([T: Scalar] Jet<T>, Add<Self>::add, |a, b| sum(a, b));
compound_operator!([T: Scalar] Jet<T>, Sub<Self>::sub, |a, b| difference(a, b));
compound_operator!([T: Scalar] Jet<T>, Add<f64>::add, |a, b| shifted(a, b));
compound_operator!([T: Scalar] Jet<T>, Mul<f64>::mul, |a, b| scaled(a, b));
compound_operator!([T: Scalar] Jet<T>, Mul<Self>::mul, |a, b| product(a, b));

#[inline(always)]
fn sum<T: Scalar>(a: Jet<T>, b: Jet<T>) -> Jet<T> {
    Jet::new(a.value + b.value, a.derivative + b.derivative)
}

#[inline(always)]
fn difference<T: Scalar>(a: Jet<T>, b: Jet<T>) -> Jet<T> {
    Jet::new(a.value - b.value, a.derivative - b.derivative)
}

#[inline(always)]
fn shifted<T: Scalar>(a: Jet<T>, b: f64) -> Jet<T> {
    Jet::new(a.value + b, a.derivative)
}

#[inline(always)]
fn scaled<T: Scalar>(a: Jet<T>, b: f64) -> Jet<T> {
    Jet::new(a.value * b, a.derivative * b)
}

#[inline(always)]
fn product<T: Scalar>(a: Jet<T>, b: Jet<T>) -> Jet<T> {
    Jet::new(a.value * b.value, a.derivative * b.value + a.value * b.derivative)
}

impl<T: Scalar> std::ops::Neg for Jet<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.value, -self.derivative)
    }
}

impl<T> Sealed for Jet<T> {}

impl<T: Scalar> Scalar for Jet<T> {
    const ENCLOSES: bool = T::ENCLOSES;

    #[inline(always)]
    fn split(self) -> (Self, Self) {
        let (value, derivative) = (self.value.split(), self.derivative.split());
        (Self::new(value.0, derivative.0), Self::new(value.1, derivative.1))
    }

    /// (R·e)′ = R·e′ + R′·e, and R′ stretches a vector by at most the angle's rate.
    #[inline(always)]
    fn length_after_turn(self, angle: Self) -> Self {
        let value = self.value.length_after_turn(angle.value);
        Self::new(value, self.derivative.length_after_turn(angle.value) + value * angle.derivative)
    }

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::new(self.value.constant(value), self.value.constant(0.0))
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let (sine, cosine) = self.value.sin_cos();
        (Self::new(sine, cosine * self.derivative), Self::new(cosine, -(sine * self.derivative)))
    }

    /// The step at zero has no derivative; this gives the one on either side of it.
    #[inline(always)]
    fn sign(self) -> Self {
        Self::new(self.value.sign(), self.value.constant(0.0))
    }

    #[inline(always)]
    fn compiled<R>(self, work: impl FnOnce() -> R) -> R {
        self.value.compiled(work)
    }
}
