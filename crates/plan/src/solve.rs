use std::ops::ControlFlow;

use kinetempo_certify::{Certified, Verdict};
use kinetempo_problem::{Method, Monitor, Planner, Problem, Progress, Trajectory, Watch};
use kinetempo_trajectory::Quantity;

use crate::attempt::{Outcome, Way};
use crate::error::Error;
use crate::motion::Motion;
use crate::planners::Timer;
use crate::repair::Work;
use crate::standing::{Planned, Standing};
use crate::task::Task;
use crate::warning::Warning;
use crate::{advice, contact, race, requirements};

/// The fastest motion that solves `problem`, with its proof.
///
/// # Errors
/// If the motion is impossible, the chosen planner cannot serve the problem, or nothing could be proven.
/// [`Error::diagnosis`] tells the cause, the joint, the limit and the place.
pub fn solve(problem: &Problem) -> Result<Motion, Error> {
    run(problem, None, Watch::default())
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
    run(problem, None, Monitor::new(&mut watch).watch())
}

/// Like [`solve`], with a planner of your own. Its draft is proven, and repaired where the proof fails.
///
/// # Errors
/// Those of `method`, and as [`solve`].
pub fn solve_with<M: Method>(problem: &Problem, method: &M) -> Result<Motion, Error>
where
    Error: From<M::Error>,
{
    run(problem, Some(method), Watch::default())
}

/// Proves or refutes that `trajectory`, from any source, solves `problem`: that it keeps the limits, follows the route,
/// has the states at the ends, keeps the mimic joints in step, and hits nothing in the arm's scene.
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

fn run(problem: &Problem, outside: Option<&dyn Timer>, watch: Watch<'_>) -> Result<Motion, Error> {
    let (task, mut work) = (Task::new(problem, outside)?, Work::default());
    let standing = race::run(&task, watch, &mut work);
    finished(standing, work).map_err(|error| if watch.is_cancelled() { Error::cancelled() } else { error })
}

/// The winner of the race, in the duration that is asked for, and with its warnings.
fn finished(standing: Standing<'_>, work: Work) -> Result<Motion, Error> {
    let Standing { task, attempts, best, error, .. } = standing;
    let error = error.map(|(_, error)| contact::placed(error, task));
    let Some((winner, Planned { motion, curve, mut warnings })) = best else {
        return Err(error.expect("the route's own curve or an open one is tried, and has a motion or an error"));
    };
    let planner =
        if task.is_direct() && attempts[winner].way != Way::Global { task.planner } else { attempts[winner].planner };
    let has_failed_to_fill =
        |it: &crate::attempt::Attempt| it.way.fills_the_duration() && matches!(it.outcome, Outcome::Failed(_));
    let mut certified =
        in_the_duration(task, planner, motion, error.filter(|_| attempts.iter().any(has_failed_to_fill)))?;
    #[cfg(feature = "pivot")]
    if attempts.iter().any(|attempt| attempt.outcome == Outcome::NoFreedom) {
        warnings.push(Warning::OfTheTool(kinetempo_toolpath::Note::NoSpareFreedom));
    }
    if planner == Planner::Outside {
        match requirements::of(task.problem, 0.0).prove(certified.trajectory().clone())?.proven() {
            Ok(whole) => certified = whole,
            Err(rejection) => warnings.push(Warning::OnlyLimits(rejection.worst().clone())),
        }
    } else {
        warnings.extend(on_the_job(task, planner, &certified));
    }
    let (problem, attempts) = (task.problem.clone(), (attempts, winner));
    let (notes, said) = Default::default();
    Ok(Motion { certified, problem, planner, work, attempts, notes, warnings: said, curve, script: None }
        .with_notes(warnings))
}

/// `motion`, slowed down as a whole if it is shorter than the duration that is asked for. A candidate that aimed at that
/// duration may have failed with an `error`.
fn in_the_duration(
    task: &Task<'_>,
    planner: Planner,
    motion: Certified,
    error: Option<Error>,
) -> Result<Certified, Error> {
    const MOVING: &str = "meets a `duration` by slowing down, which would change the speed at a moving end; that needs the direct planner, and a free path or a max_deviation";
    match task.options.duration.filter(|&duration| duration != motion.duration()) {
        None => Ok(motion),
        Some(duration) if duration < motion.duration() => Err(Error::TooShort { shortest: motion.duration() }),
        Some(_) if !task.is_from_rest_to_rest() => Err(error.unwrap_or_else(|| Error::unsuitable(planner, MOVING))),
        Some(duration) => Ok(task.required.prove(motion.lasting(duration)?)?.proven()?),
    }
}

/// What is doubtful in the job, now that `planner` has made `motion` of it.
fn on_the_job(task: &Task<'_>, planner: Planner, motion: &Certified) -> impl Iterator<Item = Warning> {
    let unused: Vec<&str> = task.options.keys().filter(|key| !planner.keys().contains(key)).collect();
    let deviation = motion.peaks().iter().find(|peak| peak.quantity == Quantity::Deviation);
    let by_fraction = deviation.filter(|_| planner == Planner::Blend && task.options.k.is_some());
    let warnings = [
        (!unused.is_empty()).then_some(Warning::UnusedKeys(planner, unused)),
        by_fraction.map(|peak| Warning::ByFraction(peak.amounts().0)),
        task.options.duration.map_or_else(|| advice::on_dense_points(task.problem, motion), |_| None),
    ];
    warnings.into_iter().flatten()
}
