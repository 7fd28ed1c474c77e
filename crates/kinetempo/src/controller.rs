//! A motion as a message for a ROS controller.

use kinetempo_plan::controller::{Fitted, fit};

use crate::dynamics::NewtonEuler;
use crate::io::JointTrajectory;
use crate::kinematics::linkage::Linkage;
use crate::trajectory::Mismatch;
use crate::{Certified, Certifier, Error, Robot, Trajectory};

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
}

impl ControllerMotion {
    /// The points for `motion` of `robot`.
    ///
    /// # Errors
    /// If the motion was proven for another robot, does not end at rest as the controller asks, or cannot be proven
    /// as rebuilt.
    pub fn new(robot: &Robot, motion: &Certified) -> Result<Self, Error> {
        check_same_robot(robot, motion)?;
        let Fitted { mut points, mut rebuilt } = fit(motion)?;
        let driven = robot.driven_joints();
        if driven.len() < motion.joints() {
            for values in
                points.iter_mut().flat_map(|it| [&mut it.positions, &mut it.velocities, &mut it.accelerations])
            {
                *values = driven.iter().filter_map(|&joint| values.get(joint).copied()).collect();
            }
            let whole =
                robot.with_mimic_joints(&Trajectory::through(driven.len(), &points)?.with_controller_rounding())?;
            let verdict = Certifier::new(motion.limits()).with_ends(rebuilt.ends()).certify(whole)?;
            rebuilt = verdict.meeting(rebuilt.demands().cloned().unwrap_or_default()).proven()?;
        }
        let axes = driven.iter().map(|&joint| motion.limits().axes()[joint].clone()).collect();
        Ok(Self { message: JointTrajectory::new(axes, points), rebuilt })
    }

    /// Adds to each point the torques that the model of `robot` needs there; at the last, those that hold the arm.
    /// `None` if it has no model, or is not the motion's robot.
    pub fn with_effort(mut self, robot: &Robot) -> Option<Self> {
        check_same_robot(robot, &self.rebuilt).ok()?;
        let mut newton_euler = NewtonEuler::new(robot.dynamics()?);
        for point in &mut self.message.points {
            let state = self.rebuilt.at(point.time_from_start.as_secs_f64());
            point.effort = newton_euler.torque(&state.position, &state.velocity, &state.acceleration).ok()?.to_vec();
        }
        Some(self)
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
