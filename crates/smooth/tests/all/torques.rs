use kinetempo_smooth::{Limits, Path, Smooth};
use kinetempo_testing::{Draw, judge, seeded, turntable};
use proptest::prelude::*;

#[test]
fn limits_on_a_turntable_s_torque_and_its_rate_give_the_s_curve() {
    let (model, path) = (turntable(2.0), Path::spline(&[[0.0], [3.0]]).unwrap());
    let limits = Limits::new(1).with_torque(8.0).unwrap().with_torque_rate(40.0).unwrap();
    // The acceleration is at most 4, and takes 0.2 s to get there.
    let optimum = 0.2 + (0.2_f64.powi(2) + 4.0 * 3.0 / 4.0).sqrt();
    let duration = Smooth::new(&limits).with_dynamics(&model).plan(&path).unwrap().duration();
    assert!((0.999..1.02).contains(&(duration / optimum)), "{duration} s, not {optimum} s");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_arm_comes_near_a_limit_and_hardly_passes_it_before_repairs(seed: u64, joints in 1usize..5) {
        let mut draw = Draw::new(seed);
        let (model, points) = (draw.robot(joints), draw.waypoints(4, joints, 1.0));
        let path = Path::spline(&points).unwrap();
        let along = (0..=200).map(|step| path.at(path.length() * (f64::from(step) / 200.0)));
        let limits = draw.torque_limits(&model, along).with_velocity(3.0).unwrap().with_jerk(500.0).unwrap();
        let motion = Smooth::new(&limits).with_dynamics(&model).plan(&path).unwrap().trajectory().unwrap();
        let judgement = judge(&motion, &limits, Some(&model), 300);
        prop_assert!((0.98..1.02).contains(&judgement.peak) && judgement.jumps[2] < 1e-5, "{judgement:?}");
    }
}
