use kinetempo_paths::Place;
use kinetempo_trajectory::{Axis, Mismatch, Quantity};

/// Why there is no motion.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No motion through these points can keep the limits.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The search ended on a motion that passes this limit.
    #[error("no curve was found that keeps the {quantity} limit of {} {place}", .axis.name())]
    #[non_exhaustive]
    NotFound {
        /// Where.
        place: Place,
        /// The limit.
        quantity: Quantity,
        /// Its joint.
        axis: Axis,
    },
    /// The search ended on a motion that leaves the corridor here.
    #[error("no curve was found that keeps the deviation {0}")]
    OffCorridor(Place),
    /// The equations would take too much memory.
    #[error("the direct planner cannot take so many waypoints on so many joints")]
    TooLarge,
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Path(mismatch.into())
    }
}

#[doc(hidden)]
impl From<kinetempo_realtime::Error> for Error {
    fn from(error: kinetempo_realtime::Error) -> Self {
        match error {
            kinetempo_realtime::Error::Path(error) => error.into(),
            kinetempo_realtime::Error::Trajectory(error) => error.into(),
        }
    }
}
