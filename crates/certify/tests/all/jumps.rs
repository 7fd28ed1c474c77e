//! Each documented tolerance of a jump, from just inside and just outside.

use kinetempo_certify::{Fault, Limits, Quantity, Trajectory};

use crate::support::{DERIVATIVES, JUMP_TOLERANCES, continuous_to, in_motion, kicked, pendulum, worst};

fn evenly(pieces: usize, duration: f64) -> Vec<f64> {
    (0..=pieces).map(|piece| piece as f64 * duration).collect()
}

/// Checks that on one joint, the derivative of this `order` may jump by `allowed` and no more.
fn assert_tolerance(order: usize, allowed: f64, motion: impl Fn(f64) -> Trajectory) {
    let limits = continuous_to(order, 1);
    for size in [0.9, -0.9, 1.1, -1.1] {
        let expected = (f64::abs(size) > 1.0).then_some((Fault::Jump, DERIVATIVES[order], 0));
        assert_eq!(worst(in_motion(&limits), motion(size * allowed)), expected, "order {order}, {size} of {allowed}");
    }
}

#[test]
fn a_jump_is_found_on_any_joint_at_any_break() {
    let (limits, breaks) = (continuous_to(2, 3), evenly(11, 0.3));
    for (order, joint) in (0..9).map(|case| (case / 3, case % 3)) {
        for (piece, size) in [(1, 1.1), (5, -0.9), (8, -1.1), (9, 1.1), (10, -1.1)] {
            let jump = size * JUMP_TOLERANCES[order];
            let motion = kicked(3, &breaks, |at, on, of| match at {
                0 => [0.4, -0.7, 0.9, 0.3, -0.2][of] * (on + 1) as f64,
                _ if (at, on, of) == (piece, joint, order) => jump,
                _ => 0.0,
            });
            let rejection = in_motion(&limits).certify(motion).unwrap().proven().err();
            assert_eq!(rejection.is_some(), size.abs() > 1.0, "order {order}, joint {joint}, piece {piece}");
            if let Some(found) = rejection.as_ref().map(|rejection| rejection.worst()) {
                assert_eq!((found.fault, found.quantity, found.joint), (Fault::Jump, DERIVATIVES[order], joint));
                assert_eq!((found.piece, found.time), (piece, breaks[piece]));
                assert!((found.value / jump - 1.0).abs() < 1e-3 && (found.share - 1.1).abs() < 1e-2, "{found:?}");
            }
        }
    }
}

#[test]
fn a_torque_rate_limit_makes_every_joint_smooth_and_a_jerk_limit_only_its_own() {
    let model = pendulum();
    for (limited, jumping) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let motion =
            kicked(2, &[0.0, 0.1, 0.2], |piece, joint, order| f64::from((piece, joint, order) == (1, jumping, 2)));
        for (quantity, forbids) in
            [(Quantity::TorqueRate, true), (Quantity::Jerk, limited == jumping), (Quantity::Torque, false)]
        {
            let limits = Limits::new(2).with_joint_range(quantity, limited, -1e3, 1e3).unwrap();
            let found = worst(in_motion(&limits).with_dynamics(&model), motion.clone());
            assert_eq!(found, forbids.then_some((Fault::Jump, Quantity::Acceleration, jumping)), "{quantity}");
        }
    }
}

#[test]
fn a_large_value_adds_its_share_to_the_tolerance() {
    // So short that the lower derivatives stay small.
    let step = 2.0_f64.powi(-20);
    for (order, tolerance) in JUMP_TOLERANCES.into_iter().enumerate() {
        let value = 2e13 * tolerance;
        // The value stays, falls to zero at the break, or rises from zero.
        for (first, last) in [(value, value), (-value, 0.0), (0.0, value)] {
            assert_tolerance(order, 3.0 * tolerance + 4.0 * f64::EPSILON * (last - first).abs(), |jump| {
                kicked(1, &[0.0, step, 2.0 * step], |piece, _, of| match (piece, of.checked_sub(order)) {
                    (0, Some(0)) => first,
                    (0, Some(1)) => (last - first) / step,
                    (1, Some(0)) => jump,
                    _ => 0.0,
                })
            });
        }
    }
}

#[test]
fn a_late_break_adds_the_change_in_the_rounding_of_its_time() {
    let late = 2.0_f64.powi(20);
    for (order, tolerance) in JUMP_TOLERANCES.into_iter().enumerate() {
        let rate = 4.0 * tolerance / (4.0 * f64::EPSILON * late);
        // The next derivative reaches `rate` before the break, or jumps to it there. A velocity cannot jump.
        let sides: &[_] = if order == 0 { &[(rate, rate)] } else { &[(-rate, 0.0), (0.0, rate)] };
        for &(before, after) in sides {
            assert_tolerance(order, 5.0 * tolerance, |jump| {
                kicked(1, &[0.0, late, late + 3.0, late + 4.0], |piece, _, of| match (piece, of.checked_sub(order)) {
                    (1, Some(2)) => before / 3.0,
                    (2, Some(1)) => after - before,
                    (2, Some(0)) => jump,
                    _ => 0.0,
                })
            });
        }
    }
}

#[test]
fn nothing_widens_a_tolerance_more_than_a_thousand_times() {
    // 10⁻¹³ of the position would excuse 10⁻⁵, and its rounding is under 10⁻⁷.
    for (jump, expected) in [(8e-7, None), (1.1e-6, Some(Fault::Unproven)), (1.1e-5, Some(Fault::Jump))] {
        let motion = Trajectory::new(1, vec![0.0, 1.0, 2.0], vec![1e8, 1e8 + jump]).unwrap();
        assert_eq!(worst(in_motion(&Limits::new(1)), motion).map(|found| found.0), expected);
    }
}

#[test]
fn jumps_may_pile_up_to_a_hundred_tolerances_on_any_joint() {
    let (limits, breaks) = (continuous_to(2, 2), evenly(113, 1e-3));
    for (order, joint) in (0..6).map(|case| (case / 2, case % 2)) {
        for total in [99.7, [100.3, -100.3][joint]] {
            let jump = total / 112.0 * JUMP_TOLERANCES[order];
            let motion =
                kicked(2, &breaks, |piece, on, of| if piece > 0 && (on, of) == (joint, order) { jump } else { 0.0 });
            let expected = (total.abs() > 100.0).then_some((Fault::Jump, DERIVATIVES[order], joint));
            assert_eq!(worst(in_motion(&limits), motion), expected, "{total} tolerances");
        }
    }
}
