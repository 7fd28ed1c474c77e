//! Tool paths: inverse kinematics, pivot's geometry, and then a timing like any other path's.

mod solution;

use std::sync::Arc;

use kinetempo_kinematics::Chain;
use kinetempo_pivot::{self as pivot, Pivot};

use crate::curves::{Curves, FITTING};
use crate::planners::Timer;
use crate::task::Task;
use crate::{Arm, Certified, Error, Follows, Planner, Quantity, ToolFault, ToolPath, ToolRoute, demands};
use solution::{Pulse, Solution};

/// The shares of the work that are done after the inverse kinematics, and after the knots.
const TRACED: f64 = 0.3;
const KNOTTED: f64 = 0.6;

/// Where a deviation is zero and the other is not, the fit gets this share of the tolerance, which inverse kinematics
/// leaves over.
const SPARE_TOLERANCE: f64 = 0.1;

/// A stop at each corner is also timed for up to so many.
const MOST_STOPS: usize = 50;

/// While the tip is not proven to keep its path, the joints are solved again with these shares of the tolerances, and
/// the curves are drawn with these of the deviations.
const TRIES: [(f64, f64); 4] = [(1.0, 1.0), (0.5, 0.997), (0.1, 0.98), (0.01, 0.9)];

pub(crate) fn plan(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    arm: &Arm,
    route: &ToolRoute,
) -> Result<(Planner, Certified), Error> {
    let chain = arm.chain().ok_or(kinetempo_problem::Error::NoGeometry)?;
    if let (Some(planner), Follows::Waypoints) = timer.asked(task) {
        return Err(Error::unsuitable(planner, "does not keep to a curve, so it cannot follow a tool path"));
    }
    let (corridor, warnings) = (demands::of_tool(chain, route, 0.0).map(Arc::new), task.warnings.len());
    let mut failure = None;
    for (of_tolerances, of_deviations) in TRIES {
        let (mut route, [position, rotation]) = (route.clone(), route.deviations());
        (route.max_deviation, route.max_rotation_deviation) =
            (of_deviations * position, Some(of_deviations * rotation));
        route.position_tolerance *= of_tolerances;
        route.rotation_tolerance *= of_tolerances;
        task.warnings.truncate(warnings);
        let (planner, motion) = fastest(task, timer, chain, &route).map_err(|error| failure.take().unwrap_or(error))?;
        match task.on_route(planner, motion, corridor.clone()) {
            Ok(motion) => return Ok((planner, motion)),
            Err(error) => failure = Some(error),
        }
        task.work.repairs += 1;
        task.watch = task.watch.part(1.0, 1.0);
    }
    Err(failure.expect("there is a try"))
}

/// The fastest motion on any of the curves that `route` allows.
fn fastest(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    chain: &Chain,
    route: &ToolRoute,
) -> Result<(Planner, Certified), Error> {
    let curves = curves(task, route)?;
    let along = |task: &mut Task<'_>, path: &ToolPath| {
        let mut route = route.clone();
        route.path = path.clone();
        let (solution, warnings) = Solution::new(chain, task.limits, &route, task.watch.part(0.0, TRACED))?;
        task.warnings.extend(warnings);
        time(task, timer, &solution, &route).map(Some)
    };
    task.best_of(&curves, |planned: &(Planner, Certified)| planned.1.duration(), along)
}

/// The route's own path, or with a deviation, the curves that are worth timing.
fn curves(task: &mut Task<'_>, route: &ToolRoute) -> Result<Curves<ToolPath>, Error> {
    let (path, [position, rotation]) = (&route.path, route.deviations());
    if position == 0.0 && rotation == 0.0 {
        return Ok(Curves::only(path.clone()));
    }
    let (watch, moving) = (task.watch.part(0.0, FITTING), task.at_rest().map(|rests| !rests));
    task.watch = task.watch.part(FITTING, 1.0);
    let rotation = if route.with_orientation { rotation } else { f64::MAX };
    // These name poses that the path must meet.
    let is_open =
        path.poses().len() > 2 && route.prescribed.is_empty() && route.branch_changes.is_empty() && !route.project;
    let [near, turned] = [(position, route.position_tolerance), (rotation, route.rotation_tolerance)]
        .map(|(deviation, tolerance)| deviation.max(SPARE_TOLERANCE * tolerance));
    let fitted = is_open.then(|| path.fitted(near, turned, moving, &|done| watch.tick(done).is_ok())).flatten();
    let (rounded, sharp) = (path.rounded_within(position, rotation)?, path.rounded_within(0.0, 0.0)?);
    let sharp = (sharp.knots() != rounded.knots()).then_some(sharp);
    let straightened = (is_open && moving == [false; 2]).then(|| path.straightened(near, turned)).flatten();
    let pieces = |path: &ToolPath| path.knots().len();
    Ok(Curves::among(rounded, fitted, sharp, MOST_STOPS, pieces).with_straightened(straightened, MOST_STOPS, pieces))
}

fn time(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    solution: &Solution<'_>,
    route: &ToolRoute,
) -> Result<(Planner, Certified), Error> {
    let (asked, follows) = timer.asked(task);
    let own_timing = asked == Some(Planner::Pivot);
    let (breaks, poses) = solution.breaks();
    let pulse = Pulse::new(task.watch.part(TRACED, KNOTTED), breaks[breaks.len() - 1]);
    task.watch = task.watch.part(KNOTTED, 1.0);
    let pivot = Pivot::new(task.limits)
        .with_dynamics(task.dynamics)
        .with_size(solution.size())
        .with_knots_for_timing(own_timing);
    let solve = |at: f64, values: &mut [f64]| {
        solution.solve(at, values);
        values[0] += pulse.beat(at);
    };
    let error = |at: f64, values: &[f64]| solution.error(at, values);
    let explain = |error: pivot::Error| match error {
        pivot::Error::CurvedSelfMotion(at) => solution.fault(at, ToolFault::CurvedSelfMotion),
        pivot::Error::OffPath(at) | pivot::Error::NoSolution(at) => solution.fault(at, ToolFault::Singular),
        error => error.into(),
    };
    let geometry = pivot.geometry(&breaks, &route.start, solve, error).map_err(explain)?;
    let geometry = match solution.poses_between_knots() {
        Some(poses) => geometry.with_waypoints_at(poses),
        None => geometry.with_waypoints(&poses)?,
    };

    if own_timing {
        if task.at_rest() != [true; 2] {
            return Err(Error::unsuitable(Planner::Pivot, "plans only from rest to rest"));
        }
        if !task.limits.is_limited(Quantity::Acceleration) && !task.limits.is_limited(Quantity::ToolAcceleration) {
            return Err(Error::unsuitable(
                Planner::Pivot,
                "times a path by its acceleration limits, and there are none",
            ));
        }
        return Ok((Planner::Pivot, task.prove_with_repairs(pivot.time(&geometry)?, task.watch)?));
    }
    if task.limits.smoothness_limit().is_some() || follows == Follows::SmoothCurve {
        return timer.time(task, &geometry.smooth_path(error).map_err(explain)?);
    }
    timer.time(task, geometry.path())
}
