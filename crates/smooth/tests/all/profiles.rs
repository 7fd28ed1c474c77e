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
