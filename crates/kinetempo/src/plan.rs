//! Short ways to make a [`Problem`] and solve it.

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use kinetempo_io::{Job, Robot};
use kinetempo_plan::{Error, Motion, solve, solve_watched};
use kinetempo_problem::{Limits, Options, Path, Problem, Progress, Route, ToolRoute};

/// [`plan_job_watched`] goes on for this long after a break, if it has no certified motion yet.
const GRACE: Duration = Duration::from_millis(100);

fn problem(robot: &Robot, limits: &Limits, route: impl Into<Route>, options: &Options) -> Result<Problem, Error> {
    Ok(Problem::new(robot, limits.clone(), route)?.with_options(options.clone())?)
}

/// The fastest motion of `robot` along `path` that keeps `limits`, from rest to rest.
///
/// # Errors
/// Those of [`Problem::new`] and [`solve`].
pub fn plan(robot: &Robot, limits: &Limits, path: &Path) -> Result<Motion, Error> {
    plan_with(robot, limits, path, &Options::default())
}

/// Like [`plan`], with a choice of planner, end speeds and more.
///
/// # Errors
/// Those of [`Problem::new`] and [`solve`].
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
    solve(&problem(robot, limits, path.clone(), options)?)
}

/// The fastest motion that takes the tip of `robot` along a path of poses, through singularities too.
///
/// The limits are proven, and so is the tip's distance from the path.
///
/// # Errors
/// Those of [`Problem::new`] and [`solve`].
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
    solve(&problem(robot, limits, route.clone(), options)?)
}

/// Builds a job's path, and plans it.
///
/// # Errors
/// Those of [`Problem::new`] and [`solve`].
pub fn plan_job(job: &Job) -> Result<Motion, Error> {
    solve(&job.problem().ok_or(Error::NoRoute)??)
}

/// Like [`plan_job`], and calls `watch` now and then on this thread. If that breaks, the result is the best certified
/// motion so far.
///
/// # Errors
/// As [`plan_job`]. If there is no certified motion a tenth of a second into planning, a break is an error of
/// [`Cause::Cancelled`](crate::Cause::Cancelled).
pub fn plan_job_watched(job: &Job, mut watch: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Motion, Error> {
    let (problem, started) = (job.problem().ok_or(Error::NoRoute)??, Instant::now());
    // `watch` may not leave this thread, so planning does, and waits for each answer.
    std::thread::scope(|scope| {
        let ((ask, questions), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        let relay = move |progress| {
            ask.send(progress).ok().and_then(|()| answers.recv().ok()).unwrap_or(ControlFlow::Break(()))
        };
        let planning = scope.spawn(|| solve_watched(&problem, relay));
        let mut broke = false;
        for progress in questions {
            broke = broke || watch(progress).is_break();
            let stops = broke && (progress.best.is_some() || started.elapsed() > GRACE);
            // Planning may have ended meanwhile, and needs no answer then.
            let _ = answer.send(if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
        }
        planning.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The rejected motion at the highest uniform speed, up to its own, that is proven within `limits`.
///
/// It also meets the rest of the rejection's [requirements](crate::Requirements), such as a route. It is `None` if no
/// slower speed helps, as with a jump or a position out of range. The speed at a moving end slows with the rest, unless
/// it is required, and then there is no cure. Of `options`, only which ends are at rest counts.
///
/// # Errors
/// If the motion, the limits and the robot do not belong together.
///
/// ```
/// use kinetempo::{Certifier, Limits, Options, Robot, Trajectory};
///
/// // 3t² − 2t³ peaks at 1.5 rad/s.
/// let trajectory = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?;
/// let limits = Limits::new(1).with_velocity(1.0)?;
/// let rejection = Certifier::new(&limits).certify(trajectory)?.proven().unwrap_err();
///
/// let cured = kinetempo::slow_down(&Robot::with_joints(1), &limits, &rejection, &Options::default())?;
/// assert!((cured.unwrap().duration() - 1.5).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[cfg(feature = "scaling")]
pub fn slow_down(
    robot: &Robot,
    limits: &Limits,
    rejection: &kinetempo_certify::Rejection,
    options: &Options,
) -> Result<Option<kinetempo_certify::Certified>, Error> {
    let mut required = rejection.requirements().clone().with_dynamics(robot.dynamics().cloned());
    if required.schedule().loosest() != limits {
        // A route may bring limits of its own, such as the speed of each move.
        let of_route = required.route().lines().map(|_| required.schedule().loosest());
        let limits = of_route.map_or_else(|| limits.clone(), |of_route| limits.and_tool_of(of_route));
        required = required.with_schedule(kinetempo_certify::Schedule::new(limits));
    }
    kinetempo_plan::slowed(&required.with_ends(options.ends()), rejection)
}
