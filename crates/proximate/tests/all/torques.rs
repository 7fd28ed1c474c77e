use kinetempo_proximate::{Limits, Path, Proximate};
use kinetempo_testing::{Draw, judge, seeded, turntable};
use proptest::prelude::*;

#[test]
fn a_limit_on_a_turntable_s_torque_gives_nearly_the_trapezoid() {
    let (model, path) = (turntable(2.0), Path::free(&[[0.0], [6.0]]).unwrap());
    let limits = Limits::new(1).with_velocity(2.0).unwrap().with_torque(8.0).unwrap();
    let duration = Proximate::new(&limits).with_dynamics(&model).plan(&path).unwrap().duration();
    assert!((3.5..3.55).contains(&duration), "{duration}");
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_arm_is_timed_near_its_limits_before_repairs(seed: u64, joints in 1usize..5) {
        let mut draw = Draw::new(seed);
        let (model, points) = (draw.robot(joints), draw.waypoints(4, joints, 1.0));
        let path = Path::free(&points).unwrap();
        let along = (0..=200).map(|step| path.at(path.length() * (f64::from(step) / 200.0)));
        let limits = draw.torque_limits(&model, along).with_velocity(3.0).unwrap();
        let motion = Proximate::new(&limits).with_dynamics(&model).plan(&path).unwrap().trajectory().unwrap();
        let judgement = judge(&motion, &limits, Some(&model), 300);
        prop_assert!((0.8..1.25).contains(&judgement.peak) && judgement.jumps[2] < 1e-5, "{judgement:?}");
    }
}
