/// Why there is no motion.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// No motion between these states can keep the limits.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
}
