//! What is proven of an end at rest, of a reversal and of a moving end.

use kinetempo_certify::{Certifier, Fault, Limits, Quantity, Trajectory};
use kinetempo_trajectory::{DcMotor, End};

use crate::support::{DERIVATIVES, JUMP_TOLERANCES, bounds, continuous_to, just_holds, kicked, lift, pendulum, worst};

/// `end` at the start (0) or at the end (1), and a moving end on the other side.
fn only(side: usize, end: End) -> [End; 2] {
    [0, 1].map(|other| if other == side { end } else { End::Moving })
}

/// Three pieces of a parabola on the pendulum's second joint. On this `side`, the rod is at `angle` with no velocity.
fn swing(side: usize, angle: f64, acceleration: f64) -> Trajectory {
    let start = -0.25 * side as f64;
    let rod = [angle - 0.5 + 0.5 * acceleration * start * start, acceleration * start, acceleration, 0.0, 0.0];
    kicked(2, &[0.0, 0.0625, 0.125, 0.25], |piece, joint, order| match (piece, joint, order) {
        (0, 0, 0) => 0.5,
        (0, 1, _) => rod[order],
        _ => 0.0,
    })
}

#[test]
fn rest_needs_no_velocity_or_acceleration_and_a_reversal_only_no_velocity() {
    let limits = continuous_to(2, 2);
    for (side, joint, order) in (0..8).map(|case| (case & 1, case >> 1 & 1, 1 + (case >> 2))) {
        for size in [0.8, -1.2] {
            // On this side, only the derivative of this order is not zero.
            let value = size * JUMP_TOLERANCES[order];
            let first = [7.0, if order == 1 { value } else { -value * 0.5 * side as f64 }, value * (order - 1) as f64];
            let kick =
                |piece, at, order: usize| if (piece, at) == (0, joint) && order < 3 { first[order] } else { 0.0 };
            let motion = kicked(2, &[0.0, 0.25, 0.5], kick);
            for (end, checked) in [(End::Rest, true), (End::Reversal, order == 1), (End::Moving, false)] {
                let expected = (checked && size.abs() > 1.0).then_some((Fault::Jump, DERIVATIVES[order], joint));
                let found = worst(Certifier::new(&limits).with_ends(only(side, end)), motion.clone());
                assert_eq!(found, expected, "{end:?} on side {side}");
            }
        }
    }
}

/// Falling at 2 rad/s² takes 2 N·m less than holding the rod, which takes ±10·cos 1 = ±5.403 N·m.
#[test]
fn the_arm_must_be_held_at_either_resting_end_but_not_at_a_reversal() {
    let model = pendulum();
    for (side, joint, sign) in (0..8).map(|case| (case & 1, case >> 1 & 1, [1.0, -1.0][case >> 2])) {
        let motion = swing(side, f64::acos(sign * f64::cos(1.0)), -2.0 * sign);
        let outcome = |limit: f64, end| {
            let limits = Limits::new(2).with_joint_range(Quantity::Torque, joint, -limit, limit).unwrap();
            let certifier = Certifier::new(&limits).with_dynamics(&model).with_ends(only(side, end));
            certifier.with_tightness(1.0).certify(motion.clone()).unwrap().proven()
        };
        assert!(outcome(5.403, End::Reversal).is_ok());
        assert!(outcome(5.404, End::Rest).unwrap().bounds(Quantity::Torque, joint).unwrap().contains(sign * 5.403));
        let finding = outcome(5.403, End::Rest).unwrap_err().worst().clone();
        assert_eq!((finding.fault, finding.joint, finding.piece), (Fault::CannotHold, joint, 2 * side));
        assert_eq!((finding.time, finding.limit), (0.25 * side as f64, sign * 5.403));
        assert!((finding.value - sign * 10.0 * f64::cos(1.0)).abs() < 1e-9);
    }
}

/// Holding the lift takes 20 N, so 5 A and 7.5 V. While it sinks at 2 m/s², that is 16 N and at most 6 V.
#[test]
fn holding_counts_toward_the_voltage_and_the_stall_torque() {
    let (model, sinking) = (lift(), Trajectory::new(1, vec![0.0, 0.1], vec![0.0, 0.0, -1.0]).unwrap());
    let drive =
        Limits::new(1).with_motors(&[DcMotor::new(1.5, 0.0, 4.0).unwrap()]).unwrap().with_back_emf(5.0).unwrap();
    for (quantity, holding) in [(Quantity::Voltage, 7.5), (Quantity::StallTorque, 20.0)] {
        for (share, expected) in [(1.001, None), (0.999, Some((Fault::CannotHold, quantity, 0)))] {
            let limits = drive.clone().with(quantity, share * holding).unwrap();
            let certifier = Certifier::new(&limits).with_dynamics(&model).with_rest_at(true, false);
            assert_eq!(worst(certifier, sinking.clone()), expected);
        }
    }
}

/// Of the 7.5 V that hold the lift, 2 N of dry friction could spare 0.75 V.
#[test]
fn an_arm_that_only_dry_friction_could_hold_is_undecided() {
    for sign in [1.0, -1.0] {
        let model = lift().with_gravity([0.0, 0.0, -10.0 * sign]).unwrap().with_coulomb_friction(&[2.0]).unwrap();
        let sinking = Trajectory::new(1, vec![0.0, 0.1], vec![0.0, 0.0, -2.0 * sign]).unwrap();
        for (limit, fault) in [(6.8, Fault::Unproven), (6.7, Fault::CannotHold)] {
            let limits = Limits::new(1).with_motors(&[DcMotor::new(1.5, 0.0, 4.0).unwrap()]).unwrap();
            let limits = limits.with(Quantity::Voltage, limit).unwrap();
            let certifier = Certifier::new(&limits).with_dynamics(&model).with_rest_at(true, false).with_budget(0);
            assert_eq!(worst(certifier, sinking.clone()), Some((fault, Quantity::Voltage, 0)));
        }
    }
}

/// Holding the rod at 1 rad takes 5.403 N·m, and at 0.99 rad 5.487 N·m.
#[test]
fn the_arm_must_be_held_anywhere_within_the_uncertainty_of_its_end() {
    let (model, limits) = (pendulum(), Limits::new(2).with_torque([5.48, 100.0]).unwrap());
    for (side, piece, joint) in (0..12).map(|case| (case & 1, case >> 2, case >> 1 & 1)) {
        // Mirrored, it is the other end of the uncertainty that takes more.
        for angle in [1.0, -1.0] {
            let mut uncertainty = vec![[0.0; 4]; 6];
            uncertainty[2 * piece + joint][0] = 0.01;
            let motion = swing(side, angle, -2.0).with_uncertainty(uncertainty);
            let certifier = Certifier::new(&limits).with_dynamics(&model).with_ends(only(side, End::Rest));
            let verdict = certifier.with_tightness(1.0).certify(motion).unwrap();
            let most = bounds(&verdict, Quantity::Torque, 0).upper();
            assert_eq!(most >= 10.0 * f64::cos(0.99), piece == 2 * side);
            // So large an uncertainty also leaves the joins in doubt.
            let findings = verdict.proven().unwrap_err().findings().to_vec();
            assert_eq!(findings.iter().any(|finding| finding.quantity == Quantity::Torque), piece == 2 * side);
        }
    }
}

#[test]
fn bounds_hold_the_standstill_beyond_a_resting_end() {
    let limits = Limits::new(2).with_position(-9.0, 9.0).unwrap().with_acceleration(9.0).unwrap();
    for side in 0..2 {
        for (end, highest) in [(End::Rest, 0.0), (End::Reversal, -2.0)] {
            let verdict = Certifier::new(&limits).with_ends(only(side, end)).certify(swing(side, 1.0, -2.0)).unwrap();
            assert!(just_holds(bounds(&verdict, Quantity::Acceleration, 1), [-2.0, highest], 1e-9));
            assert!(just_holds(bounds(&verdict, Quantity::Position, 0), [0.5, 0.5], 1e-9));
        }
    }
}

#[test]
fn a_certificate_says_what_it_was_proven_with() {
    let (model, limits) = (lift(), Limits::new(1).with_torque(50.0).unwrap());
    let still = Trajectory::stationary(&[0.3]).unwrap();
    for (ends, at_rest) in [([End::Rest, End::Reversal], [true, false]), ([End::Moving, End::Rest], [false, true])] {
        let certifier = Certifier::new(&limits).with_dynamics(&model).with_ends(ends);
        let certified = certifier.certify(still.clone()).unwrap().proven().unwrap();
        assert_eq!((certified.ends(), certified.at_rest()), (ends, at_rest));
        assert_eq!((certified.dynamics(), certified.limits(), certified.trajectory()), (Some(&model), &limits, &still));
    }
    let certified = Certifier::new(&Limits::new(1)).certify(still).unwrap().proven().unwrap();
    assert_eq!((certified.dynamics(), certified.at_rest()), (None, [true; 2]));
}
