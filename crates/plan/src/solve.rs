use std::ops::ControlFlow;
use std::sync::Arc;

use kinetempo_certify::tolerance;
use kinetempo_problem::{Course, Monitor, Watch};

use crate::planners::{BuiltIn, Given, Timer};
use crate::task::Task;
use crate::{Error, Method, Motion, Path, Planner, Problem, Progress, demands};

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
    run(problem, &Given(method), Watch::default())
}

pub(crate) fn run(problem: &Problem, timer: &dyn Timer, watch: Watch<'_>) -> Result<Motion, Error> {
    let (dynamics, limits, options) = (problem.arm().dynamics(), problem.limits(), problem.options());
    let (couplings, warnings) = (problem.arm().couplings(), problem.warnings().to_vec());
    let mut task = Task { couplings, watch, warnings, ..Task::new(dynamics, limits, options) };
    let planned = match problem.course() {
        Course::Path(path) => timer.time(&mut task, path).and_then(|(planner, motion)| {
            // With `k`, the transitions take a share of their legs, however far that is from the corners.
            let has_route = planner != Planner::Blend || options.k.is_none();
            let corridor = has_route.then(|| Arc::new(demands::through_waypoints(path, tolerance::PATH)));
            Ok((planner, task.on_route(planner, motion, corridor)?))
        }),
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
