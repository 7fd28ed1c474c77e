//! One operation at a time, against exact results. In a longer calculation, the slack of one step hides a term that
//! another has lost.

use std::f64::consts::{FRAC_PI_2, PI};

use kinetempo_numeric::{Interval, Jet, Scalar, Taylor};
use num_rational::BigRational;

use crate::support::{Draw, close};

/// A Taylor model's three coefficients and its radius.
type Parts = [f64; 4];

fn model([c0, c1, c2, radius]: Parts) -> Taylor<f64> {
    Taylor::new([c0, c1, c2], radius)
}

/// The lowest and the highest member at `place`.
fn members([c0, c1, c2, radius]: Parts, place: f64) -> [f64; 2] {
    [-radius, radius].map(|off| c0 + c1 * place + c2 * place * place + off)
}

/// Half of the parts are zero, so that each term of a bound is now and then the only one.
fn sparse(draw: &mut Draw, mut number: impl FnMut(&mut Draw) -> f64) -> Parts {
    let [c0, c1, c2, radius] = [(); 4].map(|()| number(draw) * [0.0, 0.0, 1.0, -1.0][draw.count(0, 3)]);
    [c0, c1, c2, radius.abs()]
}

/// A number from 1/64 to 56 with so few bits that the arithmetic of these tests is exact.
fn short(draw: &mut Draw) -> f64 {
    draw.count(1, 7) as f64 * [1.0 / 64.0, 0.125, 1.0, 8.0][draw.count(0, 3)]
}

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).expect("the value is finite")
}

fn holds((lower, upper): (f64, f64), value: &BigRational) -> bool {
    exact(lower) <= *value && *value <= exact(upper)
}

fn ends(interval: Interval) -> (f64, f64) {
    (interval.lower(), interval.upper())
}

fn operations<T: Scalar>(a: T, b: T, constant: f64) -> [T; 6] {
    [a + b, a - b, a * b, a + constant, a * constant, -a]
}

fn exact_operations(a: &BigRational, b: &BigRational, constant: f64) -> [BigRational; 6] {
    [a + b, a - b, a * b, a + exact(constant), a * exact(constant), -a]
}

#[test]
fn a_taylor_models_range_is_that_of_its_members() {
    let mut draw = Draw::new(1);
    for _ in 0..300 {
        let parts = sparse(&mut draw, short);
        let vertex = if parts[2] == 0.0 { 0.0 } else { (-0.5 * parts[1] / parts[2]).clamp(-1.0, 1.0) };
        let values = [-1.0, vertex, 1.0].map(|place| members(parts, place)).concat();
        let (lower, upper) = model(parts).range();
        let (least, most) = values.iter().fold((f64::MAX, f64::MIN), |all, &x| (all.0.min(x), all.1.max(x)));
        assert!(lower < least && most < upper && close(lower, least, 1e-11) && close(upper, most, 1e-11), "{parts:?}");
    }
}

#[test]
fn each_taylor_operation_holds_the_extreme_members_of_wide_models() {
    let mut draw = Draw::new(2);
    for _ in 0..1500 {
        let (a, b, constant) = (sparse(&mut draw, short), sparse(&mut draw, short), short(&mut draw) - 3.0);
        let results = operations(model(a), model(b), constant);
        for place in [-1.0, -0.5, 0.0, 0.75, 1.0] {
            for (x, y) in members(a, place).into_iter().flat_map(|x| members(b, place).map(|y| (x, y))) {
                for (result, value) in results.iter().zip(operations(x, y, constant)) {
                    let (lower, upper) = result.at(place);
                    assert!(lower <= value && value <= upper, "{a:?} and {b:?} at {place}");
                }
            }
        }
    }
}

#[test]
fn a_taylor_product_of_positive_models_is_no_wider_than_its_highest_member() {
    let mut draw = Draw::new(3);
    for _ in 0..100 {
        let [a, b] = [(); 2].map(|()| sparse(&mut draw, short).map(f64::abs));
        assert!(close((model(a) * model(b)).at(1.0).1, members(a, 1.0)[1] * members(b, 1.0)[1], 1e-13));
    }
}

#[test]
fn each_taylor_operation_holds_its_own_rounding() {
    let mut draw = Draw::new(4);
    for _ in 0..100 {
        let long = |draw: &mut Draw| draw.magnitude(1e-6, 1e6);
        let (a, b, constant) = (sparse(&mut draw, long), sparse(&mut draw, long), long(&mut draw));
        let highest = |parts: Parts| parts.map(exact).into_iter().sum::<BigRational>();
        let values = exact_operations(&highest(a), &highest(b), constant);
        for (result, value) in operations(model(a), model(b), constant).iter().zip(&values) {
            assert!(holds(result.at(1.0), value), "{a:?} and {b:?}");
        }
    }
}

#[test]
fn roundings_that_all_go_one_way_add_up_in_a_taylor_model() {
    let lost = f64::EPSILON / 4.0;
    let sum = (0..4096).fold(model([1.0, 0.0, 0.0, 0.0]), |sum, _| sum + lost);
    assert!(sum.range().1 >= 1.0 + 4096.0 * lost);
}

#[test]
fn a_taylor_product_too_small_to_represent_is_not_zero() {
    let tiny = model([1e-90, 0.0, 0.0, 0.0]);
    let fourth_power = (tiny * tiny) * (tiny * tiny);
    for product in [fourth_power, tiny * 1e-270] {
        let (lower, upper) = (product * 1e180 * 1e180).range();
        assert!(lower <= 0.99 && 1.01 <= upper);
    }
}

#[test]
fn a_taylor_models_sine_and_cosine_hold_every_member_of_a_wide_angle() {
    let mut draw = Draw::new(5);
    for _ in 0..1500 {
        let mut parts = sparse(&mut draw, |draw| draw.magnitude(1e-3, 4.0));
        parts[0] = if draw.count(0, 1) == 0 { draw.count(0, 3) as f64 * FRAC_PI_2 } else { draw.between(-7.0, 7.0) };
        let (sine, cosine) = model(parts).sin_cos();
        for place in [-1.0, -0.5, 0.0, 0.75, 1.0] {
            for angle in members(parts, place) {
                for ((lower, upper), value) in [(sine.at(place), angle.sin()), (cosine.at(place), angle.cos())] {
                    assert!(lower <= value && value <= upper, "{parts:?} at {place}");
                }
            }
        }
    }
}

/// Reducing a large angle rounds by far more than any other step.
#[test]
fn a_taylor_models_sine_and_cosine_hold_the_error_of_a_large_angle() {
    let mut draw = Draw::new(6);
    for _ in 0..200 {
        let angle = draw.magnitude(1e3, 9e8) * [-1.0, 1.0][draw.count(0, 1)];
        let (sine, cosine) = model([angle, 0.0, 0.0, 0.0]).sin_cos();
        for ((lower, upper), value) in [(sine.range(), angle.sin()), (cosine.range(), angle.cos())] {
            assert!(lower <= value && value <= upper && upper - lower < 1e-13 + 5e-16 * angle.abs(), "{angle}");
        }
    }
}

/// The sine and cosine at the middle may be off by half of ε·|c₀|, and they are multiplied by 1, d and d²/2.
#[test]
fn the_error_of_a_large_angle_counts_in_every_term_of_the_expansion() {
    let radius = |middle| model([middle, 2.0, 0.0, 0.0]).sin_cos().0.split().1.range().1;
    assert!(radius(1e8) - radius(0.0) >= 0.5 * f64::EPSILON * 1e8 * (1.0 + 2.0 + 2.0));
}

#[test]
fn the_sign_of_a_taylor_model_is_known_only_away_from_zero() {
    for (middle, expected) in [(-3.0, (-1.0, -1.0)), (-1.0, (-1.0, 1.0)), (1.0, (-1.0, 1.0)), (3.0, (1.0, 1.0))] {
        let (lower, upper) = model([middle, 1.0, 0.0, 1.0]).sign().range();
        assert!(close(lower, expected.0, 1e-13) && close(upper, expected.1, 1e-13), "{middle}");
    }
}

#[test]
fn each_interval_operation_holds_the_exact_results_of_its_ends_and_little_more() {
    let mut draw = Draw::new(7);
    for _ in 0..30 {
        let [a, b] = [(); 2].map(|()| [(); 2].map(|()| draw.between(-9.0, 9.0) * draw.magnitude(0.01, 1.0)));
        let constant = draw.between(-3.0, 3.0);
        let results = operations(Interval::new(a[0], a[1]), Interval::new(b[0], b[1]), constant);
        let corners = [(a[0], b[0]), (a[0], b[1]), (a[1], b[0]), (a[1], b[1])];
        for (x, y) in corners {
            let values = exact_operations(&exact(x), &exact(y), constant);
            assert!(results.iter().zip(&values).all(|(&result, value)| holds(ends(result), value)), "{a:?} {b:?}");
        }
        for (index, result) in results.into_iter().enumerate() {
            let values = corners.map(|(x, y)| operations(x, y, constant)[index]);
            assert!([result.lower(), result.upper()].iter().all(|&end| values.iter().any(|&x| close(x, end, 1e-15))));
        }
    }
}

#[test]
fn an_interval_holds_its_ends_and_nothing_beyond() {
    let interval = Interval::new(2.0, -3.0);
    assert_eq!((ends(interval), interval.magnitude(), (-interval).magnitude()), ((-3.0, 2.0), 3.0, 3.0));
    let inside = [(-3.0_f64).next_down(), -3.0, 2.0, 2.0_f64.next_up(), f64::NAN].map(|x| interval.contains(x));
    assert_eq!(inside, [false, true, true, false, false]);
    assert_eq!(interval.hull(Interval::point(5.0)), Interval::new(-3.0, 5.0));
    assert_eq!(ends(Interval::ALL), (f64::NEG_INFINITY, f64::INFINITY));
}

#[test]
fn the_sign_of_an_interval_is_known_only_away_from_zero() {
    let sign = |lower, upper| ends(Interval::new(lower, upper).sign());
    assert_eq!([sign(-3.0, -2.0), sign(2.0, 3.0)], [(-1.0, -1.0), (1.0, 1.0)]);
    assert_eq!([sign(-2.0, 0.0), sign(0.0, 2.0), sign(-2.0, 2.0), sign(0.0, 0.0)], [(-1.0, 1.0); 4]);
}

#[test]
fn an_intervals_sine_and_cosine_hold_each_crest_and_trough_inside_it() {
    for quarter in [-1001, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 1002_i32] {
        let crest = f64::from(quarter) * FRAC_PI_2;
        for (before, after) in [(1e-6, 1e-6), (1e-6, 0.5), (0.5, 1e-6), (0.3, 1.0), (PI, 0.1)] {
            let (sine, cosine) = Interval::new(crest - before, crest + after).sin_cos();
            let (wave, extreme) = if quarter % 2 == 0 { (cosine, crest.cos()) } else { (sine, crest.sin()) };
            assert!(wave.contains(extreme.round()) && wave.magnitude() == 1.0, "{quarter}");
        }
    }
}

#[test]
fn a_split_enclosure_is_its_middle_and_its_width() {
    let mut draw = Draw::new(8);
    for _ in 0..50 {
        let (lower, width) = (draw.between(-9.0, 9.0), draw.magnitude(1e-15, 20.0));
        let whole = Interval::new(lower, lower + width);
        let (middle, rest) = whole.split();
        assert!(middle.lower() == middle.upper() && rest == -rest && close(rest.upper(), 0.5 * width, 1e-14));
        let offs = [whole.lower(), whole.upper()].map(|end| exact(end) - exact(middle.lower()));
        assert!(offs.iter().all(|off| holds(ends(rest), off)));
    }
    assert_eq!(Interval::ALL.split().1, Interval::ALL);

    let (middle, rest) = Jet::new(model([1.0, 2.0, 3.0, 4.0]), model([5.0, 6.0, 7.0, 8.0])).split();
    let found = [middle.value(), middle.derivative(), rest.value(), rest.derivative()].map(|part| part.at(0.5));
    for (found, expected) in found.into_iter().zip([(2.75, 2.75), (9.75, 9.75), (-4.0, 4.0), (-8.0, 8.0)]) {
        assert!(close(found.0, expected.0, 1e-13) && close(found.1, expected.1, 1e-13));
    }
    assert_eq!(3.0.split(), (3.0, 0.0));
}

/// A vector of length 2 that grows at 3, turned at 5 rad/s, changes at up to 3 + 2·5.
#[test]
fn a_turn_keeps_a_length_and_adds_to_its_rate() {
    let length = Jet::new(Interval::new(-2.0, 2.0), Interval::new(-3.0, 3.0));
    let turned = length.length_after_turn(Jet::new(Interval::point(0.7), Interval::point(-5.0)));
    assert_eq!(turned.value(), length.value());
    assert!(turned.derivative() == -turned.derivative() && close(turned.derivative().upper(), 13.0, 1e-15));
}

#[test]
fn each_jet_operation_follows_its_rule_of_differentiation() {
    let (a, b) = (Jet::new(3.0, 5.0), Jet::new(7.0, -11.0));
    let expected = [(10.0, -6.0), (-4.0, 16.0), (21.0, 2.0), (16.0, 5.0), (39.0, 65.0), (-3.0, -5.0)];
    assert_eq!(operations(a, b, 13.0).map(|jet| (jet.value(), jet.derivative())), expected);
    assert_eq!([a.constant(2.0), (-a).sign()], [Jet::new(2.0, 0.0), Jet::new(-1.0, 0.0)]);
    let (sine, cosine) = a.sin_cos();
    assert!(close(sine.derivative(), 5.0 * 3.0_f64.cos(), 1e-14));
    assert!(close(cosine.derivative(), -5.0 * 3.0_f64.sin(), 1e-14));
}
