//! What a controller makes of a list of points, by code that shares nothing with the product's.

use kinetempo_dynamics::Dynamics;
use kinetempo_trajectory::{Limits, Trajectory};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::judge;

/// A point's time in nanoseconds, and its positions, velocities and accelerations, of which the last may be empty.
pub type Knot<'a> = (u128, [&'a [f64]; 3]);

/// The cubic's and the quintic's coefficients from the square up, each times that power of the step h and doubled,
/// as weights of p₀, p₁, h·v₀, h·v₁, h²·a₀ and h²·a₁.
const CUBIC: [[i32; 6]; 2] = [[-6, 6, -4, -2, 0, 0], [4, -4, 2, 2, 0, 0]];
const QUINTIC: [[i32; 6]; 4] =
    [[0, 0, 0, 0, 1, 0], [-20, 20, -12, -8, -3, 1], [30, -30, 16, 14, 3, -2], [-12, 12, -6, -6, -1, 1]];

/// The largest share of any limit on the curve through `knots`: as exact arithmetic gives it, and as a controller's
/// 64-bit arithmetic does. Each piece is judged on a clock of its own, so no rounded time enters.
///
/// # Panics
/// If a value is not finite, or the times do not increase.
pub fn rebuilt_peaks(knots: &[Knot<'_>], limits: &Limits, dynamics: Option<&Dynamics>, samples: usize) -> [f64; 2] {
    let total = knots[knots.len() - 1].0 - knots[0].0;
    let peak = |coefficient: Arithmetic| {
        let of_piece = |pair: &[Knot<'_>]| {
            let steps = 4 + samples as u128 * (pair[1].0 - pair[0].0) / total;
            judge(&curve(pair, coefficient), limits, dynamics, steps as usize).peak
        };
        knots.windows(2).map(of_piece).fold(0.0, f64::max)
    };
    [peak(exact), peak(rounded)]
}

/// The curve through two or more `knots`, in a controller's 64-bit arithmetic.
///
/// # Panics
/// As [`rebuilt_peaks`].
pub fn rebuilt_curve(knots: &[Knot<'_>]) -> Trajectory {
    curve(knots, rounded)
}

/// A coefficient from its weights, the values at both ends, the step in nanoseconds, and its power.
type Arithmetic = fn(&[i32; 6], &[f64; 6], u128, i32) -> f64;

fn curve(knots: &[Knot<'_>], coefficient: Arithmetic) -> Trajectory {
    let (first, [positions, _, accelerations]) = knots[0];
    let rows = if accelerations.is_empty() { &CUBIC[..] } else { &QUINTIC[..] };
    let mut coefficients = Vec::new();
    for (&(start, from), &(end, to)) in knots.iter().zip(&knots[1..]) {
        for joint in 0..positions.len() {
            let at = |state: [&[f64]; 3], order: usize| state[order].get(joint).copied().unwrap_or(0.0);
            let values = [at(from, 0), at(to, 0), at(from, 1), at(to, 1), at(from, 2), at(to, 2)];
            coefficients.extend([values[0], values[2]]);
            coefficients.extend(rows.iter().zip(2..).map(|(row, power)| coefficient(row, &values, end - start, power)));
        }
    }
    let breaks = knots.iter().map(|knot| (knot.0 - first) as f64 / 1e9).collect();
    Trajectory::new(positions.len(), breaks, coefficients).expect("the values are finite")
}

/// The sums are of whole numbers over one denominator, since reducing fractions would take most of the time.
fn exact(weights: &[i32; 6], values: &[f64; 6], nanoseconds: u128, power: i32) -> f64 {
    let whole = |number: i128| BigRational::from_integer(number.into()).into_raw().0;
    let (ticks, billion) = (whole(nanoseconds as i128), whole(1_000_000_000));
    let parts = values.map(num_traits::float::FloatCore::integer_decode);
    let least = parts.iter().filter(|part| part.0 != 0).map(|part| part.1).min().unwrap_or(0).min(0);
    let mut sum = whole(0);
    for (index, &(mantissa, exponent, sign)) in parts.iter().enumerate().filter(|(_, part)| part.0 != 0) {
        let order = index as u32 / 2;
        let term = whole(i128::from(mantissa) * i128::from(sign) * i128::from(weights[index]));
        sum += (term * ticks.pow(order) * billion.pow(2 - order)) << (exponent - least) as usize;
    }
    let denominator = ticks.pow(power as u32) << (1 - least) as usize;
    BigRational::new_raw(sum * billion.pow(power as u32 - 2), denominator).to_f64().expect("a fraction is a number")
}

fn rounded(weights: &[i32; 6], values: &[f64; 6], nanoseconds: u128, power: i32) -> f64 {
    let step = nanoseconds as f64 / 1e9;
    let terms = (0..6).map(|index| f64::from(weights[index]) * values[index] * step.powi(index as i32 / 2));
    terms.sum::<f64>() / (2.0 * step.powi(power))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_rebuilds_find_the_peaks_of_known_curves() {
        // From rest to rest over 3 rad in 2 s: the cubic's speed peaks at 1.5 times the mean, the quintic's at 1.875.
        let limits = Limits::new(1).with_velocity(1.5).unwrap();
        for (accelerations, peak) in [(&[][..], 1.5), (&[0.0][..], 1.875)] {
            let knots = [(7, [&[0.25][..], &[0.0], accelerations]), (2_000_000_007, [&[3.25], &[0.0], accelerations])];
            assert_eq!(rebuilt_peaks(&knots, &limits, None, 100), [peak; 2]);
        }
        // t² from t = 1 to 1.5.
        let knots = [(0, [&[1.0][..], &[2.0], &[2.0]]), (500_000_000, [&[2.25], &[3.0], &[2.0]])];
        assert_eq!(rebuilt_peaks(&knots, &Limits::new(1).with_acceleration(4.0).unwrap(), None, 100), [0.5; 2]);
    }
}
