//! Polynomials as slices of coefficients, lowest power first. Nothing here allocates.

use crate::{Real, Scalar};

/// The most coefficients that [`to_bernstein`] and [`roots`] take.
pub const MAX_COEFFICIENTS: usize = 16;

/// `INVERSE_BINOMIAL[n][k]` is 1/C(n, k), rounded once.
const INVERSE_BINOMIAL: [[f64; MAX_COEFFICIENTS]; MAX_COEFFICIENTS] = {
    let mut table = [[0.0; MAX_COEFFICIENTS]; MAX_COEFFICIENTS];
    let mut n = 0;
    while n < MAX_COEFFICIENTS {
        let (mut k, mut binomial) = (0, 1);
        while k <= n {
            table[n][k] = 1.0 / binomial as f64;
            binomial = binomial * (n - k) / (k + 1);
            k += 1;
        }
        n += 1;
    }
    table
};

/// [`derivative_factor`] by order and then power.
const FALLING_FACTORIAL: &[[f64; MAX_COEFFICIENTS]; MAX_COEFFICIENTS] = &{
    let mut table = [[1.0; MAX_COEFFICIENTS]; MAX_COEFFICIENTS];
    let mut entry = MAX_COEFFICIENTS;
    while entry < MAX_COEFFICIENTS * MAX_COEFFICIENTS {
        let (order, power) = (entry / MAX_COEFFICIENTS, entry % MAX_COEFFICIENTS);
        table[order][power] = table[order - 1][power] * (power + 1).saturating_sub(order) as f64;
        entry += 1;
    }
    table
};

/// The factor that `order` differentiations put on the term of degree `power`, which is at least
/// `order`.
#[inline(always)]
pub fn derivative_factor(power: usize, order: usize) -> f64 {
    match FALLING_FACTORIAL.get(order).and_then(|row| row.get(power)) {
        Some(&factor) => factor,
        None => (0..order).map(|step| (power - step) as f64).product(),
    }
}

/// The derivative of this `order` at `x`. Order 0 is the value.
///
/// ```
/// use kinetempo_numeric::polynomial::evaluate;
///
/// let cubic = [1.0, 0.0, 0.0, 2.0]; // 1 + 2x³
/// assert_eq!(evaluate(&cubic, 0, 2.0), 17.0);
/// assert_eq!(evaluate(&cubic, 2, 2.0), 24.0);
/// ```
#[inline(always)]
pub fn evaluate<T: Scalar>(coefficients: &[f64], order: usize, x: T) -> T {
    let mut value = x.constant(0.0);
    for power in (order..coefficients.len()).rev() {
        value = value * x + x.constant(coefficients[power]) * derivative_factor(power, order);
    }
    value
}

/// Turns p(x) into p(`start` + `width`·x).
#[inline(always)]
pub fn substitute<T: Scalar>(coefficients: &mut [T], start: T, width: T) {
    let count = coefficients.len();
    for done in 1..count {
        for k in (done..count).rev() {
            coefficients[k - 1] = coefficients[k - 1] + coefficients[k] * start;
        }
    }
    let mut scale = width;
    for k in 1..count {
        coefficients[k] = coefficients[k] * scale;
        scale = scale * width;
    }
}

/// Turns power coefficients into Bernstein coefficients on [0, 1].
///
/// There the polynomial lies between the least and the greatest of them, and the first and the last
/// are its values at the ends.
///
/// # Panics
/// With more than [`MAX_COEFFICIENTS`].
#[inline(always)]
pub fn to_bernstein<T: Scalar>(coefficients: &mut [T]) {
    let count = coefficients.len();
    for k in 1..count.saturating_sub(1) {
        coefficients[k] = coefficients[k] * INVERSE_BINOMIAL[count - 1][k];
    }
    for done in 1..count {
        for k in (done..count).rev() {
            coefficients[k] = coefficients[k] + coefficients[k - 1];
        }
    }
}

/// The least and the greatest of `values`, such as Bernstein coefficients.
///
/// # Panics
/// If there are none.
#[inline(always)]
pub fn extent<R: Real>(values: &[R]) -> (R, R) {
    let (mut least, mut greatest) = (values[0], values[0]);
    for &value in &values[1..] {
        least = least.min(value);
        greatest = greatest.max(value);
    }
    (least, greatest)
}

/// The places strictly between `from` and `to` where the derivative of this `order` changes sign,
/// in increasing order.
///
/// # Panics
/// With more than [`MAX_COEFFICIENTS`].
pub fn roots(coefficients: &[f64], order: usize, from: f64, to: f64) -> impl Iterator<Item = f64> + use<> {
    assert!(coefficients.len() <= MAX_COEFFICIENTS, "too many coefficients");
    let (mut found, mut count) = ([0.0; MAX_COEFFICIENTS], 0);
    // Each derivative is monotonic between the roots of the next, so it has at most one root there.
    for order in (order..coefficients.len().saturating_sub(1)).rev() {
        let (turns, turn_count) = (found, std::mem::take(&mut count));
        let mut left = (from, evaluate(coefficients, order, from));
        for &place in turns[..turn_count].iter().chain([&to]) {
            let value = evaluate(coefficients, order, place);
            if (left.1 < 0.0 && value > 0.0) || (left.1 > 0.0 && value < 0.0) {
                found[count] = bracketed_root(coefficients, order, left.0, place, value > 0.0);
                count += 1;
            }
            if value != 0.0 {
                left = (place, value);
            }
        }
    }
    found.into_iter().take(count)
}

/// Newton's method, with bisection wherever a step would leave the bracket or shrinks too slowly.
fn bracketed_root(coefficients: &[f64], order: usize, mut low: f64, mut high: f64, rising: bool) -> f64 {
    const MOST_STEPS: usize = 200;
    let (mut x, mut last_step) = (0.5 * (low + high), high - low);
    for _ in 0..MOST_STEPS {
        let value = evaluate(coefficients, order, x);
        let step = value / evaluate(coefficients, order + 1, x);
        if value == 0.0 || step.abs() <= f64::EPSILON * x.abs() {
            break;
        }
        *(if (value > 0.0) == rising { &mut high } else { &mut low }) = x;
        let trusted = low < x - step && x - step < high && step.abs() <= 0.5 * last_step;
        let next = if trusted { x - step } else { 0.5 * (low + high) };
        (last_step, x) = ((next - x).abs(), next);
        if last_step == 0.0 {
            break;
        }
    }
    x
}
