use std::ops::ControlFlow;

use kinetempo_testing::{Draw, close, distance, judge, seeded};
use kinetempo_via::{EndState, Error, Limits, Path, Via};
use proptest::prelude::*;

fn problem() -> (Limits, Path) {
    let limits = Limits::new(2).with_velocity(2.0).unwrap().with_acceleration([5.0, 3.0]).unwrap();
    (limits, Path::free(&[[0.0, 0.0], [1.0, 0.4], [0.6, 1.2], [1.5, 1.0], [2.0, -0.2]]).unwrap())
}

#[test]
fn one_move_under_a_jerk_limit_takes_the_bang_bang_time() {
    let limits = Limits::new(1).with_jerk(5.0).unwrap();
    let solution = Via::new(&limits).plan(&Path::free(&[[1.0], [3.5]]).unwrap()).unwrap();
    assert!(close(solution.motion().duration(), (32.0_f64 * 2.5 / 5.0).cbrt(), 1e-3));
}

#[test]
fn seeds_agree_on_the_optimum_and_one_seed_repeats_itself() {
    let (limits, path) = problem();
    let solve = |seed| Via::new(&limits).with_seed(seed).plan(&path).unwrap();
    let first = solve(1);
    assert_eq!(first.intervals(), solve(1).intervals());
    assert!((2..5).all(|seed| close(solve(seed).motion().duration(), first.motion().duration(), 1e-3)));
}

#[test]
fn the_penalty_is_zero_just_where_the_limits_hold() {
    let (limits, path) = problem();
    let planner = Via::new(&limits);
    let best = planner.plan(&path).unwrap();
    let cost =
        |factor: f64| planner.cost(&path, &best.intervals().iter().map(|h| h * factor).collect::<Vec<_>>()).unwrap();
    assert!(close(cost(1.01), 1.01 * best.motion().duration(), 1e-12));
    assert!(cost(0.95) > best.motion().duration());
}

#[test]
fn a_cancelled_or_starved_search_still_returns_a_safe_motion() {
    let (limits, path) = problem();
    let cancelled = Via::new(&limits).plan_watched(&path, |_| ControlFlow::Break(())).unwrap();
    let starved = Via::new(&limits).with_evaluation_budget(1).plan(&path).unwrap();
    let full = Via::new(&limits).plan(&path).unwrap();
    for early in [cancelled, starved] {
        assert!(judge(early.motion(), &limits, None, 500).is_safe(&limits));
        assert!(early.evaluations() < full.evaluations());
    }
}

#[test]
fn end_velocities_are_met() {
    let (limits, path) = problem();
    let start = EndState { velocity: vec![0.5, -0.2], ..EndState::default() };
    let solution = Via::new(&limits).with_ends(start, EndState::default()).plan(&path).unwrap();
    assert!(distance(&solution.motion().at(0.0).velocity, &[0.5, -0.2]) < 1e-12);
}

#[test]
fn gravity_that_defeats_a_limit_is_named() {
    let (model, (_, path)) = (Draw::new(4).robot(2), problem());
    let limits = Limits::new(2).with_torque(1e-3).unwrap();
    let error = Via::new(&limits).with_dynamics(&model).plan(&path).unwrap_err();
    assert!(matches!(error, Error::Path(_)) && error.to_string().contains("to hold the arm"), "{error}");
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_motion_passes_every_point_within_its_torque_limits(seed: u64, count in 2usize..6) {
        let mut draw = Draw::new(seed);
        let (model, points) = (draw.robot(3), draw.waypoints(count, 3, 0.5));
        let around = draw.waypoints(200, 3, 1.0);
        let limits = draw.torque_limits(&model, around).with_torque_rate(500.0).unwrap();
        let motion = Via::new(&limits).with_dynamics(&model).plan(&Path::free(&points).unwrap()).unwrap().into_motion();
        let judgement = judge(&motion, &limits, Some(&model), 1000);
        prop_assert!(judgement.is_safe(&limits) && judgement.peak > 0.98, "{judgement:?}");
        for (point, &time) in points.iter().zip(motion.waypoint_times()) {
            prop_assert!(distance(point, &motion.at(time).position) < 1e-9);
        }
    }
}
