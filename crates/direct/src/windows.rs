//! Searching a long path in overlapping windows.
//!
//! One search takes more steps the longer the path is, since its worst leg shortens each. So a window of legs is solved
//! at a time, between the states that its two ends have so far, and the next one starts before its end.

use std::ops::Range;

use crate::mesh::Mesh;
use crate::model::Model;

/// A window is this long, and so much of it is searched again with the next. A leg counts as half its activity, up to 1.
const LENGTH: f64 = 14.0;
const OVERLAP: f64 = 3.0;

/// The legs of each window, for legs of these `activities`.
pub(crate) fn windows(activities: &[f64]) -> Vec<Range<usize>> {
    let sums = activities.iter().scan(0.0, |sum, activity| {
        *sum += (0.5 * activity).min(1.0);
        Some(*sum)
    });
    let sums: Vec<f64> = std::iter::once(0.0).chain(sums).collect();
    let (legs, mut windows, mut start) = (activities.len(), Vec::new(), 0);
    while sums[legs] - sums[start] > 1.5 * LENGTH {
        let end = sums.partition_point(|&sum| sum < sums[start] + LENGTH);
        windows.push(start..end);
        start = sums.partition_point(|&sum| sum <= sums[end] - OVERLAP) - 1;
    }
    windows.push(start..legs);
    windows
}

impl Mesh {
    /// The indices of the pieces on `legs`.
    pub(crate) fn pieces_on(&self, legs: &Range<usize>) -> Range<usize> {
        let first = |leg: usize| self.pieces.partition_point(|piece| piece.leg < leg);
        first(legs.start)..first(legs.end)
    }
}

impl Model<'_> {
    /// The model of `legs` alone, with the states at their two ends held, and where each of its unknowns is in this one.
    pub(crate) fn window(&self, legs: &Range<usize>) -> (Self, Vec<usize>) {
        let (whole, pieces) = (&self.mesh, self.mesh.pieces_on(legs));
        let by_leg = whole.pieces[pieces.clone()].chunk_by(|a, b| a.leg == b.leg);
        let shares: Vec<Vec<f64>> = by_leg.map(|pieces| pieces.iter().map(|piece| piece.share).collect()).collect();
        let mut mesh = Mesh::new(whole.points[legs.start..=legs.end].to_vec(), whole.degree, &shares, &[]);
        mesh.leaders.clone_from(&whole.leaders);

        let (state, departure) = (whole.degree * whole.joints, whole.states[legs.start]);
        let after = departure + state + usize::from(legs.start > 0);
        let places: Vec<usize> = (departure..departure + state).chain(after..=whole.clocks[legs.end - 1]).collect();
        let mut held: Vec<bool> = places.iter().map(|&place| self.held[place]).collect();
        for (end, is_inner) in [(0, legs.start > 0), (legs.len(), legs.end < whole.clocks.len())] {
            held[mesh.states[end]..][..state].iter_mut().for_each(|held| *held |= is_inner);
        }
        let model = Self {
            limits: self.limits,
            drives: self.drives.clone(),
            deviation: self.deviation,
            goal: self.goal,
            held,
            margins: self.margins[pieces].to_vec(),
            near_limit: self.near_limit[legs.start * whole.joints..legs.end * whole.joints].to_vec(),
            brisk: self.brisk.clone(),
            nominal: self.nominal[legs.clone()].to_vec(),
            mesh,
        };
        (model, places)
    }
}
