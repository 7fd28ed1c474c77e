use kinetempo::{ControllerMotion, Error, Limits, Options, Path, Planner, Quantity, Robot};
use kinetempo_testing::{Draw, close, distance, rebuilt_peaks, seeded};
use proptest::prelude::*;

use crate::planning::{POINTS, joint_planners, limits, shape_for, with};

#[test]
fn a_motion_must_end_at_rest_but_may_start_moving() {
    let (robot, path) = (Robot::with_joints(2), Path::spline(&POINTS).unwrap());
    let fitted = |speeds: (f64, f64)| {
        let mut options = Options::default();
        (options.start_speed, options.end_speed) = speeds;
        ControllerMotion::new(&robot, &kinetempo::plan_with(&robot, &limits(2), &path, &options).unwrap())
    };
    assert!(matches!(fitted((0.0, 0.5)), Err(Error::NotForController { .. })));
    assert!(close(distance(&fitted((0.5, 0.0)).unwrap().message().points[0].velocities, &[0.0; 2]), 0.5, 1e-6));
}

#[test]
fn the_effort_is_the_torque_and_needs_a_model() {
    let (robot, path) = (Robot::two_link(), Path::spline(&[[0.0, 0.0]]).unwrap());
    let fitted = ControllerMotion::new(&robot, &kinetempo::plan(&robot, &limits(2), &path).unwrap()).unwrap();
    assert!(fitted.clone().with_effort(&Robot::with_joints(2)).is_none());
    assert!(distance(&fitted.with_effort(&robot).unwrap().message().points[0].effort, &[9.8, 2.45]) < 1e-12);
}

#[test]
fn the_last_effort_holds_the_arm() {
    let (robot, path) = (Robot::two_link(), Path::spline(&[[1.0, 0.5], [0.0, 0.0]]).unwrap());
    let fitted = ControllerMotion::new(&robot, &kinetempo::plan(&robot, &limits(2), &path).unwrap()).unwrap();
    let message = fitted.with_effort(&robot).unwrap().message().clone();
    assert!(distance(&message.points.last().unwrap().effort, &[9.8, 2.45]) < 1e-9);
}

#[test]
fn another_robot_than_the_proven_one_is_refused() {
    let (robot, path) = (Robot::puma560(), Path::spline(&[[0.0; 6], [0.3; 6]]).unwrap());
    let motion = kinetempo::plan(&robot, &robot.limits(), &path).unwrap();
    let loaded = robot.clone().with_payload(kinetempo::Inertia::point_mass(1e-3, [0.0; 3]).unwrap());
    for other in [&loaded, &Robot::two_link(), &Robot::with_joints(6)] {
        assert!(ControllerMotion::new(other, &motion).unwrap_err().is_bad_input());
    }
    assert!(ControllerMotion::new(&robot, &motion).unwrap().with_effort(&loaded).is_none());
}

/// The largest share of a limit, in exact arithmetic and in a controller's.
pub(crate) fn peak(robot: &Robot, fitted: &ControllerMotion) -> f64 {
    let points = fitted.message().points.iter();
    let knots: Vec<_> = points
        .map(|it| (it.time_from_start.as_nanos(), [&it.positions[..], &it.velocities, &it.accelerations]))
        .collect();
    let [exact, rounded] = rebuilt_peaks(&knots, fitted.rebuilt().limits(), robot.dynamics(), 300);
    exact.max(rounded)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn tight_corners_late_in_a_long_motion_cost_neither_safety_nor_time(seed: u64) {
        let mut points = Draw::new(seed).waypoints(60, 2, 3.0);
        points.iter_mut().flatten().for_each(|value| *value = (*value * 10.0).round() / 10.0);
        let limits = Limits::new(2).with_position(-3.0, 3.0).unwrap().with_velocity(0.5).unwrap().with_acceleration(20.0).unwrap();
        let robot = Robot::with_joints(2);
        let motion = kinetempo::plan(&robot, &limits, &Path::polyline(&points, 1e-3).unwrap()).unwrap();
        let fitted = ControllerMotion::new(&robot, &motion).unwrap();
        prop_assert!(peak(&robot, &fitted) <= 1.0 && fitted.rebuilt().duration() < 1.002 * motion.duration());
        prop_assert!(fitted.message().points.windows(2).all(|pair| (pair[1].time_from_start - pair[0].time_from_start).as_micros() >= 25));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn what_the_controller_rebuilds_is_safe_and_close_to_the_plan(seed: u64, joints in 1usize..5, planner in 0usize..6) {
        let (mut draw, planner) = (Draw::new(seed), joint_planners().nth(planner).unwrap());
        let size = draw.magnitude(1e-3, 1.0);
        let (model, points) = (draw.robot(joints), draw.waypoints(4, joints, size));
        let (model, around) = (if draw.chance(0.3) { draw.friction(model) } else { model }, draw.waypoints(200, joints, 2.0));
        let limits = if draw.chance(0.5) { draw.torque_limits(&model, around) } else { Limits::new(joints) };
        let mut limits = draw.limit(limits, Quantity::Acceleration, 20.0).with_velocity(1.0).unwrap();
        if planner == Planner::Smooth {
            limits = draw.limit(limits, Quantity::Jerk, 300.0);
        }
        let (robot, path) = (Robot::from(model), Path::new(&points, shape_for(planner)).unwrap());
        let motion = kinetempo::plan_with(&robot, &limits, &path, &with(planner)).unwrap();

        let fitted = ControllerMotion::new(&robot, &motion).unwrap();
        let (points, rebuilt) = (&fitted.message().points, fitted.message().interpolated().unwrap());
        prop_assert!(points.is_sorted_by(|a, b| a.time_from_start < b.time_from_start));
        prop_assert_eq!(&points[points.len() - 1].velocities, &vec![0.0; joints]);
        prop_assert!(peak(&robot, &fitted) <= 1.0 + 1e-9);
        let stretch = rebuilt.duration() / motion.duration();
        prop_assert!(stretch < 1.005, "{planner}: {stretch}");
        for time in (0..100).map(|step| motion.duration() * f64::from(step) / 100.0) {
            prop_assert!(distance(&rebuilt.at(time * stretch).position, &motion.at(time).position) < 1e-6);
        }
    }
}
