//! The places of the polyline at which the tube is kept.

use std::ops::Range;

use crate::waypoints::Rows;

/// Points of the polyline in order, measured from its start, so that a coordinate that never changes is exactly zero.
pub(super) struct Samples {
    width: usize,
    pub(super) parameters: Vec<f64>,
    values: Vec<f64>,
    /// The segment of the polyline that goes on from each.
    pub(super) segments: Vec<usize>,
    /// By tube, then sample.
    pub(super) weights: Vec<Vec<f64>>,
}

impl Samples {
    /// `points` at their `parameters`, with the first also at zero and the last at `length`.
    pub(super) fn new(points: &Rows, parameters: &[f64], length: f64, tubes: usize) -> Self {
        let (first, last) = (points.row(0), points.row(points.len() - 1));
        let rows = [first].into_iter().chain(points.iter()).chain([last]);
        let values = rows.flat_map(|row| row.iter().zip(first).map(|(value, first)| value - first)).collect();
        let parameters = [&[0.0], parameters, &[length]].concat();
        Self {
            width: points.joints,
            weights: vec![vec![0.0; parameters.len()]; tubes],
            segments: (0..parameters.len()).map(|sample| sample.saturating_sub(1)).collect(),
            parameters,
            values,
        }
    }

    #[inline]
    pub(super) fn values(&self, sample: usize) -> &[f64] {
        &self.values[sample * self.width..][..self.width]
    }

    /// The last sample's values.
    pub(super) fn end(&self) -> &[f64] {
        self.values(self.parameters.len() - 1)
    }

    /// The samples of each span, without the one on its last knot. Each knot must have a sample.
    pub(super) fn by_span(&self, knots: &[f64]) -> Vec<Range<usize>> {
        let (mut next, last) = (0, self.parameters.len() - 1);
        let of_span = |(span, &end): (usize, &f64)| {
            let first = next;
            next = if span + 2 == knots.len() {
                last
            } else {
                first + self.parameters[first..].iter().take_while(|&&at| at < end).count()
            };
            first..next
        };
        knots[1..].iter().enumerate().map(of_span).collect()
    }

    /// Adds a sample with no weight at each of `places`, which are in order, unless one is there.
    pub(super) fn insert(&mut self, places: &[f64]) {
        if places.is_empty() {
            return;
        }
        let room = self.parameters.len() + places.len();
        let mut merged = Self {
            width: self.width,
            parameters: Vec::with_capacity(room),
            segments: Vec::with_capacity(room),
            values: Vec::with_capacity(room * self.width),
            weights: vec![Vec::with_capacity(room); self.weights.len()],
        };
        let mut copied = 0;
        for &place in places.iter().chain([&f64::INFINITY]) {
            let next = copied + self.parameters[copied..].iter().take_while(|&&at| at <= place).count();
            merged.parameters.extend_from_slice(&self.parameters[copied..next]);
            merged.segments.extend_from_slice(&self.segments[copied..next]);
            merged.values.extend_from_slice(&self.values[copied * self.width..next * self.width]);
            merged
                .weights
                .iter_mut()
                .zip(&self.weights)
                .for_each(|(new, old)| new.extend_from_slice(&old[copied..next]));
            copied = next;
            if next < self.parameters.len() && merged.parameters.last().is_some_and(|&last| last < place) {
                let share = (place - self.parameters[next - 1]) / (self.parameters[next] - self.parameters[next - 1]);
                merged.parameters.push(place);
                merged.segments.push(self.segments[next - 1]);
                merged.values.extend(
                    self.values(next - 1).iter().zip(self.values(next)).map(|(from, to)| from + share * (to - from)),
                );
                merged.weights.iter_mut().for_each(|weights| weights.push(0.0));
            }
        }
        *self = merged;
    }
}
