//! How each limit is computed from a motion. Internal.
//!
//! This is the one place that says so. Unlike [`Quantity`], [`Measure`] may be matched in full by other crates, and
//! every evaluator does that. So a new kind of limit is a new variant here, and the compiler then names each place
//! that must learn it.

use crate::{DriveWeights, Interval, Limits, Quantity};

/// What a limit bounds, as an evaluator needs to know it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// The joint's position.
    Position,
    /// Its velocity.
    Velocity,
    /// Its acceleration.
    Acceleration,
    /// Its jerk.
    Jerk,
    /// A weighted sum of its torque, torque rate and velocity.
    Drive(DriveWeights),
    /// The speed of the tip of [`Limits::linkage`].
    ToolSpeed,
    /// The rate of that speed.
    ToolAcceleration,
}

impl Measure {
    /// The highest derivative of the position that it depends on.
    pub fn order(self) -> usize {
        match self {
            Self::Position => 0,
            Self::Velocity | Self::ToolSpeed => 1,
            Self::Acceleration | Self::ToolAcceleration => 2,
            Self::Jerk => 3,
            Self::Drive(weights) => 2 + usize::from(weights.torque_rate > 0.0),
        }
    }
}

/// One limit on one joint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// What it is called.
    pub quantity: Quantity,
    /// The joint's index.
    pub joint: usize,
    /// What it allows.
    pub range: Interval,
    /// How it is computed.
    pub measure: Measure,
}

impl Limits {
    /// Internal: how `quantity` is computed on a joint; `None` if there is no such joint, or no motor for a voltage.
    #[doc(hidden)]
    pub fn measure(&self, quantity: Quantity, joint: usize) -> Option<Measure> {
        let joint = self.joints.get(joint)?;
        let drive = |torque, torque_rate, velocity| Measure::Drive(DriveWeights { torque, torque_rate, velocity });
        Some(match quantity {
            Quantity::Position => Measure::Position,
            Quantity::Velocity => Measure::Velocity,
            Quantity::Acceleration => Measure::Acceleration,
            Quantity::Jerk => Measure::Jerk,
            Quantity::Torque => drive(1.0, 0.0, 0.0),
            Quantity::TorqueRate => drive(0.0, 1.0, 0.0),
            Quantity::StallTorque => drive(1.0, 0.0, joint.back_emf),
            Quantity::Voltage => Measure::Drive(joint.motor?.voltage),
            Quantity::ToolSpeed => Measure::ToolSpeed,
            Quantity::ToolAcceleration => Measure::ToolAcceleration,
            Quantity::Deviation | Quantity::RotationDeviation => return None,
        })
    }

    /// How `quantity` follows from a joint's torque and velocity, or `None` if it needs no dynamics.
    pub fn drive_weights(&self, quantity: Quantity, joint: usize) -> Option<DriveWeights> {
        match self.measure(quantity, joint)? {
            Measure::Drive(weights) => Some(weights),
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => None,
            Measure::ToolSpeed | Measure::ToolAcceleration => None,
        }
    }

    /// The first limit that a jump in acceleration would break: jerk, torque rate, or the voltage
    /// of a motor with inductance.
    pub fn smoothness_limit(&self) -> Option<(Quantity, usize)> {
        self.each().find(|limit| limit.measure.order() == 3).map(|limit| (limit.quantity, limit.joint))
    }

    /// Internal: every limit: those of [`Self::iter`], and then the tool's, which count as the first joint's.
    #[doc(hidden)]
    pub fn each(&self) -> impl Iterator<Item = Limit> + Clone {
        self.iter().chain(self.of_the_tool()).map(|(quantity, joint, range)| {
            let measure = self.measure(quantity, joint).expect("a voltage limit is accepted only with a motor");
            Limit { quantity, joint, range, measure }
        })
    }
}
