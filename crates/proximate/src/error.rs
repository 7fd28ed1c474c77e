use kinetempo_paths::Place;
use kinetempo_trajectory::Mismatch;

/// Why the via points could not be timed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No timing of this path can keep the limits, or the arm cannot stand still on it.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The speed asked for at this end is above what the planner's stricter limits allow.
    #[error("the speed asked for {0} is above the proximate planner's velocity ceiling, or too high to brake from")]
    TooFast(Place),
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Path(mismatch.into())
    }
}
