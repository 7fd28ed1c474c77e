use kinetempo_paths::Place;
use kinetempo_trajectory::Mismatch;

/// Why the parts of a problem do not belong together.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The waypoints make no path.
    #[error(transparent)]
    Path(#[from] kinetempo_paths::Error),
    /// A size or a number does not fit, or an end is beyond a limit.
    #[error(transparent)]
    Constraints(#[from] kinetempo_constraints::Error),
    /// The limits name the arm's joints in another order.
    #[error("the limits are for `{limited}` where the arm has `{own}`; list them in the arm's order")]
    #[non_exhaustive]
    JointOrder {
        /// The first joint of the limits that is out of place.
        limited: String,
        /// The arm's joint in that place.
        own: String,
    },
    /// A coupling names a joint that does not exist or is coupled already, or has a number that is not finite.
    #[error("a mimic joint needs a leader that is another, driven joint of the arm, and a finite factor and offset")]
    BadCoupling,
    /// A mimic joint is asked for something else than its leader makes it do.
    #[error("the {what} of `{follower}` is {given} {place}, but it mimics `{leader}`, which makes it {implied}")]
    #[non_exhaustive]
    Uncoupled {
        /// The position, the velocity or the acceleration.
        what: &'static str,
        /// The mimic joint's name.
        follower: String,
        /// Its leader's.
        leader: String,
        /// Where.
        place: Place,
        /// What is asked for.
        given: f64,
        /// What the leader implies.
        implied: f64,
    },
    /// A list of an end state is neither empty nor has a finite value for each joint.
    #[error("the {what} needs a finite value for each of the {joints} joints")]
    #[non_exhaustive]
    BadEnd {
        /// Which list.
        what: &'static str,
        /// The number of joints.
        joints: usize,
    },
    /// A tool path needs the arm's geometry.
    #[error("a tool path needs the robot's geometry")]
    NoGeometry,
    /// The limits on the tool are for the tip of another chain.
    #[error("the limits on the tool are for another chain than the arm's")]
    OtherTool,
    /// A tool path cannot be followed by an arm with a mimic joint.
    #[error("a tool path cannot be followed by a chain with a mimic joint; give joint waypoints")]
    CoupledToolPath,
    /// The scene is of another chain than the arm's.
    #[error("the scene is of another chain than the arm's")]
    OtherScene,
    /// Nothing in the scene moves with the arm.
    #[error("no moving link has a shape, so the arm could never touch anything")]
    NoShape,
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Constraints(mismatch.into())
    }
}
