use kinetempo_kinematics::{Elbow, Error, PlanarArm};
use kinetempo_testing::{Draw, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn forward_undoes_the_planar_inverse_on_both_branches(seed: u64) {
        let mut draw = Draw::new(seed);
        let first = draw.between(0.2, 2.0);
        let arm = PlanarArm::new(first, if draw.chance(0.3) { first } else { draw.between(0.2, 2.0) }).unwrap();
        let bend = [0.0, std::f64::consts::PI, 1e-9, draw.between(-3.0, 3.0)][draw.count(0, 3)];
        let target = arm.forward([draw.between(-3.0, 3.0), bend]);
        for elbow in [Elbow::Up, Elbow::Down] {
            let angles = arm.inverse(target, elbow).unwrap();
            let [x, y] = arm.forward(angles);
            prop_assert!((x - target[0]).hypot(y - target[1]) < 1e-12, "{target:?} gave {angles:?}");
            prop_assert!(if elbow == Elbow::Up { angles[1] <= 0.0 } else { angles[1] >= 0.0 }, "wrong branch");
        }
    }
}

#[test]
fn a_planar_target_out_of_reach_is_an_error_or_is_projected() {
    let arm = PlanarArm::new(1.0, 0.5).unwrap();
    assert_eq!(arm.inverse([0.0, 2.0], Elbow::Up), Err(Error::OutOfReach(0.5)));
    assert_eq!(arm.inverse([0.25, 0.0], Elbow::Up), Err(Error::OutOfReach(0.25)));
    assert!(arm.inverse([f64::NAN, 0.0], Elbow::Up).is_err());
    assert_eq!(arm.closest([0.0, 2.0], Elbow::Down), [std::f64::consts::FRAC_PI_2, 0.0]);
}

#[test]
fn a_follower_refuses_a_joint_that_does_not_exist() {
    let chain = kinetempo_testing::Draw::new(1).chain(3);
    let (follower, pose) = (kinetempo_kinematics::Follower::new(&chain), chain.forward(&[0.0; 3]).unwrap());
    let refusal = follower.with_prescribed(vec![3]).follow(&[0.0; 3], &[0.0], |_, _, _| pose);
    assert_eq!(refusal.unwrap_err(), kinetempo_kinematics::Error::NoSuchJoint(3));
}
