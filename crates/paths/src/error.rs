/// The largest magnitude of a joint value. Beyond it a number's last bit exceeds 10⁻⁷.
pub const LARGEST_COORDINATE: f64 = 1e9;

/// Why a path could not be built. Indices count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no waypoint, or the first has no value.
    #[error("a path needs at least one waypoint, with at least one value")]
    Empty,
    /// A row is not as long as the first waypoint.
    #[error("{what} {} has {found} values, but waypoint 1 has {expected}", .index + 1)]
    #[non_exhaustive]
    Ragged {
        /// What the row is.
        what: &'static str,
        /// Which row.
        index: usize,
        /// The number of joints.
        expected: usize,
        /// The row's length.
        found: usize,
    },
    /// A value is NaN, infinite or absurdly large.
    #[error("value {} of {what} {} is {value:e}; it must be a number within ±{LARGEST_COORDINATE:e}", .joint + 1, .index + 1)]
    #[non_exhaustive]
    BadValue {
        /// What the row is.
        what: &'static str,
        /// Which row.
        index: usize,
        /// Which value in the row.
        joint: usize,
        /// The value.
        value: f64,
    },
    /// A list does not have the length that the waypoints call for.
    #[error("got {found} {what}, but need {expected}")]
    #[non_exhaustive]
    WrongCount {
        /// What the list holds.
        what: &'static str,
        /// The length it must have.
        expected: usize,
        /// Its length.
        found: usize,
    },
    /// The knot with this index is not finite, or too close to the one before, or below it.
    #[error("knots must be finite and clearly increasing, but knot {} is not", .0 + 1)]
    BadKnot(usize),
    /// The named number is negative or not finite.
    #[error("the {0} must be a finite number that is not negative")]
    Negative(&'static str),
    /// The pose with this index is the middle of an arc or a parabola, but in line with its neighbours.
    #[error("pose {} is on a straight line with its neighbours, so no arc or parabola goes through them", .0 + 1)]
    Collinear(usize),
}
