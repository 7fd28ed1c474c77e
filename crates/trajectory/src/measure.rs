//! How each limit is computed from a motion. Internal.
//!
//! Unlike [`Quantity`], [`Measure`] may be matched in full by other crates. It has a few general forms, so a new kind of
//! limit on the tool changes no evaluator.

use kinetempo_numeric::Scalar;

use crate::{DriveWeights, Interval, Limits, Quantity, Tip, ToolKind};

/// Descriptions write "no limit" as anything up to 10³⁰⁸. Planning with at most this much keeps squares and products
/// finite, and costs no measurable time.
pub const LARGEST_LIMIT: f64 = 1e15;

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
    /// A value of the motion of [`Limits::tip`].
    Tool(ToolKind),
}

impl Measure {
    /// The highest derivative of the position that it depends on.
    #[inline]
    pub fn order(self) -> usize {
        match self {
            Self::Position => 0,
            Self::Velocity => 1,
            Self::Acceleration => 2,
            Self::Jerk => 3,
            Self::Drive(weights) => 2 + usize::from(weights.torque_rate > 0.0),
            Self::Tool(kind) => kind.order(),
        }
    }

    /// Its weights, if it is a drive's.
    #[inline]
    pub fn weights(self) -> Option<DriveWeights> {
        if let Self::Drive(weights) = self { Some(weights) } else { None }
    }

    /// Its kind, if it is the tool's.
    #[inline]
    pub fn kind(self) -> Option<ToolKind> {
        if let Self::Tool(kind) = self { Some(kind) } else { None }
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
            _ => Measure::Tool(ToolKind::of(quantity)?),
        })
    }

    /// How `quantity` follows from a joint's torque and velocity, or `None` if it needs no dynamics.
    pub fn drive_weights(&self, quantity: Quantity, joint: usize) -> Option<DriveWeights> {
        self.measure(quantity, joint)?.weights()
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

    /// Internal: the same, with each of the tool's once for each of its rows.
    #[doc(hidden)]
    pub fn each_row(&self) -> impl Iterator<Item = Limit> + Clone {
        let rows = self.tool_kinds().flat_map(ToolKind::with_each_row).map(|kind| {
            let quantity = kind.quantity();
            Limit { quantity, joint: 0, range: self.range(quantity, 0), measure: Measure::Tool(kind) }
        });
        self.each().filter(|limit| limit.measure.kind().is_none()).chain(rows)
    }

    /// Internal: the kinds of the tool's limits.
    #[doc(hidden)]
    pub fn tool_kinds(&self) -> impl Iterator<Item = ToolKind> + Clone {
        self.of_the_tool().filter_map(|(quantity, ..)| ToolKind::of(quantity))
    }

    /// Internal: how the tool moves, if it is limited, where the `joints` have these positions, velocities and accelerations.
    #[doc(hidden)]
    #[inline(always)]
    pub fn tip<'a, T: Scalar>(&'a self, joints: [&'a [T]; 3]) -> Option<Tip<'a, T>> {
        Some(Tip::new(self.linkage()?, joints, 2))
    }

    /// Internal: the limit on the derivative of this `order` of the distance that the tip travels, which may be infinite.
    #[doc(hidden)]
    pub fn travel_limit(&self, order: usize) -> f64 {
        let kind = self.tool_kinds().find(|kind| kind.is_of_travel() && kind.order() == order);
        kind.map_or(f64::INFINITY, |kind| self.range(kind.quantity(), 0).upper())
    }
}
