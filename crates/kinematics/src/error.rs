/// Why a chain could not be built or used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A chain needs a joint.
    #[error("the chain has no movable joint")]
    NoJoints,
    /// Joints are told apart by name.
    #[error("two joints are named `{0}`")]
    DuplicateName(String),
    /// The named joint's axis has no direction.
    #[error("the axis of `{0}` must be a finite vector that is not zero")]
    BadAxis(String),
    /// The named frame holds a NaN or an infinity.
    #[error("the pose of `{0}` is not finite")]
    BadPose(String),
    /// A joint vector has the wrong length.
    #[error("got {found} joint values, but the chain has {expected} joints")]
    #[non_exhaustive]
    WrongLength {
        /// The number of joints.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// A joint vector holds a NaN or an infinity.
    #[error("the value of joint `{0}` is not finite")]
    NotFinite(String),
    /// The target is outside the workspace, by about this distance in metres.
    #[error("the target is out of reach by {0:.3e} m")]
    OutOfReach(f64),
    /// A closed form was asked for a chain of another kind.
    #[error("the chain does not have the geometry of {0}")]
    WrongGeometry(&'static str),
    /// There is no joint with this index.
    #[error("there is no joint with index {0}")]
    NoSuchJoint(usize),
    /// A path's knots are missing, not finite or not increasing.
    #[error("a path needs finite knots that increase")]
    BadKnots,
    /// The path leaves what the arm can reach on its branch, at this value of its parameter.
    #[error("the path goes out of reach at s = {0}")]
    LeavesReach(f64),
    /// At this value of the path's parameter, the joints would have to change along a curved self-motion.
    #[error("at s = {0} the path can be left only after a self-motion that is not linear")]
    CurvedSelfMotion(f64),
    /// No step beyond this value of the path's parameter stays on the path.
    #[error("the path cannot be followed beyond s = {0}, where the arm is singular or lacks a degree of freedom")]
    Stuck(f64),
    /// Internal: the caller of `follow_while` has ended the walk.
    #[doc(hidden)]
    #[error("following the path was cancelled")]
    Cancelled,
}
