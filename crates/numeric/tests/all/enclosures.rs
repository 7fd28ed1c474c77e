use kinetempo_numeric::{Interval, Jet, Scalar, Taylor};
use proptest::prelude::*;

use crate::support::{Draw, close, seeded};

/// A random straight-line program, the same for every kind of scalar.
fn program<T: Scalar>(seed: u64, inputs: [T; 2]) -> T {
    let (mut draw, mut values) = (Draw::new(seed), inputs.to_vec());
    for _ in 0..12 {
        let (a, b) = (values[values.len() - 1], values[draw.count(0, values.len() - 1)]);
        let constant = draw.between(-2.0, 2.0);
        values.push(
            [a + b, a - b, a * b, a * constant, a + constant, -a, a.sin_cos().0, b.sin_cos().1][draw.count(0, 7)],
        );
    }
    values[values.len() - 1]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn sine_and_cosine_enclose_the_platforms(seed: u64) {
        let mut draw = Draw::new(seed);
        let near_a_multiple = draw.count(0, 100_000) as f64 * std::f64::consts::FRAC_PI_2;
        for angle in [draw.between(-7.0, 7.0), -draw.magnitude(1e-300, 9e8), near_a_multiple] {
            let (sine, cosine) = Interval::point(angle).sin_cos();
            prop_assert!(sine.contains(angle.sin()) && cosine.contains(angle.cos()), "{angle}");
            prop_assert!(sine.upper() - sine.lower() < 1e-14 + 5e-16 * angle.abs());
            // The bound has room to spare.
            prop_assert!((Scalar::sin_cos(angle).0 - angle.sin()).abs() < 1e-15 + 1.2e-16 * angle.abs());
        }
    }

    #[test]
    fn an_interval_holds_the_result_for_every_member(seed: u64) {
        let mut draw = Draw::new(!seed);
        let ranges = [(); 2].map(|()| (draw.between(-9.0, 9.0), draw.magnitude(1e-9, 8.0)));
        let enclosure = program(seed, ranges.map(|(from, width)| Interval::new(from, from + width)));
        for step in 0..=20 {
            let member = ranges.map(|(from, width)| from + width * (f64::from(step) / 20.0));
            prop_assert!(enclosure.contains(program(seed, member)));
        }
    }

    #[test]
    fn a_taylor_model_holds_the_result_for_every_member(seed: u64) {
        let mut draw = Draw::new(!seed);
        let size = draw.magnitude(1e-12, 2.0);
        let inputs = [(); 2].map(|()| ([draw.between(-9.0, 9.0), draw.between(-size, size), draw.between(-size, size) * size], draw.between(-1.0, 1.0).max(0.0) * size.powi(3)));
        let model = program(seed, inputs.map(|(quadratic, radius)| Taylor::new(quadratic, radius)));
        for step in -8..=8 {
            let place = f64::from(step) / 8.0;
            let member = inputs.map(|(c, radius)| (Interval::point(c[2]) * place + c[1]) * place + c[0] + radius * draw.between(-2.0, 2.0).clamp(-1.0, 1.0));
            let exact = program(seed, member);
            for (lower, upper) in [model.at(place), model.range()] {
                prop_assert!(lower <= exact.upper() && exact.lower() <= upper, "{exact:?} is outside {lower}..{upper}");
            }
        }
    }

    #[test]
    fn a_jet_agrees_with_differences(seed: u64) {
        let (x, y, step) = (0.3, -0.7, 1e-8);
        let slope = program(seed, [Jet::new(x, 1.0), Jet::new(y, 2.0)]).derivative();
        let difference = program(seed, [x + step, y + 2.0 * step]) - program(seed, [x - step, y - 2.0 * step]);
        prop_assert!(close(slope, difference / (2.0 * step), 1e-4));
    }
}

#[test]
fn rounding_that_cancels_the_whole_result_is_still_enclosed() {
    // Exactly 1, but floating point gives 0.
    fn lost<T: Scalar>(one: T) -> T {
        (one + 1e17) - one * 1e17
    }
    assert_eq!(lost(1.0), 0.0);
    assert!(lost(Interval::point(1.0)).contains(1.0));
    assert!(lost(Taylor::new([1.0, 0.0, 0.0], 0.0)).range().1 >= 1.0);
    assert!((Taylor::new([1e-200, 0.0, 0.0], 0.0) * 1e-200 * 1e200 * 1e200).range().1 >= 1.0);
}

#[test]
fn a_taylor_models_excess_falls_with_the_cube_of_the_width() {
    let excess = |width: f64| {
        let (sine, cosine) = Taylor::new([1.0, width, 0.0], 0.0).sin_cos();
        (sine * sine + cosine * cosine).range().1 - 1.0
    };
    assert!((7.0..9.0).contains(&(excess(0.02) / excess(0.01))));
}

#[test]
fn what_cannot_be_bounded_is_never_given_finite_bounds() {
    assert_eq!(Interval::point(f64::NAN), Interval::ALL);
    assert_eq!(Interval::ALL * 0.0, Interval::ALL);
    assert_eq!(Interval::point(1e10).sin_cos().0, Interval::new(-1.0, 1.0));
    let huge = Taylor::new([1e200, 1.0, 0.0], 0.0);
    for model in [huge * huge, huge.sin_cos().0, huge * huge * 0.0] {
        assert!(!model.range().0.is_finite() && !model.range().1.is_finite());
    }
}

#[test]
fn the_sign_of_an_enclosure_that_reaches_zero_is_unknown() {
    assert_eq!(Interval::new(0.0, 1.0).sign(), Interval::new(-1.0, 1.0));
    let (lower, upper) = Taylor::new([1.0, 1.0, 0.0], 0.0).sign().range();
    assert!(lower <= -1.0 && upper >= 1.0);
    assert!(Taylor::new([-1.0, 0.5, 0.0], 0.0).sign().range().1 < -0.999);
}

#[test]
fn the_error_of_a_large_angles_sine_grows_with_every_term_that_it_is_in() {
    // The sine and the cosine of the middle are each off by up to ε of it, and the slope is a multiple of one.
    let (middle, slope) = (1e8, 1e-3);
    let (sine, cosine) = Taylor::new([middle, slope, 0.0], 0.0).sin_cos();
    for (lower, upper) in [sine.at(0.0), cosine.at(0.0)] {
        assert!(0.5 * (upper - lower) >= middle * f64::EPSILON * (1.0 + slope) + slope.powi(3) / 6.0);
    }
}
