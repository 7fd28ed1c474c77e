use kinetempo_certify::{Certifier, Limits, Quantity, Trajectory, Verdict};
use kinetempo_dynamics::Lagrange;
use kinetempo_numeric::polynomial;
use kinetempo_testing::{Draw, judge, seeded, values_at};
use kinetempo_trajectory::{DcMotor, TrajectoryBuilder};
use proptest::prelude::*;

/// Random pieces of any degree, joined with continuous acceleration.
fn smooth_motion(draw: &mut Draw, joints: usize) -> Trajectory {
    let (degree, pieces) = (draw.count(2, 15), draw.count(1, 11));
    let (mut builder, mut state) = (TrajectoryBuilder::new(joints, degree, pieces), draw.waypoints(joints, 3, 1.0));
    let typical = draw.magnitude(1e-3, 1.0);
    for _ in 0..pieces {
        let duration = typical * draw.between(0.5, 1.0);
        builder.push(duration, |joint, c| {
            c[..3].copy_from_slice(&state[joint]);
            (3..=degree).for_each(|k| c[k] = draw.between(-1.0, 1.0) / duration.powi(k as i32 - 2) / (k * k) as f64);
            state[joint] = [1.0, 1.0, 0.5]
                .iter()
                .enumerate()
                .map(|(order, factor)| factor * polynomial::evaluate(c, order, duration))
                .collect();
        });
    }
    builder.finish().unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_sample_lies_inside_its_bound_and_the_bound_is_tight(seed: u64, joints in 1usize..=7) {
        let mut draw = Draw::new(seed);
        let (model, trajectory, rough) = (draw.robot(joints), smooth_motion(&mut draw, joints), draw.chance(0.5));
        let model = if rough { draw.friction(model) } else { model };
        let mut limits = Limits::new(joints).with_motors(&vec![DcMotor::new(1.0, 0.02, 3.0).unwrap(); joints]).unwrap().with_back_emf(1.5).unwrap();
        for &quantity in Quantity::ALL {
            let unit = limits.clone().without(Quantity::Position).with(quantity, 1.0).unwrap();
            let only = Quantity::ALL.iter().filter(|&&other| other != quantity).fold(unit, |unit, &other| unit.without(other));
            limits = limits.with(quantity, 1.5 * judge(&trajectory, &only, Some(&model), 100).peak + 1.0).unwrap();
        }
        let certifier = Certifier::new(&limits).with_dynamics(&model).with_rest_at(false, false);
        let certified = certifier.certify(trajectory).unwrap().proven().unwrap();

        let (mut lagrange, mut peaks) = (Lagrange::new(&model), vec![0.0_f64; limits.iter().count()]);
        for (piece, ends) in certified.breaks().windows(2).enumerate() {
            for step in 0..=100 {
                let values = values_at(&certified, &limits, Some(&mut lagrange), piece, (ends[1] - ends[0]) * f64::from(step) / 100.0);
                for (((quantity, joint, range), value), peak) in limits.iter().zip(values).zip(&mut peaks) {
                    let (bounds, judging_error) = (certified.bounds(quantity, joint).unwrap(), 1e-10 * range.upper());
                    prop_assert!(bounds.lower() - judging_error <= value && value <= bounds.upper() + judging_error, "{quantity}: {value} {bounds:?}");
                    *peak = peak.max(limits.share(quantity, joint, value));
                }
            }
        }
        for ((quantity, joint, _), peak) in limits.iter().zip(peaks).filter(|_| !rough) {
            prop_assert!(certified.peak_share(quantity, joint).unwrap() < peak + 3e-3, "{quantity}");
        }
    }

    #[test]
    fn a_reported_violation_is_real_and_about_the_worst(seed: u64, joints in 1usize..=5) {
        let mut draw = Draw::new(seed);
        let (model, trajectory, quantity) = (draw.robot(joints), smooth_motion(&mut draw, joints), [Quantity::Velocity, Quantity::Torque][draw.count(0, 1)]);
        let peak = judge(&trajectory, &Limits::new(joints).with(quantity, 1.0).unwrap(), Some(&model), 2000).peak;
        let limits = Limits::new(joints).with(quantity, peak * 0.9).unwrap();
        let verdict = Certifier::new(&limits).with_dynamics(&model).with_rest_at(false, false).certify(trajectory.clone()).unwrap();
        let Verdict::Violated(rejection) = verdict else { panic!("{verdict:?}") };
        let worst = rejection.worst();
        let actual = values_at(&trajectory, &limits, Some(&mut Lagrange::new(&model)), worst.piece, worst.time - trajectory.breaks()[worst.piece]);
        prop_assert!(actual[worst.joint] / worst.value >= 1.0 - 1e-9);
        prop_assert!(worst.value.abs() > 0.998 * peak);
    }
}
