use crate::Quantity;

/// Why a trajectory or a set of limits could not be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The break with this index is out of order or out of range.
    #[error("breaks must start at 0 and increase, up to at most 1e12 s, but break {} does not", .0 + 1)]
    BadBreak(usize),
    /// The coefficients do not divide into polynomials.
    #[error("a trajectory needs a joint, a piece, and from 1 to 16 coefficients for each joint in each piece")]
    BadShape,
    /// A coefficient of the piece with this index is NaN, infinite or beyond 10¹⁵⁰.
    #[error("a coefficient of piece {} is not a number within ±1e150", .0 + 1)]
    BadCoefficient(usize),
    /// The waypoint time with this index is out of order or outside the motion.
    #[error("waypoint times must be in order and within the motion, but time {} is not", .0 + 1)]
    BadWaypointTime(usize),
    /// A number is not in the range that it must have.
    #[error("the {what} is {value}, but must be {rule}")]
    #[non_exhaustive]
    BadNumber {
        /// What the number is.
        what: &'static str,
        /// The number.
        value: f64,
        /// What it must be.
        rule: &'static str,
    },
    /// A list does not have one entry for each joint.
    #[error("got {found} values for {what}, but there are {expected} joints")]
    #[non_exhaustive]
    WrongLength {
        /// What the list holds.
        what: &'static str,
        /// The number of joints.
        expected: usize,
        /// The number of entries.
        found: usize,
    },
    /// There is no joint with this index.
    #[error("there is no joint with index {0}")]
    NoSuchJoint(usize),
    /// A limit admits no motion.
    #[error("the {quantity} limit of {joint} runs from {lower} to {upper}; {}", match .quantity {
        Quantity::Position => "the lower end must not be above the upper",
        _ => "it must reach at least 1e-12 to each side of zero (inf removes it)",
    })]
    #[non_exhaustive]
    BadLimit {
        /// What is limited.
        quantity: Quantity,
        /// The joint's name.
        joint: String,
        /// The lower end.
        lower: f64,
        /// The upper end.
        upper: f64,
    },
    /// This quantity was to be limited on a joint, but no joint has it.
    #[error("the {0} is not a joint's, so it cannot be limited like one")]
    NotOfAJoint(Quantity),
    /// The named joint has a voltage limit, but no motor yet.
    #[error("a voltage limit on {0} needs its motor's constants first")]
    NoMotor(String),
}

/// Limits, a motion and a model that do not belong together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The numbers of joints differ.
    #[error("the {what} has {found} joints, but the limits have {expected}")]
    #[non_exhaustive]
    Joints {
        /// What differs from the limits.
        what: &'static str,
        /// The limits' number of joints.
        expected: usize,
        /// The other number.
        found: usize,
    },
    /// This quantity is limited, but there is no model to compute it with.
    #[error("a {0} limit cannot be checked without the robot's masses and inertias")]
    NoDynamics(Quantity),
    /// A motion is used with another robot than the one that it was proven for.
    #[error("the motion was proven for another robot model; plan or certify it again with this one")]
    OtherModel,
}
