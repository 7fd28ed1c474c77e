//! Tool paths: inverse kinematics, pivot's geometry, and then a timing like any other path's.

mod distance;
mod solution;

use crate::io::ToolRoute;
use crate::kinematics::Chain;
use crate::pivot::{self, Pivot};
use crate::task::Task;
use crate::{Error, Motion, Planner, Quantity, ToolFault, constraints, planners};
use distance::Extended;
use solution::Solution;

/// The tolerances that can be met, in metres and in radians.
const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-9..=f64::INFINITY;

pub(crate) fn plan(task: &mut Task<'_>, chain: Option<&Chain>, route: &ToolRoute) -> Result<Motion, Error> {
    let planner = task.options.planner;
    let chain =
        chain.ok_or_else(|| Error::unsuitable(Planner::Pivot, "needs the robot's geometry to follow a tool path"))?;
    task.limits.check_fit(chain.joints().len(), task.dynamics.map(|model| model.joints()))?;
    check(route, chain)?;
    if let Some(planner @ (Planner::Via | Planner::Blend | Planner::Proximate)) = planner {
        return Err(Error::unsuitable(planner, "does not keep to a curve, so it cannot follow a tool path"));
    }
    let (solution, warnings) = Solution::new(chain, task.limits, route)?;
    let motion = match Extended::new(task, route)? {
        None => time(task, &solution, route)?,
        Some(extended) => extended.plan(task, |task| time(task, &solution, route))?,
    };
    Ok(Motion { warnings, ..motion })
}

fn check(route: &ToolRoute, chain: &Chain) -> Result<(), constraints::Error> {
    let (poses, joints) = (route.path.poses().len(), chain.joints().len());
    let options = [
        (
            "tolerance of the tool path",
            TOLERANCES.contains(&route.position_tolerance) && TOLERANCES.contains(&route.rotation_tolerance),
        ),
        ("start of the tool path", route.start.len() == joints && route.start.iter().all(|value| value.is_finite())),
        (
            "list of prescribed joints",
            route.prescribed.iter().all(|(joint, values)| *joint < joints && values.len() == poses),
        ),
        ("list of branch changes", route.branch_changes.iter().all(|&pose| pose < poses)),
    ];
    options.into_iter().find(|(_, valid)| !valid).map_or(Ok(()), |(name, _)| Err(constraints::Error::BadOption(name)))
}

/// Times the solution for a task that may have the distance travelled as one more joint.
fn time(task: &mut Task<'_>, solution: &Solution<'_>, route: &ToolRoute) -> Result<Motion, Error> {
    let (own_timing, joints) = (task.options.planner == Some(Planner::Pivot), route.start.len());
    let pivot = Pivot::new(task.limits)
        .with_dynamics(task.dynamics)
        .with_size(solution.size())
        .with_knots_for_timing(own_timing);
    let solve = |at: f64, values: &mut [f64]| {
        let (values, extra) = values.split_at_mut(joints);
        let parameter = solution.solve(at, values);
        extra.iter_mut().for_each(|distance| *distance = route.path.travelled(parameter));
    };
    let error = |at: f64, values: &[f64]| solution.error(at, &values[..joints], values.get(joints).copied());
    let explain = |error: pivot::Error| match error {
        pivot::Error::CurvedSelfMotion(at) => solution.fault(at, ToolFault::CurvedSelfMotion),
        pivot::Error::OffPath(at) | pivot::Error::NoSolution(at) => solution.fault(at, ToolFault::Singular),
        error => error.into(),
    };
    let (breaks, poses) = solution.breaks();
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
        let profile = pivot.time(&geometry)?;
        let certified = task.prove_with_repairs(
            profile,
            |profile| Ok(profile.trajectory()?),
            |profile, excesses| Ok(profile.tightened(excesses)?),
        )?;
        return Ok(Motion { certified, planner: Planner::Pivot, work: task.work, warnings: Vec::new() });
    }
    if task.limits.smoothness_limit().is_some() || task.options.planner == Some(Planner::Smooth) {
        return planners::run(task, &geometry.smooth_path(error).map_err(explain)?);
    }
    planners::run(task, geometry.path())
}
