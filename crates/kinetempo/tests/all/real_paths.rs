//! Dense, rounded and noisy paths.

use std::f64::consts::TAU;

use kinetempo::nalgebra::{DVector, Isometry3, Translation3, UnitQuaternion, Vector3};
use kinetempo::paths::Move;
use kinetempo::{Arm, Cause, Limits, Motion, Options, Path, Problem, Robot, ToolPath, ToolRoute};
use kinetempo_testing::{Draw, distance};

const START: [f64; 6] = [0.0, -0.9, 3.2, 0.0, 0.8, 0.0];

fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(2.0).unwrap().with_acceleration(8.0).unwrap()
}

fn tip(joints: &[f64]) -> Isometry3<f64> {
    Robot::puma560().chain().unwrap().forward(joints).unwrap()
}

fn follow(route: &ToolRoute) -> Result<Motion, kinetempo::Error> {
    kinetempo::plan_tool_path(&Robot::puma560(), &limits(6), route, &Options::default())
}

/// Poses on a circle of 8 cm, with each position rounded to so many `decimals`.
fn circle(count: u32, decimals: i32) -> ToolPath {
    let (first, scale) = (tip(&START), 10f64.powi(decimals));
    let pose = |angle: f64| {
        let mut pose = Translation3::new(0.08 * (angle.cos() - 1.0), 0.08 * angle.sin(), 0.0) * first;
        pose.translation.vector.apply(|value| *value = (*value * scale).round() / scale);
        pose
    };
    ToolPath::lines(&(0..=count).map(|step| pose(TAU * f64::from(step) / f64::from(count))).collect::<Vec<_>>())
        .unwrap()
}

fn noisy_arc(noise: f64) -> Vec<Vec<f64>> {
    let mut draw = Draw::new(1);
    (0..=600)
        .map(|step| f64::from(step) / 200.0)
        .map(|angle| [angle.cos(), angle.sin()].map(|at| at + draw.between(-noise, noise)).to_vec())
        .collect()
}

#[test]
fn a_noisy_recording_takes_as_long_as_the_curve_behind_it() {
    for limits in [limits(2), limits(2).with_jerk(80.0).unwrap()] {
        let plan = |path: Result<Path, _>| kinetempo::plan(&Robot::with_joints(2), &limits, &path.unwrap()).unwrap();
        let (noisy, clean) = (plan(Path::polyline(&noisy_arc(1e-3), 0.005)), plan(Path::spline(&noisy_arc(0.0))));
        assert!(noisy.duration() < 1.005 * clean.duration() && noisy.waypoint_times().len() == 601);
    }
}

#[test]
fn a_circle_runs_at_the_tools_speed_however_it_is_rounded() {
    for (count, decimals, rounded_only) in
        [(100, 12, false), (64, 9, false), (1000, 4, false), (100, 12, true), (64, 9, true)]
    {
        let mut route = ToolRoute::new(circle(count, decimals), START.to_vec());
        route.tool_speed = 0.1;
        match rounded_only {
            true => route.path = route.path.with_rounded_corners(3e-4).unwrap(),
            false => route.max_deviation = 3e-4,
        }
        let share = follow(&route).unwrap().duration() / (TAU * 0.08 / 0.1);
        assert!((0.99..1.02).contains(&share), "{count} poses to {decimals} decimals: {share}");
    }
}

#[test]
fn the_rotation_keeps_a_deviation_of_its_own() {
    let (first, turn) = (tip(&START), |angle: f64| UnitQuaternion::new(Vector3::x() * angle));
    let poses =
        [(0.0, 0.0), (0.05, 0.4), (0.1, 0.0)].map(|(y, angle)| Translation3::new(0.0, y, 0.0) * first * turn(angle));
    let mut route = ToolRoute::new(ToolPath::lines(&poses).unwrap(), START.to_vec());
    route.max_deviation = 0.01;
    let cut = |route: &ToolRoute| {
        let motion = follow(route).unwrap();
        motion
            .samples(1e-3)
            .unwrap()
            .map(|state| tip(&state.position).rotation.angle_to(&poses[1].rotation))
            .fold(1.0, f64::min)
    };
    assert!((0.05..0.101).contains(&cut(&route)));
    route.max_rotation_deviation = Some(0.005);
    assert!(cut(&route) < 0.006);
}

#[test]
fn an_arc_between_lines_is_fitted_with_them() {
    let first = tip(&START);
    let poses = [[0.0, 0.0], [0.0, 0.1], [-0.05, 0.15], [-0.1, 0.1], [0.0, 0.0]]
        .map(|[x, y]| Translation3::new(x, y, 0.0) * first);
    let mut route =
        ToolRoute::new(ToolPath::new(&poses, &[Move::Line, Move::Arc, Move::Line]).unwrap(), START.to_vec());
    let exact = follow(&route).unwrap().duration();
    route.max_deviation = 0.002;
    let (motion, center) = (follow(&route).unwrap(), (Translation3::new(-0.05, 0.1, 0.0) * first).translation.vector);
    assert!(motion.duration() < 0.95 * exact);
    let on_arc = motion
        .samples(0.005)
        .unwrap()
        .map(|state| tip(&state.position).translation.vector - center)
        .filter(|off| off.y > 0.0);
    assert!(on_arc.map(|off| (off.norm() - 0.05).abs()).reduce(f64::max).unwrap() <= 0.00201);
}

#[test]
fn the_tools_speed_holds_in_a_tight_corner_while_it_tilts() {
    let (first, robot) = (tip(&START), Robot::puma560());
    let pose = |(x, y, angle): (f64, f64, f64)| {
        Translation3::new(x, y, 0.0) * first * UnitQuaternion::new(Vector3::y() * angle)
    };
    let mut route = ToolRoute::new(
        ToolPath::lines(&[(0.0, 0.0, 0.0), (0.0, 0.005, 0.26), (0.005, 0.01, 0.52)].map(pose)).unwrap(),
        START.to_vec(),
    );
    (route.max_deviation, route.tool_speed) = (1e-4, 0.02);
    let speed = |state: kinetempo::State| {
        (robot.chain().unwrap().jacobian(&state.position).unwrap().rows(0, 3) * DVector::from_vec(state.velocity))
            .norm()
    };
    let peak = follow(&route).unwrap().samples(1e-4).unwrap().map(speed).fold(0.0, f64::max);
    assert!((0.0198..=0.02).contains(&peak), "{peak}");
}

#[test]
fn dense_points_with_no_deviation_get_a_value_that_helps() {
    let plan = |path: Result<Path, _>| kinetempo::plan(&Robot::with_joints(2), &limits(2), &path.unwrap()).unwrap();
    for exact in [plan(Path::spline(&noisy_arc(1e-3))), plan(Path::polyline(&noisy_arc(1e-3), 0.0))] {
        let value =
            exact.warnings()[0].split("max_deviation = ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!(value <= 0.01 && plan(Path::polyline(&noisy_arc(1e-3), value)).duration() < 0.2 * exact.duration());
    }
    assert!(plan(Path::spline(&noisy_arc(0.0))).warnings().is_empty());
    assert!(
        follow(&ToolRoute::new(circle(100, 6), START.to_vec()))
            .unwrap()
            .warnings()
            .concat()
            .contains("max_deviation = ")
    );
}

#[test]
fn a_fit_keeps_mimic_joints_in_step_and_a_moving_starts_direction() {
    let points: Vec<Vec<f64>> =
        noisy_arc(0.0).iter().step_by(100).map(|at| vec![at[0], at[1], 1.0 - 2.0 * at[1]]).collect();
    let (top, mut options) = (points.iter().map(|at| at[2]).fold(1.0, f64::min), Options::default());
    options.start_speed = 0.5;
    let limits = limits(3).with_joint_range(kinetempo::Quantity::Position, 2, top, 1.0).unwrap();
    let problem = Problem::new(
        Arm::with_joints(3).with_coupling(2, 1, -2.0, 1.0).unwrap(),
        limits,
        Path::polyline(&points, 0.05).unwrap(),
    );
    let motion = kinetempo::solve(&problem.unwrap().with_options(options).unwrap()).unwrap();
    assert!(
        motion.samples(0.01).unwrap().all(|state| (state.position[2] + 2.0 * state.position[1] - 1.0).abs() < 1e-9)
    );
    let along: Vec<f64> = points[1]
        .iter()
        .zip(&points[0])
        .map(|(to, from)| 0.5 * (to - from) / distance(&points[0], &points[1]))
        .collect();
    assert!(distance(&motion.at(0.0).velocity, &along) < 1e-9);
}

#[test]
fn a_path_that_leaves_the_workspace_is_out_of_reach_and_not_singular() {
    for seed in 0..20 {
        let mut draw = Draw::new(seed);
        let (chain, start) = (draw.chain(6 + seed as usize % 3), draw.vector(6 + seed as usize % 3, 2.0));
        let first = chain.forward(&start).unwrap();
        if chain.joints().iter().all(|joint| !joint.slides()) {
            let route =
                ToolRoute::new(ToolPath::lines(&[first, Translation3::new(9.0, 0.0, 0.0) * first]).unwrap(), start);
            let refusal = kinetempo::solve(&Problem::new(chain.clone(), limits(chain.joints().len()), route).unwrap())
                .unwrap_err();
            assert_eq!(refusal.diagnosis().cause, Cause::OutOfReach, "{seed}: {refusal}");
        }
    }
}
