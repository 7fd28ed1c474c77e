use kinetempo_scaling::{Constraints, Domain, Error, Limits, Path, Quantity, Synthesis};
use kinetempo_testing::{Draw, judge, seeded};
use proptest::prelude::*;

use crate::admissible::slide;

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn rectangles_and_the_simplified_domain_lie_inside_the_domain(seed: u64) {
        let mut draw = Draw::new(seed);
        let (model, path) = (draw.robot(2), Path::spline(&draw.waypoints(3, 2, 1.0)).unwrap());
        let (model, stretch) = (draw.friction(model), 0.0..=0.1 * path.length());
        let limits = draw.torque_limits(&model, [path.at(0.0), path.at(*stretch.end())]);
        let constraints = Constraints::new(&path, &limits, Some(&model)).unwrap();
        let (domain, first) = (Domain::over(&constraints, stretch, 10), Domain::at(&constraints, 0.0));
        let (simplified, rectangle) = (domain.simplified(), domain.rectangle(0.0..=0.05).unwrap());
        for _ in 0..200 {
            let (speed, acceleration) = (draw.magnitude(1e-3, 5.0), draw.magnitude(1e-2, 50.0) * draw.between(-1.0, 1.0).signum());
            let by_rows = constraints.rows_at(0.0).iter().all(|row| (row.lower..=row.upper).contains(&row.value(speed, acceleration)));
            prop_assert_eq!(first.contains(speed, acceleration), by_rows);
            let in_rectangle = rectangle.speeds.contains(&speed) && rectangle.accelerations.contains(&acceleration);
            prop_assert!(domain.contains(speed, acceleration) || !(in_rectangle || simplified.contains(speed, acceleration)));
            prop_assert!(by_rows || !domain.contains(speed, acceleration));
        }
    }
}

#[test]
fn a_chain_of_rectangles_comes_near_the_trapezoid() {
    let (limits, path) = (
        Limits::new(1).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap(),
        Path::spline(&[[0.0], [2.0]]).unwrap(),
    );
    let motion = Synthesis::new(&limits).plan(&path).unwrap();
    assert!((2.5..2.51).contains(&motion.duration()) && judge(&motion, &limits, None, 100).is_safe(&limits));
}

#[test]
fn an_arm_that_cannot_hold_still_gets_a_profile_only_with_enough_speed() {
    // 8 N against a weight of 10 N: the mass must lose at least 2 m/s², so 4 m²/s² over 1 m.
    let (model, limits, path) =
        (slide(-10.0), Limits::new(1).with_torque(8.0).unwrap(), Path::spline(&[[0.0], [1.0]]).unwrap());
    let from = |start| Synthesis::new(&limits).with_dynamics(&model).with_speeds(start, 1.0).plan(&path);
    let motion = from(2.3).unwrap();
    assert!(judge(&motion, &limits, Some(&model), 100).peak <= 1.0 && (motion.at(9.0).velocity[0] - 1.0).abs() < 1e-12);
    assert!(matches!(from(2.2), Err(Error::Impassable(excess)) if excess.quantity == Quantity::Torque));
}

#[test]
fn a_jerk_limit_gets_continuous_acceleration() {
    let limits = Limits::new(2).with_velocity(1.0).unwrap().with_acceleration(3.0).unwrap().with_jerk(20.0).unwrap();
    let motion =
        Synthesis::new(&limits).plan(&Path::polyline(&[[0.0, 0.0], [2.0, 1.0], [2.0, 0.0]], 0.0).unwrap()).unwrap();
    let judgement = judge(&motion, &limits, None, 2000);
    assert!(judgement.is_safe(&limits) && judgement.peak > 0.99, "{judgement:?}");
}
