//! Whether a motion keeps to its route.

use anyhow::{Result, ensure};
use kinetempo::nalgebra::{DVector, Isometry3};
use kinetempo::paths::Shape;
use kinetempo::{Motion, Path, ToolRoute, Trajectory};
use kinetempo_testing::{distance, distance_to_polyline};

use super::case::{Case, Route};

/// What merging waypoints and rounding may move a path by.
const SLACK: f64 = 1e-8;

pub(super) fn keeps_to_route(case: &Case, motion: &Motion) -> Result<()> {
    match &case.route {
        Route::Joints(path) => follows_waypoints(motion, path),
        Route::Tool { route, .. } if route.path.knots().len() <= route.path.poses().len() => {
            stays_near_poses(case, motion, route)
        }
        Route::Tool { route, .. } => follows_tool_path(case, motion, route),
    }
}

/// The joints at the ends of so many even steps of time.
pub(super) fn positions(motion: &Trajectory, count: usize) -> Vec<Vec<f64>> {
    (0..=count).map(|step| motion.derivative(0, motion.duration() * step as f64 / count as f64).collect()).collect()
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
        positions(motion, 200).iter().map(|at| distance_to_polyline(at, &waypoints) - deviation).fold(0.0, f64::max)
    });
    ensure!(off <= SLACK, "it passes the deviation by {off:e}");
    Ok(())
}

fn follows_tool_path(case: &Case, motion: &Motion, route: &ToolRoute) -> Result<()> {
    let (chain, path) = (case.robot.chain().expect("the robot has a chain"), &route.path);
    for (step, position) in positions(motion, 300).into_iter().enumerate() {
        let tip = chain.forward(&position)?;
        let error = |parameter: f64| {
            let wanted = path.pose(parameter);
            ((tip.translation.vector - wanted.translation.vector).norm() / route.position_tolerance)
                .max(turn(route, &tip, &wanted) / route.rotation_tolerance)
        };
        let on_leg = |leg: &[f64]| error(least(leg[0], leg[1], error));
        let off = match step {
            0 => error(0.0),
            300 => error(path.length()),
            _ => path.knots().windows(2).map(on_leg).fold(error(0.0), f64::min),
        };
        ensure!(off <= 1.0, "the tool is off its path by {off:.3} tolerances");
    }
    Ok(())
}

/// The angle between two poses that counts.
fn turn(route: &ToolRoute, tip: &Isometry3<f64>, wanted: &Isometry3<f64>) -> f64 {
    match route.free_axis.map(|axis| [tip, wanted].map(|pose| pose.rotation * axis.into_inner())) {
        _ if !route.with_orientation => 0.0,
        Some([own, wanted]) => own.cross(&wanted).norm().atan2(own.dot(&wanted)),
        None => tip.rotation.angle_to(&wanted.rotation),
    }
}

/// For lines between poses, each with its own deviation and speed. Each sample is compared with the lines near it in time.
pub(super) fn stays_near_poses(case: &Case, motion: &Trajectory, route: &ToolRoute) -> Result<()> {
    let (chain, poses, times) =
        (case.robot.chain().expect("the robot has a chain"), route.path.poses(), motion.waypoint_times());
    let deviation = |line: usize| route.move_deviations.get(line).copied().unwrap_or(route.max_deviation);
    let share = |tip: &Isometry3<f64>, wanted: &Isometry3<f64>, position: f64| {
        let rotation = route.max_rotation_deviation.unwrap_or(position / 0.1);
        ((tip.translation.vector - wanted.translation.vector).norm() / (position + route.position_tolerance))
            .max(turn(route, tip, wanted) / (rotation + route.rotation_tolerance))
    };
    ensure!(times.len() == poses.len(), "it does not time every pose");
    for (index, (pose, &time)) in poses.iter().zip(times).enumerate() {
        let is_end = index == 0 || index + 1 == poses.len();
        let allowed = if is_end { 0.0 } else { deviation(index - 1).min(deviation(index)) };
        let miss = share(&chain.forward(&motion.at(time).position)?, pose, allowed);
        ensure!(miss <= 1.0, "it misses pose {index} by {miss:.4} of what is allowed");
    }
    for time in (0..=300).map(|step| motion.duration() * f64::from(step) / 300.0) {
        let (state, next) = (motion.at(time), times.partition_point(|&reached| reached <= time));
        let tip = chain.forward(&state.position)?;
        let on_line = |line: usize| {
            let off = |along: f64| share(&tip, &poses[line].lerp_slerp(&poses[line + 1], along), deviation(line));
            off(least(0.0, 1.0, off))
        };
        let off = (next.saturating_sub(2)..(poses.len() - 1).min(next + 1)).map(on_line).fold(f64::INFINITY, f64::min);
        ensure!(off <= 1.0 || poses.len() == 1, "at {time} s the tool is off its path by {off:.4} of what is allowed");
        let speed = (chain.jacobian(&state.position)?.rows(0, 3) * DVector::from_vec(state.velocity)).norm();
        let limit =
            route.move_speeds.get(next.saturating_sub(1)).map_or(route.tool_speed, |own| own.min(route.tool_speed));
        ensure!(speed <= limit * (1.0 + 1e-9), "at {time} s the tool reaches {speed} m/s, not {limit}");
    }
    Ok(())
}

/// Where `value`, which has one minimum from `low` to `high`, has it.
pub(super) fn least(low: f64, high: f64, value: impl Fn(f64) -> f64) -> f64 {
    let narrowed = |(low, high): (f64, f64), _| {
        let third = (high - low) / 3.0;
        if value(low + third) < value(high - third) { (low, high - third) } else { (low + third, high) }
    };
    (0..50).fold((low, high), narrowed).0
}
