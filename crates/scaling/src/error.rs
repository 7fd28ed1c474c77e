use kinetempo_constraints::Excess;
use kinetempo_paths::Place;
use kinetempo_trajectory::{Axis, Mismatch, Quantity};

/// Why there is no time law.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No timing of this path can keep the limits.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// No law of the kind asked for fits, for the stated reason.
    #[error("no time law fits: {0}")]
    NoLaw(&'static str),
    /// The arm cannot stand still on some stretch, and no chain of rectangles gets through it.
    #[error("{0}, and no chain of rectangles carries it through")]
    Impassable(Excess),
    /// No chain of rectangles has the speed asked for at an end.
    #[error("the speed asked for {place} is out of reach: the {quantity} limit of {} does not allow it", .axis.name())]
    #[non_exhaustive]
    TooFast {
        /// Which end.
        place: Place,
        /// The limit that decides.
        quantity: Quantity,
        /// Its joint.
        axis: Axis,
    },
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Path(mismatch.into())
    }
}
