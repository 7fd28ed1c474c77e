//! One shape for each cause of an error, whichever planner found it.

use kinetempo_certify::{Fault, Finding};
use kinetempo_constraints::{Error as PathError, Excess};
use kinetempo_paths::{Place, ToolFault};
use kinetempo_trajectory::{Axis, Quantity};

use crate::error::Error;

/// Why there is no motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The request is malformed or incomplete, or the chosen planner cannot serve it.
    BadInput,
    /// The path leaves a joint's range.
    OutOfRange,
    /// A motor cannot hold the arm somewhere, and no momentum carries it through.
    CannotHold,
    /// The state asked for at an end is beyond a limit, or leaves no way to keep one, or the duration is too short.
    TooFast,
    /// The tool cannot reach a place of its path.
    OutOfReach,
    /// The tool cannot be kept on its path through a singularity.
    Singular,
    /// A motion may exist, but none was found and proven.
    NotFound,
    /// The caller stopped the planning.
    Cancelled,
    /// The arm would touch something, or come nearer to it than the scene allows.
    Contact,
}

/// The cause of an [`Error`], with as much of the joint, the limit and the place as is known.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Why.
    pub cause: Cause,
    /// The joint that decides.
    pub joint: Option<Axis>,
    /// Its limit that decides.
    pub limit: Option<Quantity>,
    /// Where.
    pub place: Option<Place>,
}

impl Cause {
    fn at(self, place: impl Into<Option<Place>>) -> Diagnosis {
        Diagnosis { cause: self, joint: None, limit: None, place: place.into() }
    }

    fn of(self, axis: &Axis, limit: Quantity, place: impl Into<Option<Place>>) -> Diagnosis {
        Diagnosis { joint: Some(axis.clone()), limit: Some(limit), ..self.at(place) }
    }

    fn by(self, excess: &Excess) -> Diagnosis {
        self.of(&excess.axis, excess.quantity, excess.place)
    }
}

impl Error {
    /// Whether the request is malformed or incomplete, as opposed to well formed and impossible. That is
    /// [`Cause::BadInput`].
    pub fn is_bad_input(&self) -> bool {
        self.diagnosis().cause == Cause::BadInput
    }

    /// The cause, the joint, the limit and the place.
    ///
    /// ```
    /// use kinetempo_plan::{Arm, Cause, Limits, Options, Path, Problem, Quantity};
    ///
    /// let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(2.0)?;
    /// let mut options = Options::default();
    /// options.start_speed = 1.5;
    /// let problem = Problem::new(Arm::with_joints(1), limits, Path::spline(&[[0.0], [2.0]])?)?.with_options(options)?;
    ///
    /// let diagnosis = kinetempo_plan::solve(&problem).unwrap_err().diagnosis();
    /// assert_eq!((diagnosis.cause, diagnosis.limit), (Cause::TooFast, Some(Quantity::Velocity)));
    /// # Ok::<(), kinetempo_plan::Error>(())
    /// ```
    pub fn diagnosis(&self) -> Diagnosis {
        use kinetempo_kinematics::Error as Kinematics;
        match self {
            Self::Constraints(PathError::OutOfRange(excess)) => Cause::OutOfRange.by(excess),
            Self::Constraints(PathError::CannotHold(excess)) => Cause::CannotHold.by(excess),
            Self::Constraints(PathError::BeyondLimit(excess) | PathError::Unavoidable(excess)) => {
                Cause::TooFast.by(excess)
            }
            Self::Constraints(PathError::NoDirection(place)) => Cause::TooFast.at(*place),
            Self::Constraints(PathError::Unbounded { axis, place, .. }) => {
                Cause::BadInput.of(axis, Quantity::Acceleration, *place)
            }
            Self::Constraints(PathError::Cancelled) => Cause::Cancelled.at(None),
            Self::Unproven(rejection) => not_found(rejection.worst(), None),
            Self::Contact { place, finding, .. } => not_found(finding, Some(*place)),
            Self::Tool { place, fault: ToolFault::OutOfReach } => Cause::OutOfReach.at(*place),
            Self::Tool { place, .. } => Cause::Singular.at(*place),
            Self::Kinematics(Kinematics::OutOfReach(_) | Kinematics::LeavesReach(_)) => Cause::OutOfReach.at(None),
            Self::Kinematics(Kinematics::CurvedSelfMotion(_) | Kinematics::Stuck(_)) => Cause::Singular.at(None),
            Self::Kinematics(_) | Self::Geometry(_) | Self::Trajectory(_) => Cause::BadInput.at(None),
            #[cfg(feature = "reach")]
            Self::Reach(kinetempo_reach::Error::TooFast { place, quantity, axis, .. }) => {
                Cause::TooFast.of(axis, *quantity, *place)
            }
            #[cfg(feature = "reach")]
            Self::Reach(kinetempo_reach::Error::Impassable(excess)) => Cause::CannotHold.by(excess),
            #[cfg(feature = "smooth")]
            Self::Smooth(kinetempo_smooth::Error::TooFast { place, quantity, axis, .. }) => {
                Cause::TooFast.of(axis, *quantity, *place)
            }
            #[cfg(feature = "smooth")]
            Self::Smooth(kinetempo_smooth::Error::Impassable(excess)) => Cause::CannotHold.by(excess),
            #[cfg(feature = "scaling")]
            Self::Scaling(kinetempo_scaling::Error::TooFast { place, quantity, axis, .. }) => {
                Cause::TooFast.of(axis, *quantity, *place)
            }
            #[cfg(feature = "scaling")]
            Self::Scaling(kinetempo_scaling::Error::Impassable(excess)) => Cause::CannotHold.by(excess),
            #[cfg(feature = "proximate")]
            Self::Proximate(kinetempo_proximate::Error::TooFast(place)) => Cause::TooFast.at(*place),
            #[cfg(feature = "via")]
            Self::Via(kinetempo_via::Error::NotFound { finding, place, .. }) => not_found(finding, Some(*place)),
            #[cfg(feature = "blend")]
            Self::Blend(kinetempo_blend::Error::NoTransition { place, quantity, axis, .. }) => {
                Cause::NotFound.of(axis, *quantity, *place)
            }
            #[cfg(feature = "direct")]
            Self::Direct(kinetempo_direct::Error::NotFound { place, quantity, axis, .. }) => {
                Cause::NotFound.of(axis, *quantity, *place)
            }
            #[cfg(feature = "direct")]
            Self::Direct(kinetempo_direct::Error::OffCorridor(place)) => Cause::NotFound.at(*place),
            Self::TooShort { .. } | Self::CannotStop => Cause::TooFast.at(None),
            Self::Path(_) | Self::Problem(_) | Self::File(_) | Self::Dynamics(_) => Cause::BadInput.at(None),
            Self::Unsuitable { .. } | Self::NoRoute | Self::NotForController { .. } => Cause::BadInput.at(None),
            Self::Constraints(error) if error.is_bad_input() => Cause::BadInput.at(None),
            #[cfg(feature = "reach")]
            Self::Reach(kinetempo_reach::Error::NeedsSmoothness(_)) => Cause::BadInput.at(None),
            #[cfg(feature = "via")]
            Self::Via(kinetempo_via::Error::Spline(_) | kinetempo_via::Error::TooManyPoints(_)) => {
                Cause::BadInput.at(None)
            }
            #[cfg(feature = "blend")]
            Self::Blend(kinetempo_blend::Error::NeedsSmoothness(_)) => Cause::BadInput.at(None),
            #[cfg(feature = "pivot")]
            Self::Pivot(kinetempo_pivot::Error::NeedsSmoothness(_)) => Cause::BadInput.at(None),
            #[cfg(feature = "direct")]
            Self::Direct(kinetempo_direct::Error::TooLarge) => Cause::BadInput.at(None),
            _ => Cause::NotFound.at(None),
        }
    }
}

fn not_found(finding: &Finding, place: Option<Place>) -> Diagnosis {
    let cause = match finding.fault {
        Fault::CannotHold => Cause::CannotHold,
        Fault::Contact => Cause::Contact,
        _ => Cause::NotFound,
    };
    let joint = finding.bodies.is_none().then(|| finding.axis.clone());
    Diagnosis { joint, ..cause.of(&finding.axis, finding.quantity, place) }
}
