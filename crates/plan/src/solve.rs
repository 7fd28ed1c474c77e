use std::ops::ControlFlow;

use kinetempo_certify::{Corridor, Requirements, Route, tolerance};
use kinetempo_problem::{Course, Monitor, Watch};

use crate::planners::{BuiltIn, Given, Timer};
use crate::task::Task;
use crate::{Error, Method, Motion, Path, Planner, Problem, Progress, Quantity, Trajectory, Verdict, requirements};

/// With `k`, a transition of `blend` strays by a few times that share of its legs at most.
const STRAYING: f64 = 4.0;

/// The fastest motion that solves `problem`, with its proof.
///
/// # Errors
/// If the motion is impossible, the chosen planner cannot serve the problem, or nothing could be proven.
/// [`Error::diagnosis`] tells the cause, the joint, the limit and the place.
pub fn solve(problem: &Problem) -> Result<Motion, Error> {
    run(problem, &BuiltIn, Watch::default())
}

/// Like [`solve`], and calls `watch` now and then, perhaps from another thread. If that breaks, planning stops.
///
/// # Errors
/// As [`solve`]. If it is stopped, the result is the best certified motion so far, or else an error of
/// [`Cause::Cancelled`](crate::Cause::Cancelled).
pub fn solve_watched(
    problem: &Problem,
    mut watch: impl FnMut(Progress) -> ControlFlow<()> + Send,
) -> Result<Motion, Error> {
    run(problem, &BuiltIn, Monitor::new(&mut watch).watch())
}

/// Like [`solve`], with a planner of your own. Its draft is proven, and repaired where the proof fails.
///
/// # Errors
/// Those of `method`, and as [`solve`].
pub fn solve_with<M: Method>(problem: &Problem, method: &M) -> Result<Motion, Error>
where
    Error: From<M::Error>,
{
    let required = requirements::of(problem, 0.0);
    run_within(problem, required.clone(), &Given(method), Watch::default()).or_else(|error| {
        let Error::Unproven(rejection) = &error else { return Err(error) };
        let anywhere = Requirements::new(problem.limits().clone(), required.dynamics().cloned(), required.ends());
        let mut motion = run_within(problem, anywhere, &Given(method), Watch::default())?;
        motion.warnings.push(format!("only the limits are proven: {rejection}"));
        Ok(motion)
    })
}

/// Proves or refutes that `trajectory`, from any source, solves `problem`: that it keeps the limits, follows the route,
/// has the states at the ends, and keeps the mimic joints in step.
///
/// ```
/// use kinetempo_plan::{Arm, Limits, Path, Problem, Trajectory, Verdict, prove};
///
/// let limits = Limits::new(2).with_velocity(2.0)?;
/// let problem = Problem::new(Arm::with_joints(2), limits, Path::polyline(&[[0.0, 0.0], [1.0, 0.0]], 0.01)?)?;
///
/// // The second joint swings out by a sixteenth of its `bulge`.
/// let swinging = |bulge: f64| {
///     Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0, 0.0, 0.0, 0.0, bulge, -2.0 * bulge, bulge])
/// };
/// assert!(matches!(prove(&problem, swinging(0.15)?)?, Verdict::Proven(_)));
/// assert!(matches!(prove(&problem, swinging(0.17)?)?, Verdict::Violated(_)));
/// # Ok::<(), kinetempo_plan::Error>(())
/// ```
///
/// # Errors
/// If the trajectory has another number of joints, or the route is projected onto the workspace, and so is no curve
/// that a motion could be held to.
pub fn prove(problem: &Problem, trajectory: Trajectory) -> Result<Verdict, Error> {
    if problem.tool_route().is_some_and(|route| route.project) {
        return Err(Error::unsuitable(
            Planner::Pivot,
            "projects this route onto the workspace, so it cannot be proven",
        ));
    }
    Ok(requirements::of(problem, 0.0).prove(trajectory)?)
}

/// The route of `blend` with `k`, whose transitions take a share of their legs, however far that is from the corners.
fn by_fraction(problem: &Problem) -> Option<Route> {
    let k = problem.options().k.filter(|_| problem.options().planner == Some(Planner::Blend))?;
    let path = problem.path()?.with_sharp_corners();
    let lengths = path.segments().map(|leg| leg.length * leg.tangent_norm(0.0));
    let deviation = STRAYING * k * lengths.fold(0.0, f64::max);
    Some(Corridor::of_joints(path.waypoints(), tolerance::PATH, Some(deviation)).into())
}

pub(crate) fn run(problem: &Problem, timer: &dyn Timer, watch: Watch<'_>) -> Result<Motion, Error> {
    let Some(route) = by_fraction(problem) else {
        return run_within(problem, requirements::of(problem, 0.0), timer, watch);
    };
    let mut motion = run_within(problem, requirements::of(problem, 0.0).with_route(route), timer, watch)?;
    let peak = motion.peaks().iter().find(|peak| peak.quantity == Quantity::Deviation).map(|peak| peak.amounts().0);
    motion.warnings.extend(peak.map(|it| format!("with `k`, the motion leaves the polyline by up to {it}; leave it out and give `max_deviation` to choose that")));
    Ok(motion)
}

fn run_within(problem: &Problem, required: Requirements, timer: &dyn Timer, watch: Watch<'_>) -> Result<Motion, Error> {
    let (dynamics, limits, options) = (problem.arm().dynamics(), problem.limits(), problem.options());
    let (couplings, warnings) = (problem.arm().couplings(), problem.warnings().to_vec());
    let (to_beat, work, followed) = (f64::INFINITY, Default::default(), Vec::new());
    let mut task = Task { required, dynamics, limits, options, couplings, watch, to_beat, work, warnings, followed };
    let planned = match problem.course() {
        Course::Path(path) => timer.time(&mut task, path),
        #[cfg(feature = "pivot")]
        Course::Tool(route) => crate::tool::plan(&mut task, timer, problem.arm(), route),
        #[cfg(not(feature = "pivot"))]
        Course::Tool(_) => {
            Err(Error::unsuitable(Planner::Pivot, "is needed for a tool path; turn on the Cargo feature `pivot`"))
        }
    };
    let is_own = |(duration, _): &(f64, Path)| planned.as_ref().is_ok_and(|(_, motion)| motion.duration() == *duration);
    let curve = std::mem::take(&mut task.followed).into_iter().rfind(is_own).map(|(_, curve)| curve);
    let planned = planned.and_then(|(planner, fastest)| Ok((planner, task.in_the_duration(planner, fastest)?)));
    let (planner, certified) =
        planned.map_err(|error| if watch.is_cancelled() { Error::cancelled() } else { error })?;
    let unused: Vec<String> =
        options.keys().filter(|key| !planner.keys().contains(key)).map(|key| format!("`{key}`")).collect();
    if !unused.is_empty() && planner != Planner::Outside {
        task.warnings.push(format!("the {planner} planner does not use {}", unused.join(" or ")));
    }
    if planner != Planner::Outside && options.duration.is_none() {
        task.warnings.extend(crate::advice::on_dense_points(problem, certified.duration(), watch.part(1.0, 1.0)));
    }
    Ok(Motion {
        certified,
        problem: problem.clone(),
        planner,
        work: task.work,
        warnings: task.warnings,
        curve,
        script: None,
    })
}
