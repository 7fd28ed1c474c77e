//! Outward-rounded interval arithmetic.

use std::f64::consts::PI;

use crate::scalar::{operator, private::Sealed};
use crate::{Scalar, trigonometry};

/// A closed range of real numbers.
///
/// Each operation rounds outward, so its result holds the exact result for all members of the
/// operands. Where floating point would give NaN, the result is the whole line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    lower: f64,
    upper: f64,
}

impl Interval {
    /// Every real number.
    pub const ALL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    /// The numbers between `a` and `b`, given in either order; [`Self::ALL`] if one is NaN.
    #[inline]
    pub fn new(a: f64, b: f64) -> Self {
        if a <= b {
            Self { lower: a, upper: b }
        } else if b < a {
            Self { lower: b, upper: a }
        } else {
            Self::ALL
        }
    }

    /// The single number `value`.
    #[inline]
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The smallest member.
    #[inline]
    pub fn lower(self) -> f64 {
        self.lower
    }

    /// The largest member.
    #[inline]
    pub fn upper(self) -> f64 {
        self.upper
    }

    /// The largest absolute value of a member.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.upper.max(-self.lower)
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// The smallest interval that holds both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self { lower: self.lower.min(other.lower), upper: self.upper.max(other.upper) }
    }

    /// Rounding to nearest is off by less than one step, so a step outward covers it.
    #[inline]
    fn widened(self) -> Self {
        Self { lower: self.lower.next_down(), upper: self.upper.next_up() }
    }

    /// Whether (k + `phase`)·2π may be a member for some whole k.
    fn may_hold_phase(self, phase: f64) -> bool {
        // In turns; far above the rounding of an angle of up to 10⁹ rad.
        const SLACK: f64 = 1e-6;
        let turns = |angle: f64| angle / (2.0 * PI) - phase;
        (turns(self.lower) - SLACK).ceil() <= turns(self.upper) + SLACK
    }

    /// The range of a sinusoid with these values at the two ends and its crest at `crest` turns.
    fn wave(self, at_ends: Self, crest: f64) -> Self {
        let error = trigonometry::error(self.magnitude());
        let ends = at_ends + Self::new(-error, error);
        Self {
            lower: if self.may_hold_phase(crest + 0.5) { -1.0 } else { ends.lower.max(-1.0) },
            upper: if self.may_hold_phase(crest) { 1.0 } else { ends.upper.min(1.0) },
        }
    }
}

operator!([] Interval, Add<Self>::add, |a, b| sum(a, b));
operator!([] Interval, Sub<Self>::sub, |a, b| difference(a, b));
operator!([] Interval, Add<f64>::add, |a, b| shifted(a, b));
operator!([] Interval, Mul<f64>::mul, |a, b| scaled(a, b));
operator!([] Interval, Mul<Self>::mul, |a, b| product(a, b));

#[inline(always)]
fn sum(a: Interval, b: Interval) -> Interval {
    Interval::new(a.lower + b.lower, a.upper + b.upper).widened()
}

#[inline(always)]
fn difference(a: Interval, b: Interval) -> Interval {
    a + -b
}

#[inline(always)]
fn shifted(a: Interval, b: f64) -> Interval {
    a + Interval::point(b)
}

#[inline(always)]
fn scaled(a: Interval, b: f64) -> Interval {
    Interval::new(a.lower * b, a.upper * b).widened()
}

#[inline(always)]
fn product(a: Interval, b: Interval) -> Interval {
    (a * b.lower).hull(a * b.upper)
}

impl std::ops::Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lower: -self.upper, upper: -self.lower }
    }
}

impl Sealed for Interval {}

impl Scalar for Interval {
    const ENCLOSES: bool = true;

    fn split(self) -> (Self, Self) {
        let middle = Self::point(0.5 * self.lower + 0.5 * self.upper);
        let radius = (self - middle).magnitude();
        (middle, Self::new(-radius, radius))
    }

    #[inline]
    fn constant(self, value: f64) -> Self {
        Self::point(value)
    }

    fn sin_cos(self) -> (Self, Self) {
        // Too large an angle gives NaN at an end, hence the whole line, which `wave` cuts to ±1.
        let (first, last) = (trigonometry::sin_cos(self.lower), trigonometry::sin_cos(self.upper));
        (self.wave(Self::new(first.0, last.0), 0.25), self.wave(Self::new(first.1, last.1), 0.0))
    }

    fn absolute(self) -> Self {
        Self { lower: self.lower.max(-self.upper).max(0.0), upper: self.magnitude() }
    }

    fn sign(self) -> Self {
        Self { lower: if self.lower > 0.0 { 1.0 } else { -1.0 }, upper: if self.upper < 0.0 { -1.0 } else { 1.0 } }
    }
}
