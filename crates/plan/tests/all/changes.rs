use kinetempo_paths::Shape;
use kinetempo_plan::{Cause, Motion, Path, Planner};
use kinetempo_testing::{Draw, distance, seeded};
use proptest::prelude::*;

use crate::support::{POINTS, assert_near, judged, limits, planned, samples, state};

/// A move of 10 on one joint, which cruises at 1 from the first second on.
fn cruise(jerk: f64) -> Motion {
    planned(&limits(1, jerk), Path::spline(&[[0.0], [10.0]]).unwrap(), |_| ()).unwrap()
}

#[test]
fn a_stop_on_a_line_is_as_quick_as_the_best_from_state_to_state() {
    for (jerk, time) in
        [f64::INFINITY, 100.0, 8.0, 1.0].into_iter().flat_map(|jerk| [0.1, 0.4, 3.0].map(|time| (jerk, time)))
    {
        let motion = cruise(jerk);
        let [velocity, acceleration] = [1, 2].map(|order| motion.derivative(order, time).sum::<f64>());
        // The acceleration goes down to a trough, is held there if that is the limit, and comes back.
        let area = velocity + 0.5 * acceleration * acceleration / jerk;
        let trough = (area * jerk).sqrt().min(2.0);
        let least = (acceleration + trough) / jerk + area / trough;
        let took = judged(motion.stop_at(time).unwrap()).duration() - time;
        assert!((0.9999 * least..1.025 * least).contains(&took), "jerk {jerk} at {time}: {took} for {least}");
    }
}

#[test]
fn new_waypoints_at_the_very_end_of_a_slowed_motion_each_get_their_own_time() {
    for step in 1..40 {
        let slowed = cruise(f64::INFINITY).change_speed_at(0.1 * f64::from(step), 0.3).unwrap();
        let changed = slowed.change_waypoints_at(slowed.duration(), &[[9.0], [9.5]]).unwrap();
        let places: Vec<f64> = changed.waypoint_times().iter().map(|&time| changed.at(time).position[0]).collect();
        assert!(places.len() == 4 && distance(&places, &[0.0, 10.0, 9.0, 9.5]) < 1e-6, "{step}: {places:?}");
    }
}

#[test]
fn an_override_is_a_share_of_the_planned_speed_and_outlasts_other_changes() {
    for jerk in [f64::INFINITY, 8.0] {
        let slow = judged(cruise(jerk).change_speed_at(2.0, 0.25).unwrap());
        assert_near(slow.at(3.0).velocity[0], 0.25, 0.01);
        let resumed = judged(slow.stop_at(4.0).unwrap().change_speed_at(6.0, 1.0).unwrap());
        assert_eq!((resumed.at(5.5).velocity[0], resumed.waypoint_times().len()), (0.0, 2));
        assert_near(resumed.at(7.0).velocity[0], 1.0, 0.01);
        assert_near(resumed.at(resumed.duration()).position[0], 10.0, 1e-12);
        for back in
            [slow.change_waypoints_at(4.0, &[[-3.0]]), slow.stop_at(4.0).unwrap().change_waypoints_at(5.0, &[[-3.0]])]
        {
            assert_near(judged(back.unwrap()).at(12.0).velocity[0], -0.25, 0.01);
        }
    }
}

#[test]
fn new_limits_take_over_as_soon_as_they_can_be_kept() {
    for jerk in [f64::INFINITY, 8.0] {
        let (motion, under) = (cruise(jerk), |velocity: f64| limits(1, jerk).with_velocity(velocity).unwrap());
        let left = 10.0 - motion.at(2.0).position[0];
        let faster = judged(motion.change_limits_at(2.0, under(2.0)).unwrap());
        assert!(faster.warnings().is_empty() && faster.duration() < 2.0 + left / 2.0 + 0.9, "{}", faster.duration());
        let slower = judged(motion.change_limits_at(2.0, under(0.5)).unwrap());
        assert!(
            slower.warnings()[0].contains("hold from 2.") && slower.duration() < 2.0 + left / 0.5 + 0.3,
            "{}",
            slower.duration()
        );
        assert!(samples(&slower, 1, 0).skip(70).all(|velocity| velocity <= 0.5));
        assert!(motion.change_limits_at(2.0, under(1.0)).unwrap().duration() <= motion.duration() + 1e-9);
        let narrow = motion.change_limits_at(2.0, under(1.0).with_position(0.0, 9.0).unwrap());
        assert_eq!(narrow.unwrap_err().diagnosis().cause, Cause::OutOfRange);
    }
}

/// The largest size of the derivative of this `order` between two times.
fn peak(motion: &Motion, order: usize, [from, to]: [f64; 2]) -> f64 {
    let times = (0..=4000).map(|step| from + (to - from) * f64::from(step) / 4000.0);
    times.flat_map(|time| motion.derivative(order, time)).fold(0.0, |most, value| value.abs().max(most))
}

/// The motion keeps this `velocity` from the time that it states, which is in this `range`, and warns if that is late.
#[track_caller]
fn assert_holds(motion: &Motion, velocity: f64, asked: f64, range: std::ops::RangeInclusive<f64>) {
    let since = motion.limits_hold_from();
    assert!(range.contains(&since), "from {since}");
    assert_eq!(since, motion.requirements().limits_hold_from());
    assert!(peak(motion, 1, [since, motion.duration()]) <= velocity * (1.0 + 1e-9));
    let said = motion.warnings().iter().filter_map(|it| it.split("hold from ").nth(1)?.split(' ').next()?.parse().ok());
    let said: Vec<f64> = said.collect();
    assert!(said.len() == usize::from(since > asked) && said.iter().all(|it| (0.0..1e-3).contains(&(it - since))));
}

#[test]
fn new_limits_outlast_stops_and_overrides() {
    for jerk in [f64::INFINITY, 8.0] {
        let (motion, slow) = (cruise(jerk), limits(1, jerk).with_velocity(0.2).unwrap());
        let stopped = motion.stop_at(2.0).unwrap();

        let resumed = stopped.change_limits_at(3.0, slow.clone()).unwrap().change_speed_at(4.0, 1.0).unwrap();
        assert_holds(&resumed, 0.2, 3.0, 3.0..=3.0);
        assert!(resumed.at(3.9).velocity[0] == 0.0 && resumed.at(4.4).velocity[0] > 0.199);

        let during = stopped.change_limits_at(2.05, slow.clone()).unwrap();
        assert_holds(&during, 0.2, 2.05, 2.39..=2.55);
        assert_near(during.duration(), stopped.duration(), 2e-3);
        assert_holds(&during.change_speed_at(5.0, 1.0).unwrap(), 0.2, 2.05, 2.39..=2.55);

        let braking = motion.change_limits_at(2.0, slow.clone()).unwrap();
        for share in [0.0, 0.3, 1.0] {
            let changed = braking.change_speed_at(2.1, share).unwrap();
            assert_holds(&changed, 0.2, 2.0, 2.39..=2.76);
            assert_holds(&changed.change_speed_at(6.0, 1.0).unwrap(), 0.2, 2.0, 2.39..=2.76);
        }
        assert_holds(&braking.change_waypoints_at(2.1, &[[0.0]]).unwrap(), 0.2, 2.0, 2.39..=2.76);
    }
}

#[test]
fn limits_keep_their_time_when_the_motion_before_it_changes() {
    let under = |velocity: f64| limits(1, f64::INFINITY).with_velocity(velocity).unwrap();
    let motion = cruise(f64::INFINITY);
    let held_back = motion.change_limits_at(5.0, under(0.2)).unwrap().change_speed_at(1.0, 0.5).unwrap();
    assert_holds(&held_back, 0.2, 5.0, 5.14..=5.2);

    let slow = motion.change_speed_at(1.0, 0.25).unwrap().change_limits_at(6.0, under(2.0)).unwrap();
    let hurried = slow.change_speed_at(2.0, 1.0).unwrap();
    assert_near(peak(&hurried, 1, [0.0, 6.0]), 1.0, 1e-3);
    assert!(hurried.at(2.5).velocity[0] > 0.99 && hurried.at(6.7).velocity[0] > 1.99);
}

#[test]
fn limits_for_a_time_before_new_waypoints_retime_both_legs() {
    let turned = cruise(f64::INFINITY).change_waypoints_at(5.0, &[[2.0], [3.0]]).unwrap();
    let faster = turned.change_limits_at(1.0, limits(1, 20.0).with_velocity(2.0).unwrap()).unwrap();
    assert!(faster.duration() < turned.duration() - 1.0 && peak(&faster, 3, [1.0, 99.0]) <= 20.0);
    let reached: Vec<f64> = faster.waypoint_times().iter().map(|&time| faster.at(time).position[0]).collect();
    assert!(distance(&reached, &[0.0, 2.0, 3.0]) < 1e-6, "{reached:?}");
}

#[test]
fn a_changed_motion_carries_all_that_is_required_of_it() {
    let gentle = limits(2, f64::INFINITY).with_acceleration(0.5).unwrap();
    let motion = planned(&limits(2, f64::INFINITY), Path::spline(&POINTS).unwrap(), |_| ()).unwrap();
    let is_proven =
        |of: &Motion, other: &Motion| of.requirements().prove(other.trajectory().clone()).unwrap().proven().is_ok();
    let (slower, elsewhere) =
        (motion.change_limits_at(0.3, gentle).unwrap(), motion.change_waypoints_at(1.0, &[[0.0; 2]]).unwrap());
    let further = motion.change_waypoints_at(1.0, &[[-0.1, 0.0]]).unwrap();
    let sooner = motion.change_waypoints_at(0.2, &[[0.0; 2]]).unwrap();
    assert!(is_proven(&slower, &slower) && is_proven(&elsewhere, &elsewhere) && is_proven(&motion, &slower));
    assert!(!is_proven(&slower, &motion) && !is_proven(&elsewhere, &further) && !is_proven(&elsewhere, &sooner));
    assert!(!is_proven(&motion, &motion.stop_at(1.0).unwrap()));
}

#[test]
fn new_waypoints_after_the_end_leave_the_wait_as_it_was() {
    for share in [1.0, 0.5] {
        let motion = cruise(8.0).change_speed_at(9.0, share).unwrap();
        let time = motion.duration() + 1.0;
        let back = motion.change_waypoints_at(time, &[[8.0]]).unwrap();
        assert!(peak(&back, 1, [motion.duration(), time]) < 1e-9);
        assert_near(back.at(back.duration()).position[0], 8.0, 1e-9);
    }
}

#[test]
fn what_cannot_be_changed_is_refused() {
    let motion = cruise(8.0);
    let no_waypoints: [[f64; 1]; 0] = [];
    let refused = [
        motion.stop_at(-1.0),
        motion.stop_at(f64::NAN),
        motion.change_speed_at(1.0, 1.5),
        motion.change_waypoints_at(1.0, &no_waypoints),
        motion.change_waypoints_at(1.0, &[[0.0; 2]]),
        motion.change_limits_at(1.0, limits(2, 8.0)),
    ];
    assert!(refused.iter().all(|it| it.as_ref().is_err_and(|error| error.is_bad_input())));
    let flying =
        planned(&limits(1, 8.0), Path::free(&[[0.0], [3.0]]).unwrap(), |it| it.end = state(&[1.0], &[])).unwrap();
    assert_eq!(flying.stop_at(flying.duration() - 0.1).unwrap_err().diagnosis().cause, Cause::TooFast);
    assert!(flying.stop_at(1.0).unwrap().at_rest()[1]);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn every_planners_motion_is_stopped_and_replanned_from_any_time(seed: u64, planner in 0..7_usize, share in 0.0..1.0) {
        let planner = [Planner::Reach, Planner::Scaling, Planner::Via, Planner::Blend, Planner::Proximate, Planner::Smooth, Planner::Direct][planner];
        let mut draw = Draw::new(seed);
        let is_smooth = planner == Planner::Smooth || (matches!(planner, Planner::Via | Planner::Direct) && draw.chance(0.5));
        let limits = limits(2, if is_smooth { 20.0 } else { f64::INFINITY });
        let path = Path::new(&POINTS, if planner == Planner::Blend { Shape::polyline(0.05) } else { Shape::Free }).unwrap();
        let motion = planned(&limits, path, |options| options.planner = Some(planner)).unwrap();
        let (time, targets) = (share * motion.duration(), draw.waypoints(2, 2, 2.0));
        let changes = [
            (motion.stop_at(time), None),
            (motion.change_speed_at(time, 0.5), Some(&POINTS[3][..])),
            (motion.change_limits_at(time, limits.with_velocity(0.6).unwrap()), Some(&POINTS[3][..])),
            (motion.change_waypoints_at(time, &targets), Some(&targets[1][..])),
        ];
        for (changed, end) in changes {
            let changed = judged(changed.unwrap());
            prop_assert!(distance(&changed.at(time).velocity, &motion.at(time).velocity) < 1e-7);
            prop_assert!(end.is_none_or(|end| distance(end, &changed.at(changed.duration()).position) < 1e-9));
            prop_assert!(end.is_some() || changed.duration() <= (time + 1.5).min(motion.duration() + 0.02));
        }
    }
}
