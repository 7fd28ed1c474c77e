//! A certificate holds for every motion within a trajectory's uncertainty.

use kinetempo_certify::{Fault, Limits, Quantity, Trajectory};

use crate::support::{DERIVATIVES, bounds, in_motion, just_holds, kicked, lift, pendulum, worst};

/// One piece of a second, known only to within `uncertainty`.
fn blurred(coefficients: &[f64], uncertainty: [f64; 4]) -> Trajectory {
    Trajectory::new(1, vec![0.0, 1.0], coefficients.to_vec()).unwrap().with_uncertainty(vec![uncertainty])
}

#[test]
fn an_uncertainty_widens_the_bounds_of_its_own_joint_and_derivative() {
    let limits = DERIVATIVES.into_iter().fold(Limits::new(3), |limits, quantity| limits.with(quantity, 9.0).unwrap());
    let breaks: Vec<f64> = (0..=10).map(f64::from).collect();
    for (piece, joint, order) in [(0, 0, 0), (2, 1, 1), (7, 2, 2), (9, 1, 3), (8, 2, 0)] {
        let mut uncertainty = vec![[0.0; 4]; 30];
        uncertainty[3 * piece + joint][order] = 0.25;
        let verdict =
            in_motion(&limits).certify(kicked(3, &breaks, |_, _, _| 0.0).with_uncertainty(uncertainty)).unwrap();
        for (quantity, on, _) in limits.iter() {
            let width = if (quantity, on) == (DERIVATIVES[order], joint) { 0.25 } else { 0.0 };
            assert!(just_holds(bounds(&verdict, quantity, on), [-width, width], 1e-9), "{quantity} of joint {on}");
        }
    }
}

#[test]
fn an_uncertainty_counts_in_its_own_piece() {
    // The position rises from 0 to 3.
    let limits = Limits::new(1).with_position(-9.0, 9.0).unwrap();
    let ramp = Trajectory::new(1, vec![0.0, 1.0, 2.0, 3.0], vec![0.0, 1.0, 1.0, 1.0, 2.0, 1.0]).unwrap();
    let motion = ramp.with_uncertainty([0.25, 1.0, 0.5].map(|position| [position, 0.0, 0.0, 0.0]).to_vec());
    assert!(just_holds(
        bounds(&in_motion(&limits).certify(motion).unwrap(), Quantity::Position, 0),
        [-0.25, 3.5],
        1e-9
    ));
}

/// With viscous friction of 3, the lift needs τ = 2·q̈ + 3·q̇ + 20.
#[test]
fn a_limit_is_proven_for_all_motions_violated_for_all_or_else_undecided() {
    let model = lift().with_viscous_friction(&[3.0]).unwrap();
    let motion = blurred(&[0.0, 0.0, 0.0, 1.0], [0.5, 0.25, 0.125, 0.0625]);
    for (quantity, peak, doubt) in [
        (Quantity::Velocity, 3.0, 0.25),
        (Quantity::Jerk, 6.0, 0.0625),
        (Quantity::Torque, 41.0, 2.0 * 0.125 + 3.0 * 0.25),
        (Quantity::TorqueRate, 30.0, 2.0 * 0.0625 + 3.0 * 0.125),
    ] {
        let doubtful = Some(Fault::Unproven);
        for (margin, expected) in [(1.01, None), (0.99, doubtful), (-0.99, doubtful), (-1.01, Some(Fault::Exceeded))] {
            let limits = Limits::new(1).with(quantity, peak + margin * doubt).unwrap();
            let found = worst(in_motion(&limits).with_dynamics(&model).with_budget(0), motion.clone());
            assert_eq!(found, expected.map(|fault| (fault, quantity, 0)), "{margin}");
        }
    }
}

#[test]
fn an_uncertain_angle_widens_the_torque_of_every_joint() {
    let (model, limits) = (pendulum(), Limits::new(2).with_torque(50.0).unwrap());
    let still = Trajectory::new(2, vec![0.0, 1.0], vec![0.4, 0.6]).unwrap();
    let motion = still.with_uncertainty(vec![[0.0; 4], [0.01, 0.0, 0.0, 0.0]]);
    let verdict = in_motion(&limits).with_dynamics(&model).certify(motion).unwrap();
    for joint in 0..2 {
        let expected = [1.01, 0.99].map(|angle| 10.0 * f64::cos(angle));
        assert!(just_holds(bounds(&verdict, Quantity::Torque, joint), expected, 0.3));
    }
}

#[test]
fn a_search_stops_where_only_the_uncertainty_is_left() {
    let (model, limits) = (lift(), Limits::new(1).with_acceleration(1.0).unwrap().with_torque(22.0).unwrap());
    let certifier = in_motion(&limits).with_dynamics(&model).with_budget(100);
    let rejection = certifier.certify(blurred(&[0.0, 0.0, 0.5], [0.0, 0.0, 0.25, 0.0])).unwrap().proven().unwrap_err();
    assert_eq!((rejection.worst().fault, rejection.cells()), (Fault::Unproven, 2));
}

#[test]
fn an_uncertainty_that_is_negative_or_not_finite_proves_no_violation_safe() {
    let model = lift();
    for limits in [Limits::new(1).with_acceleration(1.9).unwrap(), Limits::new(1).with_torque(23.9).unwrap()] {
        for uncertainty in [-0.5, f64::NAN, f64::INFINITY] {
            let certifier = in_motion(&limits).with_dynamics(&model).with_budget(0);
            assert!(worst(certifier, blurred(&[0.0, 0.0, 1.0], [0.0, 0.0, uncertainty, 0.0])).is_some());
        }
    }
}

#[test]
fn an_uncertainty_adds_to_the_terms_that_a_torques_enclosure_drops() {
    // With x = 2t − 1, the acceleration is x³, all of which is dropped about the middle. It is known to within 1.
    let motion = blurred(&[0.0, 0.0, -0.5, 1.0, -1.0, 0.4], [0.0, 0.0, 1.0, 0.0]);
    let (limits, model) = (Limits::new(1).with_torque(1e3).unwrap(), lift());
    let verdict = in_motion(&limits).with_dynamics(&model).with_tightness(1.0).certify(motion).unwrap();
    assert!(just_holds(bounds(&verdict, Quantity::Torque, 0), [16.0, 24.0], 1e-9));
}
