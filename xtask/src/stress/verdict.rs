//! Planning a case, and judging what comes back.

use anyhow::{Result, anyhow, ensure};
use kinetempo::io::Point;
use kinetempo::paths::Shape;
use kinetempo::{
    Certifier, ControllerMotion, Error, Limits, Motion, Path, Planner, Quantity, Trajectory, Uncertainty, Work,
};
use kinetempo_testing::{Draw, Knot, distance, judge, rebuilt_peaks, tool_peaks};

use super::case::{Case, Route};
use super::tube;

/// Samples of the whole motion, besides the two ends and the middle of every piece.
const SAMPLES: usize = 200;

/// So many arms of an uncertain model are judged.
const ARMS: usize = 4;

/// What the planners' grids may cost.
const GRID: f64 = 1.01;

/// The least time between a controller's points, in nanoseconds.
const SHORTEST_STEP: u128 = 25_000;

/// The work that `case` took, or `None` if it was rightly refused.
pub(super) fn of(case: &Case, controller: bool) -> Result<Option<Work>> {
    let motion = match (case.plan(), &case.route) {
        (Err(Error::Tool { .. }), Route::Tool { leeway, .. }) if leeway.may_be_refused => return Ok(None),
        (planned, _) => planned.map_err(|error| anyhow!("refused: {error}"))?,
    };
    keeps_limits(case, &motion)?;
    tube::keeps_to_route(case, &motion)?;
    if case.options.at_rest() != [true; 2] {
        return Ok(Some(motion.work()));
    }
    let is_real = case.limits.linkage().is_some() || case.robot.dynamics().is_some_and(|model| model.is_uncertain());
    if is_real && matches!(motion.planner(), Planner::Reach | Planner::Smooth) {
        beats_slowing_down(case, &motion)?;
    }
    if motion.planner() == Planner::Direct {
        beats_the_fixed_curves(case, &motion)?;
    }
    if controller { fits_a_controller(case, &motion).map(Some) } else { Ok(Some(motion.work())) }
}

/// More freedom is never slower than the spline or the stops through the same points.
fn beats_the_fixed_curves(case: &Case, motion: &Motion) -> Result<()> {
    let Route::Joints(path) = &case.route else { return Ok(()) };
    let waypoints: Vec<&[f64]> = path.waypoints().collect();
    for shape in [if path.shape() == Shape::Free { Shape::Spline } else { path.shape() }, Shape::polyline(0.0)] {
        let Ok(fixed) = kinetempo::plan(&case.robot, &case.limits, &Path::new(&waypoints, shape)?) else { continue };
        let [own, other] = [motion, &fixed].map(|it| it.duration());
        ensure!(own <= other * (1.0 + 1e-9) + 1e-9, "it takes {own} s, and as {shape:?} {other} s");
    }
    Ok(())
}

pub(super) fn keeps_limits(case: &Case, motion: &Motion) -> Result<()> {
    keeps(case, motion, &case.limits, SAMPLES)
}

/// On the case's model, on some arms within it if it is uncertain, and at its tool.
pub(super) fn keeps(case: &Case, motion: &Trajectory, limits: &Limits, samples: usize) -> Result<()> {
    let (model, mut draw) = (case.robot.dynamics(), Draw::new(motion.pieces() as u64));
    let uncertain = model.filter(|model| *model.uncertainty() != Uncertainty::default());
    let arms: Vec<_> = (0..ARMS).filter_map(|_| Some(draw.arm_within(uncertain?))).collect();
    for arm in [model].into_iter().chain(arms.iter().map(Some)) {
        let mut judgement = judge(motion, limits, arm, samples);
        if case.options.at_rest() != [true; 2] {
            judgement.ends = misses_at_the_ends(case, motion);
        }
        ensure!(judgement.is_safe(limits), "unsafe: {judgement:?}");
    }
    keeps_tool_limits(case, motion, limits)
}

/// How far the speeds at the ends are from those asked for, and the largest acceleration at an end that rests.
fn misses_at_the_ends(case: &Case, motion: &Trajectory) -> [f64; 2] {
    let last = motion.pieces() - 1;
    let ends =
        [(0, 0.0, case.options.start_speed), (last, motion.duration() - motion.breaks()[last], case.options.end_speed)];
    ends.into_iter().fold([0.0; 2], |[speed, acceleration], (piece, elapsed, asked)| {
        let size = |order| motion.derivative_in(piece, order, elapsed).map(|it| it * it).sum::<f64>().sqrt();
        [speed.max((size(1) - asked).abs()), if asked == 0.0 { acceleration.max(size(2)) } else { acceleration }]
    })
}

fn keeps_tool_limits(case: &Case, motion: &Trajectory, limits: &Limits) -> Result<()> {
    let is_limited = Quantity::OF_THE_TOOL.iter().any(|&quantity| limits.is_limited(quantity));
    let Some(chain) = case.robot.chain().filter(|_| is_limited) else { return Ok(()) };
    for (&quantity, peak) in Quantity::OF_THE_TOOL.iter().zip(tool_peaks(motion, chain, SAMPLES)) {
        let share = peak / limits.range(quantity, 0).upper();
        ensure!(share <= 1.0 + 1e-8, "the {quantity} reaches {share} of its limit");
    }
    Ok(())
}

/// A motion for the model itself and a free tool, slowed down as a whole until it is proven, is one way to meet the case.
/// So a planner that keeps to the same curve and is optimal on it must do no worse.
fn beats_slowing_down(case: &Case, motion: &Motion) -> Result<()> {
    let Route::Joints(path) = &case.route else { return Ok(()) };
    let robot = case.robot.clone().with_uncertainty(Uncertainty::default())?;
    let limits = Quantity::OF_THE_TOOL.iter().fold(case.limits.clone(), |limits, &quantity| limits.without(quantity));
    let plain = kinetempo::plan_with(&robot, &limits, path, &case.options)?.into_certified().into_trajectory();
    let slowed = match Certifier::new(&case.limits).with_dynamics(case.robot.dynamics()).certify(plain)?.proven() {
        Ok(certified) => Some(certified),
        Err(rejection) => kinetempo::slow_down(&case.robot, &case.limits, &rejection, &case.options)?,
    };
    let [own, other] = [motion.duration(), slowed.map_or(f64::INFINITY, |it| it.duration())];
    ensure!(own <= other * GRID, "it takes {own} s, and the plain motion slowed down {other} s");
    Ok(())
}

pub(super) fn knots(points: &[Point]) -> Vec<Knot<'_>> {
    points
        .iter()
        .map(|it| (it.time_from_start.as_nanos(), [&it.positions[..], &it.velocities, &it.accelerations]))
        .collect()
}

/// The curve through the points keeps the limits in exact arithmetic, and `with_rounding` in a controller's too.
pub(super) fn keeps_limits_as_rebuilt(case: &Case, fitted: &ControllerMotion, with_rounding: bool) -> Result<()> {
    let points = &fitted.message().points;
    let knots = knots(points);
    let peaks = rebuilt_peaks(&knots, &case.limits, case.robot.dynamics(), SAMPLES);
    ensure!(
        peaks[..=usize::from(with_rounding)].iter().all(|&peak| peak <= 1.0 + 1e-9),
        "rebuilt exactly and in 64 bits, it reaches {peaks:?} of a limit"
    );
    keeps_tool_limits(case, fitted.rebuilt(), fitted.rebuilt().limits())?;
    ensure!(knots.windows(2).all(|pair| pair[1].0 - pair[0].0 >= SHORTEST_STEP), "two points are too close");
    let ends = [&points[0], &points[points.len() - 1]];
    ensure!(
        ends.iter().flat_map(|end| end.velocities.iter().chain(&end.accelerations)).all(|&rate| rate == 0.0),
        "an end is not at rest"
    );
    Ok(())
}

/// The work, in which only the controller's slow-down counts as one, from 0.5% on.
fn fits_a_controller(case: &Case, motion: &Motion) -> Result<Work> {
    let fitted = ControllerMotion::new(&case.robot, motion)?;
    let (points, rebuilt) = (&fitted.message().points, fitted.rebuilt());
    keeps_limits_as_rebuilt(case, &fitted, true)?;
    // A point's time is about in proportion to the planned one, and is further off where the motion stops on a grid.
    let (stretch, duration) = (rebuilt.duration() / motion.duration(), motion.duration());
    // The breaks are among the samples, so that a reversal does not hide between two.
    let mut samples: Vec<f64> = (0..2000).map(|step| duration * f64::from(step) / 2000.0).collect();
    samples.extend(motion.breaks());
    samples.sort_by(f64::total_cmp);
    let is_near = |point: &Point| {
        let off = |time: f64| distance(&point.positions, &motion.at(time).position);
        let near_a_sample = |ends: &[f64]| {
            let (from, to) = (ends[0], ends[1]);
            off(from) <= 1e-3 + 2.0 * distance(&motion.at(from).position, &motion.at(to).position)
                && off(tube::least(from, to, off)) <= 1e-3
        };
        off(point.time_from_start.as_secs_f64() / stretch) <= 1e-3 || samples.windows(2).any(near_a_sample)
    };
    ensure!(points.iter().all(is_near), "a point is off the planned curve");
    let mut work = motion.work();
    work.slowed_down = rebuilt.duration() > 1.005 * motion.duration();
    Ok(work)
}
