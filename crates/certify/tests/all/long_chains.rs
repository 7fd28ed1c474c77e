//! Chains on which an enclosure that grew at every turn would prove nothing.

use kinetempo_certify::{Certified, Certifier, Dynamics, Limits, Quantity, Trajectory};
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_dynamics::{Inertia, Lagrange};
use kinetempo_testing::{Draw, close, values_at};

/// An arm of about 2 m and 20 kg, with no two neighbouring axes parallel or square.
fn snake(draw: &mut Draw, joints: usize) -> Dynamics {
    let length = 2.0 / joints as f64;
    let (chain, links) = (0..joints)
        .map(|joint| {
            let row = Dh { a: length, alpha: draw.between(0.5, 1.1), d: 0.3 * length, theta: draw.between(-3.0, 3.0) };
            let center = [(); 3].map(|()| draw.between(-length, length));
            let joint = Joint::standard_dh(format!("joint_{joint}"), JointKind::Revolute, row).unwrap();
            (joint, Inertia::point_mass(20.0 / joints as f64, center).unwrap())
        })
        .unzip();
    Dynamics::new(Chain::new(chain).unwrap(), links).unwrap()
}

/// Certifies a quintic from rest to rest in 2 s, with each of `quantities` limited to twice its sampled peak, and
/// checks the bounds against the samples.
fn at_half_the_limit(draw: &mut Draw, model: &Dynamics, quantities: &[Quantity]) -> Certified {
    let joints = model.joints();
    let quintic = |_| {
        let (start, distance) = (draw.between(-1.0, 1.0), draw.between(-0.5, 0.5));
        [start, 0.0, 0.0, distance * 10.0 / 8.0, distance * -15.0 / 16.0, distance * 6.0 / 32.0]
    };
    let motion = Trajectory::new(joints, vec![0.0, 2.0], (0..joints).flat_map(quintic).collect()).unwrap();
    let unit = quantities.iter().fold(Limits::new(joints), |limits, &quantity| limits.with(quantity, 1.0).unwrap());
    let mut lagrange = Lagrange::new(model);
    let samples: Vec<_> =
        (0..=50).map(|step| values_at(&motion, &unit, Some(&mut lagrange), 0, f64::from(step) / 25.0)).collect();
    let limits = unit.iter().enumerate().fold(unit.clone(), |limits, (index, (quantity, joint, _))| {
        let peak = samples.iter().fold(1e-6, |peak, values| values[index].abs().max(peak));
        limits.with_joint_range(quantity, joint, -2.0 * peak, 2.0 * peak).unwrap()
    });
    let certified = Certifier::new(&limits).with_dynamics(model).certify(motion).unwrap().proven().unwrap();
    for values in samples {
        for ((quantity, joint, _), value) in limits.iter().zip(values) {
            let bounds = certified.bounds(quantity, joint).unwrap();
            let nearest = value.clamp(bounds.lower(), bounds.upper());
            assert!(close(value, nearest, 1e-8), "{quantity} of joint {joint}: {value} is outside {bounds:?}");
        }
    }
    certified
}

#[test]
fn work_grows_modestly_from_14_to_56_oblique_joints() {
    for quantities in [&[Quantity::Torque][..], &[Quantity::Torque, Quantity::TorqueRate]] {
        let cells = [14, 28, 56].map(|joints| {
            let mut draw = Draw::new(1);
            let model = snake(&mut draw, joints);
            at_half_the_limit(&mut draw, &model, quantities).cells()
        });
        println!("{quantities:?}: {cells:?} cells");
        assert!(cells[0] < 1000 && cells[1] < 5 * cells[0] && cells[2] < 5 * cells[1], "{cells:?}");
    }
}

#[test]
fn every_sample_lies_inside_its_bound_on_chains_of_9_to_64_joints() {
    for joints in [9, 10, 13, 21, 40, 64] {
        let mut draw = Draw::new(joints as u64);
        let model = draw.robot(joints);
        at_half_the_limit(&mut draw, &model, &[Quantity::Torque, Quantity::TorqueRate]);
    }
}
