//! Limits and waypoints that change over time.

use kinetempo_certify::{
    Certified, Certifier, Corridor, Fault, Finding, Limits, Quantity, Route, Schedule, Trajectory,
};

use crate::support::lift;

/// One second each of speeding up at 2 rad/s², of cruising at 2 rad/s, and of braking.
fn trapezoid() -> Trajectory {
    Trajectory::new(1, vec![0.0, 1.0, 2.0, 3.0], vec![0.0, 0.0, 1.0, 1.0, 2.0, 0.0, 3.0, 2.0, -1.0]).unwrap()
}

fn under(periods: &[(f64, Limits)]) -> Result<Certified, Finding> {
    let first = Schedule::new(periods[0].1.clone());
    let schedule = periods[1..].iter().fold(first, |all, (time, limits)| all.then(*time, limits.clone(), true));
    let required = Certifier::new(&periods[0].1).with_dynamics(&lift()).requirements().with_schedule(schedule);
    required.prove(trapezoid()).unwrap().proven().map_err(|it| it.worst().clone())
}

fn only(quantity: Quantity, limit: f64) -> Limits {
    Limits::new(1).with(quantity, limit).unwrap()
}

#[test]
fn each_limit_is_proven_for_its_own_time() {
    let [wide, narrow] = [4.0, 0.1].map(|limit| only(Quantity::Acceleration, limit));
    let between = |from: f64, until: f64| under(&[(0.0, wide.clone()), (from, narrow.clone()), (until, wide.clone())]);
    let certified = between(1.0, 2.0).unwrap();
    assert_eq!(certified.requirements().limits_hold_from(), 2.0);
    assert!((0.5..0.502).contains(&certified.peak_share(Quantity::Acceleration, 0).unwrap()));
    for (from, until) in [(1.0_f64.next_down(), 2.0), (1.0, 2.0_f64.next_up()), (0.0, 0.1), (2.9, 9.0)] {
        assert_eq!(between(from, until).unwrap_err().quantity, Quantity::Acceleration, "{from} to {until}");
    }
}

#[test]
fn a_peak_is_a_share_of_the_limit_in_force() {
    let certified = under(&[(0.0, only(Quantity::Velocity, 8.0)), (2.0, only(Quantity::Velocity, 2.5))]).unwrap();
    assert!((0.8..0.802).contains(&certified.peak_share(Quantity::Velocity, 0).unwrap()));
    let at_times = under(&[(0.0, Limits::new(1)), (1.0, only(Quantity::Acceleration, 0.1)), (2.0, Limits::new(1))]);
    assert_eq!(at_times.unwrap().bounds(Quantity::Acceleration, 0), None);
}

#[test]
fn an_excess_before_its_limit_takes_over_refutes_nothing() {
    let found = under(&[(0.0, Limits::new(1)), (2.6, only(Quantity::Velocity, 1.0))]).unwrap_err();
    assert_eq!(found.fault, Fault::Unproven);
}

#[test]
fn the_acceleration_may_jump_only_where_a_side_allows_it() {
    let smooth_from =
        |time: f64| under(&[(0.0, Limits::new(1)), (time, only(Quantity::Jerk, 1.0)), (2.0, Limits::new(1))]);
    assert!(smooth_from(1.0).is_ok());
    let found = smooth_from(0.5).unwrap_err();
    assert_eq!((found.fault, found.time), (Fault::Jump, 1.0));
}

#[test]
fn limits_after_the_end_hold_for_the_arm_at_rest() {
    let after = |limits: Limits| under(&[(0.0, Limits::new(1)), (5.0, limits)]).err().map(|it| it.fault);
    assert_eq!([4.01, 3.99].map(|most| after(only(Quantity::Position, most))), [None, Some(Fault::Exceeded)]);
    assert_eq!([1e3, 1.0].map(|most| after(only(Quantity::Torque, most))), [None, Some(Fault::CannotHold)]);
}

#[test]
fn a_blurred_change_takes_the_looser_limits_but_never_before_its_time() {
    let [narrow, wide] = [1.0, 4.0].map(|limit| only(Quantity::Acceleration, limit));
    let schedule = Schedule::new(narrow.clone()).then(1.0, wide, true).then(2.0, narrow.clone(), true);
    let required = Certifier::new(&narrow).requirements().with_schedule(schedule);
    let blurred = required.blurred(&[], &|time| [time - 0.25, time + 0.25]);
    let limit_at = |time: f64| blurred.schedule().at(time).range(Quantity::Acceleration, 0).upper();
    assert_eq!([0.9, 1.0, 2.2, 2.25].map(limit_at), [1.0, 4.0, 4.0, 1.0]);
    assert_eq!(blurred.limits_hold_from(), 2.25);
}

/// The trapezoid is at 1, 2, 3 and 4 after 1, 1.5, 2 and 3 s.
#[test]
fn each_new_waypoint_counts_only_from_the_change_that_asked_for_it() {
    let is_proven = |second: f64| {
        let motion = |times: &[f64]| trapezoid().with_waypoint_times(times.to_vec()).unwrap();
        let route = Route::from(Corridor::of_joints([&[0.0][..], &[9.0]], 1e-6, Some(0.0)))
            .leaving(&motion(&[0.0]), 0.5, &[&[1.0], &[-9.0]])
            .leaving(&motion(&[0.0, 1.0]), second, &[&[2.0], &[4.0]]);
        let required = Certifier::new(&Limits::new(1)).requirements().with_route(route);
        required.prove(motion(&[0.0, 1.0, 1.5, 3.0])).unwrap().proven().is_ok()
    };
    assert_eq!([1.0, 1.5, 1.51].map(is_proven), [true, true, false]);
}
