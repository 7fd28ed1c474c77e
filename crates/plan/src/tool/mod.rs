//! Tool paths: inverse kinematics, pivot's geometry, and then a timing like any other path's.

mod distance;
mod solution;

use kinetempo_pivot::{self as pivot, Pivot};

use crate::planners::Timer;
use crate::task::Task;
use crate::{Arm, Certified, Error, Follows, Planner, Quantity, ToolFault, ToolRoute};
use distance::Extended;
use solution::{Pulse, Solution};

/// The shares of the work that are done after the inverse kinematics, and after the knots.
const TRACED: f64 = 0.3;
const KNOTTED: f64 = 0.6;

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
    let geometry = pivot.geometry(&breaks, &start, solve, error).map_err(explain)?.with_waypoints(&poses)?;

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
