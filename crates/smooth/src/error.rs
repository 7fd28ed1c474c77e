use kinetempo_constraints::Excess;
use kinetempo_paths::Place;
use kinetempo_trajectory::{Axis, Mismatch, Quantity};

/// Why a path could not be timed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No timing of this path can keep the limits.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The arm cannot stand still on some stretch, and no smooth timing was found that gets through.
    #[error("{0}, and no timing with continuous acceleration was found that carries it through")]
    Impassable(Excess),
    /// No smooth timing was found that has the speeds asked for at the ends.
    #[error("with the speeds asked for at the ends, no timing was found that keeps the {quantity} limit of {} {place}", .axis.name())]
    #[non_exhaustive]
    TooFast {
        /// Where the limit is passed.
        place: Place,
        /// The limit.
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
