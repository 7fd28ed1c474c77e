use kinetempo_blend::{Blend, Limits, Path};
use kinetempo_testing::{Draw, close, judge, seeded, turntable};
use proptest::prelude::*;

#[test]
fn a_limit_on_a_turntable_s_torque_gives_the_trapezoid() {
    let (model, path) = (turntable(2.0), Path::polyline(&[[0.0], [3.0]], 0.0).unwrap());
    let limits = Limits::new(1).with_velocity(1.0).unwrap().with_torque(8.0).unwrap();
    let duration = Blend::new(&limits).with_dynamics(&model).plan(&path).unwrap().trajectory().duration();
    assert!(close(duration, 3.0 + 1.0 / 4.0, 2e-3), "{duration}");
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_arm_hardly_passes_a_limit_before_repairs(seed: u64, joints in 1usize..5) {
        let mut draw = Draw::new(seed);
        let (model, points) = (draw.robot(joints), draw.waypoints(4, joints, 1.0));
        let path = Path::polyline(&points, 0.01).unwrap();
        let along = (0..=200).map(|step| path.at(path.length() * (f64::from(step) / 200.0)));
        let limits = draw.torque_limits(&model, along).with_velocity(3.0).unwrap();
        let motion = Blend::new(&limits).with_dynamics(&model).plan(&path).unwrap().into_trajectory();
        let judgement = judge(&motion, &limits, Some(&model), 300);
        prop_assert!((0.5..1.01).contains(&judgement.peak) && judgement.jumps[1] < 1e-6, "{judgement:?}");
    }
}
