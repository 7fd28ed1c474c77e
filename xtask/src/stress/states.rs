//! Moves from state to state, which start along an earlier optimal move and so often on a limit.

use anyhow::{Context, Result, bail, ensure};
use kinetempo::paths::EndState;
use kinetempo::{Limits, Motion, Options, Path, Quantity, Robot, Work};
use kinetempo_testing::{Draw, judge};
use serde::{Deserialize, Serialize};

use super::case::{Case, Route};

/// What is left of a fastest motion is itself the fastest, to this share of the whole.
const SAME: f64 = 1e-4;

/// A position, and the state there.
type End = (Vec<f64>, EndState);

/// What an earlier fastest move says of this one.
#[derive(Deserialize, Serialize)]
pub(super) struct Earlier {
    duration: f64,
    /// What was left of it, if this move is the rest of it.
    rest: Option<f64>,
    /// A position, velocity and acceleration along it.
    between: [Vec<f64>; 3],
}

pub(super) fn draw(seed: u64) -> Result<(Case, Earlier)> {
    let mut draw = Draw::new(seed);
    let (joints, is_round, is_smooth) = (draw.count(1, 7), draw.chance(0.3), draw.chance(0.8));
    let rounded = |value: f64| if is_round { (2.0 * value).round() / 2.0 } else { value };
    let (velocity, acceleration) = (draw.magnitude(0.1, 10.0), draw.magnitude(0.3, 100.0));
    let jerk = if is_smooth { acceleration * draw.magnitude(0.3, 1e3) } else { f64::INFINITY };
    let mut limits = Limits::new(joints);
    for (quantity, size) in
        [(Quantity::Velocity, velocity), (Quantity::Acceleration, acceleration), (Quantity::Jerk, jerk)]
    {
        limits = if is_round || size.is_infinite() {
            limits.with(quantity, size.ceil())?
        } else {
            draw.limit(limits, quantity, size)
        };
    }
    let scale = if is_round { 2.0 } else { draw.magnitude(1e-4, 5.0) };
    let resting =
        |draw: &mut Draw| (draw.vector(joints, scale).into_iter().map(rounded).collect(), EndState::default());
    let along = |draw: &mut Draw, motion: &Motion| {
        let breaks = motion.breaks();
        let time = if draw.chance(0.2) {
            breaks[draw.count(0, motion.pieces())]
        } else {
            draw.between(0.0, motion.duration())
        };
        let state = |order: usize| motion.derivative(order, time).collect::<Vec<f64>>();
        (time, (state(0), EndState { velocity: state(1), acceleration: if is_smooth { state(2) } else { Vec::new() } }))
    };

    let [first, second, third] = [(); 3].map(|()| resting(&mut draw));
    let earlier = planned(&limits, &first, &second)?;
    let (time, start) = along(&mut draw, &earlier);
    let target = match draw.count(0, 4) {
        0 => second.clone(),
        1 => (start.0.clone(), EndState::default()),
        2 => (third.0, along(&mut draw, &earlier).1.1),
        _ => third,
    };
    let (position, state) = along(&mut draw, &earlier).1;
    let rest = (target == second).then_some(earlier.duration() - time);
    let between = [position, state.velocity, state.acceleration];
    Ok((case(&limits, &start, &target)?, Earlier { duration: earlier.duration(), rest, between }))
}

pub(super) fn judge_case(case: &Case, earlier: &Earlier) -> Result<Work> {
    let (Route::Joints(path), limits) = (&case.route, &case.limits) else { bail!("the case has no waypoints") };
    let start = (path.waypoints().next().context("it has a start")?.to_vec(), case.options.start.clone());
    let target = (path.waypoints().next_back().context("it has an end")?.to_vec(), case.options.end.clone());
    let motion = planned(limits, &start, &target)?;
    let gained = earlier.rest.map_or(0.0, |rest| rest - motion.duration());
    ensure!(gained.abs() <= SAME * earlier.duration, "the rest of a motion is planned {gained:e} s shorter");
    // No other way, such as that through some state of another motion, is faster.
    let [position, velocity, acceleration] = earlier.between.clone();
    let between = (position, EndState { velocity, acceleration });
    let mut detour = 0.0;
    for (from, to) in [(&start, &between), (&between, &target)] {
        // It may end off its target by rounding, and making that good counts too.
        let leg = planned(limits, from, to)?;
        let misses = leg.derivative(0, leg.duration()).zip(&to.0).map(|(own, wanted)| (own - wanted).abs());
        let making_good = |(joint, miss): (usize, f64)| {
            let share = |quantity| limits.share(quantity, joint, miss).max(limits.share(quantity, joint, -miss));
            (32.0 * share(Quantity::Jerk)).cbrt().max(2.0 * share(Quantity::Acceleration).sqrt())
        };
        detour += leg.duration() + misses.enumerate().map(making_good).fold(0.0, f64::max);
    }
    ensure!(
        motion.duration() <= (1.0 + SAME) * detour + 1e-9,
        "it takes {} s, and a detour {detour} s",
        motion.duration()
    );
    Ok(motion.work())
}

fn case(limits: &Limits, from: &End, to: &End) -> Result<Case> {
    let mut options = Options::default();
    (options.start, options.end) = (from.1.clone(), to.1.clone());
    let route = Route::Joints(Path::free(&[&from.0, &to.0])?);
    Ok(Case { robot: Robot::with_joints(limits.joints()), limits: limits.clone(), options, route })
}

fn planned(limits: &Limits, from: &End, to: &End) -> Result<Motion> {
    let motion = case(limits, from, to)?.plan()?;
    let mut judgement = judge(&motion, limits, None, 8);
    // The ends are judged below, against the states that are asked for.
    judgement.ends = [0.0; 2];
    ensure!(judgement.is_safe(limits), "unsafe: {judgement:?}");
    let last = motion.pieces() - 1;
    for ((position, state), piece, elapsed) in [(from, 0, 0.0), (to, last, motion.duration() - motion.breaks()[last])] {
        for (order, wanted) in [position, &state.velocity, &state.acceleration].into_iter().enumerate() {
            let misses =
                motion.derivative_in(piece, order, elapsed).zip(wanted).map(|(own, wanted)| (own - wanted).abs());
            let miss = misses.fold(0.0, f64::max);
            ensure!(miss <= [1e-9, 1e-7, 1e-6][order], "derivative {order} misses an end by {miss:e}");
        }
    }
    Ok(motion)
}
