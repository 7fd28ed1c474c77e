use crate::io::Route;
use crate::task::Task;
use crate::{Error, Job, Limits, Motion, Options, Path, Robot, Work, planners};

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
    let mut task = Task { dynamics: robot.dynamics(), limits, options, work: Work::default() };
    let planner = options.planner.unwrap_or_else(|| planners::choose(&task, path));
    let certified = planners::run(planner, &mut task, path)?;
    Ok(Motion { certified, planner, work: task.work })
}

/// Builds a job's path, and plans it.
pub fn plan_job(job: &Job) -> Result<Motion, Error> {
    match job.route() {
        Some(Route::Joints { waypoints, shape, .. }) => {
            plan_with(job.robot(), job.limits(), &Path::new(waypoints, *shape)?, job.options())
        }
        _ => Err(Error::NoRoute),
    }
}
