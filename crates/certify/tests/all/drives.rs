//! Voltage and stall torque against closed forms, for the certifier and for the judge.

use kinetempo_certify::{Fault, Limits, Quantity, Trajectory};
use kinetempo_dynamics::Lagrange;
use kinetempo_testing::{close, judge, values_at};
use kinetempo_trajectory::DcMotor;

use crate::support::{bounds, in_motion, just_holds, lift, worst};

/// R = 1.5 Ω, k = 4 N/A and F = 5 N·s/m.
fn drive(inductance: f64) -> Limits {
    Limits::new(1).with_motors(&[DcMotor::new(1.5, inductance, 4.0).unwrap()]).unwrap().with_back_emf(5.0).unwrap()
}

/// With q = t³ for a second, the lift needs τ = 12t + 20. So i = 3t + 5, u = 1.5·i + 3·L + 4·3t², and the stall
/// torque is τ + 5·3t². All of them rise.
#[test]
fn each_quantity_of_a_drive_has_its_closed_form() {
    let (model, motion) = (lift(), Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 0.0, 1.0]).unwrap());
    for (quantity, inductance, [first, last]) in [
        (Quantity::Torque, 0.25, [20.0, 32.0]),
        (Quantity::TorqueRate, 0.25, [12.0, 12.0]),
        (Quantity::StallTorque, 0.25, [20.0, 47.0]),
        (Quantity::Voltage, 0.25, [8.25, 24.75]),
        (Quantity::Voltage, 0.0, [7.5, 24.0]),
    ] {
        let limits = drive(inductance).with_range(quantity, -1.0, 50.0).unwrap();
        let verdict = in_motion(&limits).with_dynamics(&model).with_budget(0).certify(motion.clone()).unwrap();
        assert!(just_holds(bounds(&verdict, quantity, 0), [first, last], 1e-9), "{verdict:?}");

        let judged = [0.0, 1.0].map(|time| values_at(&motion, &limits, Some(&mut Lagrange::new(&model)), 0, time)[0]);
        assert!(close(judged[0], first, 1e-9) && close(judged[1], last, 1e-9), "{quantity}: {judged:?}");
        assert!(close(judge(&motion, &limits, Some(&model), 2).peak, last / 50.0, 1e-9));
    }
}

#[test]
fn only_a_motor_with_inductance_forbids_a_jump_in_acceleration() {
    let bang_bang = Trajectory::new(1, vec![0.0, 1.0, 2.0], vec![0.0, 0.0, 0.5, 0.5, 1.0, -0.5]).unwrap();
    for (inductance, expected) in [(0.0, None), (0.01, Some((Fault::Jump, Quantity::Acceleration, 0)))] {
        let (model, limits) = (lift(), drive(inductance).with(Quantity::Voltage, 100.0).unwrap());
        assert_eq!(worst(in_motion(&limits).with_dynamics(&model), bang_bang.clone()), expected);
        assert_eq!(judge(&bang_bang, &limits, Some(&model), 2).is_safe(&limits), expected.is_none());
    }
}

#[test]
fn dry_friction_counts_either_way_where_a_joint_stands_still() {
    let (model, limits) = (lift().with_coulomb_friction(&[3.0]).unwrap(), Limits::new(1).with_torque(50.0).unwrap());
    for (velocity, expected) in [(1.0, [23.0, 23.0]), (0.0, [17.0, 23.0]), (-1.0, [17.0, 17.0])] {
        let motion = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, velocity]).unwrap();
        let certified =
            in_motion(&limits).with_dynamics(&model).with_budget(0).certify(motion).unwrap().proven().unwrap();
        assert!(just_holds(certified.bounds(Quantity::Torque, 0).unwrap(), expected, 1e-9));
        assert_eq!(certified.cells(), 1);
    }
}
