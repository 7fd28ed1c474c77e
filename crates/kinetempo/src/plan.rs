use std::ops::ControlFlow;

use crate::io::Route;
use crate::task::Task;
use crate::{Error, Job, Limits, Motion, Options, Path, Progress, Robot, ToolRoute, Work, planners};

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
    Task::unwatched(robot, limits, options, |task| planners::run(task, path))
}

/// The fastest motion that takes the tip of `robot` along a path of poses, through singularities too.
///
/// The limits are proven. The distance from the path is measured, at up to five points between each two
/// knots, with room to spare.
///
/// ```
/// use kinetempo::nalgebra::Translation3;
/// use kinetempo::{Options, Robot, ToolPath, ToolRoute};
///
/// let (robot, start) = (Robot::puma560(), vec![0.0, -0.6, 0.9, 0.0, 0.8, 0.0]);
/// let first = robot.chain().unwrap().forward(&start)?;
/// let mut route = ToolRoute::new(ToolPath::lines(&[first, Translation3::new(0.0, 0.3, -0.2) * first])?, start);
/// route.tool_speed = 0.25;
///
/// let motion = kinetempo::plan_tool_path(&robot, &robot.limits(), &route, &Options::default())?;
/// assert!(motion.duration() > route.path.length() / 0.25);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_tool_path(robot: &Robot, limits: &Limits, route: &ToolRoute, options: &Options) -> Result<Motion, Error> {
    Task::unwatched(robot, limits, options, |task| follow(task, robot, route))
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
        Some(Route::Tool(route)) => follow(&mut task, job.robot(), route),
        _ => Err(Error::NoRoute),
    }
}

fn follow(task: &mut Task<'_>, robot: &Robot, route: &ToolRoute) -> Result<Motion, Error> {
    #[cfg(feature = "pivot")]
    return crate::tool::plan(task, robot.chain(), route);
    #[cfg(not(feature = "pivot"))]
    {
        let _ = (task, robot, route);
        Err(Error::unsuitable(crate::Planner::Pivot, "is needed for a tool path; turn on the Cargo feature `pivot`"))
    }
}
