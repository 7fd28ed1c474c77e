//! Points for a ROS controller, chosen so that what it rebuilds from them is proven too.

use std::time::Duration;

use crate::certify::{Finding, Rejection, tolerance};
use crate::dynamics::NewtonEuler;
use crate::io::{JointTrajectory, Point};
use crate::task::Task;
use crate::{Certified, Error, Options, Quantity, Robot, Trajectory};

/// The least time between points, in seconds, for cubics and for quintics. Any closer, and the rounding
/// of their positions would show in the acceleration or the jerk.
const CLOSEST: [f64; 2] = [4e-6, 1e-4];

/// The best spacing depends on the size of the positions and the limits. While the slow-down is above the
/// share `ACCEPTABLE`, these multiples of it are tried in turn.
const SPACINGS: [f64; 6] = [1.0, 0.2, 5.0, 0.04, 25.0, 200.0];
const ACCEPTABLE: f64 = 2e-3;

/// How far the rebuilt motion may be from the planned one half way between points, in rad or m.
const DEVIATION: f64 = 1e-7;

/// A limit that is passed by less than this share is met by slowing down, not by more points.
const SLIGHT: f64 = 2e-4;

/// How often points are added, and how many tries there are in all.
const MOST_REFINEMENTS: usize = 8;
const MOST_TRIES: usize = 32;

/// A motion as `joint_trajectory_controller` takes it, and the proof of what that makes of it.
///
/// The controller puts cubics between the points, or quintics if they have accelerations, which they
/// have under a limit on jerk or torque rate. The points lie on the motion's own breaks, with more
/// between them where needed. What excess is left after that is cured by a slight, uniform slow-down.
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
    /// The points for `motion` of `robot`. It must end at rest, since the controller asks for that.
    pub fn new(robot: &Robot, motion: &Certified) -> Result<Self, Error> {
        let speed = |time: f64| motion.derivative(1, time).fold(0.0, |most, velocity| velocity.abs().max(most));
        if speed(motion.duration()) > tolerance::VELOCITY_JUMP * tolerance::MOST_WIDENING {
            return Err(Error::NotForController { needs: "ends at rest" });
        }
        let mut options = Options::default();
        options.start_speed = Some(speed(0.0)).filter(|&speed| speed > tolerance::VELOCITY_JUMP).unwrap_or(0.0);
        let fitted = Task::unwatched(robot, motion.limits(), &options, |task| Self::best(task, motion))?;
        if options.start_speed > 0.0 && fitted.rebuilt.duration() > motion.duration() * (1.0 + ACCEPTABLE) {
            return Err(Error::NotForController {
                needs: "it can rebuild without slowing a moving start by over 0.2%",
            });
        }
        Ok(fitted)
    }

    /// Adds to each point the torques that the model of `robot` needs there. `None` if it has no model
    /// of these joints.
    pub fn with_effort(mut self, robot: &Robot) -> Option<Self> {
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

    fn best(task: &mut Task<'_>, motion: &Certified) -> Result<Self, Error> {
        let duration = |fitted: &Result<Self, Error>| fitted.as_ref().map_or(f64::INFINITY, |it| it.rebuilt.duration());
        let mut best = Self::fit(task, motion, SPACINGS[0]);
        for &spacing in &SPACINGS[1..] {
            if duration(&best) > motion.duration() * (1.0 + ACCEPTABLE) {
                let other = Self::fit(task, motion, spacing);
                best = if duration(&other) < duration(&best) { other } else { best };
            }
        }
        best
    }

    fn fit(task: &mut Task<'_>, motion: &Certified, spacing: f64) -> Result<Self, Error> {
        let quintic = task.limits.smoothness_limit().is_some();
        let closest = spacing * CLOSEST[usize::from(quintic)];
        let mut sampler = Sampler { motion, quintic, closest, times: motion.breaks().to_vec(), stretch: 1.0 };
        if motion.duration() > 0.0 {
            sampler.stretch = (8.0 * sampler.closest / motion.duration()).max(1.0);
        }
        let (mut tries, mut refinements, mut boldness) = (0, 0, 1.1);
        let mut too_little = sampler.stretch;
        loop {
            let message = sampler.message(task.at_rest()[0])?;
            let rebuilt = message.interpolated()?;
            let mut parts = sampler.parts_for_deviation(&rebuilt);
            let verdict = task.prove(rebuilt)?;
            let rebuilt = verdict.as_ref().map_or_else(Rejection::trajectory, Certified::trajectory);
            for finding in verdict.as_ref().err().map_or(&[][..], Rejection::findings) {
                // The error in the highest limited derivative falls with the square of the step.
                let needed = if finding.quantity == Quantity::Position { 4.0 } else { (finding.share - 1.0) / SLIGHT };
                parts[finding.piece] = parts[finding.piece].max(needed.sqrt());
            }
            tries += 1;
            if refinements < MOST_REFINEMENTS && sampler.subdivide(rebuilt.breaks(), &parts) {
                refinements += 1;
                continue;
            }
            match verdict {
                Ok(rebuilt) => return Self { message, rebuilt }.hastened(task, sampler, too_little),
                Err(rejection) if tries >= MOST_TRIES => return Err(rejection.into()),
                Err(rejection) => {
                    let needed = |finding: &Finding| {
                        finding.share.powf(1.0 / finding.quantity.derivative_order().unwrap_or(2).max(1) as f64) - 1.0
                    };
                    let excess = rejection.findings().iter().map(needed).fold(1e-6, f64::max);
                    too_little = sampler.stretch;
                    sampler.stretch *= 1.0 + (boldness * excess).min(0.25);
                    boldness *= 1.5;
                }
            }
        }
    }

    /// Takes back what it can of the last slow-down, by bisection from a stretch that was `too_little`.
    fn hastened(mut self, task: &mut Task<'_>, mut sampler: Sampler<'_>, mut too_little: f64) -> Result<Self, Error> {
        let mut enough = sampler.stretch;
        while enough > too_little * (1.0 + 0.5 * ACCEPTABLE) {
            sampler.stretch = 0.5 * (too_little + enough);
            let message = sampler.message(task.at_rest()[0])?;
            match task.prove(message.interpolated()?)? {
                Ok(rebuilt) => (self, enough) = (Self { message, rebuilt }, sampler.stretch),
                Err(_) => too_little = sampler.stretch,
            }
        }
        Ok(self)
    }
}

/// Takes points from `motion`, slowed by `stretch`, near each of `times`, which are on its own clock.
struct Sampler<'a> {
    motion: &'a Certified,
    quintic: bool,
    /// The least time between points.
    closest: f64,
    times: Vec<f64>,
    stretch: f64,
}

impl Sampler<'_> {
    fn message(&self, starts_at_rest: bool) -> Result<JointTrajectory, Error> {
        let end = Duration::from_secs_f64(self.motion.duration() * self.stretch);
        if i32::try_from(end.as_secs()).is_err() {
            return Err(Error::NotForController { needs: "takes less than 2³¹ s" });
        }
        let closest = Duration::from_secs_f64(self.closest);
        let mut clock = vec![Duration::ZERO];
        for time in self.times.iter().map(|time| Duration::from_secs_f64(time * self.stretch)) {
            clock.extend((clock[clock.len() - 1] + closest <= time && time + closest <= end).then_some(time));
        }
        clock.extend((!end.is_zero()).then_some(end));

        let last = clock.len() - 1;
        let point = |(index, &time): (usize, &Duration)| {
            let own = if index == last { self.motion.duration() } else { time.as_secs_f64() / self.stretch };
            let values = |order: usize| {
                let at_rest = index == last || (index == 0 && starts_at_rest);
                let still = |value: f64| at_rest && (order == 1 || (order == 2 && value.abs() < 1e-3));
                let scale = self.stretch.powi(order as i32);
                self.motion.derivative(order, own).map(|value| if still(value) { 0.0 } else { value / scale }).collect()
            };
            let mut point = Point::default();
            (point.time_from_start, point.positions, point.velocities) = (time, values(0), values(1));
            point.accelerations = if self.quintic { values(2) } else { Vec::new() };
            point
        };
        Ok(JointTrajectory::new(self.motion.limits().axes().to_vec(), clock.iter().enumerate().map(point).collect()))
    }

    /// Into how many parts each piece must be cut. The deviation falls with the step's fourth power.
    fn parts_for_deviation(&self, rebuilt: &Trajectory) -> Vec<f64> {
        let parts = |ends: &[f64]| {
            let middle = 0.5 * (ends[0] + ends[1]);
            let pairs = rebuilt.derivative(0, middle).zip(self.motion.derivative(0, middle / self.stretch));
            (pairs.fold(0.0, |most, (a, b)| (a - b).abs().max(most)) / DEVIATION).powf(0.25)
        };
        rebuilt.breaks().windows(2).map(parts).collect()
    }

    /// Cuts the pieces between `breaks` into `parts`, and says whether there was room for any cut.
    fn subdivide(&mut self, breaks: &[f64], parts: &[f64]) -> bool {
        const MOST_PARTS: f64 = 32.0;
        let before = self.times.len();
        for (ends, &parts) in breaks.windows(2).zip(parts).filter(|(_, parts)| **parts > 1.0) {
            let length = ends[1] - ends[0];
            let parts = (1.1 * parts).ceil().min(MOST_PARTS).min((0.5 * length / self.closest).floor());
            self.times.extend((1..parts as usize).map(|part| (ends[0] + length * part as f64 / parts) / self.stretch));
        }
        self.times.sort_by(f64::total_cmp);
        self.times.len() > before
    }
}
