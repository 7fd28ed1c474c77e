//! Motions on which floating point is wrong by more than a limit or a tolerance allows.

use kinetempo_certify::{Certifier, Fault, Limits, Quantity, Trajectory};
use kinetempo_testing::Draw;
use num_rational::BigRational;

use crate::support::{DERIVATIVES, JUMP_TOLERANCES, bounds, continuous_to, in_motion, lift, worst};

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).expect("the value is finite")
}

/// What `order` differentiations put on the term of this `power`.
fn factor(power: usize, order: usize) -> f64 {
    (0..order).map(|step| power as f64 - step as f64).product()
}

/// The coefficients of `height`·x³(1 − x)³ with x = t/`duration`. It joins a standstill smoothly at both ends.
fn bump(height: f64, duration: f64) -> Vec<f64> {
    (0..).zip([0.0, 0.0, 0.0, 1.0, -3.0, 3.0, -1.0]).map(|(power, c)| height * c / duration.powi(power)).collect()
}

fn then_still(coefficients: &[f64], duration: f64) -> Trajectory {
    let both = [coefficients, &vec![0.0; coefficients.len()]].concat();
    Trajectory::new(1, vec![0.0, duration, 2.0 * duration], both).unwrap()
}

#[test]
fn a_jump_that_rounding_hides_is_not_proven() {
    // 10⁻⁸·t⁷ leaves the piece at ten times the tolerance, but is lost when it is added to 2³⁰.
    let hidden = then_still(&[bump(2.0_f64.powi(30), 1.0), vec![1e-8]].concat(), 1.0);
    assert!((0..3).all(|order| hidden.derivative_in(0, order, 1.0).eq([0.0])));
    assert_eq!(worst(in_motion(&Limits::new(1)), hidden).map(|found| found.0), Some(Fault::Unproven));
}

/// In Horner's rule with n coefficients, a term passes up to 3n roundings. The durations let one order fail first.
#[test]
fn a_join_is_proven_only_if_the_worst_rounding_is_within_the_tolerance() {
    for (order, duration) in [(0, 4096.0), (0, 0.125), (1, 1.0 / 4096.0), (2, 1.0 / 4096.0), (2, 0.0625)] {
        let terms = bump(1.0, duration).into_iter().enumerate().skip(3);
        let size: f64 = terms.map(|(k, c)| c.abs() * factor(k, order) * duration.powi((k - order) as i32)).sum();
        let at_tolerance = JUMP_TOLERANCES[order] / (3.0 * 7.0 * 0.5 * f64::EPSILON * size);
        let limits = continuous_to(order, 1);
        for (share, expected) in [(0.7, None), (1.0, Some((Fault::Unproven, DERIVATIVES[order], 0)))] {
            // With few bits in the height, the computed jump is exactly zero.
            let height = f64::from((share * at_tolerance) as f32);
            let found = worst(in_motion(&limits), then_still(&bump(height, duration), duration));
            assert_eq!(found, expected, "order {order} after {duration} s");
        }
    }
}

#[test]
fn a_velocity_at_rest_that_rounding_hides_is_not_proven() {
    let hidden = Trajectory::new(1, vec![0.0, 1.0], [bump(2.0_f64.powi(40), 1.0), vec![1e-6]].concat()).unwrap();
    assert_eq!(worst(Certifier::new(&Limits::new(1)), hidden), Some((Fault::Unproven, Quantity::Velocity, 0)));
}

/// With terms of one sign, each derivative is extreme at the end, where its bound has nothing but rounding to spare.
#[test]
fn bounds_hold_the_exact_value_at_the_end_of_a_piece() {
    let mut draw = Draw::new(3);
    let limits = DERIVATIVES.into_iter().fold(Limits::new(1), |limits, quantity| limits.with(quantity, 1e99).unwrap());
    for case in 0..12 {
        let (terms, size) = ([4, 7, 5][case % 3], [1e-9, -1e-9, 1e9, -1e9][case % 4]);
        let coefficients: Vec<f64> = (0..terms).map(|_| size * draw.between(0.1, 1.0)).collect();
        let duration = draw.count(2, 40) as f64 / 8.0;
        let motion = Trajectory::new(1, vec![0.0, duration], coefficients.clone()).unwrap();
        let verdict = in_motion(&limits).certify(motion).unwrap();
        for (order, quantity) in DERIVATIVES.into_iter().enumerate() {
            let term = |k: usize| exact(coefficients[k]) * exact(factor(k, order) * duration.powi((k - order) as i32));
            let (value, bounds) = ((order..terms).map(term).sum::<BigRational>(), bounds(&verdict, quantity, 0));
            assert!(exact(bounds.lower()) <= value && value <= exact(bounds.upper()), "{quantity} in case {case}");
        }
    }
}

/// The worst case is 7n roundings of each of n terms, which no single input shows.
#[test]
fn bounds_leave_room_for_the_worst_rounding_of_terms_that_cancel() {
    // The acceleration is 6·10⁶·(1 − t)¹², and the force twice that. It is least at the end, where it is zero.
    let binomial = |k: usize| factor(12, k) / factor(k, k) * [1.0, -1.0][k % 2];
    let coefficients = [0.0; 2].into_iter().chain((0..=12).map(|k| 6e6 * binomial(k) / factor(k + 2, 2)));
    let motion = Trajectory::new(1, vec![0.0, 1.0], coefficients.collect()).unwrap();
    let rounding = 7.0 * 13.0 * 0.5 * f64::EPSILON * 6e6 * 4096.0;
    let model = lift().with_gravity([0.0; 3]).unwrap();
    for (quantity, scale) in [(Quantity::Acceleration, 1.0), (Quantity::Torque, 2.0)] {
        let limits = Limits::new(1).with_range(quantity, -scale * rounding, 1e9).unwrap();
        let found = worst(in_motion(&limits).with_dynamics(&model).with_budget(100), motion.clone());
        assert_eq!(found, Some((Fault::Unproven, quantity, 0)));
        let limits = Limits::new(1).with_range(quantity, -3.0 * scale * rounding, 1e9).unwrap();
        assert_eq!(worst(in_motion(&limits).with_dynamics(&model).with_budget(100), motion.clone()), None);
    }
}

#[test]
fn bounds_hold_a_term_whose_power_of_time_underflows() {
    let limits = Limits::new(1).with_position(-1.0, 1.0).unwrap();
    let motion = Trajectory::new(1, vec![0.0, 1e-170], vec![0.0, 0.0, 1e150]).unwrap();
    let verdict = in_motion(&limits).certify(motion).unwrap();
    assert!(bounds(&verdict, Quantity::Position, 0).contains(1e-190) && verdict.proven().is_ok());
}
