//! The smoothing spline for given knots and weights: the least ∫‖c″‖² + Σ wᵢ‖c(uᵢ) − Pᵢ‖².
//!
//! The unknowns are B-spline controls, four to a span, so the equations are banded. The coordinates of one tube share
//! their matrix. A spline lies between its controls, so keeping those within a range keeps the curve there.

use super::Wanted;
use super::samples::Samples;

/// Each span weighs at least this share of its stiffness, which keeps the equations well conditioned.
const LEAST_WEIGHT: f64 = 1e-5;

/// How often controls that are out of range are pinned, and the others solved for again.
const PINNING_ROUNDS: usize = 4;

/// A symmetric matrix, as each row's diagonal entry and the three to its right.
type Band = Vec<[f64; 4]>;

pub(super) struct Spline<'a> {
    pub(super) knots: &'a [f64],
    width: usize,
    /// By span, then coordinate.
    cubics: Vec<[f64; 4]>,
}

impl<'a> Spline<'a> {
    /// `None` if the equations could not be solved.
    pub(super) fn smoothing(wanted: &Wanted<'_>, knots: &'a [f64], samples: &Samples) -> Option<Self> {
        let (spans, width) = (knots.len() - 1, wanted.points.joints);
        let mut spline = Self { knots, width, cubics: vec![[0.0; 4]; spans * width] };
        for (index, tube) in wanted.tubes.iter().enumerate() {
            let (matrix, sides) = spline.equations(samples, &samples.weights[index], tube.coordinates.clone());
            let pins: Vec<_> =
                tube.coordinates.clone().map(|coordinate| spline.ends(wanted, samples, coordinate)).collect();
            let shared = factored(&matrix, &pins[0])?;
            for ((coordinate, side), mut pins) in tube.coordinates.clone().zip(sides).zip(pins) {
                let mut controls = solved(&matrix, &shared, &pins, side.clone());
                if let Some((lower, upper)) = wanted.ranges.get(coordinate) {
                    let origin = wanted.points.row(0)[coordinate];
                    let inside = |control: f64| control.max(lower - origin).min(upper - origin);
                    for _ in 0..PINNING_ROUNDS {
                        let (before, outside) = (
                            pins.len(),
                            (1..spans + 2).filter(|&control| inside(controls[control]) != controls[control]),
                        );
                        pins.extend(outside.map(|control| (control, inside(controls[control]))));
                        if pins.len() == before {
                            break;
                        }
                        controls = solved(&matrix, &factored(&matrix, &pins)?, &pins, side.clone());
                    }
                    controls[1..spans + 2].iter_mut().for_each(|control| *control = inside(*control));
                }
                for span in 0..spans {
                    spline.cubics[span * width + coordinate] = spline.cubic(span, &controls[span..]);
                }
            }
        }
        Some(spline)
    }

    pub(super) fn spans(&self) -> usize {
        self.knots.len() - 1
    }

    pub(super) fn cubics(&self, span: usize) -> &[[f64; 4]] {
        &self.cubics[span * self.width..][..self.width]
    }

    /// All cubics, measured from zero again and not from `origin`.
    pub(super) fn into_cubics(mut self, origin: &[f64]) -> Vec<[f64; 4]> {
        self.cubics.iter_mut().zip(origin.iter().cycle()).for_each(|(cubic, origin)| cubic[0] += origin);
        self.cubics
    }

    /// The controls that the ends fix.
    fn ends(&self, wanted: &Wanted<'_>, samples: &Samples, coordinate: usize) -> Vec<(usize, f64)> {
        let (last, end) = (self.spans() + 2, samples.end()[coordinate]);
        let [leaving, arriving] = wanted.slopes.each_ref().map(|slopes| Some(slopes.as_ref()?[coordinate] / 3.0));
        let mut pins = vec![(0, 0.0), (last, end)];
        pins.extend(leaving.map(|slope| (1, slope * self.gap(0))));
        pins.extend(arriving.map(|slope| (last - 1, end - slope * self.gap(self.spans() - 1))));
        pins
    }

    /// The length of a span, and zero beyond the ends.
    #[inline]
    fn gap(&self, span: usize) -> f64 {
        if span < self.spans() { self.knots[span + 1] - self.knots[span] } else { 0.0 }
    }

    /// The cubic of a span, from its four controls. The slopes between controls are the controls of c′, and theirs are
    /// c″ at the knots.
    #[inline]
    fn cubic(&self, span: usize, controls: &[f64]) -> [f64; 4] {
        let gaps: [f64; 5] = std::array::from_fn(|k| self.gap((span + k).wrapping_sub(2)));
        let slopes: [f64; 3] =
            std::array::from_fn(|k| 3.0 * (controls[k + 1] - controls[k]) / (gaps[k] + gaps[k + 1] + gaps[k + 2]));
        let [bend, next_bend] = [0, 1].map(|k| 2.0 * (slopes[k + 1] - slopes[k]) / (gaps[k + 1] + gaps[k + 2]));
        let (before, length) = (gaps[1], gaps[2]);
        let slope = slopes[0] + 0.5 * before * bend;
        [
            controls[1] - slope * (length - before) / 3.0 + bend * before * length / 6.0,
            slope,
            0.5 * bend,
            (next_bend - bend) / (6.0 * length),
        ]
    }

    /// The matrix, and the right side for each of `coordinates`.
    fn equations(
        &self,
        samples: &Samples,
        weights: &[f64],
        coordinates: std::ops::Range<usize>,
    ) -> (Band, Vec<Vec<f64>>) {
        let (mut matrix, mut sides) =
            (vec![[0.0; 4]; self.spans() + 3], vec![vec![0.0; self.spans() + 3]; coordinates.len()]);
        let mut pulls = vec![[0.0; 4]; coordinates.len()];
        for (span, own) in samples.by_span(self.knots).into_iter().enumerate() {
            // Σw·xᵏ and Σw·xᵏ·P, with x the share of the span.
            let (length, mut moments) = (self.gap(span), [0.0; 7]);
            let stiffness = length.powi(-3);
            pulls.fill([0.0; 4]);
            for sample in own.clone().filter(|&sample| weights[sample] > 0.0 || sample == own.start) {
                let x = (samples.parameters[sample] - self.knots[span]) / length;
                let mut powers =
                    [weights[sample] + if sample == own.start { LEAST_WEIGHT * stiffness } else { 0.0 }; 7];
                (1..7).for_each(|k| powers[k] = powers[k - 1] * x);
                (0..7).for_each(|k| moments[k] += powers[k]);
                for (pull, value) in pulls.iter_mut().zip(&samples.values(sample)[coordinates.clone()]) {
                    (0..4).for_each(|k| pull[k] += powers[k] * value);
                }
            }
            let basis: [[f64; 4]; 4] = std::array::from_fn(|control| {
                let [c0, c1, c2, c3] = self.cubic(span, &std::array::from_fn::<f64, 4, _>(|k| f64::from(k == control)));
                [c0, c1 * length, c2 * length * length, c3 * length * length * length]
            });
            for (row, own) in basis.iter().enumerate() {
                // ∫(2a + 6bx)(2c + 6dx) = 4ac + 6(ad + bc) + 12bd.
                let mut form: [f64; 4] =
                    std::array::from_fn(|k| (0..4).map(|power| own[power] * moments[power + k]).sum());
                form[2] += stiffness * (4.0 * own[2] + 6.0 * own[3]);
                form[3] += stiffness * (6.0 * own[2] + 12.0 * own[3]);
                let dot = |a: &[f64; 4], b: &[f64; 4]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
                (row..4).for_each(|column| matrix[span + row][column - row] += dot(&form, &basis[column]));
                sides.iter_mut().zip(&pulls).for_each(|(side, pull)| side[span + row] += dot(own, pull));
            }
        }
        (matrix, sides)
    }
}

/// L·D·Lᵀ of `matrix` without the rows and columns of `pins`: 1/D, and the column of L below it.
fn factored(matrix: &Band, pins: &[(usize, f64)]) -> Option<Band> {
    let mut band = matrix.clone();
    for &(pin, _) in pins {
        band[pin] = [1.0, 0.0, 0.0, 0.0];
        (1..=pin.min(3)).for_each(|back| band[pin - back][back] = 0.0);
    }
    for row in 0..band.len() {
        let own = band[row];
        let inverse = Some(1.0 / own[0]).filter(|inverse| *inverse > 0.0)?;
        for ahead in 1..4.min(band.len() - row) {
            (ahead..4).for_each(|column| band[row + ahead][column - ahead] -= own[ahead] * inverse * own[column]);
        }
        band[row] = [inverse, own[1] * inverse, own[2] * inverse, own[3] * inverse];
    }
    Some(band)
}

/// The controls for this right `side`, with `pins` held.
fn solved(matrix: &Band, factors: &Band, pins: &[(usize, f64)], mut side: Vec<f64>) -> Vec<f64> {
    let count = side.len();
    side.extend([0.0; 3]);
    for &(pin, value) in pins {
        (1..4).for_each(|ahead| side[pin + ahead] -= matrix[pin][ahead] * value);
        (1..=pin.min(3)).for_each(|back| side[pin - back] -= matrix[pin - back][back] * value);
    }
    pins.iter().for_each(|&(pin, value)| side[pin] = value);
    for row in 0..count {
        (1..4).for_each(|ahead| side[row + ahead] -= factors[row][ahead] * side[row]);
    }
    for row in (0..count).rev() {
        let [inverse, first, second, third] = factors[row];
        side[row] = side[row] * inverse - first * side[row + 1] - second * side[row + 2] - third * side[row + 3];
    }
    side.truncate(count);
    side
}
