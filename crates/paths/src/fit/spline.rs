//! The smoothing spline for given knots and weights: the least ∫‖c″‖² + Σ wᵢ‖c(uᵢ) − Pᵢ‖².
//!
//! The unknowns are B-spline controls, four to a span, so the equations are banded. The coordinates of one tube share
//! their matrix. A spline lies between its controls, so keeping those within a range keeps the curve there.

use std::ops::Range;

use kinetempo_optimise::{Band, Skyline};

use super::samples::Samples;
use super::wanted::Wanted;

/// Each span weighs at least this share of its stiffness, which keeps the equations well conditioned.
const LEAST_WEIGHT: f64 = 1e-5;

/// How often controls that are out of range are pinned, and the others solved for again.
const PINNING_ROUNDS: usize = 4;

/// A control shares spans with the three before it.
type Matrix = Skyline<Band<3>>;

/// A span's length, and the factors that turn differences into derivatives from there on.
#[derive(Clone, Copy, Default)]
struct Gap {
    length: f64,
    /// 1 over this length, 2 over this and the next, and 3 over this and the next two. Some beyond the ends are infinite,
    /// and not used.
    per_one: f64,
    per_two: f64,
    per_three: f64,
}

pub(super) struct Spline<'a> {
    pub(super) knots: &'a [f64],
    /// The samples of each span.
    pub(super) by_span: Vec<Range<usize>>,
    /// The spans, with two of no length before and after.
    gaps: Vec<Gap>,
    width: usize,
    /// By span, then coordinate.
    cubics: Vec<[f64; 4]>,
}

impl<'a> Spline<'a> {
    /// `None` if the equations could not be solved.
    pub(super) fn smoothing(wanted: &Wanted<'_>, knots: &'a [f64], samples: &Samples) -> Option<Self> {
        let (spans, width) = (knots.len() - 1, wanted.points.joints);
        let mut gaps = vec![Gap::default(); spans + 4];
        gaps[2..].iter_mut().zip(knots.windows(2)).for_each(|(gap, ends)| gap.length = ends[1] - ends[0]);
        for index in 0..spans + 2 {
            let (length, next, third) = (gaps[index].length, gaps[index + 1].length, gaps[index + 2].length);
            let (per_two, per_three) = (2.0 / (length + next), 3.0 / (length + next + third));
            gaps[index] = Gap { length, per_one: 1.0 / length, per_two, per_three };
        }
        let (by_span, cubics) = (samples.by_span(knots), vec![[0.0; 4]; spans * width]);
        let mut spline = Self { knots, by_span, gaps, width, cubics };
        for (index, tube) in wanted.tubes.iter().enumerate() {
            let (matrix, sides) = spline.equations(samples, &samples.weights[index], tube.coordinates.clone());
            let pins: Vec<_> =
                tube.coordinates.clone().map(|coordinate| spline.ends(wanted, samples, coordinate)).collect();
            let shared = factored(&matrix, &pins[0])?;
            for ((coordinate, side), mut pins) in tube.coordinates.clone().zip(sides).zip(pins) {
                let mut controls = solved(&matrix, &shared, &pins, &side);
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
                        controls = solved(&matrix, &factored(&matrix, &pins)?, &pins, &side);
                    }
                    controls[1..spans + 2].iter_mut().for_each(|control| *control = inside(*control));
                }
                spline.set_cubics(coordinate, &controls);
            }
        }
        Some(spline)
    }

    pub(super) fn spans(&self) -> usize {
        self.knots.len() - 1
    }

    /// What a span's bending weighs: one over the cube of its length.
    #[inline]
    pub(super) fn stiffness(&self, span: usize) -> f64 {
        self.gaps[span + 2].per_one.powi(3)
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
        pins.extend(leaving.map(|slope| (1, slope * self.gaps[2].length)));
        pins.extend(arriving.map(|slope| (last - 1, end - slope * self.gaps[self.spans() + 1].length)));
        pins
    }

    /// The slopes between `controls` are the controls of c′, and theirs are c″ at the knots.
    fn set_cubics(&mut self, coordinate: usize, controls: &[f64]) {
        let [mut first, mut second] = [0, 1].map(|k| (controls[k + 1] - controls[k]) * self.gaps[k].per_three);
        let cubics = self.cubics[coordinate..].iter_mut().step_by(self.width);
        for ((into, gaps), controls) in cubics.zip(self.gaps.windows(3)).zip(controls.windows(4)) {
            let third = (controls[3] - controls[2]) * gaps[2].per_three;
            *into = cubic(gaps, [controls[1], first, second, third]);
            (first, second) = (second, third);
        }
    }

    /// The matrix, and the right side for each of `coordinates`.
    fn equations(&self, samples: &Samples, weights: &[f64], coordinates: Range<usize>) -> (Matrix, Vec<Vec<f64>>) {
        let mut matrix = Matrix::banded(self.spans() + 3);
        let mut sides = vec![vec![0.0; self.spans() + 3]; coordinates.len()];
        let mut pulls = vec![[0.0; 4]; coordinates.len()];
        for (span, own) in self.by_span.iter().enumerate() {
            // Σw·xᵏ and Σw·xᵏ·P, with x the share of the span.
            let (per_length, mut moments) = (self.gaps[span + 2].per_one, [0.0; 7]);
            let stiffness = self.stiffness(span);
            pulls.fill([0.0; 4]);
            for sample in own.clone().filter(|&sample| weights[sample] > 0.0 || sample == own.start) {
                let x = (samples.parameters[sample] - self.knots[span]) * per_length;
                let mut powers =
                    [weights[sample] + if sample == own.start { LEAST_WEIGHT * stiffness } else { 0.0 }; 7];
                (1..7).for_each(|k| powers[k] = powers[k - 1] * x);
                (0..7).for_each(|k| moments[k] += powers[k]);
                for (pull, value) in pulls.iter_mut().zip(&samples.values(sample)[coordinates.clone()]) {
                    (0..4).for_each(|k| pull[k] += powers[k] * value);
                }
            }
            let basis = basis(&self.gaps[span..span + 3]);
            let dot = |a: &[f64; 4], b: &[f64]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
            for (column, own) in basis.iter().enumerate() {
                // ∫(2a + 6bx)(2c + 6dx) = 4ac + 6(ad + bc) + 12bd.
                let form = [
                    dot(own, &moments),
                    dot(own, &moments[1..]),
                    dot(own, &moments[2..]) + stiffness * (4.0 * own[2] + 6.0 * own[3]),
                    dot(own, &moments[3..]) + stiffness * (6.0 * own[2] + 12.0 * own[3]),
                ];
                for row in column..4 {
                    matrix.row(span + row)[span + column] += dot(&form, &basis[row]);
                }
            }
            for (side, pull) in sides.iter_mut().zip(&pulls) {
                side[span..span + 4].iter_mut().zip(&basis).for_each(|(side, own)| *side += dot(own, pull));
            }
        }
        (matrix, sides)
    }
}

/// The cubic on the third of `gaps`, from its second control and the three controls of its c′.
#[inline(always)]
fn cubic(gaps: &[Gap], [control, first, second, third]: [f64; 4]) -> [f64; 4] {
    const SIXTH: f64 = 1.0 / 6.0;
    let (before, own) = (gaps[1], gaps[2]);
    let (bend, next_bend) = ((second - first) * before.per_two, (third - second) * own.per_two);
    let slope = first + 0.5 * before.length * bend;
    [
        control + (bend * before.length * own.length - 2.0 * slope * (own.length - before.length)) * SIXTH,
        slope,
        0.5 * bend,
        (next_bend - bend) * SIXTH * own.per_one,
    ]
}

/// The four B-splines on the third of `gaps`, in the share of that span.
#[inline(always)]
fn basis(gaps: &[Gap]) -> [[f64; 4]; 4] {
    let (a, b, c, length) = (gaps[0].per_three, gaps[1].per_three, gaps[2].per_three, gaps[2].length);
    let mut basis = [[0.0, -a, 0.0, 0.0], [1.0, a, -b, 0.0], [0.0, 0.0, b, -c], [0.0, 0.0, 0.0, c]];
    for own in &mut basis {
        let [c0, c1, c2, c3] = cubic(gaps, *own);
        *own = [c0, c1 * length, c2 * (length * length), c3 * (length * length * length)];
    }
    basis
}

/// `matrix` with the controls of `pins` held, and factored.
fn factored(matrix: &Matrix, pins: &[(usize, f64)]) -> Option<Matrix> {
    let mut held = matrix.clone();
    pins.iter().for_each(|&(pin, _)| held.hold(pin));
    held.factor_from(0).ok().map(|()| held)
}

/// The controls for this right `side`, with `pins` held.
fn solved(matrix: &Matrix, factored: &Matrix, pins: &[(usize, f64)], side: &[f64]) -> Vec<f64> {
    let mut side = side.to_vec();
    pins.iter().for_each(|&(pin, value)| matrix.subtract_column(pin, value, &mut side));
    pins.iter().for_each(|&(pin, value)| side[pin] = value);
    factored.solve(&mut side);
    side
}
