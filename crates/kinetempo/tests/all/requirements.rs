//! Whatever is derived from a motion meets all that was required of that.

use std::time::Duration;

use kinetempo::nalgebra::Translation3;
use kinetempo::{ControllerMotion, Limits, Motion, Options, Path, Planner, PointFormat, Quantity, Robot};
use kinetempo::{ToolPath, ToolRoute, Trajectory};

use crate::planning::POINTS;

fn kinematic(joints: usize, acceleration: f64) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(acceleration).unwrap()
}

fn times([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=5000).map(move |step| from + (to - from) * f64::from(step) / 5000.0)
}

fn peak(motion: &Trajectory, order: usize, during: [f64; 2]) -> f64 {
    times(during).flat_map(|time| motion.derivative(order, time)).fold(0.0, |most, value| value.abs().max(most))
}

fn formats() -> [PointFormat; 3] {
    let [plain, mut few, mut rounded] = <[PointFormat; 3]>::default();
    (few.max_points, few.period) = (Some(200), Some(Duration::from_millis(1)));
    rounded.decimals = Some(6);
    [plain, few, rounded]
}

#[test]
fn points_keep_new_limits_from_the_time_that_they_state() {
    let robot = Robot::with_joints(2);
    let motion = kinetempo::plan(&robot, &kinematic(2, 8.0), &Path::spline(&POINTS).unwrap()).unwrap();
    for (order, limit, limits) in [(2, 0.5, kinematic(2, 0.5)), (3, 20.0, kinematic(2, 8.0).with_jerk(20.0).unwrap())] {
        let changed = motion.change_limits_at(0.3, limits).unwrap();
        for format in formats() {
            let points = ControllerMotion::with_format(&robot, &changed, &format).unwrap();
            let (rebuilt, since) = (points.rebuilt(), points.rebuilt().requirements().limits_hold_from());
            assert!(since < 1.02 * changed.limits_hold_from() + 0.1, "{format:?}: from {since}");
            assert!(rebuilt.duration() < 1.05 * changed.duration(), "{format:?}: {}", rebuilt.duration());
            assert!(peak(rebuilt, order, [since, rebuilt.duration()]) <= limit * (1.0 + 1e-9), "{format:?}");
            assert_eq!(points.message().points[1].accelerations.is_empty(), order == 2);
        }
    }
}

#[test]
fn points_use_no_looser_limits_before_their_time() {
    let robot = Robot::with_joints(2);
    let motion = kinetempo::plan(&robot, &kinematic(2, 0.5), &Path::spline(&POINTS).unwrap()).unwrap();
    let changed = motion.change_limits_at(1.0, kinematic(2, 8.0)).unwrap();
    for format in formats() {
        let points = ControllerMotion::with_format(&robot, &changed, &format).unwrap();
        assert!(peak(points.rebuilt(), 2, [0.0, 0.95]) <= 0.5 * (1.0 + 1e-9), "{format:?}");
    }
}

/// The PUMA's tool on two moves of 0.1 m, at up to 0.2 and 0.05 m/s.
fn two_speeds() -> (Robot, Motion) {
    two_moves([0.2, 0.05])
}

fn two_moves(speeds: [f64; 2]) -> (Robot, Motion) {
    let (robot, start) = (Robot::puma560(), vec![0.0, -0.6, 0.9, 0.0, 0.8, 0.0]);
    let first = robot.chain().unwrap().forward(&start).unwrap();
    let poses = [0.0, 0.1, 0.2].map(|z| Translation3::new(0.0, 0.0, -z) * first);
    let mut route = ToolRoute::new(ToolPath::lines(&poses).unwrap(), start);
    route.move_speeds = speeds.to_vec();
    let motion = kinetempo::plan_tool_path(&robot, &kinematic(6, 8.0), &route, &Options::default()).unwrap();
    (robot, motion)
}

fn tool_speed(robot: &Robot, motion: &Trajectory, during: [f64; 2]) -> f64 {
    let tip = |time: f64| robot.chain().unwrap().forward(&motion.at(time).position).unwrap().translation.vector;
    times(during).map(|time| (tip(time + 1e-6) - tip(time)).norm() / 1e-6).fold(0.0, f64::max)
}

#[test]
fn a_scale_on_the_tools_speed_reaches_every_move() {
    let (robot, motion) = two_speeds();
    let halved = motion.problem().limits().clone().scaled(Quantity::ToolSpeed, 0.5).unwrap();
    let changed = motion.change_limits_at(0.01, halved).unwrap();
    let [between, end] = [changed.waypoint_times()[1], changed.duration()];
    assert!((0.099..0.1001).contains(&tool_speed(&robot, &changed, [0.05, between])));
    assert!((0.0247..0.02503).contains(&tool_speed(&robot, &changed, [between, end])));
}

#[test]
fn new_limits_that_say_nothing_of_the_tool_keep_its_speed() {
    let robot = Robot::puma560();
    let near_people = kinematic(6, 8.0).with_tool_speed(robot.chain().unwrap(), 0.25).unwrap();
    let path = Path::spline(&[[0.0, -0.6, 0.9, 0.0, 0.8, 0.0], [1.5, -0.4, 0.6, 0.0, 0.8, 0.0]]).unwrap();
    let changed =
        kinetempo::plan(&robot, &near_people, &path).unwrap().change_limits_at(0.2, kinematic(6, 4.0)).unwrap();
    assert!((0.249..0.2501).contains(&tool_speed(&robot, &changed, [0.0, changed.duration()])));
}

#[test]
fn a_change_does_not_inherit_a_tool_speed_that_was_asked_for_a_later_time() {
    let (robot, motion) = two_speeds();
    let slower = motion.problem().limits().clone().scaled(Quantity::ToolSpeed, 0.25).unwrap();
    let slow = motion.change_limits_at(0.0, slower).unwrap();
    let later = slow.change_limits_at(1.5, motion.problem().limits().clone()).unwrap();
    let changed = later.change_limits_at(0.5, kinematic(6, 7.0)).unwrap();
    assert!(tool_speed(&robot, &changed, [0.0, 1.5]) < 0.05005);
}

#[test]
fn a_cure_keeps_the_speeds_of_a_routes_moves() {
    let (robot, motion) = two_speeds();
    let hurried = two_moves([0.4, 0.1]).1.trajectory().clone();
    let rejection = motion.requirements().prove(hurried).unwrap().proven().unwrap_err();
    let cured = kinetempo::slow_down(&robot, &kinematic(6, 800.0), &rejection, &Options::default()).unwrap().unwrap();
    let speed = tool_speed(&robot, &cured, [cured.waypoint_times()[1], cured.duration()]);
    assert!((0.049..0.05005).contains(&speed), "{speed} m/s in {} s", cured.duration());
}

#[test]
fn a_change_of_the_tools_speed_keeps_each_moves_own_while_it_takes_over() {
    let (robot, motion) = two_speeds();
    let limits = motion.problem().limits();
    let capped = limits.clone().with_move_speeds(robot.chain().unwrap(), &[0.1, 0.05]).unwrap();
    let either = limits.combined(&capped, kinetempo_trajectory::Interval::hull);
    assert_eq!([0, 1].map(|index| either.move_speed(index)), [0.2, 0.05]);
}

fn line(to: f64) -> Motion {
    kinetempo::plan(&Robot::with_joints(1), &kinematic(1, 8.0), &Path::spline(&[[0.0], [to]]).unwrap()).unwrap()
}

#[test]
fn new_waypoints_do_not_count_as_passed_before_they_were_asked_for() {
    let motion = line(4.0);
    let changed = motion.change_waypoints_at(2.0, &[[1.0], [4.0]]).unwrap();
    assert!(changed.requirements().prove(changed.trajectory().clone()).unwrap().proven().is_ok());
    assert!(changed.requirements().prove(motion.trajectory().clone()).unwrap().proven().is_err());
}

#[test]
fn limits_that_a_stop_comes_before_are_not_said_to_hold() {
    let ahead = kinematic(1, 8.0).with_position(3.0, 10.0).unwrap();
    let stopped = line(10.0).change_limits_at(5.0, ahead).unwrap().stop_at(1.0).unwrap();
    assert_eq!(stopped.limits_hold_from(), f64::INFINITY);
    assert_eq!(stopped.warnings().len(), 1);
}

#[test]
fn blend_with_a_fraction_states_the_deviation_that_it_proves() {
    let mut options = Options::default();
    (options.planner, options.k) = (Some(Planner::Blend), Some(0.5));
    let corner = Path::polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]], 0.0).unwrap();
    let motion = kinetempo::plan_with(&Robot::with_joints(2), &kinematic(2, 2.0), &corner, &options).unwrap();
    let off = |time: f64| motion.at(time).position[1].min(1.0 - motion.at(time).position[0]);
    let furthest = times([0.0, motion.duration()]).map(off).fold(0.0, f64::max);
    assert!(furthest > 0.05 && motion.bounds(Quantity::Deviation, 0).unwrap().contains(furthest));
    assert!(motion.warnings()[0].contains("leaves the polyline by up to"));
}
