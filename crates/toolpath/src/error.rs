use kinetempo_paths::{Place, ToolFault};

/// Why there is no curve of the joints.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The arm cannot follow the path.
    #[error("{}", .fault.describe(.place))]
    Fault {
        /// Where.
        place: Place,
        /// Why.
        fault: ToolFault,
    },
    /// The route is to be projected, and the arm has no closed form. The message goes on from the planner's name.
    #[error(
        "can project onto the workspace only with a closed form: for a PUMA's poses, or a planar two-link arm's positions"
    )]
    NoClosedForm,
    /// The caller has cancelled.
    #[error("planning was cancelled")]
    Cancelled,
    /// The prescribed joints make no path.
    #[error(transparent)]
    Path(#[from] kinetempo_paths::Error),
    /// The route does not fit the chain.
    #[error(transparent)]
    Kinematics(#[from] kinetempo_kinematics::Error),
    /// The solution makes no geometry.
    #[error(transparent)]
    Pivot(#[from] kinetempo_pivot::Error),
}
