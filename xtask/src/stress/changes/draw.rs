//! Drawing a small case, and changes that it can make by construction.

use anyhow::{Context, Result};
use kinetempo::nalgebra::{Translation3, Vector3};
use kinetempo::paths::Shape;
use kinetempo::{Arm, Limits, Options, Path, Planner, Quantity, Robot, ToolPath, ToolRoute};
use kinetempo_testing::{Draw, distance};

use super::{Chain, Change, NewLimits, When};
use crate::stress::Judge;
use crate::stress::case::{Case, Route};
use crate::stress::points::{self, Format};

/// Waypoints in joint space lie within so many rad or m of zero.
const SIZE: f64 = 1.0;

/// A limit on torque is at least this many times what holds the arm, so that a new one may be lower.
const TORQUE_ROOM: f64 = 1.5;

pub(in crate::stress) fn draw(seed: u64) -> Result<(Case, Judge)> {
    let mut draw = Draw::new(seed);
    let is_round = draw.chance(0.5);
    let case = if draw.chance(0.15) { tool_case(&mut draw, is_round)? } else { joint_case(&mut draw, is_round)? };
    let changes = (0..draw.count(1, 4)).map(|index| (when(&mut draw, index), change(&mut draw, &case))).collect();
    let format = if draw.chance(0.5) { points::format(&mut draw, &case) } else { Format::default() };
    // A table's rows are not rebuilt by a controller.
    let format = Format { table: false, ..format };
    Ok((case, Judge::Changes(Chain { format, checks_plan: draw.chance(0.3), changes })))
}

fn joint_case(draw: &mut Draw, is_round: bool) -> Result<Case> {
    use Planner::{Blend, Direct, Proximate, Reach, Scaling, Smooth, Via};
    let named = draw.one_of(&[Reach, Reach, Smooth, Scaling, Scaling, Blend, Blend, Proximate, Proximate, Via, Direct]);
    let mut options = Options::default();
    options.planner = draw.chance(0.45).then_some(named);
    options.max_evaluations = (options.planner == Some(Via)).then_some(300);
    let polyline = Shape::polyline(draw.one_of(&[0.0, 0.002, 0.02, 0.1]));
    let shape = match options.planner {
        Some(Via | Proximate) => Shape::Free,
        Some(Direct) => draw.one_of(&[Shape::Free, polyline]),
        Some(Blend) => polyline,
        Some(_) => draw.one_of(&[Shape::Spline, polyline]),
        None => draw.one_of(&[Shape::Spline, Shape::Spline, polyline, polyline, Shape::Free]),
    };
    let has_jerk = match options.planner {
        Some(Reach | Blend | Proximate) => false,
        planner => planner == Some(Smooth) || draw.chance(0.1),
    };

    let joints = draw.one_of(&[1, 1, 2, 2, 2, 2, 3, 3]);
    let (robot, limits) = robot(draw, joints, has_jerk)?;
    let mut limits = with_rates(draw, limits, is_round, has_jerk)?;
    let count = draw.one_of(&[2, 2, 3, 3, 4]);
    let waypoints = waypoints(draw, &robot, count, is_round);
    if let Some(chain) = robot.chain().filter(|_| draw.chance(0.4)) {
        limits = limits.with_tool_speed(chain, draw.one_of(&[0.25, 0.5]))?;
    }
    let mut case = Case { robot, limits, options, route: Route::Joints(Path::new(&waypoints, shape)?) };

    let is_trapezoid = case.options.planner == Some(Scaling) && has_jerk;
    let may_move = !is_trapezoid && case.options.planner != Some(Blend) && !case.limits.is_limited(Quantity::Torque);
    if may_move && draw.chance(0.25) {
        move_ends(draw, &mut case, &waypoints);
    } else if shape != Shape::Spline && case.robot.driven_joints().len() == joints && draw.chance(0.2) {
        // Round waypoints lie on these limits now and then, where only `direct` is sure to find a free curve.
        let is_sure = shape != Shape::Free || matches!(case.options.planner, None | Some(Direct));
        case.limits = if is_sure { case.limits.with_position(-SIZE, SIZE)? } else { case.limits };
    }
    Ok(case)
}

/// Joints alone, a chain, one with a mimic joint, or a model with limits on its torques, which hold it anywhere near.
fn robot(draw: &mut Draw, joints: usize, has_jerk: bool) -> Result<(Robot, Limits)> {
    let robot: Robot = match draw.count(0, 19) {
        0 | 1 => {
            let model = draw.robot(joints);
            let model = if draw.chance(0.3) { draw.uncertain(model) } else { model };
            let places = draw.waypoints(60, joints, 2.5 * SIZE);
            let mut limits = draw.torque_limits(&model, places);
            let torques: Vec<f64> = limits.iter().map(|limit| TORQUE_ROOM * limit.2.upper()).collect();
            if has_jerk && draw.chance(0.3) {
                limits = limits.with_torque_rate(torques.iter().map(|torque| 10.0 * torque).collect::<Vec<_>>())?;
            }
            return Ok((model.into(), limits.with_torque(torques)?));
        }
        2 | 3 if joints > 1 => {
            let factor = draw.one_of(&[-1.0, 0.5, 2.0]);
            Arm::from(draw.chain(joints)).with_coupling(joints - 1, 0, factor, draw.one_of(&[0.0, 0.25]))?.into()
        }
        4 | 5 => draw.chain(joints).into(),
        _ => Robot::with_joints(joints),
    };
    let limits = robot.limits();
    Ok((robot, limits))
}

fn with_rates(draw: &mut Draw, mut limits: Limits, is_round: bool, has_jerk: bool) -> Result<Limits> {
    let velocity = draw.one_of(&[0.5, 1.0, 2.0]);
    let acceleration = draw.one_of(&[2.0, 4.0, 10.0]);
    let jerk = has_jerk.then(|| (Quantity::Jerk, acceleration * draw.one_of(&[5.0, 20.0, 100.0])));
    for (quantity, size) in
        [(Quantity::Velocity, velocity), (Quantity::Acceleration, acceleration)].into_iter().chain(jerk)
    {
        limits = if is_round { limits.with(quantity, size)? } else { draw.limit(limits, quantity, size) };
    }
    Ok(limits)
}

fn waypoints(draw: &mut Draw, robot: &Robot, count: usize, is_round: bool) -> Vec<Vec<f64>> {
    let mut rows = draw.waypoints(count, robot.axes().len(), SIZE);
    for row in &mut rows {
        row.iter_mut().filter(|_| is_round).for_each(|value| *value = (*value * 4.0).round() / 4.0);
        for coupling in Arm::from(robot).couplings() {
            row[coupling.follower] = coupling.factor * row[coupling.leader] + coupling.offset;
        }
    }
    rows
}

/// On a line, an end may be as fast as the middle, and so exactly on the velocity limit if the arm cruises there.
fn move_ends(draw: &mut Draw, case: &mut Case, waypoints: &[Vec<f64>]) {
    let is_line = waypoints.len() == 2 && case.robot.chain().is_none();
    if !is_line || !matches!(case.options.planner, None | Some(Planner::Reach | Planner::Smooth | Planner::Direct)) {
        return case.move_ends(draw);
    }
    let length = distance(&waypoints[0], &waypoints[1]);
    let along = |quantity| {
        let of_joint = |joint: usize| {
            let range = case.limits.range(quantity, joint);
            range.upper().min(-range.lower()) * length / (waypoints[1][joint] - waypoints[0][joint]).abs()
        };
        (0..case.limits.joints()).map(of_joint).fold(f64::INFINITY, f64::min)
    };
    let [velocity, acceleration, jerk] = [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk].map(along);
    // Braking from a speed v takes a way of at most v·(v/a + a/j)/2.
    let mut speeds = (0..20).map(|halvings| velocity * 0.5_f64.powi(halvings));
    let speed = speeds.find(|speed| speed * (speed / acceleration + acceleration / jerk) <= length).unwrap_or(0.0);
    (case.options.start_speed, case.options.end_speed) =
        draw.one_of(&[(speed, 0.0), (speed, 0.0), (0.0, speed), (speed, speed)]);
}

/// A few short lines of the two-link arm or of the PUMA, far from any singularity.
fn tool_case(draw: &mut Draw, is_round: bool) -> Result<Case> {
    let is_puma = draw.chance(0.15);
    let robot = if is_puma { Robot::puma560() } else { Robot::two_link() };
    let start = if is_puma { vec![0.0, -0.9, 3.2, 0.0, 0.8, 0.0] } else { vec![0.25, 1.5] };
    let first = robot.chain().context("the robot has a chain")?.forward(&start)?;
    let moves = draw.count(1, 3);
    let mut near = |_| {
        let shift = draw.vector(3, 0.1);
        Translation3::from(Vector3::new(shift[0], shift[1], if is_puma { shift[2] } else { 0.0 })) * first
    };
    let poses: Vec<_> = [first].into_iter().chain((0..moves).map(&mut near)).collect();
    let mut route = ToolRoute::new(ToolPath::lines(&poses)?, start);
    route.with_orientation = is_puma;
    let mut options = Options::default();
    options.planner = draw.chance(0.2).then_some(Planner::Pivot);
    if options.planner.is_none() {
        route.tool_speed = draw.one_of(&[0.1, 0.25, f64::INFINITY]);
        route.tool_acceleration = if draw.chance(0.15) { 1.0 } else { f64::INFINITY };
        route.max_deviation = draw.one_of(&[0.0, 0.0, 0.002]);
        if draw.chance(0.5) {
            route.move_speeds = (0..moves).map(|_| draw.one_of(&[0.05, 0.1, 0.2, f64::INFINITY])).collect();
        }
    }
    let has_jerk = options.planner.is_none() && draw.chance(0.1);
    let limits = with_rates(draw, Limits::for_axes(robot.axes().to_vec()), is_round, has_jerk)?;
    Ok(Case { robot, limits, options, route: Route::tool(route) })
}

/// The time of the change with this `index`.
fn when(draw: &mut Draw, index: usize) -> When {
    let share = draw.between(0.0, 1.0);
    match draw.count(0, if index == 0 { 11 } else { 19 }) {
        0 => When::Share(0.0),
        1 => When::AfterEnd(draw.one_of(&[0.0, 0.5, share])),
        2 | 3 => When::Break(share),
        4 => When::Waypoint(share),
        5 | 6 if index == 0 => When::Seconds(draw.one_of(&[0.25, 0.5, 1.0])),
        12 | 13 => When::Earlier(draw.one_of(&[0.0, share, share, share])),
        14..=17 => When::Braking(draw.one_of(&[1.0, share, share, share])),
        18 => When::Share(0.0),
        19 => When::AfterEnd(0.25),
        _ => When::Share(0.8 * share),
    }
}

fn change(draw: &mut Draw, case: &Case) -> Change {
    let has_tool = case.robot.chain().is_some();
    match draw.count(0, 10) {
        0 | 1 => Change::Stop,
        2 | 3 => Change::Override(draw.one_of(&[0.0, 0.25, 0.5, 0.5, 0.9, 1.0, 1.0])),
        4 | 5 => {
            let count = draw.one_of(&[1, 1, 1, 2, 3]);
            let is_round = draw.chance(0.5);
            let rows = waypoints(draw, &case.robot, count, is_round);
            let Route::Tool { route, .. } = &case.route else { return Change::Waypoints(rows) };
            let near = |row: Vec<f64>| row.iter().zip(&route.start).map(|(off, at)| at + 0.2 * off).collect();
            Change::Waypoints(rows.into_iter().map(near).collect())
        }
        6 if has_tool => Change::ToolScale(draw.one_of(&[0.5, 0.5, 0.9])),
        _ => {
            let choices = draw.one_of(&[[0.25, 0.5, 1.0], [1.0, 1.5, 2.0], [0.4, 1.0, 2.0]]);
            let mut factors: [f64; 4] = [(); 4].map(|()| draw.one_of(&choices));
            factors[3] = factors[3].max(1.0 / TORQUE_ROOM);
            let other_jerk = if case.limits.is_limited(Quantity::Jerk) { f64::INFINITY } else { 50.0 };
            let jerk = draw.chance(0.1).then_some(other_jerk);
            // A path in joint space takes the tool far, and so would take minutes at a crawl.
            let speeds = if matches!(case.route, Route::Tool { .. }) { [0.05, 0.15, 0.5] } else { [0.2, 0.4, 1.0] };
            let tool_speed = (has_tool && draw.chance(0.4)).then(|| draw.one_of(&speeds));
            Change::Limits(NewLimits { factors, jerk, tool_speed })
        }
    }
}
