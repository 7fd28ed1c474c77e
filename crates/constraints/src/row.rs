//! One limit at one point of the path.

use kinetempo_trajectory::{Quantity, ToolKind};

/// One limit at one point: `lower` ≤ `acceleration`·s̈ + `speed_squared`·ṡ² + `speed`·ṡ ≤ `upper`.
///
/// Gravity and dry friction have been moved into the two ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// What is limited.
    pub quantity: Quantity,
    /// The joint's index.
    pub joint: usize,
    /// The factor of s̈.
    pub acceleration: f64,
    /// The factor of ṡ².
    pub speed_squared: f64,
    /// The factor of ṡ.
    pub speed: f64,
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

impl Row {
    /// Internal: whether it limits ṡ alone, as a joint's velocity and the tool's speed do.
    #[doc(hidden)]
    #[inline]
    pub fn is_speed(&self) -> bool {
        self.quantity == Quantity::Velocity || ToolKind::of(self.quantity).is_some_and(|kind| kind.order() == 1)
    }

    /// The row's middle term at this ṡ and s̈.
    pub fn value(&self, speed: f64, acceleration: f64) -> f64 {
        self.acceleration * acceleration + (self.speed_squared * speed + self.speed) * speed
    }

    /// The range of s̈ that the row allows at every ṡ from `slowest` to `fastest`. If it allows
    /// none, the lower end is above the upper.
    pub fn accelerations(&self, slowest: f64, fastest: f64) -> (f64, f64) {
        let turning = (-0.5 * self.speed / self.speed_squared).max(slowest).min(fastest);
        let [a, b, c] = [slowest, turning, fastest].map(|speed| self.value(speed, 0.0));
        let (below, above) = (self.lower - a.min(b).min(c), self.upper - a.max(b).max(c));
        match self.acceleration {
            factor if factor > 0.0 => (below / factor, above / factor),
            factor if factor < 0.0 => (above / factor, below / factor),
            _ if below <= 0.0 && 0.0 <= above => (f64::NEG_INFINITY, f64::INFINITY),
            _ => (f64::INFINITY, f64::NEG_INFINITY),
        }
    }

    /// The highest ṡ up to which the row allows a steady speed. It is 0 if not even standstill is
    /// allowed, and may be infinite.
    #[inline]
    pub fn steady_speed(&self) -> f64 {
        // The first positive root of curve·ṡ² + slope·ṡ = room, in a form without cancellation.
        let reach = |curve: f64, slope: f64, room: f64| match slope + (slope * slope + 4.0 * curve * room).sqrt() {
            _ if room <= 0.0 => 0.0,
            divisor if divisor > 0.0 => 2.0 * room / divisor,
            _ => f64::INFINITY,
        };
        reach(self.speed_squared, self.speed, self.upper).min(reach(-self.speed_squared, -self.speed, -self.lower))
    }

    /// The row with this share of the room at each end left unused.
    #[must_use]
    pub fn with_margin(self, share: f64) -> Self {
        Self { lower: self.lower + share * self.lower.abs(), upper: self.upper - share * self.upper.abs(), ..self }
    }
}

/// A [`Row`] with the terms that jerk, torque rate and a motor's inductance add to its middle:
/// `jerk`·s⃛ + `cross`·ṡ·s̈ + `speed_cubed`·ṡ³.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct JerkRow {
    /// The terms of second order, and the two ends.
    pub row: Row,
    /// The factor of s⃛.
    pub jerk: f64,
    /// The factor of ṡ·s̈.
    pub cross: f64,
    /// The factor of ṡ³.
    pub speed_cubed: f64,
    /// The sign of the joint's q′, which decides the way that dry friction acts.
    pub direction: f64,
    /// The lower and the upper end if dry friction may act either way.
    pub either_way: (f64, f64),
}
