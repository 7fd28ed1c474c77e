//! Tool paths: inverse kinematics, pivot's geometry, and then a timing like any other path's.

#[cfg(feature = "direct")]
mod spare;

use kinetempo_kinematics::Chain;
use kinetempo_pivot::Pivot;
use kinetempo_problem::Watch;
use kinetempo_toolpath::{Note, Solution, rooms, without_spin};

use crate::curves::{CLOSER, Curves, FITTING, wants_closer};
use crate::planners::Timer;
use crate::task::{Task, leaves_route};
use crate::{Arm, Certified, Error, Follows, Planner, Quantity, Redundancy, ToolPath, ToolRoute};

/// The shares of the work that are done after the inverse kinematics, and after the knots.
const TRACED: f64 = 0.3;
const KNOTTED: f64 = 0.6;

/// The share of the work that goes to the default motion, before a faster spare motion is looked for.
const CENTERED: f64 = 0.3;

/// A stop at each corner is also timed for up to so many.
const MOST_STOPS: usize = 50;

/// Under a limit on jerk, joints that only just keep the tolerances waver enough to cost a few percent. So the best curve
/// is solved again within this share of them, if it has up to so many knots and the tool cruises for under this share of
/// the time.
const FINER: f64 = 0.02;
const MOST_KNOTS_FOR_FINER: usize = 500;
const CRUISING: f64 = 0.85;

/// While a [closer](CLOSER) fit shortens the motion by this factor, one that is closer still is timed, up to so many.
const WORTH_CLOSER: f64 = 1.003;
const MOST_CLOSER: i32 = 4;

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
    if route.redundancy == Redundancy::Fastest && route.steers_joints() {
        let reason = "chooses the spare motion with redundancy = \"fastest\", so leave out `prescribe`, `change_branch_at` and `out_of_reach`";
        return Err(Error::unsuitable(Planner::Direct, reason));
    }
    let warnings = task.warnings.len();
    let (route, mut failure) = (without_spin(route), None);
    for (of_tolerances, of_deviations) in TRIES {
        let mut route = route.clone();
        let deviations = [&mut route.max_deviation]
            .into_iter()
            .chain(&mut route.max_rotation_deviation)
            .chain(&mut route.move_deviations);
        deviations.for_each(|deviation| *deviation *= of_deviations);
        route.position_tolerance *= of_tolerances;
        route.rotation_tolerance *= of_tolerances;
        task.warnings.truncate(warnings);
        match fastest(task, timer, chain, &route) {
            Err(Error::Unproven(rejection)) if leaves_route(&rejection) => failure = Some(rejection.into()),
            planned => return planned.map_err(|error| failure.unwrap_or(error)),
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
    let whole = task.watch;
    let share = if route.redundancy == Redundancy::Fastest { CENTERED } else { 1.0 };
    task.watch = whole.part(0.0, share);
    let ((curves, has_closer), mut best, mut gain) = (curves(task, route)?, (f64::INFINITY, None), 1.0);
    let along = |task: &mut Task<'_>, path: &ToolPath, of_tolerances: f64| {
        let mut route = route.clone();
        route.path = path.clone();
        route.position_tolerance *= of_tolerances;
        route.rotation_tolerance *= of_tolerances;
        let solution = Solution::new(chain, task.limits, &route, task.watch.part(0.0, TRACED))?;
        task.warnings.extend(solution.notes().iter().map(Note::to_string));
        time(task, timer, &solution)
    };
    let (warnings, duration) = (task.warnings.clone(), |planned: &(Planner, Certified)| planned.1.duration());
    let mut centered = task.best_of(&curves, duration, |task, path| {
        gain = 1.0;
        let planned = along(task, path, 1.0)?;
        gain = best.0 / planned.1.duration();
        if planned.1.duration() < best.0 {
            best = (planned.1.duration(), Some(path.clone()));
        }
        Ok(Some(planned))
    });
    task.watch = whole.part(share, share);
    // The duration along `path`, if that beats the best so far.
    let mut improves = |task: &mut Task<'_>, path: &ToolPath, of_tolerances: f64, to_beat: f64| {
        let kept = std::mem::replace(&mut task.warnings, warnings.clone());
        let Some(planned) = along(task, path, of_tolerances).ok().filter(|it| duration(it) < to_beat) else {
            task.warnings = kept;
            return None;
        };
        let own = duration(&planned);
        centered = Ok(planned);
        Some(own)
    };
    for times in 2..=MOST_CLOSER {
        let is_worth = has_closer && gain > WORTH_CLOSER;
        let Some(path) = is_worth.then(|| fitted(task, route, CLOSER.powi(times), task.watch)).flatten() else { break };
        let Some(own) = improves(task, &path, 1.0, best.0) else { break };
        (gain, best) = (best.0 / own, (own, Some(path)));
    }
    if let Some(path) = best.1.as_ref().filter(|path| may_waver(task, route, path, best.0)) {
        improves(task, path, FINER, best.0);
    }
    if route.redundancy == Redundancy::Centered || centered.as_ref().is_err_and(Error::is_bad_input) {
        return centered;
    }
    task.watch = whole.part(share, 1.0);
    let paths = best.1.map_or(curves.first, |path| vec![path]);
    #[cfg(feature = "direct")]
    return spare::improve(task, timer, chain, route, &paths, centered, &warnings);
    #[cfg(not(feature = "direct"))]
    Err(Error::unsuitable(
        Planner::Direct,
        "is needed for the fastest spare motion; turn on the Cargo feature `direct`",
    ))
}

/// Whether a motion along `path` of this `duration` may gain from [finer](FINER) joints.
fn may_waver(task: &Task<'_>, route: &ToolRoute, path: &ToolPath, duration: f64) -> bool {
    let cruising = path.travelled(path.length()) / task.limits.range(Quantity::ToolSpeed, 0).upper();
    task.limits.smoothness_limit().is_some()
        && path.knots().len() <= MOST_KNOTS_FOR_FINER
        && cruising < CRUISING * duration
        && FINER * route.position_tolerance.min(route.rotation_tolerance) >= 1e-9
}

/// The calmest curve within this `share` of the route's deviations.
fn fitted(task: &Task<'_>, route: &ToolRoute, share: f64, watch: Watch<'_>) -> Option<ToolPath> {
    let room: Vec<[f64; 2]> = rooms(route)[1].iter().map(|own| own.map(|part| share * part)).collect();
    route.path.fitted(&room, task.at_rest().map(|rests| !rests), &|done| watch.tick(done).is_ok())
}

/// The route's own path, or with a deviation, the curves that are worth timing; and whether the last is a closer fit.
fn curves(task: &mut Task<'_>, route: &ToolRoute) -> Result<(Curves<ToolPath>, bool), Error> {
    let (path, [deviations, room]) = (&route.path, rooms(route));
    if route.deviations() == [0.0; 2] {
        return Ok((Curves::only(path.clone()), false));
    }
    let watch = task.watch.part(0.0, FITTING);
    task.watch = task.watch.part(FITTING, 1.0);
    let is_open = path.poses().len() > 2 && !route.steers_joints();
    let (fit, pieces) = (|share: f64| fitted(task, route, share, watch), |path: &ToolPath| path.knots().len());
    let calmest = is_open.then(|| fit(1.0)).flatten();
    let closer = wants_closer(task, calmest.as_ref().map(pieces)).then(|| fit(CLOSER)).flatten();
    let (rounded, sharp) = (path.rounded_within(&deviations)?, path.rounded_within(&[[0.0; 2]])?);
    let sharp = (sharp.knots() != rounded.knots()).then_some(sharp);
    let straightened = (is_open && task.at_rest() == [true; 2]).then(|| path.straightened(&room)).flatten();
    let (curves, has_closer) = (Curves::among(rounded, calmest, sharp, MOST_STOPS, pieces), closer.is_some());
    Ok((curves.with_straightened(straightened, MOST_STOPS, pieces).with(closer), has_closer))
}

fn time(task: &mut Task<'_>, timer: &dyn Timer, solution: &Solution<'_>) -> Result<(Planner, Certified), Error> {
    let (asked, follows) = timer.asked(task);
    let own_timing = asked == Some(Planner::Pivot);
    let geometry = solution.geometry(own_timing, task.watch.part(TRACED, KNOTTED))?;
    task.watch = task.watch.part(KNOTTED, 1.0);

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
        let pivot = Pivot::new(task.limits).with_dynamics(task.dynamics);
        return Ok((Planner::Pivot, task.prove_with_repairs(pivot.time(&geometry)?, task.watch)?));
    }
    if task.limits.smoothness_limit().is_some() || follows == Follows::SmoothCurve {
        return timer.time(task, &solution.smooth_path(&geometry)?);
    }
    timer.time(task, geometry.path())
}
