use std::sync::Arc;

use kinetempo_constraints::{Error as ConstraintsError, Excess};
use kinetempo_dynamics::Dynamics;
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_paths::{EndState, Path, Place};
use kinetempo_trajectory::{Axis, END_ROUNDING, Limits, Mismatch, Quantity};

use crate::loosened::{Loosened, loosened};
use crate::{Arm, Error, Options, Route, ToolRoute};

/// An arm, the limits on its motion, a route, the state at each end, and the choices about planning.
///
/// Its parts are known to belong together. Whether the motion is possible is for a planner to find. A clone shares
/// the large parts.
#[derive(Clone, Debug)]
pub struct Problem {
    arm: Arc<Arm>,
    limits: Limits,
    /// The limits as they were given, if a tool route has added its own.
    given: Option<Limits>,
    course: Course,
    options: Options,
    warnings: Vec<String>,
}

/// What is allowed but suspicious.
#[derive(Debug, thiserror::Error)]
enum Warning {
    #[error("the limits name `{limited}` where the arm has `{own}`; the limits' names are used")]
    OtherNames { limited: String, own: String },
    #[error("beside the arm's own limits, the problem {0}")]
    Loosens(Loosened),
}

/// Internal: a route, with its path built.
#[derive(Clone, Debug)]
pub enum Course {
    /// In joint space.
    Path(Path),
    /// Of the tool.
    Tool(Arc<ToolRoute>),
}

impl Course {
    fn new(route: Route) -> Result<Self, Error> {
        Ok(match route {
            Route::Joints { waypoints, shape } => Self::Path(Path::new(&waypoints, shape)?),
            Route::Path(path) => Self::Path(path),
            Route::Tool(route) => Self::Tool(route.into()),
        })
    }
}

impl Problem {
    /// The problem of moving `arm` along `route` within `limits`, from rest to rest.
    ///
    /// Limits that name no joints of their own take the arm's names. Limits that are looser than the arm's own are
    /// kept, with a [warning](Self::warnings).
    ///
    /// # Errors
    /// If the three differ in their joints, a limit needs a model that the arm lacks, the route is malformed, or it
    /// asks of a mimic joint what that cannot do.
    pub fn new(arm: impl Into<Arm>, limits: Limits, route: impl Into<Route>) -> Result<Self, Error> {
        Self::checked(Arc::new(arm.into()), limits, Course::new(route.into())?)
    }

    /// The same arm and limits on another `route`, from rest to rest. It is cheaper than a new problem.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn with_route(&self, route: impl Into<Route>) -> Result<Self, Error> {
        Self::checked(self.arm.clone(), self.given.as_ref().unwrap_or(&self.limits).clone(), Course::new(route.into())?)
    }

    /// Internal: the same arm and route under other `limits`, from rest to rest.
    #[doc(hidden)]
    pub fn with_limits(&self, limits: Limits) -> Result<Self, Error> {
        let is_of_joints = self.path().is_some();
        let limits = if is_of_joints { limits.for_last_moves(None) } else { limits };
        Self::checked(self.arm.clone(), limits, self.course.clone())
    }

    /// Internal: like [`Self::with_route`], and keeps the limits of a tool route. `path` has the last so many
    /// `moves` of that, or else is new.
    #[doc(hidden)]
    pub fn continued_on(&self, path: Path, moves: Option<usize>) -> Result<Self, Error> {
        Self::checked(self.arm.clone(), self.limits.clone().for_last_moves(moves), Course::Path(path))
    }

    fn checked(arm: Arc<Arm>, limits: Limits, course: Course) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let moved = match &course {
            Course::Path(path) => path.joints(),
            Course::Tool(_) => arm.chain().ok_or(Error::NoGeometry)?.joints().len(),
        };
        limits.check_fit(moved, arm.dynamics().map(Dynamics::joints))?;
        let (mut limits, mut given) = (for_arm(limits, &arm, &mut warnings)?, None);
        let moves = match &course {
            Course::Path(path) => path.waypoints().len() - 1,
            Course::Tool(route) => route.move_speeds.len(),
        };
        if limits.move_slowness().len() != moves {
            // The speeds are for the moves of another route.
            limits = limits.for_last_moves(None);
        }
        if limits.linkage().zip(arm.chain()).is_some_and(|(linkage, chain)| *linkage != Linkage::of(chain)) {
            return Err(Error::OtherTool);
        }
        match &course {
            Course::Path(path) => check_couplings(&arm, path)?,
            Course::Tool(_) if !arm.couplings().is_empty() => return Err(Error::CoupledToolPath),
            Course::Tool(route) => {
                route.check(moved)?;
                given = Some(limits.clone());
                limits = route.added_to(limits, arm.chain().ok_or(Error::NoGeometry)?)?;
            }
        }
        let warnings = warnings.iter().map(Warning::to_string).collect();
        Ok(Self { arm, limits, given, course, options: Options::default(), warnings })
    }

    /// Sets the state at each end, and the choices about planning.
    ///
    /// # Errors
    /// If an end's speed or state is malformed, is given in two ways, is beyond a limit, or breaks a coupling, or
    /// the duration is not above zero.
    pub fn with_options(self, options: Options) -> Result<Self, Error> {
        let last = match &self.course {
            Course::Path(path) => path.waypoints().len(),
            Course::Tool(route) => route.path.poses().len(),
        } - 1;
        let names = [["start velocity", "start acceleration"], ["end velocity", "end acceleration"]];
        for (end, (speed, gain, state)) in options.at_the_ends().into_iter().enumerate() {
            if !(0.0..=f64::MAX).contains(&speed) || (speed > 0.0 && !state.velocity.is_empty()) {
                return Err(ConstraintsError::BadOption("speed at each end").into());
            }
            if gain.is_some_and(|gain| !(gain.abs() <= 1e15 && state.acceleration.is_empty())) {
                return Err(ConstraintsError::BadOption("acceleration at each end").into());
            }
            self.check_end(state, Place::at_waypoint([0, last][end]), names[end])?;
        }
        if options.duration.is_some_and(|seconds| !(seconds > 0.0 && seconds <= 1e9)) {
            return Err(ConstraintsError::BadOption("duration").into());
        }
        Ok(Self { options, ..self })
    }

    fn check_end(&self, state: &EndState, place: Place, names: [&'static str; 2]) -> Result<(), Error> {
        let joints = self.limits.joints();
        let lists = [(Quantity::Velocity, &state.velocity), (Quantity::Acceleration, &state.acceleration)];
        for (index, (quantity, values)) in lists.into_iter().enumerate().filter(|(_, list)| !list.1.is_empty()) {
            if values.len() != joints || !values.iter().all(|value| value.is_finite()) {
                return Err(Error::BadEnd { what: names[index], joints });
            }
            self.arm.check_coupled(index + 1, values, || place)?;
            let is_beyond = |&joint: &usize| self.limits.share(quantity, joint, values[joint]) > 1.0 + END_ROUNDING;
            if let Some(joint) = (0..joints).find(is_beyond) {
                let excess = Excess::new(&self.limits, quantity, joint, place, values[joint]);
                return Err(ConstraintsError::BeyondLimit(excess).into());
            }
        }
        Ok(())
    }

    /// The arm.
    pub fn arm(&self) -> &Arm {
        &self.arm
    }

    /// The limits that a motion must keep, under the joints' names, with those of a tool route.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The route, if it is in joint space.
    pub fn path(&self) -> Option<&Path> {
        if let Course::Path(path) = &self.course { Some(path) } else { None }
    }

    /// The route, if it is the tool's.
    pub fn tool_route(&self) -> Option<&ToolRoute> {
        if let Course::Tool(route) = &self.course { Some(route) } else { None }
    }

    /// Internal: the route of either kind.
    #[doc(hidden)]
    pub fn course(&self) -> &Course {
        &self.course
    }

    /// The ends and the choices about planning.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// What is allowed but suspicious, for showing to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// `limits` under the names of the arm's joints.
fn for_arm(limits: Limits, arm: &Arm, warnings: &mut Vec<Warning>) -> Result<Limits, Error> {
    if limits.joints() != arm.axes().len() {
        return Err(Mismatch::joints("robot", &limits, arm.axes().len()).into());
    }
    let is_numbered = |axes: &[Axis]| {
        axes.iter()
            .zip(1..)
            .all(|(axis, number)| axis.name().strip_prefix("joint_").and_then(|it| it.parse().ok()) == Some(number))
    };
    let differing = limits.axes().iter().zip(arm.axes()).find(|(limited, own)| limited.name() != own.name());
    let limits = match differing.map(|(limited, own)| (limited.name().to_owned(), own.name().to_owned())) {
        _ if arm.chain().is_none() && is_numbered(arm.axes()) => limits,
        Some((limited, own)) if arm.axes().iter().any(|axis| axis.name() == limited) => {
            return Err(Error::JointOrder { limited, own });
        }
        Some((limited, own)) if !is_numbered(limits.axes()) => {
            warnings.push(Warning::OtherNames { limited, own });
            limits
        }
        _ => limits.renamed(arm.axes()),
    };
    warnings.extend(loosened(arm.limits(), &limits).map(Warning::Loosens));
    Ok(limits)
}

/// A cubic that is near zero at four even places is so between them too.
fn check_couplings(arm: &Arm, path: &Path) -> Result<(), Error> {
    if arm.couplings().is_empty() {
        return Ok(());
    }
    for (index, waypoint) in path.waypoints().enumerate() {
        arm.check_coupled(0, waypoint, || Place::at_waypoint(index))?;
    }
    for segment in path.segments() {
        for offset in (0..4).map(|third| segment.length * f64::from(third) / 3.0) {
            arm.check_coupled(0, &segment.derivative(0, offset).collect::<Vec<_>>(), || {
                path.place(segment.start + offset)
            })?;
        }
    }
    Ok(())
}
