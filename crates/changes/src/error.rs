use kinetempo_certify::Rejection;
use kinetempo_trajectory::Mismatch;

/// Why a change cannot be made, unless it is for the planning of a new part.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// No transition to the rate was found.
    #[error("the arm cannot slow down that far within its limits before the path ends")]
    CannotStop,
    /// The changed motion failed its proof.
    #[error(transparent)]
    Unproven(#[from] Rejection),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The limits, the waypoints or the state do not fit the arm.
    #[error(transparent)]
    Problem(#[from] kinetempo_problem::Error),
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Problem(mismatch.into())
    }
}
