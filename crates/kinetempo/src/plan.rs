use std::ops::ControlFlow;

use crate::io::Route;
use crate::task::Task;
use crate::{Error, Job, Limits, Motion, Options, Path, Progress, Robot, Work, planners};

/// The fastest motion of `robot` along `path` that keeps `limits`, from rest to rest.
pub fn plan(robot: &Robot, limits: &Limits, path: &Path) -> Result<Motion, Error> {
    plan_with(robot, limits, path, &Options::default())
}

/// Like [`plan`], with a choice of planner, end speeds and more.
///
/// ```
/// use kinetempo::{Limits, Options, Path, Robot};
///
/// let mut options = Options::default();
/// options.start_speed = 0.5;
/// let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(1.0)?;
/// let motion = kinetempo::plan_with(&Robot::with_joints(1), &limits, &Path::spline(&[[0.0], [2.0]])?, &options)?;
/// assert_eq!(motion.at(0.0).velocity, [0.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_with(robot: &Robot, limits: &Limits, path: &Path, options: &Options) -> Result<Motion, Error> {
    let watch = &mut |_| ControlFlow::Continue(());
    planners::run(&mut Task { dynamics: robot.dynamics(), limits, options, watch, work: Work::default() }, path)
}

/// Builds a job's path, and plans it.
pub fn plan_job(job: &Job) -> Result<Motion, Error> {
    plan_job_watched(job, |_| ControlFlow::Continue(()))
}

/// Like [`plan_job`], and calls `watch` now and then during a long search. If that breaks, the result
/// is the best certified motion so far.
pub fn plan_job_watched(job: &Job, mut watch: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Motion, Error> {
    let (dynamics, limits, options) = (job.robot().dynamics(), job.limits(), job.options());
    let mut task = Task { dynamics, limits, options, watch: &mut watch, work: Work::default() };
    match job.route() {
        Some(Route::Joints { waypoints, shape, .. }) => planners::run(&mut task, &Path::new(waypoints, *shape)?),
        _ => Err(Error::NoRoute),
    }
}
