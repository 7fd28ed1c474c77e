use crate::certify::Rejection;
use crate::paths::Place;
use crate::trajectory::Mismatch;
use crate::{Planner, constraints, paths, trajectory};

/// Why there is no certified motion.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The waypoints make no path.
    #[error(transparent)]
    Path(#[from] paths::Error),
    /// A number is out of the range that a trajectory or a limit may have.
    #[error(transparent)]
    Trajectory(#[from] trajectory::Error),
    /// No timing of the path can keep the limits, or the two do not belong together.
    #[error(transparent)]
    Constraints(#[from] constraints::Error),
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
    /// The planner's result failed its proof, and could not be repaired.
    #[error("no motion could be proven safe: {0}")]
    Unproven(#[from] Rejection),
    /// The reach planner found no timing.
    #[cfg(feature = "reach")]
    #[error(transparent)]
    Reach(crate::reach::Error),
    /// The scaling planner found no timing.
    #[cfg(feature = "scaling")]
    #[error(transparent)]
    Scaling(crate::scaling::Error),
    /// The via planner found no spline.
    #[cfg(feature = "via")]
    #[error(transparent)]
    Via(crate::via::Error),
    /// The blend planner found no timing.
    #[cfg(feature = "blend")]
    #[error(transparent)]
    Blend(crate::blend::Error),
    /// The proximate planner found no timing.
    #[cfg(feature = "proximate")]
    #[error(transparent)]
    Proximate(crate::proximate::Error),
    /// The smooth planner found no timing.
    #[cfg(feature = "smooth")]
    #[error(transparent)]
    Smooth(crate::smooth::Error),
    /// The pivot planner found no timing.
    #[cfg(feature = "pivot")]
    #[error(transparent)]
    Pivot(crate::pivot::Error),
    /// The arm cannot follow a tool path.
    #[error("{}", .fault.describe(.place))]
    #[non_exhaustive]
    Tool {
        /// Where.
        place: Place,
        /// Why.
        fault: ToolFault,
    },
}

/// Why an arm cannot follow a tool path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolFault {
    /// The path leaves what the arm can reach on its branch.
    OutOfReach,
    /// At a singularity, the joints would have to make a self-motion that is not linear.
    CurvedSelfMotion,
    /// The arm is singular, or has too few joints, and no way on was found.
    Singular,
}

impl ToolFault {
    fn describe(self, place: &Place) -> String {
        match self {
            Self::OutOfReach if (place.waypoint, place.fraction) == (0, 0.0) => {
                "pose 1 is out of reach, or `start` is too far from it".to_owned()
            }
            Self::OutOfReach => format!(
                "the way to pose {} is out of reach: on the branch of `start`, the arm gets no further than {place}",
                place.waypoint + 2
            ),
            Self::CurvedSelfMotion => format!(
                "the arm is singular {place}, and the self-motion that it needs there would take the tool off the path"
            ),
            Self::Singular => format!(
                "the tool cannot be kept on the path {place}: the arm is singular there, or lacks a degree of freedom for it"
            ),
        }
    }
}

impl Error {
    /// Whether the request is malformed or incomplete, as opposed to well formed and impossible.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Path(_) | Self::Unsuitable { .. } | Self::NoRoute | Self::NotForController { .. } => true,
            Self::Constraints(error) => error.is_bad_input(),
            #[cfg(feature = "reach")]
            Self::Reach(error) => matches!(error, crate::reach::Error::NeedsSmoothness(_)),
            #[cfg(feature = "via")]
            Self::Via(error) => matches!(error, crate::via::Error::Spline(_) | crate::via::Error::TooManyPoints(_)),
            #[cfg(feature = "blend")]
            Self::Blend(error) => matches!(error, crate::blend::Error::NeedsSmoothness(_)),
            #[cfg(feature = "pivot")]
            Self::Pivot(error) => matches!(error, crate::pivot::Error::NeedsSmoothness(_)),
            _ => false,
        }
    }

    pub(crate) fn unsuitable(planner: Planner, reason: impl Into<String>) -> Self {
        Self::Unsuitable { planner, reason: reason.into() }
    }
}

/// Converts a planner's error, so that what all planners can find is the same variant from each.
macro_rules! from_planner {
    ($feature:literal, $module:ident, $variant:ident) => {
        #[cfg(feature = $feature)]
        impl From<crate::$module::Error> for Error {
            fn from(error: crate::$module::Error) -> Self {
                match error {
                    crate::$module::Error::Path(error) => error.into(),
                    crate::$module::Error::Trajectory(error) => error.into(),
                    error => Self::$variant(error),
                }
            }
        }
    };
}

from_planner!("reach", reach, Reach);
from_planner!("scaling", scaling, Scaling);
from_planner!("via", via, Via);
from_planner!("blend", blend, Blend);
from_planner!("pivot", pivot, Pivot);
from_planner!("proximate", proximate, Proximate);
from_planner!("smooth", smooth, Smooth);

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Constraints(mismatch.into())
    }
}
