use kinetempo_certify::{Finding, Rejection};
use kinetempo_paths::{Place, ToolFault};
use kinetempo_problem::{FileError, Planner};
use kinetempo_trajectory::{Amount, Mismatch};

/// Why there is no certified motion. Every kinetempo crate's error converts to it.
///
/// The variants say which part gave up. [`Self::diagnosis`] says why, in one shape whichever that was.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The waypoints make no path.
    #[error(transparent)]
    Path(#[from] kinetempo_paths::Error),
    /// A number is out of the range that a trajectory or a limit may have.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// No timing of the path can keep the limits, or the two do not belong together.
    #[error(transparent)]
    Constraints(#[from] kinetempo_constraints::Error),
    /// The parts of the problem do not belong together.
    #[error(transparent)]
    Problem(kinetempo_problem::Error),
    /// A file is faulty.
    #[error(transparent)]
    File(#[from] FileError),
    /// A chain could not be built or used.
    #[error(transparent)]
    Kinematics(#[from] kinetempo_kinematics::Error),
    /// A model could not be built or used.
    #[error(transparent)]
    Dynamics(#[from] kinetempo_dynamics::Error),
    /// A solid or a scene could not be built or used.
    #[error(transparent)]
    Geometry(#[from] kinetempo_geometry::Error),
    /// The planner cannot serve this request, for the stated reason.
    #[error("the {planner} planner {reason}")]
    #[non_exhaustive]
    Unsuitable {
        /// The planner.
        planner: Planner,
        /// What it cannot do, and what to do instead.
        reason: String,
    },
    /// The job was read without its `[path]`.
    #[error("the job has no path to plan")]
    NoRoute,
    /// A ROS controller would not take the motion.
    #[error("a controller takes only a motion that {needs}")]
    #[non_exhaustive]
    NotForController {
        /// What it asks for.
        needs: &'static str,
    },
    /// No points were found that have the format that is asked for, and keep the motion's limits and curve.
    #[error("no such points were found for the motion: {reason}")]
    #[non_exhaustive]
    NoPoints {
        /// Why, and what to do.
        reason: String,
    },
    /// The planner's result failed its proof, and could not be repaired.
    #[error("no motion could be proven safe: {0}")]
    Unproven(#[from] Rejection),
    /// The reach planner found no timing.
    #[cfg(feature = "reach")]
    #[error(transparent)]
    Reach(kinetempo_reach::Error),
    /// The scaling planner found no timing.
    #[cfg(feature = "scaling")]
    #[error(transparent)]
    Scaling(kinetempo_scaling::Error),
    /// The via planner found no spline.
    #[cfg(feature = "via")]
    #[error(transparent)]
    Via(kinetempo_via::Error),
    /// The blend planner found no timing.
    #[cfg(feature = "blend")]
    #[error(transparent)]
    Blend(kinetempo_blend::Error),
    /// The proximate planner found no timing.
    #[cfg(feature = "proximate")]
    #[error(transparent)]
    Proximate(kinetempo_proximate::Error),
    /// The smooth planner found no timing.
    #[cfg(feature = "smooth")]
    #[error(transparent)]
    Smooth(kinetempo_smooth::Error),
    /// The pivot planner found no timing.
    #[cfg(feature = "pivot")]
    #[error(transparent)]
    Pivot(kinetempo_pivot::Error),
    /// The direct planner found no curve.
    #[cfg(feature = "direct")]
    #[error(transparent)]
    Direct(kinetempo_direct::Error),
    /// The duration that is asked for is too short.
    #[error("the duration is too short: the shortest possible is {:.6}", Amount::new(*.shortest, "s").rounded_up(6))]
    #[non_exhaustive]
    TooShort {
        /// The duration of the fastest motion that was found, in seconds.
        shortest: f64,
    },
    /// A motion under way cannot slow down as asked.
    #[error("the arm cannot slow down that far within its limits before the path ends")]
    CannotStop,
    /// The arm cannot follow a tool path.
    #[error("{}", .fault.describe(.place))]
    #[non_exhaustive]
    Tool {
        /// Where.
        place: Place,
        /// Why.
        fault: ToolFault,
    },
    /// On the route, the arm touches something, or comes nearer to it than the scene allows.
    #[error("{}{remedy}", .finding.contact(&.place.to_string()).unwrap_or_default())]
    #[non_exhaustive]
    Contact {
        /// Where it first does.
        place: Place,
        /// The two bodies, and the clearance.
        finding: Box<Finding>,
        /// Internal: what to do, after a semicolon; or nothing.
        #[doc(hidden)]
        remedy: &'static str,
    },
}

impl Error {
    #[doc(hidden)]
    pub fn no_points(reason: String) -> Self {
        Self::NoPoints { reason }
    }

    #[doc(hidden)]
    pub fn not_for_controller(needs: &'static str) -> Self {
        Self::NotForController { needs }
    }

    /// Whether a motion has failed the proof of its clearance.
    pub(crate) fn touches(&self) -> bool {
        matches!(self, Self::Unproven(rejection) if rejection.touches())
    }

    pub(crate) fn cancelled() -> Self {
        kinetempo_constraints::Error::Cancelled.into()
    }

    pub(crate) fn unsuitable(planner: Planner, reason: impl Into<String>) -> Self {
        Self::Unsuitable { planner, reason: reason.into() }
    }
}

/// Converts a planner's error, so that what all planners can find is the same variant from each.
macro_rules! from_planner {
    ($feature:literal, $module:ident, $variant:ident) => {
        #[cfg(feature = $feature)]
        impl From<$module::Error> for Error {
            fn from(error: $module::Error) -> Self {
                match error {
                    $module::Error::Path(error) => error.into(),
                    $module::Error::Trajectory(error) => error.into(),
                    error => Self::$variant(error),
                }
            }
        }
    };
}

from_planner!("reach", kinetempo_reach, Reach);
from_planner!("scaling", kinetempo_scaling, Scaling);
from_planner!("via", kinetempo_via, Via);
from_planner!("blend", kinetempo_blend, Blend);
from_planner!("pivot", kinetempo_pivot, Pivot);
from_planner!("proximate", kinetempo_proximate, Proximate);
from_planner!("direct", kinetempo_direct, Direct);
from_planner!("smooth", kinetempo_smooth, Smooth);

#[cfg(feature = "direct")]
#[doc(hidden)]
impl From<kinetempo_realtime::Error> for Error {
    fn from(error: kinetempo_realtime::Error) -> Self {
        kinetempo_direct::Error::from(error).into()
    }
}

#[cfg(feature = "pivot")]
#[doc(hidden)]
impl From<kinetempo_toolpath::Error> for Error {
    fn from(error: kinetempo_toolpath::Error) -> Self {
        use kinetempo_toolpath::Error as Toolpath;
        match error {
            Toolpath::Fault { place, fault } => Self::Tool { place, fault },
            Toolpath::NoClosedForm => Self::unsuitable(Planner::Pivot, error.to_string()),
            Toolpath::Cancelled => Self::cancelled(),
            Toolpath::Path(error) => error.into(),
            Toolpath::Kinematics(error) => error.into(),
            Toolpath::Pivot(error) => error.into(),
        }
    }
}

#[doc(hidden)]
impl From<kinetempo_changes::Error> for Error {
    fn from(error: kinetempo_changes::Error) -> Self {
        match error {
            kinetempo_changes::Error::CannotStop => Self::CannotStop,
            kinetempo_changes::Error::Unproven(rejection) => rejection.into(),
            kinetempo_changes::Error::Trajectory(error) => error.into(),
            kinetempo_changes::Error::Problem(error) => error.into(),
        }
    }
}

/// What a planner can find too is the same variant from each.
impl From<kinetempo_problem::Error> for Error {
    fn from(error: kinetempo_problem::Error) -> Self {
        match error {
            kinetempo_problem::Error::Path(error) => error.into(),
            kinetempo_problem::Error::Constraints(error) => error.into(),
            kinetempo_problem::Error::NoGeometry => {
                Self::unsuitable(Planner::Pivot, "needs the robot's geometry to follow a tool path")
            }
            error => Self::Problem(error),
        }
    }
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Constraints(mismatch.into())
    }
}
