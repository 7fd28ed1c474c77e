use kinetempo_numeric::{polynomial, tridiagonal};
use proptest::prelude::*;

use crate::support::{Draw, close, seeded};

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn bernstein_coefficients_bound_the_polynomial_and_meet_its_ends(seed: u64, terms in 1usize..=16) {
        let mut draw = Draw::new(seed);
        let (original, start, width) = (draw.vector(terms, 3.0), draw.between(-1.0, 0.5), draw.between(0.0, 0.5));
        let mut hull = original.clone();
        polynomial::substitute(&mut hull, start, width);
        polynomial::to_bernstein(&mut hull);
        let at = |x: f64| polynomial::evaluate(&original, 0, start + width * x);
        prop_assert!(close(hull[0], at(0.0), 1e-11) && close(hull[terms - 1], at(1.0), 1e-11));
        let (least, greatest) = polynomial::extent(&hull);
        prop_assert!((0..=50).map(|step| at(f64::from(step) / 50.0)).all(|value| least - 1e-11 <= value && value <= greatest + 1e-11));
    }

    #[test]
    fn roots_recover_the_factors(seed: u64, count in 1usize..=7) {
        let mut draw = Draw::new(seed);
        let factors: Vec<f64> = (0..count).map(|index| index as f64 + draw.between(0.1, 0.9)).collect();
        let mut product = vec![1.0];
        for root in &factors {
            product.insert(0, 0.0);
            (1..product.len()).for_each(|k| product[k - 1] -= root * product[k]);
        }
        let found: Vec<f64> = polynomial::roots(&product, 0, 0.0, 5.0).collect();
        prop_assert_eq!(found.len(), count.min(5));
        prop_assert!(found.iter().zip(&factors).all(|(a, b)| close(*a, *b, 1e-9)));
    }

    #[test]
    fn the_tridiagonal_solution_satisfies_its_system(seed: u64, size in 1usize..40) {
        let mut draw = Draw::new(seed);
        let rows: Vec<[f64; 3]> = (0..size).map(|_| [draw.between(-1.0, 1.0), draw.between(2.1, 9.0), draw.between(-1.0, 1.0)]).collect();
        let wanted = draw.vector(2 * size, 5.0);
        let mut x = wanted.clone();
        tridiagonal::solve(&mut rows.clone(), &mut x).unwrap();
        for at in 0..2 * size {
            let [left, middle, right] = rows[at / 2];
            let sum = left * at.checked_sub(2).map_or(0.0, |i| x[i]) + middle * x[at] + right * x.get(at + 2).unwrap_or(&0.0);
            prop_assert!(close(sum, wanted[at], 1e-13));
        }
    }
}

#[test]
fn a_singular_system_has_no_solution() {
    assert!(tridiagonal::solve(&mut [[0.0, 1.0, 1.0], [1.0, 1.0, 0.0]], &mut [1.0, 2.0]).is_none());
}

#[test]
fn each_derivative_of_a_quartic_has_its_closed_form() {
    // 1 + 2x + 3x² + 4x³ + 5x⁴ at x = 3.
    let found = [0, 1, 2, 3, 4, 5].map(|order| polynomial::evaluate(&[1.0, 2.0, 3.0, 4.0, 5.0], order, 3.0));
    assert_eq!(found, [547.0, 668.0, 618.0, 384.0, 120.0, 0.0]);
}

#[test]
fn the_bernstein_coefficients_of_a_line_are_evenly_spaced() {
    for terms in 2..=polynomial::MAX_COEFFICIENTS {
        let mut line = vec![0.0; terms];
        line[1] = (terms - 1) as f64;
        polynomial::to_bernstein(&mut line);
        assert!(line.iter().enumerate().all(|(index, &found)| close(found, index as f64, 1e-14)), "{line:?}");
    }
}

#[test]
fn bisection_closes_in_on_the_root_of_two() {
    assert_eq!(kinetempo_numeric::bisect([1.0, 2.0], 3, |x| x * x < 2.0), [1.375, 1.5]);
}
