//! Each operation of lanes and of `f64`, against the standard library.

use kinetempo_numeric::{Kernel, LANES, Lanes, Real, dispatch};

const FIRST: [f64; LANES] = [-7.5, -1.5, 0.0, 0.0, 0.25, 3.0, 3.0, 100.0];
const SECOND: [f64; LANES] = [2.0, -4.0, 0.5, -0.5, 0.25, 7.0, -3.0, 9.0];

#[inline(always)]
fn operations<R: Real>(a: R, b: R) -> [R; 13] {
    let (root, choice) = (a.abs().sqrt(), a.if_less(b, a.constant(5.0), a.constant(6.0)));
    [a + b, a - b, a * b, a / b, a + 3.0, a * 3.0, -a, a.abs(), root, a.min(b), a.max(b), choice, a.sign()]
}

fn expected(a: f64, b: f64) -> [f64; 13] {
    let (choice, sign) = (if a < b { 5.0 } else { 6.0 }, if a == 0.0 { 0.0 } else { a.signum() });
    [a + b, a - b, a * b, a / b, a + 3.0, a * 3.0, -a, a.abs(), a.abs().sqrt(), a.min(b), a.max(b), choice, sign]
}

struct Operations;

impl Kernel for Operations {
    type Output = ([[f64; LANES]; 13], [u8; 2]);

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let (a, b) = (zero.load(&FIRST), zero.load(&SECOND));
        (operations(a, b).map(L::to_array), [a.at_most(b), a.at_most(zero.constant(f64::NAN))])
    }
}

#[test]
fn lanes_and_single_numbers_compute_as_the_standard_library_does() {
    let (in_lanes, masks) = dispatch(Operations);
    for (lane, (a, b)) in FIRST.into_iter().zip(SECOND).enumerate() {
        assert_eq!(operations(a, b), expected(a, b));
        assert_eq!(in_lanes.map(|lanes| lanes[lane]), expected(a, b));
    }
    assert_eq!(masks, [0b0011_0101, 0]);
}
