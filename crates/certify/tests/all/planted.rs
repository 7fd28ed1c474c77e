//! Violations far too narrow for any sampling to notice.

use kinetempo_certify::{Certifier, Dynamics, Fault, Limits, Quantity, Trajectory, Verdict};
use kinetempo_dynamics::Lagrange;
use kinetempo_testing::{Draw, judge, values_at};
use kinetempo_trajectory::DcMotor;

/// One piece in which every derivative of joint 0 has its extremes inside, at irrational times.
fn wiggle() -> Trajectory {
    let mut chebyshev = [[0.0, -9.0, 0.0, 120.0, 0.0, -432.0, 0.0, 576.0, 0.0, -256.0], [0.0; 10]];
    chebyshev[1][..3].copy_from_slice(&[0.1, 0.8, -0.3]);
    for (power, coefficient) in chebyshev[0].iter_mut().enumerate() {
        *coefficient *= 0.1 + 0.002 * power as f64;
    }
    chebyshev.iter_mut().for_each(|joint| kinetempo_numeric::polynomial::substitute(joint, -0.37, 0.81));
    Trajectory::new(2, vec![0.0, 1.0], chebyshev.concat()).unwrap()
}

fn open_limits() -> Limits {
    Limits::new(2).with_motors(&[DcMotor::new(1.0, 0.01, 3.0).unwrap(); 2]).unwrap().with_back_emf(2.0).unwrap()
}

/// The time and value of the highest peak inside the piece, on the side `sign`, by ternary search.
fn peak(model: &Dynamics, quantity: Quantity, sign: f64) -> Option<(f64, f64)> {
    let (trajectory, limits) = (wiggle(), open_limits().with_joint_range(quantity, 0, -1.0, 1.0).unwrap());
    let mut lagrange = Lagrange::new(model);
    let mut value = |time| sign * values_at(&trajectory, &limits, Some(&mut lagrange), 0, time)[0];
    let best = (0..=1000).map(|step| (value(f64::from(step) / 1000.0), step)).max_by(|a, b| a.0.total_cmp(&b.0))?.1;
    let (mut low, mut high) = (f64::from(best - 1) / 1000.0, f64::from(best + 1) / 1000.0);
    for _ in 0..60 {
        let third = (high - low) / 3.0;
        (low, high) = if value(low + third) < value(high - third) { (low + third, high) } else { (low, high - third) };
    }
    (0 < best && best < 1000 && value(low) > 0.0).then(|| (low, sign * value(low)))
}

#[test]
fn a_violation_between_samples_is_found_for_every_kind_of_limit() {
    let model = Draw::new(5).robot(2);
    for &quantity in Quantity::ALL {
        let peaks: Vec<_> = [1.0, -1.0].into_iter().filter_map(|sign| peak(&model, quantity, sign)).collect();
        assert!(!peaks.is_empty(), "{quantity} has no peak inside the piece");
        for (time, value) in peaks {
            let limits = |share: f64| {
                let (lower, upper) =
                    if value > 0.0 { (-1e4 * value, value * share) } else { (value * share, -1e4 * value) };
                open_limits().with_joint_range(quantity, 0, lower, upper).unwrap()
            };
            let certify = |limits| {
                Certifier::new(limits).with_dynamics(&model).with_rest_at(false, false).certify(wiggle()).unwrap()
            };
            let (just_under, just_over) = (limits(1.0 - 2e-8), limits(1.0 + 2e-8));

            let sampled = judge(&wiggle(), &just_under, Some(&model), 211);
            assert!(sampled.peak < 1.0, "sampling must miss the {quantity} peak");
            let Verdict::Violated(rejection) = certify(&just_under) else { panic!("the {quantity} peak was missed") };
            let worst = rejection.worst();
            assert_eq!((worst.fault, worst.quantity, worst.joint), (Fault::Exceeded, quantity, 0));
            assert!((worst.time - time).abs() < 1e-4 && (worst.value / value - 1.0).abs() < 3e-8, "{worst}");
            assert!(matches!(certify(&just_over), Verdict::Proven(_)), "{quantity}");
        }
    }
}

#[test]
fn one_bad_piece_among_many_is_named() {
    let (pieces, bad) = (10_001, 9_000);
    let mut coefficients = vec![0.0; 5 * pieces];
    // 16t²(1 − t)², which starts and ends at rest.
    coefficients[5 * bad..][..5].copy_from_slice(&[0.0, 0.0, 16.0, -32.0, 16.0]);
    let trajectory = Trajectory::new(1, (0..=pieces).map(|piece| piece as f64).collect(), coefficients).unwrap();
    let limits = Limits::new(1).with_position(-1.0, 0.999_999).unwrap();
    let rejection = Certifier::new(&limits).certify(trajectory).unwrap().proven().unwrap_err();
    assert_eq!((rejection.findings().len(), rejection.worst().piece), (1, bad));
    assert_eq!(
        rejection.to_string(),
        "the position of joint_1 reaches 1 rad at 9000.5 s, but its limit is 0.999999 rad"
    );
}

#[test]
fn touching_the_edge_of_the_tolerance_or_running_out_of_budget_is_undecided() {
    let parabola = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 2.5]).unwrap();
    let limits = Limits::new(1).with_acceleration(5.0 - 5e-10).unwrap();
    let Verdict::Undecided(touching) = Certifier::new(&limits).with_rest_at(false, false).certify(parabola).unwrap()
    else {
        panic!()
    };
    assert_eq!(touching.cells(), 1);

    let model = Draw::new(5).robot(2);
    let spinning = Trajectory::new(2, vec![0.0, 100.0], vec![0.0, 1.0, 0.0, 1.3]).unwrap();
    let sampled = judge(&spinning, &Limits::new(2).with_torque(1.0).unwrap(), Some(&model), 10_000);
    let limits = Limits::new(2).with_torque(1.01 * sampled.peak).unwrap();
    let certifier = Certifier::new(&limits).with_dynamics(&model).with_rest_at(false, false);
    assert!(matches!(certifier.with_budget(0).certify(spinning.clone()).unwrap(), Verdict::Undecided(_)));
    assert!(matches!(certifier.certify(spinning).unwrap(), Verdict::Proven(_)));
}

#[test]
fn a_motion_that_overflows_is_never_proven() {
    let model = Draw::new(5).robot(1);
    let wild = Trajectory::new(1, vec![0.0, 1e12], vec![1e150; 16]).unwrap();
    for limits in [Limits::new(1).with_torque(1e300), Limits::new(1).with_position(0.0, f64::INFINITY)] {
        let limits = limits.unwrap();
        let certifier = Certifier::new(&limits).with_dynamics(&model).with_rest_at(false, false).with_budget(1000);
        assert!(certifier.certify(wild.clone()).unwrap().proven().is_err());
    }
}
