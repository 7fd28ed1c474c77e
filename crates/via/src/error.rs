use kinetempo_certify::Finding;
use kinetempo_paths::Place;
use kinetempo_trajectory::Mismatch;

/// The cost of a local step grows with the cube of the points, and at this many a generation takes minutes.
pub(crate) const MOST_POINTS: usize = 200;

/// Why there is no certified spline.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No motion through these points can keep the limits, or gravity alone defeats one.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// A number is out of the range that a trajectory may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// The end states or the intervals do not fit the via points.
    #[error(transparent)]
    Spline(#[from] kinetempo_paths::Error),
    /// There are this many via points, more than [`Via::MOST_POINTS`](crate::Via::MOST_POINTS).
    #[error("the via planner takes up to {most} points, but there are {0}; use the proximate planner", most = MOST_POINTS)]
    TooManyPoints(usize),
    /// No spline was certified. This is what is wrong with the best one.
    #[error("no via-point spline within the limits was found: on the best, {place}, {finding}")]
    #[non_exhaustive]
    NotFound {
        /// What is wrong.
        finding: Box<Finding>,
        /// Where.
        place: Place,
    },
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Path(mismatch.into())
    }
}
