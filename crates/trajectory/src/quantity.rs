//! What can be limited, and how it is named and printed.

use std::fmt;
use std::sync::Arc;

/// Something that can be limited: on each joint, or for the arm as a whole. For the latter, a joint's index is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// q.
    Position,
    /// q̇.
    Velocity,
    /// q̈.
    Acceleration,
    /// The derivative of q̈.
    Jerk,
    /// τ; a force on a sliding joint.
    Torque,
    /// The derivative of τ.
    TorqueRate,
    /// τ + F·q̇: the torque that the motor would give at standstill, where back-EMF takes F·q̇ away.
    StallTorque,
    /// The voltage across a [`DcMotor`](crate::DcMotor).
    Voltage,
    /// The speed of the tip's origin.
    ToolSpeed,
    /// The rate at which that speed changes.
    ToolAcceleration,
    /// The distance from the path: of the joints from a joint path, and of the tip's origin from a tool path. The route
    /// limits it.
    Deviation,
    /// The angle between the tip and a tool path. The route limits it.
    RotationDeviation,
    /// The distance between two bodies. A scene limits it from below.
    Clearance,
}

pub(crate) const QUANTITIES: usize = Quantity::ALL.len();

impl Quantity {
    /// Every quantity that each joint has.
    pub const ALL: &[Self] = &[
        Self::Position,
        Self::Velocity,
        Self::Acceleration,
        Self::Jerk,
        Self::Torque,
        Self::TorqueRate,
        Self::StallTorque,
        Self::Voltage,
    ];

    /// The quantities of the tool that [`Limits`](crate::Limits) can hold.
    pub const OF_THE_TOOL: &[Self] = &[Self::ToolSpeed, Self::ToolAcceleration];

    /// The name in files, such as `torque_rate`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Position => "position",
            Self::Velocity => "velocity",
            Self::Acceleration => "acceleration",
            Self::Jerk => "jerk",
            Self::Torque => "torque",
            Self::TorqueRate => "torque_rate",
            Self::StallTorque => "stall_torque",
            Self::Voltage => "voltage",
            Self::ToolSpeed => "tool_speed",
            Self::ToolAcceleration => "tool_acceleration",
            Self::Deviation => "deviation",
            Self::RotationDeviation => "rotation_deviation",
            Self::Clearance => "clearance",
        }
    }

    /// Which derivative of the position this is, or `None` if it takes a model to compute.
    pub fn derivative_order(self) -> Option<usize> {
        matches!(self, Self::Position | Self::Velocity | Self::Acceleration | Self::Jerk).then_some(self as usize)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.key().replace('_', " "))
    }
}

/// A joint as messages and files know it: its name, and whether it turns or slides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axis {
    name: Arc<str>,
    slides: bool,
}

impl Axis {
    /// A joint that is measured in radians.
    pub fn turning(name: impl Into<String>) -> Self {
        Self { name: name.into().into(), slides: false }
    }

    /// A joint that is measured in metres.
    pub fn sliding(name: impl Into<String>) -> Self {
        Self { name: name.into().into(), slides: true }
    }

    /// The joint's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the joint is measured in metres.
    pub fn slides(&self) -> bool {
        self.slides
    }

    /// The unit of `quantity` on this joint.
    pub fn unit(&self, quantity: Quantity) -> &'static str {
        let (turning, sliding) = match quantity {
            Quantity::Position | Quantity::Deviation => ("rad", "m"),
            Quantity::Velocity => ("rad/s", "m/s"),
            Quantity::Acceleration => ("rad/s²", "m/s²"),
            Quantity::Jerk => ("rad/s³", "m/s³"),
            Quantity::Torque | Quantity::StallTorque => ("N·m", "N"),
            Quantity::TorqueRate => ("N·m/s", "N/s"),
            Quantity::Voltage => ("V", "V"),
            Quantity::ToolSpeed => ("m/s", "m/s"),
            Quantity::ToolAcceleration => ("m/s²", "m/s²"),
            Quantity::RotationDeviation => ("rad", "rad"),
            Quantity::Clearance => ("m", "m"),
        };
        if self.slides { sliding } else { turning }
    }

    /// `value` with the unit of `quantity` on this joint.
    pub fn amount(&self, quantity: Quantity, value: f64) -> Amount {
        Amount::new(value, self.unit(quantity))
    }
}

/// A number with its unit, for messages. The precision counts significant digits, and is 4 unless
/// given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    value: f64,
    unit: &'static str,
}

impl Amount {
    /// `value`, measured in `unit`.
    pub fn new(value: f64, unit: &'static str) -> Self {
        Self { value, unit }
    }

    /// The number.
    pub fn value(self) -> f64 {
        self.value
    }

    /// Internal: another number in the same unit.
    #[doc(hidden)]
    #[must_use]
    pub fn with_value(self, value: f64) -> Self {
        Self { value, ..self }
    }

    /// The fewest significant digits, and at least 4, that tell this from `other`.
    pub fn digits_beside(self, other: Self) -> usize {
        (4..17).find(|&digits| self.rounded(digits) != other.rounded(digits)).unwrap_or(4)
    }

    /// Internal: the least amount of so many significant `digits` that is not below this one, for a figure that
    /// is safe only if it is not understated.
    #[doc(hidden)]
    #[must_use]
    pub fn rounded_up(self, digits: usize) -> Self {
        let nearest = self.rounded(digits);
        if !(nearest < self.value) {
            return Self { value: nearest, ..self };
        }
        let last_digit = 10f64.powi(self.value.abs().log10().floor() as i32 + 1 - digits as i32);
        Self { value: Self::new(nearest + last_digit, "").rounded(digits), ..self }
    }

    /// Internal: the other way, for a figure that is safe only if it is not overstated.
    #[doc(hidden)]
    #[must_use]
    pub fn rounded_down(self, digits: usize) -> Self {
        self.with_value(-self.with_value(-self.value).rounded_up(digits).value)
    }

    /// Internal: a bound on the `share` of a limit, as a percentage that is rounded up. Unless the limit is `passed`,
    /// it is at most 100%, and if it is, it is more.
    #[doc(hidden)]
    pub fn percentage(share: f64, passed: bool) -> String {
        // The bound's own rounding does not count, or a joint at rest would show 0.1%.
        let tenths = (1000.0 * share - 1e-6).ceil().max(0.0) + 0.0;
        format!("{:.1}%", 0.1 * if passed { tenths.max(1001.0) } else { tenths.min(1000.0) })
    }

    fn rounded(self, digits: usize) -> f64 {
        format!("{:.*e}", digits.saturating_sub(1), self.value).parse().unwrap_or(self.value)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns −0 into 0.
        let value = self.rounded(f.precision().unwrap_or(4)) + 0.0;
        if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
            write!(f, "{value}")?;
        } else {
            write!(f, "{value:e}")?;
        }
        if self.unit.is_empty() { Ok(()) } else { write!(f, " {}", self.unit) }
    }
}
