use kinetempo_plan::{Cause, Path, Planner, Quantity};
use kinetempo_testing::distance;

use crate::support::{POINTS, assert_near, limits, planned, state};

#[test]
fn a_move_from_state_to_state_takes_the_least_time() {
    // The way, the velocity and acceleration at the start, the velocity at the end, and the least time.
    let cases = [
        (2.0, [0.0, 0.0], 0.0, 2.75),
        (2.0, [1.0, 0.0], 0.0, 2.375),
        (2.0, [1.0 + 1e-12, 0.0], 1.0, 2.0),
        // The acceleration is gone after 0.25 s and 11/48, just as the velocity reaches its limit.
        (2.0, [0.75, 2.0], 1.0, 0.25 + 2.0 - 11.0 / 48.0),
        (0.0, [0.0, 0.0], 0.0, 0.0),
        // Round and back: the velocity goes from 1 to −1, which takes 1.25 s.
        (0.0, [1.0, 0.0], -1.0, 1.25),
    ];
    for (way, [velocity, acceleration], arriving, least) in cases {
        let ends = (state(&[velocity], &[acceleration]), state(&[arriving], &[]));
        let motion =
            planned(&limits(1, 8.0), Path::free(&[[0.0], [way]]).unwrap(), |it| (it.start, it.end) = ends).unwrap();
        assert_near(motion.duration(), least, 1e-9);
    }
}

#[test]
fn a_start_that_is_beyond_a_limit_or_must_pass_one_is_refused_with_that() {
    let limits = limits(1, 8.0).with_position(-1.0, 1.0).unwrap();
    let cases = [
        (0.0, [1.001, 0.0], Quantity::Velocity),
        (0.0, [0.0, -2.001], Quantity::Acceleration),
        (0.0, [0.9, 2.0], Quantity::Velocity),
        (0.8, [1.0, 0.0], Quantity::Position),
    ];
    for (position, [velocity, acceleration], limit) in cases {
        let path = Path::free(&[[position], [-0.5]]).unwrap();
        let diagnosis =
            planned(&limits, path, |it| it.start = state(&[velocity], &[acceleration])).unwrap_err().diagnosis();
        assert_eq!(
            (diagnosis.cause, diagnosis.limit, diagnosis.place.unwrap().waypoint),
            (Cause::TooFast, Some(limit), 0)
        );
    }
}

#[test]
fn a_fixed_path_is_entered_and_left_with_an_acceleration_also_on_a_limit() {
    let (limits, line) = (limits(1, 8.0), [[0.0], [2.0]]);
    for (start, end) in
        [([0.5, 1.0], [0.5, -1.0]), ([0.3, 2.0], [0.0, 0.0]), ([0.7, -2.0], [1.0, 0.0]), ([0.0, 1.0], [0.0, -1.0])]
    {
        let along = planned(&limits, Path::spline(&line).unwrap(), |it| {
            (it.start_speed, it.start_acceleration, it.end_speed, it.end_acceleration) =
                (start[0], Some(start[1]), end[0], Some(end[1]));
        });
        let along = along.unwrap_or_else(|error| panic!("{start:?}, {end:?}: {error}"));
        for (time, wanted) in [(0.0, start), (along.duration(), end)] {
            assert!(
                distance(&[along.at(time).velocity[0], along.at(time).acceleration[0]], &wanted) < 1e-6,
                "{wanted:?}"
            );
        }
        let ends = (state(&start[..1], &start[1..]), state(&end[..1], &end[1..]));
        let best = planned(&limits, Path::free(&line).unwrap(), |it| (it.start, it.end) = ends).unwrap();
        assert_near(along.duration(), best.duration(), 0.015);
    }
}

#[test]
fn joint_states_on_a_fixed_path_must_lie_along_it() {
    let (limits, path) = (limits(2, 20.0), Path::spline(&POINTS).unwrap());
    let first =
        planned(&limits, path.clone(), |it| (it.start_speed, it.start_acceleration) = (0.4, Some(0.5))).unwrap();
    let start = first.at(0.0);
    let speed = |time: f64| distance(&first.at(time).velocity, &[0.0; 2]);
    assert_near((speed(1e-6) - speed(0.0)) / 1e-6, 0.5, 1e-3);
    let again = planned(&limits, path.clone(), |it| it.start = state(&start.velocity, &start.acceleration)).unwrap();
    assert_eq!(again.planner(), Planner::Smooth);
    assert_near(again.duration(), first.duration(), 1e-4);
    assert!(planned(&limits, path, |it| it.start = state(&[0.0, 0.4], &[])).unwrap_err().is_bad_input());
}

#[test]
fn every_planner_along_a_path_may_start_and_end_on_the_velocity_limit() {
    for planner in [Planner::Reach, Planner::Smooth] {
        let path = Path::spline(&[[0.0], [3.0]]).unwrap();
        let motion = planned(&limits(1, f64::INFINITY), path, |it| {
            (it.planner, it.start_speed, it.end_speed) = (Some(planner), 1.0 + 1e-13, 1.0)
        });
        assert_near(motion.unwrap_or_else(|error| panic!("{planner}: {error}")).duration(), 3.0, 2e-3);
    }
}

#[test]
fn a_start_right_on_the_velocity_limit_is_taken_under_any_jerk_limit() {
    for jerk in [8.0, 60.0, 200.0, 600.0] {
        let motion =
            planned(&limits(1, jerk), Path::spline(&[[0.0], [3.0]]).unwrap(), |it| it.start_speed = 1.0).unwrap();
        // It cruises, and the stop costs half of the time that it takes.
        assert_near(motion.duration(), 3.0 + 0.5 * (0.5 + 2.0 / jerk), 0.01);
    }
}
