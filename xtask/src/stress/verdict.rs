//! Planning a case, and judging what comes back.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, ensure};
use kinetempo::io::Point;
use kinetempo::paths::Shape;
use kinetempo::{ControllerMotion, Error, Motion, Path, ToolRoute, Work};
use kinetempo_testing::{Knot, distance, distance_to_polyline, judge, rebuilt_peaks};

use super::case::{Case, Route};

/// Samples of the whole motion, besides the two ends and the middle of every piece.
const SAMPLES: usize = 200;

/// What merging waypoints and rounding may move a path by.
const SLACK: f64 = 1e-8;

/// The least time between a controller's points, in nanoseconds.
const SHORTEST_STEP: u128 = 25_000;

pub(super) enum Outcome {
    Safe(Work),
    RightlyRefused,
    Failed(String),
}

pub(super) fn of(case: &Case, controller: bool) -> Outcome {
    let Case { robot, limits, options, route } = case;
    let planned = catch_unwind(AssertUnwindSafe(|| match route {
        Route::Joints(path) => kinetempo::plan_with(robot, limits, path, options),
        Route::Tool { route, .. } => kinetempo::plan_tool_path(robot, limits, route, options),
    }));
    match (planned, route) {
        (Err(_), _) => Outcome::Failed("it panicked".to_owned()),
        (Ok(Err(Error::Tool { .. })), Route::Tool { may_be_refused: true, .. }) => Outcome::RightlyRefused,
        (Ok(Err(error)), _) => Outcome::Failed(format!("refused: {error}")),
        (Ok(Ok(motion)), _) => {
            let fitted = || if controller { fits_a_controller(case, &motion) } else { Ok(motion.work()) };
            examine(case, &motion)
                .and_then(|()| fitted())
                .map_or_else(|why| Outcome::Failed(why.to_string()), Outcome::Safe)
        }
    }
}

fn examine(case: &Case, motion: &Motion) -> Result<()> {
    let judgement = judge(motion, &case.limits, case.robot.dynamics(), SAMPLES);
    ensure!(judgement.is_safe(&case.limits), "unsafe: {judgement:?}");
    match &case.route {
        Route::Joints(path) => follows_waypoints(motion, path),
        Route::Tool { route, .. } => follows_tool_path(case, motion, route),
    }
}

/// The work, in which only the controller's slow-down counts as one, from 0.5% on.
fn fits_a_controller(case: &Case, motion: &Motion) -> Result<Work> {
    let fitted = ControllerMotion::new(&case.robot, motion)?;
    let (points, rebuilt) = (&fitted.message().points, fitted.rebuilt());
    let knots: Vec<Knot<'_>> = points
        .iter()
        .map(|it| (it.time_from_start.as_nanos(), [&it.positions[..], &it.velocities, &it.accelerations]))
        .collect();
    let peaks = rebuilt_peaks(&knots, &case.limits, case.robot.dynamics(), SAMPLES);
    ensure!(
        peaks.iter().all(|&peak| peak <= 1.0 + 1e-9),
        "rebuilt exactly and in 64 bits, it reaches {peaks:?} of a limit"
    );
    ensure!(knots.windows(2).all(|pair| pair[1].0 - pair[0].0 >= SHORTEST_STEP), "two points are too close");
    let ends = [&points[0], &points[points.len() - 1]];
    ensure!(
        ends.iter().flat_map(|end| end.velocities.iter().chain(&end.accelerations)).all(|&rate| rate == 0.0),
        "an end is not at rest"
    );
    let stretch = rebuilt.duration() / motion.duration();
    let off =
        |point: &Point| distance(&point.positions, &motion.at(point.time_from_start.as_secs_f64() / stretch).position);
    ensure!(points.iter().all(|point| off(point) <= 1e-3), "a point is off the planned curve");
    let mut work = motion.work();
    work.slowed_down = rebuilt.duration() > 1.005 * motion.duration();
    Ok(work)
}

fn positions(motion: &Motion, count: usize) -> impl Iterator<Item = Vec<f64>> {
    (0..=count).map(move |step| motion.derivative(0, motion.duration() * step as f64 / count as f64).collect())
}

fn follows_waypoints(motion: &Motion, path: &Path) -> Result<()> {
    let waypoints: Vec<Vec<f64>> = path.waypoints().map(<[f64]>::to_vec).collect();
    let deviation = if let Shape::Polyline { max_deviation, .. } = path.shape() { Some(max_deviation) } else { None };
    ensure!(motion.waypoint_times().len() == waypoints.len(), "it does not time every waypoint");
    for (index, (waypoint, &time)) in waypoints.iter().zip(motion.waypoint_times()).enumerate() {
        let miss = distance(waypoint, &motion.at(time).position);
        ensure!(miss <= deviation.unwrap_or(0.0) + SLACK, "it misses waypoint {index} by {miss:e}");
    }
    for (waypoint, end) in [&waypoints[0], &waypoints[waypoints.len() - 1]].into_iter().zip(positions(motion, 1)) {
        ensure!(distance(waypoint, &end) <= SLACK, "it starts or ends elsewhere");
    }
    let off = deviation.map_or(0.0, |deviation| {
        positions(motion, 60).map(|at| distance_to_polyline(&at, &waypoints) - deviation).fold(0.0, f64::max)
    });
    ensure!(off <= SLACK, "it passes the deviation by {off:e}");
    Ok(())
}

fn follows_tool_path(case: &Case, motion: &Motion, route: &ToolRoute) -> Result<()> {
    let (chain, path) = (case.robot.chain().expect("the robot has a chain"), &route.path);
    for (step, position) in positions(motion, 300).enumerate() {
        let tip = chain.forward(&position)?;
        let error = |parameter: f64| {
            let wanted = path.pose(parameter);
            let turn = if route.with_orientation { tip.rotation.angle_to(&wanted.rotation) } else { 0.0 };
            ((tip.translation.vector - wanted.translation.vector).norm() / route.position_tolerance)
                .max(turn / route.rotation_tolerance)
        };
        let on_leg = |leg: &[f64]| {
            let (low, _) = (0..50).fold((leg[0], leg[1]), |(low, high), _| {
                let third = (high - low) / 3.0;
                if error(low + third) < error(high - third) { (low, high - third) } else { (low + third, high) }
            });
            error(low)
        };
        let least = match step {
            0 => error(0.0),
            300 => error(path.length()),
            _ => path.knots().windows(2).map(on_leg).fold(error(0.0), f64::min),
        };
        ensure!(least <= 1.0, "the tool is off its path by {least:.3} tolerances");
    }
    Ok(())
}
