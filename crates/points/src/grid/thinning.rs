//! Choosing few of the grid's knots: from each, about the furthest that one polynomial reaches within the limits.

use kinetempo_certify::Requirements;
use kinetempo_trajectory::{Point, Trajectory};
use nalgebra::DVector;

use super::gauge::{Gauge, SAMPLES};
use super::smoothed::{Run, Smoothed, across};
use crate::proof::FURTHEST;

/// The share of the room that samples may use. The rest is for between them, and for rounding.
const AIM: f64 = 0.8;

/// Beyond a step that fails, steps that are so many times as long are tried too. A jump in the middle of a step may do
/// less harm than one near its end.
const LEAPS: [f64; 3] = [1.15, 1.4, 1.8];

/// The knots, unless they are more than `most`. Each step leaves the share `margin` of every limit unused, and of the
/// acceleration and the jerk as much as rounding takes, which is `noise` on one step of the grid. No step runs over a
/// change in what is `required`.
pub(super) fn knots(
    smoothed: &Smoothed<'_>,
    required: &Requirements,
    margin: f64,
    noise: [f64; 2],
    most: usize,
) -> Option<Vec<usize>> {
    let (mut knots, mut guess) = (vec![0], 2);
    let (required, changes) = smoothed.on_the_grid(required);
    let mut gauge = Gauge::new(smoothed.motion, required.schedule().at(0.0));
    for run in &smoothed.runs {
        while let Some(&from) = knots.last().filter(|&&from| from < run.last) {
            let first = smoothed.point(from);
            if changes.binary_search(&from).is_ok() {
                gauge = Gauge::new(smoothed.motion, required.schedule().at(first.time_from_start.as_secs_f64()));
            }
            let last = changes.iter().copied().find(|&change| change > from).unwrap_or(run.last).min(run.last);
            let holds = |steps: usize| {
                let noise = [0, 1].map(|index| noise[index] / (steps as f64).powi(2 + index as i32));
                let step = Step::new(smoothed, run, (from, &first), from + steps);
                step.is_some_and(|step| step.is_near() && gauge.keeps(&step.curve, step.during, margin, noise))
            };
            guess = longest(last - from, guess, holds);
            knots.push(from + guess);
            (knots.len() <= most).then_some(())?;
        }
    }
    Some(knots)
}

/// About the largest number up to `most` that `holds`, searched for from a `guess`. It is at least 1.
fn longest(most: usize, guess: usize, mut holds: impl FnMut(usize) -> bool) -> usize {
    let (mut good, mut next) = (1, guess.max(2));
    loop {
        let mut bad = loop {
            match next.min(most) {
                steps if steps == good => return good,
                steps if holds(steps) => (good, next) = (steps, 2 * steps),
                steps => break steps,
            }
        };
        while bad - good > 1 {
            let middle = good.midpoint(bad);
            *(if holds(middle) { &mut good } else { &mut bad }) = middle;
        }
        let leaps = LEAPS.iter().rev().map(|leap| ((leap * bad as f64).ceil() as usize).min(most));
        let Some(further) = leaps.filter(|&steps| steps > bad).find(|&steps| holds(steps)) else { return good };
        (good, next) = (further, 2 * further);
    }
}

/// The polynomial between two knots.
struct Step<'a> {
    smoothed: &'a Smoothed<'a>,
    run: &'a Run,
    curve: Trajectory,
    /// The motion's times that its ends stand for.
    during: [f64; 2],
}

impl<'a> Step<'a> {
    fn new(smoothed: &'a Smoothed<'a>, run: &'a Run, (from, first): (usize, &Point), to: usize) -> Option<Self> {
        let curve = Trajectory::through(first.positions.len(), &[first.clone(), smoothed.point(to)]).ok()?;
        Some(Self { smoothed, run, curve, during: [from, to].map(|knot| smoothed.planned(run, knot as f64)) })
    }

    /// Whether it is near enough to the planned motion at its samples.
    fn is_near(&self) -> bool {
        let (curve, room) = (&self.curve, self.smoothed.room);
        let vector = |order: usize, share: f64| {
            DVector::from_iterator(curve.joints(), curve.derivative_in(0, order, share * curve.duration()))
        };
        let offset = |share: f64| {
            vector(0, share)
                - self.smoothed.position(self.run, self.during[0] + share * (self.during[1] - self.during[0]))
        };
        let of_smoothing = offset(0.0).norm().max(offset(1.0).norm());
        let furthest = (room.thinning + 2.0 * of_smoothing).min(AIM * FURTHEST);
        (1..SAMPLES - 1).map(|sample| sample as f64 / (SAMPLES - 1) as f64).all(|share| {
            let offset = offset(share);
            offset.norm() <= furthest && across(&offset, &vector(1, share)).norm() <= AIM * room.aside
        })
    }
}
