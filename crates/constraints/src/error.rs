use std::fmt;

use kinetempo_paths::Place;
use kinetempo_trajectory::{Axis, Limits, Mismatch, Quantity};

/// Why no timing of a path can keep the limits.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The path, the limits and the model do not belong together.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// The path leaves a joint's range.
    #[error("{0}")]
    OutOfRange(Excess),
    /// The arm must stand still where a motor cannot hold it.
    #[error("{0}")]
    CannotHold(Excess),
    /// The state asked for at an end is itself beyond a limit.
    #[error("{}", .0.at_end())]
    BeyondLimit(Excess),
    /// The state asked for at an end is within the limits, but no motion from it or to it is.
    #[error("{}", .0.unavoidable())]
    Unavoidable(Excess),
    /// The caller stopped the planning before any motion was proven.
    #[error("planning was cancelled")]
    Cancelled,
    /// The named option is out of range.
    #[error("the {0} is negative, not finite or out of range")]
    BadOption(&'static str),
    /// A speed is asked for at an end where the path has no direction.
    #[error("the path has no direction {0}, so the arm cannot be moving there")]
    NoDirection(Place),
    /// A joint moves with no limit on how hard, so there is no fastest motion.
    #[error("nothing bounds the acceleration of {} {place}; give it an acceleration limit", .axis.name())]
    #[non_exhaustive]
    Unbounded {
        /// The joint that moves most there.
        axis: Axis,
        /// Where.
        place: Place,
    },
}

impl Error {
    /// Internal: nothing bounds the acceleration of `axis`.
    #[doc(hidden)]
    pub fn unbounded(axis: Axis, place: Place) -> Self {
        Self::Unbounded { axis, place }
    }

    /// Whether the request is malformed or incomplete, as opposed to well formed and impossible.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Mismatch(_) | Self::BadOption(_) | Self::Unbounded { .. })
    }
}

/// A value that a place on the path demands, and the limit that it exceeds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excess {
    /// What is limited.
    pub quantity: Quantity,
    /// The joint's index.
    pub joint: usize,
    /// The joint's name and kind.
    pub axis: Axis,
    /// Where.
    pub place: Place,
    /// What is demanded.
    pub value: f64,
    /// The nearer end of the allowed range.
    pub limit: f64,
}

impl Excess {
    #[doc(hidden)]
    pub fn new(limits: &Limits, quantity: Quantity, joint: usize, place: Place, value: f64) -> Self {
        let range = limits.range(quantity, joint);
        let limit = if value - range.lower() < range.upper() - value { range.lower() } else { range.upper() };
        Self { quantity, joint, axis: limits.bearer(quantity, joint), place, value, limit }
    }

    /// The value and the limit with their unit, to so many digits that they differ.
    fn worded(&self, [value, limit]: [f64; 2]) -> [String; 2] {
        let amounts = [value, limit].map(|it| self.axis.amount(self.quantity, it));
        amounts.map(|amount| format!("{amount:.0$}", amounts[0].digits_beside(amounts[1])))
    }

    fn unavoidable(&self) -> String {
        let (Self { quantity, place, axis, .. }, [value, limit]) = (self, self.worded([self.value, self.limit]));
        let asked = format!("the velocity and acceleration asked of {} {place}", axis.name());
        format!("with {asked}, its {quantity} cannot help reaching {value}, beyond its limit of {limit}")
    }

    fn at_end(&self) -> String {
        let (Self { quantity, place, axis, .. }, [value, limit]) = (self, self.worded([self.value, self.limit]));
        format!("the {quantity} asked of {} {place} is {value}, beyond its limit of {limit}", axis.name())
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { quantity, place, .. }, name) = (self, self.axis.name());
        if *quantity == Quantity::Position {
            const SWINGS: &str = "; the curve swings out between the waypoints, so add one there";
            let [value, limit] = self.worded([self.value, self.limit]);
            let hint = if place.fraction > 0.0 { SWINGS } else { "" };
            return write!(f, "{name} reaches {value} {place}, beyond its position limit of {limit}{hint}");
        }
        let [value, limit] = self.worded([self.value.abs(), self.limit.abs()]);
        write!(f, "{name} needs {value} to hold the arm {place}, but its {quantity} limit is {limit}")
    }
}
