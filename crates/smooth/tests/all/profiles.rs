use kinetempo_smooth::{Limits, Path, Smooth};
use kinetempo_testing::{Draw, distance, judge, seeded};
use proptest::prelude::*;

/// The time of the seven-phase S-curve.
fn s_curve(length: f64, velocity: f64, acceleration: f64, jerk: f64) -> f64 {
    let ramp = |peak: f64| match peak * jerk >= acceleration * acceleration {
        true => peak / acceleration + acceleration / jerk,
        false => 2.0 * (peak / jerk).sqrt(),
    };
    let (mut low, mut high) = (0.0, velocity);
    for _ in 0..100 {
        let peak = 0.5 * (low + high);
        *(if peak * ramp(peak) <= length { &mut low } else { &mut high }) = peak;
    }
    length / low + ramp(low)
}

fn limits(joints: usize, [velocity, acceleration, jerk]: [f64; 3]) -> Limits {
    Limits::new(joints)
        .with_velocity(velocity)
        .unwrap()
        .with_acceleration(acceleration)
        .unwrap()
        .with_jerk(jerk)
        .unwrap()
}

#[test]
fn a_straight_move_is_within_a_percent_of_the_s_curve_in_each_regime() {
    // Both limits are reached; only the velocity's; only the acceleration's; neither.
    let regimes = [(3.0, [1.0, 2.0, 8.0]), (3.0, [1.0, 9.0, 8.0]), (1.0, [9.0, 2.0, 30.0]), (0.2, [9.0, 9.0, 8.0])];
    for (length, rates) in regimes {
        let (limits, path) = (limits(1, rates), Path::spline(&[[0.0], [length]]).unwrap());
        let motion = Smooth::new(&limits).plan(&path).unwrap().trajectory().unwrap();
        let ratio = motion.duration() / s_curve(length, rates[0], rates[1], rates[2]);
        assert!((0.9999..1.01).contains(&ratio), "{ratio} in {rates:?}");
    }
}

#[test]
fn an_end_that_only_creeps_takes_about_the_time_and_the_pieces_of_one_at_rest() {
    let path = Path::spline(&[[0.0, 0.0], [1.0, 0.5], [2.0, 2.0], [3.0, 1.0]]).unwrap();
    for limits in [10.0, 1e3, 1e5, f64::INFINITY].map(|jerk| limits(2, [2.0, 8.0, jerk])) {
        let resting = Smooth::new(&limits).plan(&path).unwrap().duration();
        for (speed, gain) in [1e-3, 1e-5, 1e-8, 1e-30].into_iter().flat_map(|it| [(it, 0.0), (it, 1e-6), (it, 0.1)]) {
            let planner = Smooth::new(&limits).with_speeds(speed, speed).with_accelerations(gain, -gain);
            let motion = planner.plan(&path).unwrap().trajectory().unwrap();
            let (judgement, ratio) = (judge(&motion, &limits, None, 500), motion.duration() / resting);
            let found = format!("{speed} and {gain}: {ratio} in {} pieces, {judgement:?}", motion.pieces());
            assert!((0.98..1.01).contains(&ratio) && motion.pieces() < 500 && judgement.peak < 1.02, "{found}");
            assert!((distance(&motion.at(0.0).velocity, &[0.0; 2]) - speed).abs() < 1e-9, "{found}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn the_motion_passes_its_waypoints_smoothly_and_rides_a_limit(seed: u64, joints in 2usize..6) {
        let mut draw = Draw::new(seed);
        let (points, limits) = (draw.waypoints(4, joints, 1.0), limits(joints, [2.0, 6.0, draw.magnitude(5.0, 500.0)]));
        let path = Path::spline(&points).unwrap();
        let motion = Smooth::new(&limits).plan(&path).unwrap().trajectory().unwrap();
        let judgement = judge(&motion, &limits, None, 500);
        prop_assert!(judgement.jumps[2].max(judgement.ends[1]) < 1e-6 && (0.99..1.02).contains(&judgement.peak), "{judgement:?}");
        for (point, &time) in points.iter().zip(motion.waypoint_times()) {
            prop_assert!(distance(point, &motion.at(time).position) < 1e-9);
        }
    }
}
