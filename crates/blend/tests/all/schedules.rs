use kinetempo_blend::{Blend, Error, Limits, Path};
use kinetempo_testing::{Draw, close, distance, distance_to_polyline, judge, seeded};
use proptest::prelude::*;

fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(4.0).unwrap()
}

#[test]
fn a_straight_move_is_the_trapezoid() {
    let schedule = Blend::new(&limits(1)).plan(&Path::polyline(&[[0.0], [1.0], [3.0]], 0.1).unwrap()).unwrap();
    assert!(close(schedule.trajectory().duration(), 3.25, 2e-3));
    assert_eq!(schedule.trajectory().degree(), 2);
}

#[test]
fn the_weight_trades_deviation_for_time() {
    let (limits, corner) = (limits(2).with_acceleration(40.0).unwrap(), [1.0, 0.0]);
    let path = Path::polyline(&[[0.0, 0.0], corner, [1.0, 1.0]], 0.0).unwrap();
    let [nearest, fastest] = [0.0, 1.0].map(|weight| {
        let motion = Blend::new(&limits).with_fraction(0.2).with_weight(weight).plan(&path).unwrap().into_trajectory();
        assert!(judge(&motion, &limits, None, 500).is_safe(&limits));
        (motion.duration(), distance(&motion.at(motion.waypoint_times()[1]).position, &corner))
    });
    assert!(fastest.0 < nearest.0 && nearest.1 < 1e-9 && fastest.1 > 0.01, "{fastest:?}, {nearest:?}");
}

#[test]
fn a_jerk_limit_and_a_fraction_above_a_half_are_refused() {
    let path = Path::polyline(&[[0.0], [1.0]], 0.0).unwrap();
    assert!(matches!(Blend::new(&limits(1).with_jerk(9.0).unwrap()).plan(&path), Err(Error::NeedsSmoothness(_))));
    assert!(matches!(Blend::new(&limits(1)).with_fraction(0.6).plan(&path), Err(Error::Path(_))));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_polyline_is_timed_within_the_limits_and_the_deviation(seed: u64, joints in 1usize..7) {
        let mut draw = Draw::new(seed);
        let (points, scale) = draw.polyline(joints);
        let (limits, deviation) = (limits(joints), scale * draw.magnitude(1e-4, 1.0));
        let motion = Blend::new(&limits).plan(&Path::polyline(&points, deviation).unwrap()).unwrap().into_trajectory();
        prop_assert!(judge(&motion, &limits, None, 100).is_safe(&limits));
        for step in 0..=100 {
            let at = motion.at(motion.duration() * f64::from(step) / 100.0).position;
            prop_assert!(distance_to_polyline(&at, &points) <= deviation + 1e-8);
        }
    }

    #[test]
    fn a_given_fraction_keeps_the_limits_and_stays_near_the_legs(seed: u64, joints in 1usize..5) {
        let mut draw = Draw::new(seed);
        let (points, fraction, limits) = (draw.waypoints(5, joints, 1.0), draw.between(0.01, 0.5), limits(joints));
        let planner = Blend::new(&limits).with_fraction(fraction).with_weight(draw.between(0.0, 1.0));
        let motion = planner.plan(&Path::polyline(&points, 0.0).unwrap()).unwrap().into_trajectory();
        prop_assert!(judge(&motion, &limits, None, 100).is_safe(&limits));
        let longest = points.iter().flat_map(|a| points.iter().map(|b| distance(a, b))).fold(0.0, f64::max);
        for step in 0..=100 {
            let at = motion.at(motion.duration() * f64::from(step) / 100.0).position;
            prop_assert!(distance_to_polyline(&at, &points) <= 2.0 * fraction * longest);
        }
    }
}
