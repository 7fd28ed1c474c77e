use kinetempo_certify::Rejection;
use kinetempo_trajectory::Mismatch;

/// Why a motion has no points.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// This part of the format is out of its range.
    #[error("the {0} is out of range")]
    BadFormat(&'static str),
    /// The motion lacks what this says.
    #[error("a controller takes only a motion that {0}")]
    NotForController(&'static str),
    /// No points have the format, for this reason.
    #[error("{0}")]
    NoPoints(String),
    /// The points failed their proof.
    #[error(transparent)]
    Unproven(#[from] Rejection),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The points do not fit the limits.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
}
