//! Tool paths that leave the arm some freedom, planned with both redundancies.

use anyhow::{Context, Result, bail, ensure};
use kinetempo::kinematics::{Chain, Joint, JointKind};
use kinetempo::nalgebra::{Isometry3, UnitQuaternion, Vector3};
use kinetempo::{Limits, Options, Redundancy, Robot, ToolPath, ToolRoute, Work};
use kinetempo_testing::{Draw, distance};

use super::case::{Case, Leeway, Route};
use super::{tube, verdict};

pub(super) fn draw(seed: u64) -> Result<Case> {
    let mut draw = Draw::new(seed);
    let (robot, mut route, reach) = if draw.chance(0.6) { puma(&mut draw)? } else { redundant_chain(&mut draw)? };
    lay_path(&mut draw, robot.chain().context("the robot has a chain")?, &mut route, reach)?;
    let (limits, may_be_refused) = limits(&mut draw, &robot, &route.start, reach)?;
    let route = Route::Tool { route: Box::new(route), leeway: Leeway { may_be_refused, ..Leeway::default() } };
    Ok(Case { robot, limits, options: Options::default(), route })
}

/// `None` if both redundancies are refused within tight position limits or by a torque.
pub(super) fn judge(case: &Case) -> Result<Option<Work>> {
    let Route::Tool { route, leeway } = &case.route else { bail!("the case has no tool path") };
    let plan = |redundancy: Redundancy| {
        let mut route = route.clone();
        route.redundancy = redundancy;
        let case = Case { route: Route::Tool { route, leeway: *leeway }, ..case.clone() };
        let motion = match case.plan() {
            Err(error) if leeway.may_be_refused && !error.is_bad_input() => return Ok(None),
            planned => planned.with_context(|| format!("{redundancy:?} is refused"))?,
        };
        verdict::keeps_limits(&case, &motion)?;
        tube::keeps_to_route(&case, &motion)?;
        Ok::<_, anyhow::Error>(Some(motion))
    };
    let (centered, fastest) = (plan(Redundancy::Centered)?, plan(Redundancy::Fastest)?);
    let [usual, own] = [&centered, &fastest].map(|it| it.as_ref().map_or(f64::INFINITY, |motion| motion.duration()));
    ensure!(own <= usual, "the fastest spare motion takes {own} s, and the default {usual} s");
    for motion in centered.iter().chain(&fastest) {
        let off = distance(&motion.at(0.0).position, &route.start);
        ensure!(off <= 1e-6, "it starts {off:e} from `start`");
    }
    Ok(fastest.map(|motion| motion.work()))
}

fn unrouted(start: Vec<f64>) -> Result<ToolRoute> {
    Ok(ToolRoute::new(ToolPath::lines(&[Isometry3::identity()])?, start))
}

/// The PUMA with a free axis, on a rail, or following positions alone; and how far its moves may go.
fn puma(draw: &mut Draw) -> Result<(Robot, ToolRoute, f64)> {
    let start = [0.0, -0.9, 3.2, 0.0, 0.9, 0.0].iter().zip(draw.vector(6, 0.2)).map(|(at, off)| at + off).collect();
    let (mut robot, mut route, kind) = (Robot::puma560(), unrouted(start)?, draw.count(0, 3));
    if kind == 0 {
        let rail = Joint::new("rail", JointKind::Prismatic, Isometry3::identity(), Vector3::y())?;
        let joints = robot.chain().context("the robot has a chain")?.joints().iter().cloned();
        robot = Chain::new([rail].into_iter().chain(joints).collect())?.into();
        route.start.insert(0, 0.0);
    }
    if draw.chance(0.6) {
        let offset = Isometry3::new(Vector3::from_vec(draw.vector(3, 0.08)), Vector3::from_vec(draw.vector(3, 0.6)));
        robot = kinetempo::Arm::from(robot).with_tool_offset(offset)?.into();
    }
    route.with_orientation = kind != 1;
    route.free_axis = (kind > 1 || (kind == 0 && draw.chance(0.3))).then(Vector3::z_axis);
    Ok((robot, route, 0.06))
}

/// A random chain with more joints than its path needs.
fn redundant_chain(draw: &mut Draw) -> Result<(Robot, ToolRoute, f64)> {
    let joints = draw.count(4, 9);
    let (model, mut route) = (draw.robot(joints), unrouted(draw.vector(joints, 3.0))?);
    route.with_orientation = joints > 6 || (joints == 6 && draw.chance(0.5));
    route.free_axis = (route.with_orientation && (joints == 6 || draw.chance(0.3))).then(Vector3::x_axis);
    // The Jacobian's least singular value σ changes by a few for each radian, so σ²/20 is near.
    let jacobian = model.chain().jacobian(&route.start)?;
    let clear = jacobian.rows(0, if route.with_orientation { 6 } else { 3 }).singular_values().min().powi(2) / 20.0;
    // Axes that happen to be parallel may leave a chain without the freedom for any path.
    if clear < 1e-6 { redundant_chain(draw) } else { Ok((model.into(), route, clear)) }
}

/// A few lines around the first pose, now and then with a speed and a deviation for each.
fn lay_path(draw: &mut Draw, chain: &Chain, route: &mut ToolRoute, reach: f64) -> Result<()> {
    let first = chain.forward(&route.start)?;
    let (moves, tilt) = (draw.count(1, 5), if draw.chance(0.5) { 2.0 * reach } else { 0.0 });
    let mut near = |_| {
        let [shift, turn] = [reach, tilt].map(|size| Vector3::from_vec(draw.vector(3, size)));
        Isometry3::from_parts((first.translation.vector + shift).into(), first.rotation * UnitQuaternion::new(turn))
    };
    route.path = ToolPath::lines(&[first].into_iter().chain((0..moves).map(&mut near)).collect::<Vec<_>>())?;
    let each =
        |draw: &mut Draw, shares: [f64; 3]| (0..moves).map(|_| reach * shares[draw.count(0, 2)]).collect::<Vec<_>>();
    match draw.count(0, 3) {
        0 => route.move_speeds = each(draw, [0.5, 2.0, f64::INFINITY]),
        1 => route.tool_speed = 4.0 * reach,
        _ => {}
    }
    match draw.count(0, 3) {
        0 => route.move_deviations = each(draw, [0.0, 0.01, 0.1]),
        1 => route.max_deviation = 0.03 * reach,
        _ => {}
    }
    Ok(())
}

/// The limits, and whether they may rule the path out.
fn limits(draw: &mut Draw, robot: &Robot, start: &[f64], reach: f64) -> Result<(Limits, bool)> {
    use kinetempo::Quantity::{Acceleration, Jerk, Velocity};
    let (model, is_cramped) = (robot.dynamics().filter(|_| draw.chance(0.3)), draw.chance(0.25));
    let mut limits = match model {
        Some(model) => draw.torque_limits(model, [start.to_vec()]),
        None => Limits::for_axes(robot.axes().to_vec()),
    };
    for (quantity, typical, chance) in [(Velocity, 1.0, 0.9), (Acceleration, 5.0, 1.0), (Jerk, 100.0, 0.2)] {
        limits = if draw.chance(chance) { draw.limit(limits, quantity, typical) } else { limits };
    }
    if is_cramped {
        let mut ends =
            |sign: f64| start.iter().map(|at| at + sign * reach * draw.magnitude(0.5, 30.0)).collect::<Vec<_>>();
        limits = limits.with_position(ends(-1.0), ends(1.0))?;
    }
    Ok((limits, is_cramped || model.is_some()))
}
