//! Few points, a period and few decimals, where the stress cases do not go.

use std::time::Duration;

use kinetempo::{ControllerMotion, Error, Limits, Motion, Options, Path, PointFormat, Robot};
use kinetempo_testing::{distance, distance_to_polyline};

use crate::controller::peak;
use crate::planning::{POINTS, limits};

fn format(max_points: Option<usize>, milliseconds: Option<u64>, decimals: Option<u8>) -> PointFormat {
    let mut format = PointFormat::default();
    (format.max_points, format.period, format.decimals) =
        (max_points, milliseconds.map(Duration::from_millis), decimals);
    format
}

fn planned(limits: &Limits, path: Path, set: impl FnOnce(&mut Options)) -> Motion {
    let mut options = Options::default();
    set(&mut options);
    kinetempo::plan_with(&Robot::with_joints(limits.joints()), limits, &path, &options).unwrap()
}

fn fitted(motion: &Motion, format: &PointFormat) -> Result<ControllerMotion, Error> {
    let robot = Robot::with_joints(motion.joints());
    let fitted = ControllerMotion::with_format(&robot, motion, format)?;
    assert!(peak(&robot, &fitted) <= 1.0 + 1e-9);
    Ok(fitted)
}

#[test]
fn a_trapezoid_takes_few_points() {
    let motion = planned(&limits(1), Path::spline(&[[0.0], [2.0]]).unwrap(), |_| ());
    let fitted = fitted(&motion, &format(Some(6), Some(1), None)).unwrap();
    assert!(fitted.rebuilt().duration() < 1.01 * motion.duration());
}

#[test]
fn a_format_that_is_too_coarse_is_refused_with_a_remedy() {
    let motion = planned(&limits(2), Path::spline(&POINTS).unwrap(), |_| ());
    for (format, remedy) in [
        (format(Some(3), None, None), "it takes about"),
        (format(None, None, Some(2)), "so few decimals"),
        (format(None, Some(10_000), None), "a shorter period"),
    ] {
        let error = fitted(&motion, &format).unwrap_err();
        assert!(!error.is_bad_input() && error.to_string().contains(remedy), "{error}");
    }
    for format in [format(Some(1), None, None), format(None, Some(0), None), format(None, None, Some(16))] {
        assert!(fitted(&motion, &format).unwrap_err().is_bad_input());
    }
}

#[test]
fn a_moving_start_keeps_its_velocity() {
    for jerk in [f64::INFINITY, 50.0] {
        let limits = limits(2).with_jerk(jerk).unwrap();
        let motion = planned(&limits, Path::spline(&POINTS).unwrap(), |options| options.start_speed = 0.5);
        let fitted = fitted(&motion, &format(Some(100), Some(4), Some(6))).unwrap();
        let (first, start) = (&fitted.message().points[0], motion.at(0.0));
        assert!(distance(&first.positions, &start.position).max(distance(&first.velocities, &start.velocity)) < 1e-6);
        assert!(fitted.rebuilt().duration() < 1.02 * motion.duration());
    }
}

#[test]
fn a_changed_motion_that_starts_on_a_limit_gets_rounded_points() {
    for (speed, stop) in [(0.3, 1.0), (1.0, 1.0), (1.0, 0.0)] {
        let motion = planned(&limits(1), Path::spline(&[[0.0], [4.0]]).unwrap(), |it| it.start_speed = speed);
        let stopped = motion.stop_at(stop).unwrap();
        let fitted = fitted(&stopped, &format(None, None, Some(6))).unwrap();
        assert!((fitted.message().points[0].velocities[0] - speed).abs() < 1e-6);
        assert!(stop == 0.0 || fitted.rebuilt().duration() < 1.05 * stopped.duration());
    }
}

#[test]
fn a_given_duration_is_kept_on_a_period() {
    let motion = planned(&limits(2), Path::spline(&POINTS).unwrap(), |options| options.duration = Some(8.0));
    let fitted = fitted(&motion, &format(None, Some(4), None)).unwrap();
    assert_eq!(fitted.message().points.last().unwrap().time_from_start, Duration::from_secs(8));
}

#[test]
fn a_joint_that_stands_still_gets_one_value_also_on_its_limit() {
    let limit = std::f64::consts::PI;
    let limits = limits(2).with_position(-limit, limit).unwrap();
    let motion = planned(&limits, Path::polyline(&[[0.0, limit], [limit, limit]], 0.0).unwrap(), |_| ());
    let fitted = fitted(&motion, &format(None, None, Some(6))).unwrap();
    let points = &fitted.message().points;
    assert!(points.iter().all(|point| point.positions[1] == points[0].positions[1] && point.velocities[1] == 0.0));
    assert!((limit - 1e-5..limit).contains(&points[0].positions[1]));
}

#[test]
fn an_arm_that_is_already_there_gets_one_point() {
    let motion = planned(&limits(2), Path::spline(&[[0.123_456_789, 0.0]]).unwrap(), |_| ());
    let fitted = fitted(&motion, &format(Some(2), Some(4), Some(6))).unwrap();
    assert_eq!(fitted.message().points.iter().map(|point| point.positions[0]).collect::<Vec<_>>(), [0.123_457]);
}

#[test]
fn a_deviation_holds_for_the_points_too() {
    let motion = planned(&limits(2), Path::polyline(&POINTS, 0.002).unwrap(), |_| ());
    let fitted = fitted(&motion, &format(Some(60), Some(8), None)).unwrap();
    let curve: Vec<Vec<f64>> = fitted.rebuilt().samples(2e-4).unwrap().map(|state| state.position).collect();
    assert!(POINTS.iter().all(|waypoint| distance_to_polyline(waypoint, &curve) <= 0.002 + 1e-6));
    assert!(curve.iter().all(|at| distance_to_polyline(at, &POINTS.map(Vec::from)) <= 0.002 + 1e-6));
}

#[test]
fn the_effort_without_gravity_is_nothing_at_rest() {
    let (robot, path) = (Robot::two_link(), Path::spline(&[[1.0, 0.5], [0.0, 0.0]]).unwrap());
    let fitted = ControllerMotion::new(&robot, &kinetempo::plan(&robot, &limits(2), &path).unwrap()).unwrap();
    let [with, without] =
        [fitted.clone().with_effort(&robot), fitted.with_effort_without_gravity(&robot)].map(Option::unwrap);
    for (with, without) in with.message().points.iter().zip(&without.message().points) {
        let [shoulder, elbow] = [with.positions[0], with.positions[0] + with.positions[1]].map(f64::cos);
        let gravity = [9.8 * (0.75 * shoulder + 0.25 * elbow), 9.8 * 0.25 * elbow];
        assert!((0..2).all(|joint| (with.effort[joint] - without.effort[joint] - gravity[joint]).abs() < 1e-9));
    }
    assert_eq!(without.message().points.last().unwrap().effort, [0.0; 2]);
}
