//! A motion as a message for a ROS controller.

use kinetempo_points::{Fitted, Origin, PointFormat, fit};

use crate::dynamics::NewtonEuler;
use crate::io::JointTrajectory;
use crate::kinematics::linkage::Linkage;
use crate::trajectory::Mismatch;
use crate::{Certified, Dynamics, Error, Motion, Problem, Robot, Trajectory};

/// A motion as `joint_trajectory_controller` takes it, and the proof of what that makes of it.
///
/// The controller puts cubics between the points, or quintics if they have accelerations, which they have under a
/// limit on jerk or torque rate. The proof is of that curve on its whole nanoseconds, with room for the controller's
/// own rounding. The points lie on the motion's own breaks, with more between them where needed, and are at least
/// 25 µs apart. What excess is left after that is cured by a slight, uniform slow-down. Mimic joints are left out of
/// the message, since no controller commands them, and are proven as they follow their leaders.
///
/// ```
/// use kinetempo::{ControllerMotion, Limits, Path, Robot};
///
/// let (robot, limits) = (Robot::with_joints(2), Limits::new(2).with_velocity(1.0)?.with_acceleration(4.0)?);
/// let motion = kinetempo::plan(&robot, &limits, &Path::spline(&[[0.0, 0.0], [1.0, 0.5], [0.5, 1.0]])?)?;
///
/// let for_ros = ControllerMotion::new(&robot, &motion)?;
/// assert!(for_ros.rebuilt().duration() < 1.001 * motion.duration());
/// for_ros.message().write_yaml(&mut Vec::new())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ControllerMotion {
    message: JointTrajectory,
    rebuilt: Certified,
    format: PointFormat,
    is_replanned: bool,
}

impl ControllerMotion {
    /// The points for `motion` of `robot`.
    ///
    /// # Errors
    /// If the motion was proven for another robot, does not end at rest as the controller asks, or cannot be proven
    /// as rebuilt.
    pub fn new(robot: &Robot, motion: &Certified) -> Result<Self, Error> {
        Self::fitted(robot, motion, None, &PointFormat::default())
    }

    /// The same for a driver that takes few points, a fixed period, or few decimals. The proof is of exactly those
    /// values. A motion that starts moving, or uses all of its route's deviation, may be planned again with a small
    /// reserve.
    ///
    /// ```
    /// use std::time::Duration;
    /// use kinetempo::{ControllerMotion, Limits, Path, PointFormat, Robot};
    ///
    /// let (robot, limits) = (Robot::with_joints(2), Limits::new(2).with_velocity(1.0)?.with_acceleration(4.0)?);
    /// let motion = kinetempo::plan(&robot, &limits, &Path::spline(&[[0.0, 0.0], [1.0, 0.5], [0.5, 1.0]])?)?;
    ///
    /// let mut format = PointFormat::default();
    /// (format.max_points, format.period) = (Some(50), Some(Duration::from_millis(1)));
    /// let points = ControllerMotion::with_format(&robot, &motion, &format)?;
    /// assert!(points.message().points.len() <= 50 && points.rebuilt().duration() < 1.02 * motion.duration());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`], or if the format is malformed or too coarse for the motion.
    pub fn with_format(robot: &Robot, motion: &Motion, format: &PointFormat) -> Result<Self, Error> {
        Self::fitted(robot, motion, motion.origin(), format)
    }

    /// Internal: the same for any certified motion, and the `problem` that it solves if that is known.
    #[doc(hidden)]
    pub fn fitted(
        robot: &Robot,
        motion: &Certified,
        problem: Option<&Problem>,
        format: &PointFormat,
    ) -> Result<Self, Error> {
        check_same_robot(robot, motion)?;
        let solve = |problem: &Problem| Some(crate::solve(problem).ok()?.into_certified().into_trajectory());
        let fitted = fit(motion, problem.map(|problem| Origin { problem, solve }), format).map_err(refusal)?;
        let Fitted { mut points, mut rebuilt, with_rounding, is_replanned, .. } = fitted;
        let driven = robot.driven_joints();
        if driven.len() < motion.joints() {
            for values in
                points.iter_mut().flat_map(|it| [&mut it.positions, &mut it.velocities, &mut it.accelerations])
            {
                *values = driven.iter().filter_map(|&joint| values.get(joint).copied()).collect();
            }
            let curve = Trajectory::through(driven.len(), &points)?;
            let whole =
                robot.with_mimic_joints(&if with_rounding { curve.with_controller_rounding() } else { curve })?;
            let whole = whole.with_waypoint_times(rebuilt.waypoint_times().to_vec())?;
            rebuilt = rebuilt.requirements().prove(whole)?.proven()?;
        }
        let axes = driven.iter().map(|&joint| motion.limits().axes()[joint].clone()).collect();
        Ok(Self { message: JointTrajectory::new(axes, points), rebuilt, format: format.clone(), is_replanned })
    }

    /// Adds to each point the torques that the model of `robot` needs there; at the last, those that hold the arm.
    /// `None` if it has no model, or is not the motion's robot.
    pub fn with_effort(self, robot: &Robot) -> Option<Self> {
        self.with_torques(robot, robot.dynamics()?)
    }

    /// Like [`Self::with_effort`], for an interface that adds the torques which hold the arm by itself.
    pub fn with_effort_without_gravity(self, robot: &Robot) -> Option<Self> {
        self.with_torques(robot, &robot.dynamics()?.clone().with_gravity([0.0; 3]).ok()?)
    }

    fn with_torques(mut self, robot: &Robot, model: &Dynamics) -> Option<Self> {
        check_same_robot(robot, &self.rebuilt).ok()?;
        let mut newton_euler = NewtonEuler::new(model);
        for point in &mut self.message.points {
            let state = self.rebuilt.at(point.time_from_start.as_secs_f64());
            let torques = newton_euler.torque(&state.position, &state.velocity, &state.acceleration).ok()?;
            point.effort = torques.iter().map(|&torque| self.format.rounded(torque)).collect();
        }
        Some(self)
    }

    /// Internal: whether the points are of a motion that was planned again, with a reserve.
    #[doc(hidden)]
    pub fn is_replanned(&self) -> bool {
        self.is_replanned
    }

    /// The message to send.
    pub fn message(&self) -> &JointTrajectory {
        &self.message
    }

    /// The motion that the controller makes of the message.
    pub fn rebuilt(&self) -> &Certified {
        &self.rebuilt
    }
}

fn refusal(error: kinetempo_points::Error) -> Error {
    use kinetempo_points::Error as Points;
    match error {
        Points::BadFormat(name) => crate::constraints::Error::BadOption(name).into(),
        Points::NotForController(needs) => Error::not_for_controller(needs),
        Points::NoPoints(reason) => Error::no_points(reason),
        Points::Unproven(rejection) => rejection.into(),
        Points::Trajectory(error) => error.into(),
        Points::Mismatch(mismatch) => mismatch.into(),
    }
}

/// Another load is the same robot, unless the proof rests on the masses.
fn check_same_robot(robot: &Robot, motion: &Certified) -> Result<(), Mismatch> {
    let limits = motion.limits();
    if robot.axes().len() != limits.joints() {
        return Err(Mismatch::OtherModel);
    }
    limits.check_fit(motion.joints(), robot.dynamics().map(|model| model.joints()))?;
    if limits.linkage().zip(robot.chain()).is_some_and(|(linkage, chain)| linkage.frames != Linkage::of(chain).frames) {
        return Err(Mismatch::OtherModel);
    }
    let rests_on_masses = limits.check_fit(motion.joints(), None).is_err();
    match motion.dynamics() {
        Some(proven) if rests_on_masses && robot.dynamics() != Some(proven) => Err(Mismatch::OtherModel),
        Some(proven) if robot.chain().is_some_and(|chain| chain.joints() != proven.chain().joints()) => {
            Err(Mismatch::OtherModel)
        }
        _ => Ok(()),
    }
}
