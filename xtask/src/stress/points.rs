//! Ordinary motions of an arm, written with few points, on a period, or with few decimals.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use kinetempo::io::Point;
use kinetempo::nalgebra::{Translation3, Vector3};
use kinetempo::{ControllerMotion, Motion, Options, Path, PointFormat, Quantity, Robot, Work};
use kinetempo_testing::{Draw, distance, distance_to_polyline};
use serde::{Deserialize, Serialize};

use super::case::{Case, Route, within_extremes};
use super::{tube, verdict};
use crate::puma;

/// What the format may cost: this share of the duration, and so many of its steps for each waypoint.
const SLOWER: f64 = 0.02;
const STEPS: f64 = 3.0;

/// A [`PointFormat`] that can be stored.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(super) struct Format {
    pub(super) max_points: Option<usize>,
    pub(super) milliseconds: Option<u64>,
    pub(super) decimals: Option<u8>,
    pub(super) table: bool,
}

impl Format {
    pub(super) fn asked(self) -> PointFormat {
        let mut format = PointFormat::default();
        format.max_points = self.max_points;
        format.period = self.milliseconds.map(Duration::from_millis);
        format.decimals = self.decimals;
        format.table = self.table;
        format
    }
}

pub(super) fn draw(seed: u64) -> Result<(Case, Format)> {
    let mut draw = Draw::new(seed);
    let case = case(&mut draw)?;
    let format = format(&mut draw, &case);
    Ok((case, format))
}

pub(super) fn judge(case: &Case, format: Format) -> Result<Work> {
    let (motion, format) = (case.plan()?, format.asked());
    let fitted = ControllerMotion::with_format(&case.robot, &motion, &format).with_context(|| format!("{format:?}"))?;
    let (points, rebuilt) = (&fitted.message().points, fitted.rebuilt());
    verdict::keeps_limits_as_rebuilt(case, &fitted, !format.table)?;

    has_format(points, &format)?;
    match &case.route {
        Route::Tool { route, .. } => tube::stays_near_poses(case, rebuilt, route)?,
        Route::Joints(path) => keeps_near(&motion, &fitted, path)?,
    }
    let (own, planned) = (rebuilt.duration(), motion.duration());
    let allowed = planned * (1.0 + SLOWER) + STEPS * grid_step(&format) * (motion.waypoint_times().len() - 1) as f64;
    ensure!(own <= allowed, "{format:?}: {} points take {own:.4} s, not {planned:.4} s", points.len());
    let mut work = motion.work();
    work.slowed_down = own > (1.0 + SLOWER) * planned;
    Ok(work)
}

pub(super) fn has_format(points: &[Point], format: &PointFormat) -> Result<()> {
    ensure!(format.max_points.is_none_or(|most| points.len() <= most), "{} points", points.len());
    for (index, point) in (0..).zip(points) {
        let time = point.time_from_start;
        let is_on = |period: Duration| {
            if format.table { time == period * index } else { time.as_nanos() % period.as_nanos() == 0 }
        };
        ensure!(format.period.is_none_or(is_on), "{time:?} is off the period");
        for value in point.positions.iter().chain(&point.velocities).chain(&point.accelerations) {
            let decimals = value.to_string().split_once('.').map_or(0, |parts| parts.1.len());
            ensure!(format.decimals.is_none_or(|most| decimals <= most.into()), "{value} has too many decimals");
        }
    }
    Ok(())
}

/// The step of the grid on which points are found, in seconds. Rounding under a jerk limit takes steps of about 20 ms.
pub(super) fn grid_step(format: &PointFormat) -> f64 {
    format.period.unwrap_or_default().as_secs_f64().max(if format.decimals.is_some() { 0.02 } else { 0.002 })
}

/// Within the polyline's deviation, and unless it was planned again, within 10⁻³ of the planned curve.
fn keeps_near(motion: &Motion, fitted: &ControllerMotion, path: &Path) -> Result<()> {
    let (own, planned) = (tube::positions(fitted.rebuilt(), 150), tube::positions(motion, 3000));
    let furthest = |corners: &[Vec<f64>]| own.iter().map(|at| distance_to_polyline(at, corners)).fold(0.0, f64::max);
    ensure!(
        fitted.is_replanned() || furthest(&planned) <= 1e-3,
        "it is {:e} off the planned curve",
        furthest(&planned)
    );
    ensure!(
        distance(&own[0], &planned[0]).max(distance(&own[150], &planned[3000])) <= 1e-4,
        "it starts or ends elsewhere"
    );
    if let kinetempo::paths::Shape::Polyline { max_deviation, .. } = path.shape() {
        let off = furthest(&path.waypoints().map(<[f64]>::to_vec).collect::<Vec<_>>());
        ensure!(off <= if max_deviation > 0.0 { max_deviation + 1e-6 } else { 1e-4 }, "it is {off:e} off the polyline");
    }
    Ok(())
}

fn case(draw: &mut Draw) -> Result<Case> {
    let robot = Robot::puma560();
    let (velocity, acceleration) = (draw.one_of(&[0.5, 1.0, 3.0]), draw.one_of(&[2.0, 8.0, 20.0]));
    let jerk = acceleration * draw.one_of(&[10.0, 50.0, 500.0, f64::INFINITY, f64::INFINITY, f64::INFINITY]);
    let (deviation, count) = (draw.one_of(&[0.0, 0.002, 0.02]), draw.count(2, 6));
    let mut limits = robot.limits().with_velocity(velocity)?.with_acceleration(acceleration)?.with_jerk(jerk)?;
    limits = if draw.chance(0.6) { limits.without(Quantity::Torque) } else { limits };
    let mut waypoints = draw.waypoints(count, 6, 1.0);
    waypoints.iter_mut().flatten().for_each(|value| *value = (*value * 100.0).round() / 100.0);
    let route = match draw.count(0, 5) {
        0 | 1 => Route::Joints(Path::spline(&waypoints)?),
        2 => Route::Joints(Path::free(&waypoints)?),
        3 | 4 => {
            limits =
                if draw.chance(0.3) { within_extremes(limits, waypoints.iter().map(Vec::as_slice)) } else { limits };
            Route::Joints(Path::polyline(&waypoints, deviation)?)
        }
        _ => {
            let first = puma::first_pose();
            let shifted = |row: &Vec<f64>| Translation3::from(Vector3::from_column_slice(&row[..3]) * 0.1) * first;
            let mut route = puma::lines([first].into_iter().chain(waypoints[1..].iter().map(shifted)))?;
            (route.max_deviation, route.tool_speed) = (0.2 * deviation, 0.25);
            Route::tool(route)
        }
    };
    Ok(Case { robot, limits, options: Options::default(), route })
}

/// One, two or all three of the demands; or a table on a period.
pub(super) fn format(draw: &mut Draw, case: &Case) -> Format {
    let kinds = draw.count(0, 7);
    // A tolerance of 10 µm is too near to the sixth decimal, and to what a step of 8 ms cuts off a bend.
    let is_tight = matches!(&case.route, Route::Tool { route, .. } if route.max_deviation == 0.0);
    let (longest, decimals) = if is_tight { (4, 8) } else { (8, 6) };
    let period = [1, 2, 4, longest][draw.count(0, 3)];
    Format {
        max_points: (kinds & 1 != 0).then_some(200),
        milliseconds: (kinds & 2 != 0 || kinds == 0).then_some(period),
        decimals: (kinds & 4 != 0).then_some(decimals),
        table: kinds == 0,
    }
}
