//! Forward kinematics on any scalar, beside the chain's own.

use kinetempo_kinematics::linkage::{Linkage, Vector};
use kinetempo_kinematics::nalgebra::{DVector, Vector3, Vector4};
use kinetempo_numeric::Taylor;
use kinetempo_testing::{Draw, close, seeded};
use proptest::prelude::*;

fn plain(Vector { x, y, z }: Vector<f64>) -> Vector3<f64> {
    Vector3::new(x, y, z)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_pose_and_the_speed_are_the_chains(seed: u64, joints in 1usize..=12) {
        let mut draw = Draw::new(seed);
        let (chain, [q, v, a]) = (draw.chain(joints), [3.0, 2.0, 5.0].map(|size| draw.vector(joints, size)));
        let (linkage, pose) = (Linkage::of(&chain), chain.forward(&q).unwrap());
        prop_assert!((plain(linkage.position(|joint| q[joint])) - pose.translation.vector).norm() < 1e-12);
        prop_assert!((plain(linkage.direction([0.0, 1.0, 0.0], |joint| q[joint])) - pose.rotation * Vector3::y()).norm() < 1e-12);
        prop_assert!(close(Vector4::from(linkage.orientation(|joint| q[joint])).dot(&pose.rotation.coords).abs(), 1.0, 1e-13));

        let speed = |time: f64| {
            let q: Vec<f64> = (0..joints).map(|joint| q[joint] + time * (v[joint] + 0.5 * time * a[joint])).collect();
            (chain.jacobian(&q).unwrap().rows(0, 3) * DVector::from_fn(joints, |joint, _| v[joint] + time * a[joint])).norm()
        };
        let [velocity, acceleration] = linkage.motion(&q, &v, &a).map(plain);
        let rates = [velocity.norm(), velocity.normalize().dot(&acceleration)];
        prop_assert!(close(rates[0], speed(0.0), 1e-12) && close(rates[1], (speed(1e-6) - speed(-1e-6)) / 2e-6, 1e-6));
    }

    #[test]
    fn enclosures_hold_the_pose_and_stay_narrow_on_long_chains(seed: u64, joints in 1usize..=64) {
        let mut draw = Draw::new(seed);
        let (linkage, [q, slope]) = (Linkage::of(&draw.chain(joints)), [3.0, 1e-4].map(|size| draw.vector(joints, size)));
        let (model, exact) = (|joint: usize| Taylor::new([q[joint], slope[joint], 0.0], 1e-9), |joint: usize| q[joint] + slope[joint] + 9e-10);
        let (Vector { x, y, z }, at) = (linkage.position(model), linkage.position(exact));
        let pairs = [(x, at.x), (y, at.y), (z, at.z)].into_iter().chain(linkage.orientation(model).into_iter().zip(linkage.orientation(exact)));
        for (model, value) in pairs {
            let (lower, upper) = model.at(1.0);
            prop_assert!(lower <= value && value <= upper && upper - lower < 1e-4, "{value} in {lower}..{upper}");
        }
    }
}
