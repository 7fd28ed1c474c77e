use kinetempo_paths::Place;
use kinetempo_trajectory::{Axis, Mismatch, Quantity};

/// Why a polyline could not be timed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No timing of this path can keep the limits, or the arm cannot stand still on it.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// This planner's acceleration jumps, which a limit on this quantity forbids.
    #[error("the blend planner lets the acceleration jump, so it cannot keep a {0} limit")]
    NeedsSmoothness(Quantity),
    /// No transition keeps a limit, however slow the motion.
    #[error("no transition {place} keeps the {quantity} limit of {}", .axis.name())]
    #[non_exhaustive]
    NoTransition {
        /// The corner.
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
