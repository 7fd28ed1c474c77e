use kinetempo_trajectory::{Mismatch, Quantity};

/// Why a path could not be followed or timed. Places are values of the path parameter.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No timing of this path can keep the limits.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The joint values make no path.
    #[error(transparent)]
    Joints(#[from] kinetempo_paths::Error),
    /// The closure gave a joint value that is not finite here.
    #[error("there is no inverse kinematic solution at s = {0}")]
    NoSolution(f64),
    /// The joints jump here, and the straight line between the two solutions leaves the path.
    #[error("the joints jump at s = {0}, by a self-motion that is not linear, so the tool would leave the path")]
    CurvedSelfMotion(f64),
    /// The path is not followed within its tolerance here, however many knots there are.
    #[error("the path cannot be followed within its tolerance near s = {0}")]
    OffPath(f64),
    /// The paper's timing lets the acceleration jump, which a limit on this quantity forbids.
    #[error("the pivot planner lets the acceleration jump, so it cannot keep a {0} limit")]
    NeedsSmoothness(Quantity),
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Path(mismatch.into())
    }
}
