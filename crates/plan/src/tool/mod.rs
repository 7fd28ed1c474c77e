//! Tool paths: inverse kinematics, pivot's geometry, and then a timing like any other path's.

mod distance;
mod solution;
mod speed;

use kinetempo_kinematics::Chain;
use kinetempo_pivot::{self as pivot, Pivot};

use crate::curves::{Curves, FITTING};
use crate::planners::Timer;
use crate::task::Task;
use crate::{Arm, Certified, Error, Follows, Planner, Quantity, ToolFault, ToolPath, ToolRoute};
use distance::Extended;
use solution::{Pulse, Solution};

/// The shares of the work that are done after the inverse kinematics, and after the knots.
const TRACED: f64 = 0.3;
const KNOTTED: f64 = 0.6;

/// Where a deviation is zero and the other is not, the fit gets this share of the tolerance, which inverse kinematics
/// leaves over.
const SPARE_TOLERANCE: f64 = 0.1;

/// A stop at each corner is also timed for up to so many.
const MOST_STOPS: usize = 50;

/// Where the tip is found too fast, the joints are solved again with this share of the tolerance, and then with a
/// lower speed too, at most so often.
const FINER: f64 = 0.03;
const MOST_TRIES: usize = 5;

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
    let curves = curves(task, route)?;
    let along = |task: &mut Task<'_>, path: &ToolPath| {
        let mut route = route.clone();
        route.path = path.clone();
        within_tool_speed(task, timer, chain, route).map(Some)
    };
    task.best_of(&curves, |planned: &(Planner, Certified)| planned.1.duration(), along)
}

/// The route's own path, or with a deviation, its rounded corners and the calmest curve.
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
    Ok(Curves::among(rounded, fitted, sharp, MOST_STOPS, |path| path.knots().len()))
}

/// Plans `route`, and again with more care while its tip is found too fast.
fn within_tool_speed(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    chain: &Chain,
    mut route: ToolRoute,
) -> Result<(Planner, Certified), Error> {
    let (limit, warnings) = (route.tool_speed, task.warnings.len());
    for tries in 1.. {
        task.warnings.truncate(warnings);
        let planned = along(task, timer, chain, &route)?;
        let (time, peak) = if limit.is_finite() { speed::peak(chain, &planned.1) } else { (0.0, 0.0) };
        match tries {
            _ if peak <= limit => return Ok(planned),
            1 => route.position_tolerance = (FINER * route.position_tolerance).max(1e-9),
            MOST_TRIES => {
                let pose = planned.1.waypoint_times().partition_point(|&reached| reached <= time).saturating_sub(1);
                return Err(Error::Tool {
                    place: route.path.place(route.path.pose_parameters()[pose]),
                    fault: ToolFault::Singular,
                });
            }
            _ => route.tool_speed *= 0.999 * limit / peak,
        }
        task.work.repairs += 1;
    }
    unreachable!("the last try returns")
}

fn along(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    chain: &Chain,
    route: &ToolRoute,
) -> Result<(Planner, Certified), Error> {
    let (solution, warnings) = Solution::new(chain, task.limits, route, task.watch.part(0.0, TRACED))?;
    task.warnings.extend(warnings);
    match Extended::new(task, route)? {
        None => time(task, timer, &solution, route),
        Some(extended) => extended.plan(task, |task| time(task, timer, &solution, route)),
    }
}

/// Times the solution for a task that may have the distance travelled as one more joint.
fn time(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    solution: &Solution<'_>,
    route: &ToolRoute,
) -> Result<(Planner, Certified), Error> {
    let ((asked, follows), joints) = (timer.asked(task), route.start.len());
    let own_timing = asked == Some(Planner::Pivot);
    let (breaks, poses) = solution.breaks();
    let pulse = Pulse::new(task.watch.part(TRACED, KNOTTED), breaks[breaks.len() - 1]);
    task.watch = task.watch.part(KNOTTED, 1.0);
    let pivot = Pivot::new(task.limits)
        .with_dynamics(task.dynamics)
        .with_size(solution.size())
        .with_knots_for_timing(own_timing);
    let solve = |at: f64, values: &mut [f64]| {
        let (values, extra) = values.split_at_mut(joints);
        let parameter = solution.solve(at, values);
        values[0] += pulse.beat(at);
        extra.iter_mut().for_each(|distance| *distance = route.path.travelled(parameter));
    };
    let error = |at: f64, values: &[f64]| solution.error(at, &values[..joints], values.get(joints).copied());
    let explain = |error: pivot::Error| match error {
        pivot::Error::CurvedSelfMotion(at) => solution.fault(at, ToolFault::CurvedSelfMotion),
        pivot::Error::OffPath(at) | pivot::Error::NoSolution(at) => solution.fault(at, ToolFault::Singular),
        error => error.into(),
    };
    let start: Vec<f64> = route.start.iter().copied().chain([0.0]).take(task.limits.joints()).collect();
    let geometry = pivot.geometry(&breaks, &start, solve, error).map_err(explain)?;
    let geometry = match solution.poses_between_knots() {
        Some(poses) => geometry.with_waypoints_at(poses),
        None => geometry.with_waypoints(&poses)?,
    };

    if own_timing {
        if task.at_rest() != [true; 2] {
            return Err(Error::unsuitable(Planner::Pivot, "plans only from rest to rest"));
        }
        if !task.limits.is_limited(Quantity::Acceleration) {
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
