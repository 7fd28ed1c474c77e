//! Finding a candidate's motion on a tool path: inverse kinematics, a curve of the joints, and then a timing like any other.

use kinetempo_pivot::Pivot;
use kinetempo_problem::{Follows, Planner, ToolRoute, Watch};
use kinetempo_toolpath::Solution;
use kinetempo_toolpath::spare::{self, Attempt, Spare};
use kinetempo_trajectory::Quantity;

use crate::attempt::{Curve, Outcome, Way};
use crate::contact;
use crate::curves::Drawn;
use crate::error::Error;
use crate::repair::Prover;
use crate::standing::Standing;
use crate::task::Task;
use crate::warning::Warning;
use crate::ways::{Found, timed};

/// About the shares of the work that are done after the inverse kinematics or the search, and after the knots.
const SOLVED: f64 = 0.3;
const KNOTTED: f64 = 0.6;

/// [`Way::Finer`] joints keep this share of the tolerances, at which their wavering costs next to nothing. No solution is
/// finer than the second, in metres or radians.
const FINER: f64 = 0.02;
const FINEST: f64 = 1e-9;

/// While the tip is not proven to keep its path, the joints are solved again with these shares of the tolerances, and
/// the curve is drawn with these of the deviations. Samples miss little, so the first steps are small.
const REPAIRS: [(f64, f64); 3] = [(0.5, 0.997), (0.1, 0.98), (0.01, 0.9)];

/// Where the search for a spare motion starts from, until it has one. Beside another motion, only the first two are tried.
const STARTS: [Attempt; 6] = [
    Attempt { is_cautious: false, drift: 0 },
    Attempt { is_cautious: true, drift: 0 },
    Attempt { is_cautious: true, drift: 1 },
    Attempt { is_cautious: true, drift: -1 },
    Attempt { is_cautious: true, drift: 2 },
    Attempt { is_cautious: true, drift: -2 },
];

/// The motion of a `way` on the tool's `curve`.
pub(crate) fn of_tool(
    standing: &Standing<'_>,
    (curve, way): (Curve, Way),
    prover: &mut Prover<'_>,
    watch: Watch<'_>,
) -> Result<Found, Error> {
    let (Some(given), Some(Drawn::Tool(path))) = (&standing.curves.route, standing.curves.get(curve)) else {
        unreachable!("a candidate is admitted only if the route has its curve")
    };
    let finer = if way == Way::Finer { FINER } else { 1.0 };
    if finer * given.position_tolerance.min(given.rotation_tolerance) < FINEST {
        return Ok(Found::None(Outcome::Nothing));
    }
    let attempt = |route: ToolRoute, prover: &mut Prover<'_>, watch| match way {
        Way::Spare => with_spare_freedom(standing, &route, prover, watch),
        _ => centered(standing.task, &route, prover, watch),
    };
    let mut route = narrowed(given, finer, 1.0);
    route.path = path.clone();
    let mut found = attempt(route, prover, watch);
    // The room that the scene has left so far, and the shares of it that the proof of the route has.
    let (mut clear, mut shares) = (given.clone(), (1.0, 1.0));
    let (mut repairs, mut narrowings) = (REPAIRS.into_iter(), 0..contact::MOST_TOOL_NARROWINGS);
    while let Err(Error::Unproven(rejection)) = &found {
        if let Some(next) = rejection.leaves_route().then(|| repairs.next()).flatten() {
            shares = next;
        } else if rejection.touches()
            && curve != Curve::Sharp
            && standing.task.has_room()
            && narrowings.next().is_some()
        {
            contact::narrow_moves(&mut clear, rejection);
        } else {
            break;
        }
        let mut route = narrowed(&clear, finer * shares.0, shares.1);
        route.path = standing.curves.of_tool(&route, curve).unwrap_or_else(|| path.clone());
        prover.work.repairs += 1;
        found = match attempt(route, prover, watch.part(1.0, 1.0)) {
            Err(error) if !error.touches() && !rejection.touches() => found,
            next => next,
        };
    }
    found
}

/// `route` with these shares of its tolerances and of its deviations.
fn narrowed(route: &ToolRoute, of_tolerances: f64, of_deviations: f64) -> ToolRoute {
    let mut route = route.clone();
    let others = route.max_rotation_deviation.iter_mut().chain(&mut route.move_deviations);
    others.chain([&mut route.max_deviation]).for_each(|deviation| *deviation *= of_deviations);
    route.position_tolerance *= of_tolerances;
    route.rotation_tolerance *= of_tolerances;
    route
}

fn centered(task: &Task<'_>, route: &ToolRoute, prover: &mut Prover<'_>, watch: Watch<'_>) -> Result<Found, Error> {
    let chain = task.problem.arm().chain().ok_or(kinetempo_problem::Error::NoGeometry)?;
    along(task, &Solution::new(chain, task.limits, route, watch.part(0.0, SOLVED))?, prover, watch)
}

fn with_spare_freedom(
    standing: &Standing<'_>,
    route: &ToolRoute,
    prover: &mut Prover<'_>,
    watch: Watch<'_>,
) -> Result<Found, Error> {
    let Task { problem, limits, options, .. } = *standing.task;
    let chain = problem.arm().chain().ok_or(kinetempo_problem::Error::NoGeometry)?;
    let spare =
        Spare { chain, route, limits, dynamics: problem.arm().dynamics(), options, watch: watch.part(0.0, SOLVED) };
    let mut found = Ok(Found::None(Outcome::Nothing));
    for &start in &STARTS[..if standing.has_no_motion() { STARTS.len() } else { 2 }] {
        found = match spare.search(start)? {
            spare::Found::Guide(guide) => {
                along(standing.task, &Solution::guided(chain, limits, route, guide), prover, watch)
            }
            spare::Found::NoFreedom => Ok(Found::None(Outcome::NoFreedom)),
            spare::Found::Nothing => continue,
        };
        if found.is_ok() {
            break;
        }
    }
    found
}

/// The motion along the joints' curve of a `solution`.
fn along(task: &Task<'_>, solution: &Solution<'_>, prover: &mut Prover<'_>, watch: Watch<'_>) -> Result<Found, Error> {
    let is_lloyds = task.planner == Planner::Pivot;
    let geometry = solution.geometry(is_lloyds, watch.part(SOLVED, KNOTTED))?;
    let watch = watch.part(KNOTTED, 1.0);
    let mut found = if is_lloyds {
        check_for_lloyds_timing(task)?;
        let pivot = Pivot::new(task.limits).with_dynamics(task.problem.arm().dynamics());
        Found::of(prover.with_repairs(pivot.time(&geometry)?, false, watch)?, Some(geometry.path()))
    } else if task.limits.smoothness_limit().is_some() || task.follows() == Follows::SmoothCurve {
        timed(task, task.timer()?, &solution.smooth_path(&geometry)?, prover, watch)?
    } else {
        timed(task, task.timer()?, geometry.path(), prover, watch)?
    };
    if let Found::Motion(planned) = &mut found {
        planned.warnings.extend(solution.notes().into_iter().map(Warning::OfTheTool));
    }
    Ok(found)
}

fn check_for_lloyds_timing(task: &Task<'_>) -> Result<(), Error> {
    let is_kinematic =
        |quantity: Quantity| quantity == Quantity::Acceleration || Quantity::OF_THE_TOOL.contains(&quantity);
    if !task.is_from_rest_to_rest() {
        Err(Error::unsuitable(Planner::Pivot, "plans only from rest to rest"))
    } else if !task.limits.each().any(|limit| limit.measure.order() == 2 && is_kinematic(limit.quantity)) {
        Err(Error::unsuitable(Planner::Pivot, "times a path by its acceleration limits, and there are none"))
    } else {
        Ok(())
    }
}
