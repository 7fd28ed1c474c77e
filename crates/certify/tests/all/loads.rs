//! Proofs for every arm of an uncertain model.

use kinetempo_certify::{Certifier, Dynamics, Fault, Limits, Quantity, Trajectory};
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_dynamics::{Inertia, Uncertainty};
use kinetempo_testing::{Draw, judge, seeded};
use kinetempo_trajectory::DcMotor;
use proptest::prelude::*;

use crate::support::{bounds, in_motion, just_holds, lift, wavy};

fn within(model: Dynamics, mass: f64, payload_mass: f64, payload_center: f64) -> Dynamics {
    let mut uncertainty = Uncertainty::default();
    (uncertainty.mass, uncertainty.payload_mass, uncertainty.payload_center) = (mass, payload_mass, payload_center);
    model.with_uncertainty(uncertainty).unwrap()
}

/// A level beam on one pivot under 10 m/s², with 2 kg at 1 m behind and a payload of 3 kg at 1 m ahead.
fn seesaw() -> Dynamics {
    let beam =
        Chain::new(vec![Joint::standard_dh("pivot", JointKind::Revolute, Dh { a: 1.0, ..Dh::default() }).unwrap()])
            .unwrap();
    let model = Dynamics::new(beam, vec![Inertia::point_mass(2.0, [-2.0, 0.0, 0.0]).unwrap()]).unwrap();
    model.with_gravity([0.0, -10.0, 0.0]).unwrap().with_payload(Inertia::point_mass(3.0, [0.0; 3]).unwrap())
}

#[test]
fn the_bounds_are_those_of_the_lightest_and_the_heaviest_arm() {
    // (2 kg ± 10% and from 0 to 3 kg)·(10 + 1) m/s².
    let model = within(lift().with_payload(Inertia::point_mass(3.0, [0.0; 3]).unwrap()), 0.1, 1.0, 0.05);
    let (limits, rising) =
        (Limits::new(1).with_torque(100.0).unwrap(), Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 0.5]));
    let verdict = in_motion(&limits).with_dynamics(&model).certify(rising.unwrap()).unwrap();
    assert!(just_holds(bounds(&verdict, Quantity::Torque, 0), [19.8, 57.2], 1e-9));
}

#[test]
fn the_verdict_on_a_voltage_turns_at_the_lightest_and_at_the_heaviest_arm() {
    // With q = t², the lift of 2 kg ± 10% needs 12·m. So u = 1.5·12·m/4 + 4·2t, from 8.1 to 17.9 V.
    let (model, rising) =
        (within(lift(), 0.1, 0.0, 0.0), Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 1.0]).unwrap());
    // The same upside down.
    let falling = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, -1.0]).unwrap();
    let hanging = model.clone().with_gravity([0.0, 0.0, 10.0]).unwrap();
    let motor = Limits::new(1).with_motors(&[DcMotor::new(1.5, 0.0, 4.0).unwrap()]).unwrap();
    for (model, motion, range) in [(&model, rising, [8.1, 17.9]), (&hanging, falling, [-17.9, -8.1])] {
        let verdict = |limit: f64| {
            let limits = motor.clone().with(Quantity::Voltage, limit).unwrap();
            in_motion(&limits).with_dynamics(model).certify(motion.clone()).unwrap()
        };
        assert!(just_holds(bounds(&verdict(18.0), Quantity::Voltage, 0), range, 1e-9));
        assert!(verdict(17.900_001).proven().is_ok());
        let finding = verdict(17.899_999).proven().unwrap_err().worst().clone();
        assert!(finding.fault == Fault::Exceeded && finding.time == 1.0 && finding.value.abs() <= 17.9, "{finding}");
    }
}

#[test]
fn a_violation_at_one_corner_is_found_and_names_its_load() {
    // Holding takes from −22 N·m, empty and with a heavy counterweight, to 31.5 − 18 N·m.
    let (model, still) = (within(seesaw(), 0.1, 1.0, 0.05), Trajectory::new(1, vec![0.0, 1.0], vec![0.0]).unwrap());
    let finding = |lower: f64, upper: f64| {
        let limits = Limits::new(1).with_range(Quantity::Torque, lower, upper).unwrap();
        Certifier::new(&limits)
            .with_dynamics(&model)
            .certify(still.clone())
            .unwrap()
            .proven()
            .err()
            .map(|it| it.worst().clone())
    };
    assert_eq!(finding(-22.000_001, 13.500_001), None);
    let [empty, full] = [finding(-21.999_999, 20.0).unwrap(), finding(-30.0, 13.499_999).unwrap()];
    assert_eq!([empty.fault, full.fault], [Fault::CannotHold; 2]);
    assert!(empty.to_string().ends_with("with no payload, and the body of pivot 10% heavier"), "{empty}");
    let load = full.load.unwrap();
    assert!(
        load.starts_with("a payload of 3 kg whose centre is off by (0.05, ") && load.ends_with("10% lighter"),
        "{load}"
    );
}

#[test]
fn a_centre_that_is_worst_inside_its_range_is_not_missed() {
    // A payload on the axis takes m·d²·q̈ = −0.03 N·m at each corner along one axis, and nothing where d = 0.
    let hub = Chain::new(vec![Joint::standard_dh("hub", JointKind::Revolute, Dh::default()).unwrap()]).unwrap();
    let model = Dynamics::new(hub, vec![Inertia::default()]).unwrap().with_viscous_friction(&[1.0]).unwrap();
    let model = within(model.with_payload(Inertia::point_mass(3.0, [0.0; 3]).unwrap()), 0.0, 0.0, 0.1);
    for sign in [1.0, -1.0] {
        let braking = Trajectory::new(1, vec![0.0, 0.1], vec![0.0, sign, -0.5 * sign]).unwrap();
        let rejection = |limit: f64| {
            let limits = Limits::new(1).with_torque(limit).unwrap();
            in_motion(&limits).with_dynamics(&model).certify(braking.clone()).unwrap().proven().err()
        };
        assert!(rejection(1.000_001).is_none());
        // No arm needs more than 1 N·m, so no more may be reported.
        let finding = rejection(0.99).unwrap().worst().clone();
        assert!(finding.fault == Fault::Unproven || finding.value.abs() <= 1.0, "{finding}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_arm_within_the_model_passes_the_proven_peak(seed: u64, joints in 1usize..=10, kind in 0usize..3) {
        let mut draw = Draw::new(seed);
        let model = draw.robot(joints);
        let (model, motion) = (draw.uncertain(model), wavy(&mut draw, joints));
        let limits = Limits::new(joints).with_motors(&vec![DcMotor::new(1.0, 0.05, 2.0).unwrap(); joints]).unwrap();
        let (quantity, joint) = ([Quantity::Torque, Quantity::TorqueRate, Quantity::Voltage][kind], draw.count(0, joints - 1));
        let limits = limits.with_joint_range(quantity, joint, -1.0, 1.0).unwrap();
        let verdict = in_motion(&limits).with_dynamics(&model).certify(motion.clone()).unwrap();
        let proven = bounds(&verdict, quantity, joint).magnitude();
        let sampled = (0..6).map(|_| judge(&motion, &limits, Some(&draw.arm_within(&model)), 30).peak).fold(0.0, f64::max);
        prop_assert!(sampled <= proven * (1.0 + 1e-8) + 1e-9 && proven < 1e6, "{sampled} beside {proven}");
    }
}
