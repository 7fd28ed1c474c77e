//! Spare freedom, free axes, and limits that differ from move to move.

use kinetempo::nalgebra::{DVector, Vector3};
use kinetempo::{Error, Job, Motion};
use kinetempo_testing::judge;

use crate::work::fixture;

/// A job for the three-link arm, which starts with its tip at (0.5, −0.5).
fn planar(limits: &str, path: &str) -> Result<Motion, Error> {
    let file = format!("{}/../../fixtures/papers/valasek/three_link.toml", env!("CARGO_MANIFEST_DIR"));
    let text = format!(
        "robot.file = '{file}'\n[limits]\n{limits}\n[path]\nangle_unit = 'deg'\nstart = [-90, 30, 120]\n{path}"
    );
    kinetempo::plan_job(&Job::parse(&text, "job.toml").unwrap())
}

const LINE: &str = "poses = [[0.5, -0.5, 0], [0.5, 0, 0]]\n";
const FASTEST: &str = "redundancy = 'fastest'";

/// The time, the tip's position and its speed, at 1001 even times.
fn tips(motion: &Motion) -> Vec<(f64, Vector3<f64>, f64)> {
    let chain = motion.problem().arm().chain().unwrap();
    let sample = |step: u32| {
        let state = motion.at(motion.duration() * f64::from(step) / 1000.0);
        let speed = (chain.jacobian(&state.position).unwrap().rows(0, 3) * DVector::from_vec(state.velocity)).norm();
        (state.time, chain.forward(&state.position).unwrap().translation.vector, speed)
    };
    (0..=1000).map(sample).collect()
}

#[test]
fn a_slow_joint_is_spared() {
    let limits = "velocity = [0.05, 4, 4]\nacceleration = 20";
    let [usual, fastest] = ["", FASTEST].map(|keys| planar(limits, &format!("{LINE}{keys}")).unwrap());
    // With the first joint still, the other two can draw the whole line.
    let held = planar(limits, &format!("{LINE}prescribe.joint_1 = -90")).unwrap();
    assert!(fastest.duration() < 1.03 * held.duration() && fastest.duration() < 0.5 * usual.duration());
    assert!(tips(&fastest).iter().all(|(_, tip, _)| (tip.x - 0.5).abs() <= 1e-5));
    assert!(judge(&fastest, fastest.limits(), None, 500).is_safe(fastest.limits()));
}

#[test]
fn a_way_round_a_torque_that_cannot_be_held_is_found_and_suggested() {
    let fastest = kinetempo::plan_job(&fixture("papers/valasek/appendix_2.toml")).unwrap();
    assert!(judge(&fastest, fastest.limits(), fastest.dynamics(), 500).is_safe(fastest.limits()));

    let limits = "torque = [8, 8, 2]\nvelocity = 4";
    let tight = planar(limits, &format!("{LINE}{FASTEST}")).unwrap();
    let mut route = tight.problem().tool_route().unwrap().clone();
    route.redundancy = kinetempo::Redundancy::Centered;
    let problem = tight.problem().with_route(route).unwrap();
    let suggestion = kinetempo::suggestion(&problem, &kinetempo::solve(&problem).unwrap_err());
    assert!(suggestion.unwrap().contains("fastest"));
}

#[test]
fn a_free_axis_keeps_its_direction_and_saves_time() {
    let job = |keys: &str| {
        let text = format!(
            "robot.model = 'puma560'\nlimits = {{ torque = inf, acceleration = 8, velocity = [2, 2, 2, 2, 2, 0.2] }}
            [path]\nstart = [0, -1.2, 2.8, 0, 1.5416, 0]\n{keys}
            poses = [[0.55, -0.1, 0.3, 1, 0, 0, 0], [0.45, 0.35, 0.3, 1, 0, 0, 0]]"
        );
        kinetempo::plan_job(&Job::parse(&text, "job.toml").unwrap()).unwrap()
    };
    let [fixed, free, fastest] = ["", "free_axis = 'z'", &format!("free_axis = 'z'\n{FASTEST}")].map(job);
    assert!(fastest.duration() <= free.duration() && free.duration() < 0.5 * fixed.duration());
    for motion in [&free, &fastest] {
        let chain = motion.problem().arm().chain().unwrap();
        for state in motion.samples(0.005).unwrap() {
            assert!((chain.forward(&state.position).unwrap() * Vector3::z() + Vector3::z()).norm() <= 1e-3);
        }
    }
}

#[test]
fn each_move_has_its_own_speed_and_the_speed_does_not_jump() {
    let poses = "poses = [[0.5, -0.5, 0], [0.5, -0.3, 0], [0.5, -0.2, 0], [0.5, 0, 0]]\n";
    for keys in ["", FASTEST] {
        let limits = "acceleration = 50\ntool_acceleration = 1\ntool_speed = [0.3, 0.05, 0.2]";
        let motion = planar(limits, &format!("{poses}{keys}")).unwrap();
        let tips = tips(&motion);
        for (range, limit) in [(-0.5..-0.3, 0.3), (-0.3..-0.2, 0.05), (-0.2..0.0, 0.2)] {
            let on_move = tips.iter().filter(|sample| (range.start + 2e-5..range.end - 2e-5).contains(&sample.1.y));
            let peak = on_move.map(|sample| sample.2).fold(0.0, f64::max);
            assert!((0.99 * limit..=limit).contains(&peak), "{peak} for {limit}");
        }
        // Each ramp from v to w at 1 m/s² loses (v − w)²/2v on the faster move.
        let ramps = 0.3 / 2.0 + 0.25f64.powi(2) / 0.6 + 0.15f64.powi(2) / 0.4 + 0.2 / 2.0;
        let optimum = 0.2 / 0.3 + 0.1 / 0.05 + 0.2 / 0.2 + ramps;
        assert!((0.999..1.005).contains(&(motion.duration() / optimum)), "{} for {optimum}", motion.duration());
    }
}

#[test]
fn a_move_without_deviation_is_followed_exactly_between_moves_that_have_one() {
    let path = "poses = [[0.5, -0.5, 0], [0.7, -0.5, 0], [0.7, -0.3, 0], [0.5, -0.3, 0], [0.5, -0.1, 0]]\n";
    let plan = |deviations: &str| planar("acceleration = 5", &format!("{path}max_deviation = {deviations}")).unwrap();
    let (mixed, none, all) = (plan("[0, 0.02, 0.02, 0.02]"), plan("0"), plan("0.02"));
    assert!(all.duration() < mixed.duration() && mixed.duration() < none.duration());
    let first = tips(&mixed).into_iter().take_while(|sample| sample.0 <= mixed.waypoint_times()[1]);
    assert!(first.map(|sample| (sample.1.y + 0.5).abs()).fold(0.0, f64::max) <= 1e-5);
}
