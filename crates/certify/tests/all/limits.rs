//! Values at the very edge of a limit, on either side of its range.

use kinetempo_certify::{Fault, Limits, Quantity, Trajectory};

use crate::support::{DERIVATIVES, in_motion, lift, worst};

#[test]
fn a_position_may_pass_either_limit_by_its_tolerance() {
    for (limit, outward) in [-1e6, -2.0, 0.0, 2.0, 1e6].into_iter().flat_map(|limit| [(limit, 1.0), (limit, -1.0)]) {
        let other = limit - 3.0 * outward;
        let limits = Limits::new(1).with_position(f64::min(limit, other), f64::max(limit, other)).unwrap();
        for (share, expected) in [(0.9, None), (1.1, Some((Fault::Exceeded, Quantity::Position, 0)))] {
            let position = limit + outward * share * (1e-10 + 1e-13 * f64::abs(limit));
            assert_eq!(worst(in_motion(&limits), Trajectory::stationary(&[position]).unwrap()), expected, "{position}");
        }
    }
}

/// The derivative of this `order` is `sign`·(1 − (t − ⅓)²) for a second, so no halving hits its peak.
fn hill(order: usize, sign: f64) -> Trajectory {
    let mut coefficients = vec![0.0; order];
    let integrated = |power: usize| (power + 1..=power + order).product::<usize>() as f64;
    coefficients.extend((0..3).map(|power| sign * [8.0 / 9.0, 2.0 / 3.0, -1.0][power] / integrated(power)));
    Trajectory::new(1, vec![0.0, 1.0], coefficients).unwrap()
}

#[test]
fn any_other_limit_may_be_touched_and_passed_by_a_tenth_of_a_billionth() {
    let model = lift().with_gravity([0.0; 3]).unwrap();
    let kinematic = (1..4).map(|order| (DERIVATIVES[order], order, 1.0));
    for (quantity, order, peak) in kinematic.chain([(Quantity::Torque, 2, 2.0), (Quantity::TorqueRate, 3, 2.0)]) {
        for sign in [1.0, -1.0] {
            for (share, expected) in [
                (1.0, None),
                (1.0 - 8e-11, None),
                (1.0 - 1e-10, Some(Fault::Unproven)),
                (1.0 - 12e-11, Some(Fault::Exceeded)),
            ] {
                let (near, far) = (sign * peak * share, -sign * 50.0);
                let limits = Limits::new(1).with_range(quantity, f64::min(near, far), f64::max(near, far)).unwrap();
                let certifier = in_motion(&limits).with_dynamics(&model).with_budget(100);
                assert_eq!(worst(certifier, hill(order, sign)).map(|found| found.0), expected, "{quantity}, {near}");
            }
        }
    }
}

#[test]
fn a_value_too_large_to_trust_is_never_proven() {
    let limits = Limits::new(1).with_position(-1e300, 1e300).unwrap();
    for (coefficient, expected) in [(1e139, None), (1e141, Some(Fault::Unproven))] {
        for sign in [1.0, -1.0] {
            let motion =
                Trajectory::new(1, vec![0.0, 1e12], vec![0.0, 0.0, 0.0, 0.0, 0.0, sign * coefficient]).unwrap();
            assert_eq!(worst(in_motion(&limits).with_budget(0), motion).map(|found| found.0), expected);
        }
    }
}

#[test]
fn each_failing_piece_and_each_failing_limit_is_listed_in_order_of_time() {
    // Joint 1 is too fast in both pieces, and joint 0, by less, in the second.
    let coefficients = vec![0.0, 0.0, 0.0, 0.0, 3.0, -0.5, 0.0, 0.0, 0.75, 2.5, 2.0, 1.0];
    let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], coefficients).unwrap();
    let limits = Limits::new(2).with_velocity(1.0).unwrap();
    let rejection = in_motion(&limits).certify(motion).unwrap().proven().unwrap_err();
    let found: Vec<_> = rejection.findings().iter().map(|it| (it.joint, it.time, (it.share * 10.0).round())).collect();
    assert_eq!(found, [(1, 0.0, 30.0), (1, 2.0, 40.0), (0, 2.0, 15.0)]);
    assert_eq!(rejection.worst(), &rejection.findings()[1]);
}
