//! Finding the real corners of a polyline.

use crate::MERGE_DISTANCE;
use crate::waypoints::{Rows, distance};

/// A point is on a line if it is within this share of the line's length, and within
/// [`MERGE_DISTANCE`]. The share keeps the corners of a path that is itself tiny.
const COLLINEAR: f64 = 1e-6;

/// A straight stretch that stands for the points from `first` to `last`.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub(crate) first: usize,
    pub(crate) last: usize,
    pub(crate) length: f64,
    /// Of length 1.
    pub(crate) direction: Vec<f64>,
    /// How far the points between are from it.
    pub(crate) error: f64,
}

impl Leg {
    /// The leg from `first` to `last`, if the points between stay within `tolerance` of it and never
    /// fall back along it by more.
    fn over(points: &Rows, first: usize, last: usize, tolerance: f64) -> Option<Self> {
        let (start, end) = (points.row(first), points.row(last));
        let length = distance(start, end);
        let direction = start.iter().zip(end).map(|(a, b)| (b - a) / length).collect();
        let mut leg = Self { first, last, length, direction, error: 0.0 };
        let rounding = 4.0 * f64::EPSILON * start.iter().chain(end).map(|value| value * value).sum::<f64>().sqrt();
        let allowed = tolerance + MERGE_DISTANCE.min(COLLINEAR * length) + rounding;

        let mut furthest = 0.0_f64;
        for point in (first + 1..last).map(|index| points.row(index)) {
            furthest = furthest.max(leg.along(points, point));
            let off = point.iter().zip(start).zip(&leg.direction).map(|((p, a), e)| (p - a - e * furthest).powi(2));
            leg.error = leg.error.max(off.sum::<f64>().sqrt());
            if !(leg.error <= allowed && length > MERGE_DISTANCE) {
                return None;
            }
        }
        Some(leg)
    }

    /// How far along the leg the place nearest to `point` is.
    pub(crate) fn along(&self, points: &Rows, point: &[f64]) -> f64 {
        let steps = point.iter().zip(points.row(self.first)).zip(&self.direction);
        steps.map(|((p, a), e)| (p - a) * e).sum::<f64>().max(0.0).min(self.length)
    }
}

/// Few legs that follow distinct `points` within `tolerance`, in time n·log n.
pub(crate) fn legs(points: &Rows, tolerance: f64) -> Vec<Leg> {
    longest(points.len() - 1, |first, last| Leg::over(points, first, last, tolerance))
        .into_iter()
        .map(|it| it.1)
        .collect()
}

/// Few stretches from the point 0 to `end`, each with its last point. `over` gives the stretch between two points, if
/// it can stand for those between.
pub(crate) fn longest<T>(end: usize, over: impl Fn(usize, usize) -> Option<T>) -> Vec<(usize, T)> {
    let (mut stretches, mut first) = (Vec::new(), 0);
    while let Some(mut best) = (first < end).then(|| Some((first + 1, over(first, first + 1)?))).flatten() {
        // Double the reach until it fails, then bisect.
        let mut too_far = end + 1;
        while best.0 + 1 < too_far {
            let last = if too_far > end { (2 * best.0 - first).min(end) } else { best.0.midpoint(too_far) };
            match over(first, last) {
                Some(longer) => best = (last, longer),
                None => too_far = last,
            }
        }
        first = best.0;
        stretches.push(best);
    }
    stretches
}
