use kinetempo_kinematics::nalgebra::{Isometry3, Matrix4, Vector3};
use kinetempo_kinematics::{Chain, Dh, Error, Joint, JointKind};
use kinetempo_testing::{Draw, seeded};
use proptest::prelude::*;

#[test]
fn both_conventions_give_the_textbook_matrices() {
    let (a, alpha, d, theta, q) = (0.3, 0.7_f64, -0.2, 0.4_f64, 0.9);
    let ((st, ct), (sa, ca)) = ((theta + q).sin_cos(), alpha.sin_cos());
    let row = Dh { a, alpha, d, theta };
    let standard = Matrix4::from([
        [ct, -st * ca, st * sa, a * ct],
        [st, ct * ca, -ct * sa, a * st],
        [0.0, sa, ca, d],
        [0.0, 0.0, 0.0, 1.0],
    ]);
    let modified = Matrix4::from([
        [ct, -st, 0.0, a],
        [st * ca, ct * ca, -sa, -sa * d],
        [st * sa, ct * sa, ca, ca * d],
        [0.0, 0.0, 0.0, 1.0],
    ]);
    let pose = |joint: Result<Joint, Error>| joint.unwrap().transform(q).to_homogeneous().transpose();
    assert!((pose(Joint::standard_dh("j", JointKind::Revolute, row)) - standard).norm() < 1e-14);
    assert!((pose(Joint::modified_dh("j", JointKind::Revolute, row)) - modified).norm() < 1e-14);
    let slid = Joint::standard_dh("j", JointKind::Prismatic, row).unwrap().transform(q);
    assert!((slid.translation.z - (d + q)).abs() < 1e-15);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_jacobian_is_the_derivative_of_the_pose(seed: u64, joints in 1usize..=9) {
        let mut draw = Draw::new(seed);
        let (chain, position, step) = (draw.chain(joints), draw.vector(joints, 3.0), 1e-6);
        let jacobian = chain.jacobian(&position).unwrap();
        for joint in 0..joints {
            let [before, after] = [-step, step].map(|change| {
                let mut moved = position.clone();
                moved[joint] += change;
                chain.forward(&moved).unwrap()
            });
            let linear = (after.translation.vector - before.translation.vector) / (2.0 * step);
            let angular = (after.rotation * before.rotation.inverse()).scaled_axis() / (2.0 * step);
            prop_assert!((jacobian.fixed_view::<3, 1>(0, joint) - linear).norm() < 1e-7);
            prop_assert!((jacobian.fixed_view::<3, 1>(3, joint) - angular).norm() < 1e-7);
        }
    }
}

#[test]
fn bad_chains_and_bad_joint_vectors_are_errors() {
    let joint = |axis| Joint::new("j", JointKind::Revolute, Isometry3::identity(), axis);
    assert_eq!(joint(Vector3::zeros()), Err(Error::BadAxis("j".into())));
    let good = joint(Vector3::z()).unwrap();
    assert_eq!(Chain::new(vec![]), Err(Error::NoJoints));
    assert_eq!(Chain::new(vec![good.clone(), good.clone()]), Err(Error::DuplicateName("j".into())));
    let chain = Chain::new(vec![good]).unwrap();
    assert!(matches!(chain.forward(&[0.0, 0.0]), Err(Error::WrongLength { expected: 1, found: 2, .. })));
    assert_eq!(chain.jacobian(&[f64::NAN]), Err(Error::NotFinite("j".into())));
}
