//! Drawing a job that is feasible by construction.

use kinetempo::nalgebra::{DVector, Isometry3, Vector3};
use kinetempo::paths::Shape;
use kinetempo::trajectory::DcMotor;
use kinetempo::{
    Dynamics, Error, Limits, Motion, Options, Path, Planner, Problem, Quantity, Robot, ToolPath, ToolRoute,
};
use kinetempo_testing::{Draw, tool_peaks};
use serde::{Deserialize, Serialize};

#[derive(Clone)]
pub(super) struct Case {
    pub(super) robot: Robot,
    pub(super) limits: Limits,
    pub(super) options: Options,
    pub(super) route: Route,
}

#[derive(Clone)]
pub(super) enum Route {
    Joints(Path),
    Tool { route: Box<ToolRoute>, leeway: Leeway },
}

/// What a job file cannot say of a tool path.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Leeway {
    /// One that passes a singularity may be out of reach, and tight limits may rule one out.
    pub(super) may_be_refused: bool,
    /// The deviation within which the corners of the path itself are rounded.
    pub(super) rounded_corners: f64,
}

impl Route {
    pub(super) fn tool(route: ToolRoute) -> Self {
        Self::Tool { route: Box::new(route), leeway: Leeway::default() }
    }
}

/// A pose as x, y, z, qx, qy, qz, qw.
pub(super) fn row_of(pose: &Isometry3<f64>) -> Vec<f64> {
    pose.translation.vector.iter().chain(&pose.rotation.coords).copied().collect()
}

/// One in so many cases of the planners that round corners is a long polyline.
const LONG_POLYLINE_EVERY: u64 = 8;

/// Of the cases on real arms, one in so many has moving ends, and one in so many is a tool path, if the planner takes that.
const MOVING_EVERY: u64 = 4;
const TOOL_PATH_EVERY: u64 = 8;

impl Case {
    pub(super) fn plan(&self) -> Result<Motion, Error> {
        kinetempo::solve(&self.problem()?)
    }

    pub(super) fn problem(&self) -> Result<Problem, Error> {
        let problem = match &self.route {
            Route::Joints(path) => Problem::new(&self.robot, self.limits.clone(), path.clone()),
            Route::Tool { route, .. } => Problem::new(&self.robot, self.limits.clone(), (**route).clone()),
        };
        Ok(problem?.with_options(self.options.clone())?)
    }

    /// A case on a real arm, which may also be a tool path or have moving ends.
    pub(super) fn draw_mixed(planner: Planner, seed: u64) -> Self {
        let mut draw = Draw::new(seed.rotate_left(32));
        if seed % TOOL_PATH_EVERY == 1 && matches!(planner, Planner::Reach | Planner::Smooth | Planner::Scaling) {
            return tool_case(&mut draw, Options::default(), Some(planner));
        }
        let mut case = Self::draw_real(planner, seed);
        let is_trapezoid = planner == Planner::Scaling && case.limits.smoothness_limit().is_some();
        if seed % MOVING_EVERY == 2 && !matches!(planner, Planner::Blend | Planner::Pivot) && !is_trapezoid {
            case.move_ends(&mut draw);
        }
        case
    }

    /// Gives one end or both a share of the speed that the motion from rest to rest has a moment from there.
    pub(super) fn move_ends(&mut self, draw: &mut Draw) {
        // The spline of a free path may leave its end toward a position limit.
        if matches!(&self.route, Route::Joints(path) if path.shape() == Shape::Free) {
            self.limits = self.limits.clone().without(Quantity::Position);
        }
        let Ok(motion) = self.plan() else { return };
        let (times, duration) = (motion.waypoint_times(), motion.duration());
        let legs = times.get(1).map_or([0.0; 2], |&first| [first, duration - times[times.len() - 2]]);
        let [start, end] = [0.1 * legs[0], duration - 0.1 * legs[1]].map(|time| {
            draw.magnitude(1e-4, 0.5) * motion.derivative(1, time).map(|rate| rate * rate).sum::<f64>().sqrt()
        });
        // An end moves along the path, and the motion may have left in a direction in which the tool is slower.
        let possible = |end: usize, speed: f64| match self.tool_share_at(end, speed) {
            Some(share) if share > 1.0 => 0.5 * speed / share,
            _ => speed,
        };
        let [start, end] = [possible(0, start), possible(1, end)].map(|speed| if speed > 1e-6 { speed } else { 0.0 });
        (self.options.start_speed, self.options.end_speed) = [(start, 0.0), (0.0, end), (start, end)][draw.count(0, 2)];
    }

    /// The share of its speed limit that the tool uses at the start (0) or the end (1), at this `speed` along the path.
    fn tool_share_at(&self, end: usize, speed: f64) -> Option<f64> {
        let Route::Joints(path) = &self.route else { return None };
        let parameter = [0.0, path.length()][end];
        let (segment, offset) = path.locate(parameter)?;
        let direction = DVector::from_iterator(path.joints(), path.segment(segment).derivative(1, offset)).normalize();
        let rate = (self.robot.chain()?.jacobian(&path.at(parameter)).ok()?.rows(0, 3) * direction).norm();
        Some(rate * speed / self.limits.range(Quantity::ToolSpeed, 0).upper())
    }

    /// A case on a model that may be uncertain, with limits on the tool that bind now and then.
    pub(super) fn draw_real(planner: Planner, seed: u64) -> Self {
        let mut draw = Draw::new(!seed);
        let is_uncertain = draw.chance(0.6);
        let mut case = Self::draw_on(planner, seed, |model| if is_uncertain { draw.uncertain(model) } else { model });
        let Some((chain, motion)) = case.robot.chain().zip(case.plan().ok()) else { return case };
        for (&quantity, peak) in Quantity::OF_THE_TOOL.iter().zip(tool_peaks(&motion, chain, 50)) {
            if peak > 1e-6 && draw.chance(if is_uncertain { 0.25 } else { 0.7 }) {
                let limit = peak * draw.magnitude(0.1, 1.0);
                case.limits = case.limits.with_tool_limit(chain, quantity, limit).expect("the limit is positive");
            }
        }
        case
    }

    pub(super) fn draw(planner: Planner, seed: u64) -> Self {
        Self::draw_on(planner, seed, |model| model)
    }

    fn draw_on(planner: Planner, seed: u64, changed: impl FnOnce(Dynamics) -> Dynamics) -> Self {
        let mut draw = Draw::new(seed);
        let mut options = Options::default();
        (options.planner, options.seed, options.ellipsoid) = (Some(planner), seed, draw.chance(0.3));
        if planner == Planner::Pivot {
            return tool_case(&mut draw, options, None);
        }
        if seed % LONG_POLYLINE_EVERY == LONG_POLYLINE_EVERY - 1
            && matches!(planner, Planner::Reach | Planner::Smooth | Planner::Blend)
        {
            return long_polyline(&mut draw, options);
        }
        let joints = draw.count(1, 12).min(draw.count(1, 12));
        let model = draw.robot(joints);
        let model = changed(if draw.chance(0.25) { draw.friction(model) } else { model });
        let path = joint_path(&mut draw, planner, joints);

        // Torque limits need a move that an arm could make, and room to hold it on any curve near the path.
        let on_path: Vec<Vec<f64>> = (0..=40)
            .map(|step| path.at(path.length() * f64::from(step) / 40.0))
            .chain(path.waypoints().map(<[f64]>::to_vec))
            .collect();
        let mut limits = if path.length() < 15.0 && on_path.iter().flatten().all(|q| q.abs() < 6.0) && draw.chance(0.6)
        {
            let spread = if path.shape() == Shape::Spline { 0.05 } else { 0.15 } * path.length().min(4.0);
            let around = on_path
                .iter()
                .map(|at| at.iter().zip(draw.vector(joints, spread)).map(|(q, off)| q + off).collect())
                .collect::<Vec<_>>();
            let limits = draw.torque_limits(&model, on_path.into_iter().chain(around));
            with_motors(&mut draw, limits, planner == Planner::Smooth)
        } else {
            Limits::new(joints)
        };
        limits = with_rates(&mut draw, limits, planner);
        if (matches!(path.shape(), Shape::Polyline { .. }) || planner == Planner::Direct) && draw.chance(0.5) {
            limits = within_extremes(limits, path.waypoints());
        }
        Self { robot: Robot::from(model), limits, options, route: Route::Joints(path) }
    }
}

/// `limits`, with each joint's range no wider than its `waypoints` need.
pub(super) fn within_extremes<'a>(limits: Limits, waypoints: impl Iterator<Item = &'a [f64]> + Clone) -> Limits {
    let extreme = |pick: fn(f64, f64) -> f64| -> Vec<f64> {
        (0..limits.joints()).map(|joint| waypoints.clone().map(|at| at[joint]).fold(f64::NAN, pick)).collect()
    };
    let (lower, upper) = (extreme(f64::min), extreme(f64::max));
    limits.with_position(lower, upper).expect("the ranges are in order")
}

/// Minutes of motion on round numbers with tight corners, so that short pieces come late on the clock.
fn long_polyline(draw: &mut Draw, options: Options) -> Case {
    let smooth = options.planner == Some(Planner::Smooth);
    let (joints, count) = (draw.count(2, 4), if smooth { draw.count(10, 30) } else { draw.count(30, 120) });
    let mut waypoints = draw.waypoints(count, joints, 3.0);
    waypoints.iter_mut().flatten().for_each(|value| *value = (*value * 10.0).round() / 10.0);
    let path = Path::polyline(&waypoints, draw.one_of(&[1e-4, 1e-3, 0.01, 0.05])).expect("the waypoints are finite");
    let (velocity, acceleration) = (draw.one_of(&[0.1, 0.5, 2.0]), draw.one_of(&[2.0, 20.0, 100.0]));
    let jerk = if smooth { acceleration * draw.one_of(&[10.0, 100.0, 1000.0]) } else { f64::INFINITY };
    let limits = Limits::new(joints)
        .with_position(-3.0, 3.0)
        .and_then(|limits| limits.with_velocity(velocity)?.with_acceleration(acceleration)?.with_jerk(jerk));
    Case {
        robot: Robot::with_joints(joints),
        limits: limits.expect("the limits are positive"),
        options,
        route: Route::Joints(path),
    }
}

fn joint_path(draw: &mut Draw, planner: Planner, joints: usize) -> Path {
    let (waypoints, scale) = if draw.chance(0.5) {
        draw.polyline(joints)
    } else {
        let (count, scale) = (draw.count(1, 7), draw.magnitude(0.02, 2.0));
        (draw.waypoints(count, joints, scale), scale)
    };
    let polyline = Shape::polyline(if draw.chance(0.25) { 0.0 } else { scale * draw.magnitude(1e-6, 3.0) });
    let shape = match planner {
        Planner::Via | Planner::Proximate => Shape::Free,
        Planner::Direct => [Shape::Free, Shape::Free, polyline][draw.count(0, 2)],
        Planner::Blend => polyline,
        _ => [Shape::Spline, polyline][draw.count(0, 1)],
    };
    Path::new(&waypoints, shape).expect("the waypoints are finite")
}

/// Now and then, a back-EMF or a voltage limit that allows the same torque at standstill.
fn with_motors(draw: &mut Draw, limits: Limits, inductive: bool) -> Limits {
    let stall: Vec<f64> = (0..limits.joints()).map(|joint| limits.range(Quantity::Torque, joint).upper()).collect();
    let slopes: Vec<f64> = stall.iter().map(|stall| stall / draw.magnitude(0.5, 30.0)).collect();
    let motor = |slope: &f64| {
        DcMotor::new(1.0, if inductive { 0.01 } else { 0.0 }, slope.sqrt()).expect("the constants are positive")
    };
    match draw.count(0, 9) {
        0 => limits.with_back_emf(slopes).and_then(|limits| limits.with(Quantity::StallTorque, stall)),
        1 => {
            let voltages: Vec<f64> = stall.iter().zip(&slopes).map(|(stall, slope)| stall / slope.sqrt()).collect();
            limits
                .with_motors(&slopes.iter().map(motor).collect::<Vec<_>>())
                .and_then(|limits| limits.with(Quantity::Voltage, voltages))
        }
        _ => Ok(limits),
    }
    .expect("the limits are positive")
}

fn with_rates(draw: &mut Draw, mut limits: Limits, planner: Planner) -> Limits {
    let has_torque = limits.is_limited(Quantity::Torque);
    let smooth = planner == Planner::Smooth
        || (matches!(planner, Planner::Via | Planner::Scaling | Planner::Direct) && draw.chance(0.4));
    let (velocity, acceleration) = (draw.magnitude(0.03, 30.0), draw.magnitude(1e-2, 1e3));
    let wanted = [
        (Quantity::Velocity, draw.chance(0.8), velocity),
        (Quantity::Acceleration, !has_torque || planner == Planner::Pivot || draw.chance(0.5), acceleration),
        (Quantity::Jerk, smooth && (!has_torque || draw.chance(0.6)), acceleration * draw.magnitude(0.3, 1e3)),
        (Quantity::TorqueRate, smooth && has_torque && draw.chance(0.6), draw.magnitude(10.0, 1e4)),
    ];
    for (quantity, _, typical) in wanted.into_iter().filter(|wanted| wanted.1) {
        limits = draw.limit(limits, quantity, typical);
    }
    limits
}

/// A line of a random chain that stays clear of singularities, or a line of the PUMA past one. Unless a `planner` is given,
/// it is for `pivot` or the default.
fn tool_case(draw: &mut Draw, mut options: Options, planner: Option<Planner>) -> Case {
    options.planner = planner.or([Some(Planner::Pivot), None][draw.count(0, 1)]);
    let mut leeway = Leeway { may_be_refused: draw.chance(0.5), ..Leeway::default() };
    let (robot, route) = if leeway.may_be_refused {
        let robot = Robot::puma560();
        let (start, poses) = draw.line_past_singularity(robot.chain().expect("the model has a chain"));
        (robot, ToolRoute::new(ToolPath::lines(&poses).expect("the poses are finite"), start))
    } else {
        let joints = draw.count(3, 9);
        let rows = if joints < 6 { 3 } else { 6 };
        // The Jacobian's least singular value σ changes by a few for each radian, so σ²/30 is near.
        let (model, start) = (draw.robot(joints), draw.vector(joints, 3.0));
        let jacobian = model.chain().jacobian(&start).expect("the sizes fit");
        let clear = jacobian.rows(0, rows).singular_values().min().powi(2) / 30.0;
        let mut poses = vec![model.chain().forward(&start).expect("the sizes fit")];
        for _ in 0..draw.count(1, 3) {
            let [shift, turn] = [(); 2].map(|()| Vector3::from_vec(draw.vector(3, clear)));
            let last = poses[poses.len() - 1];
            poses.push(Isometry3::from_parts(
                (last.translation.vector + shift).into(),
                last.rotation * kinetempo::nalgebra::UnitQuaternion::new(turn),
            ));
        }
        leeway.rounded_corners = draw.between(-clear, clear).max(0.0);
        let path = ToolPath::lines(&poses).and_then(|path| path.with_rounded_corners(leeway.rounded_corners));
        let mut route = ToolRoute::new(path.expect("the poses are finite"), start);
        route.with_orientation = rows == 6;
        (Robot::from(model), route)
    };
    let is_smooth = planner == Some(Planner::Smooth) || (options.planner.is_none() && draw.chance(0.3));
    let timing = if is_smooth { Planner::Smooth } else { Planner::Pivot };
    let limits = with_rates(draw, robot.limits().without(Quantity::Torque), timing);
    Case { robot, limits, options, route: Route::Tool { route: Box::new(route), leeway } }
}
