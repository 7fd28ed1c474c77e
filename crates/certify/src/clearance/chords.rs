//! How far the joints stray from a straight line on each cell of a motion.
//!
//! The cells form a binary tree: runs of whole pieces, and below those, halves of one piece. Neighbours share the position
//! between them, so a cell's bound also covers a jump at its end.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_trajectory::Trajectory;

/// The `pieces` from the first up to the second. If that is one, only the stretch between two `shares` of it.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) pieces: [usize; 2],
    shares: [f64; 2],
}

impl Cell {
    fn of(pieces: [usize; 2]) -> Self {
        Self { pieces, shares: [0.0, 1.0] }
    }

    /// The break between its halves, if it has several pieces.
    fn inner_break(&self) -> Option<usize> {
        Some(self.pieces[0].midpoint(self.pieces[1])).filter(|&middle| middle > self.pieces[0])
    }

    /// `None` once the time has no digits left to tell them apart.
    pub(super) fn halves(&self) -> Option<[Self; 2]> {
        let ([first, beyond], [from, to]) = (self.pieces, self.shares);
        match self.inner_break() {
            Some(middle) => Some([[first, middle], [middle, beyond]].map(Self::of)),
            None => (to - from > f64::EPSILON)
                .then(|| [[from, from.midpoint(to)], [from.midpoint(to), to]].map(|shares| Self { shares, ..*self })),
        }
    }
}

pub(super) struct Chords<'a> {
    motion: &'a Trajectory,
    /// For each inner break and then each joint, the strays of the run of pieces that is halved there.
    of_runs: Vec<f64>,
}

impl<'a> Chords<'a> {
    pub(super) fn of(motion: &'a Trajectory) -> Self {
        let mut chords = Self { motion, of_runs: vec![0.0; motion.pieces() * motion.joints()] };
        chords.fill(chords.whole(), [&chords.start(&chords.whole()), &chords.end()]);
        chords
    }

    pub(super) fn whole(&self) -> Cell {
        Cell::of([0, self.motion.pieces()])
    }

    pub(super) fn times(&self, cell: &Cell) -> [f64; 2] {
        let [from, to] = cell.pieces.map(|piece| self.motion.breaks()[piece]);
        cell.shares.map(|share| from + share * (to - from))
    }

    /// The position at the start of `cell`.
    pub(super) fn start(&self, cell: &Cell) -> Vec<f64> {
        self.motion.derivative_in(cell.pieces[0], 0, cell.shares[0] * self.length(cell.pieces[0])).collect()
    }

    /// The position at the end of the motion.
    pub(super) fn end(&self) -> Vec<f64> {
        let last = self.motion.pieces() - 1;
        self.motion.derivative_in(last, 0, self.length(last)).collect()
    }

    /// For each joint, how far the motion on `cell` is from the straight line between its `ends`. All joints are measured
    /// from one and the same point of that line.
    pub(super) fn strays(&self, cell: &Cell, ends: [&[f64]; 2]) -> Vec<f64> {
        let joints = self.motion.joints();
        match cell.inner_break() {
            Some(middle) => self.of_runs[middle * joints..][..joints].to_vec(),
            None => (0..joints).map(|joint| self.stray_in_piece(cell, joint, ends.map(|end| end[joint]))).collect(),
        }
    }

    fn length(&self, piece: usize) -> f64 {
        self.motion.breaks()[piece + 1] - self.motion.breaks()[piece]
    }

    /// The motion is near the two lines of its halves, and those are furthest from the whole line where they meet.
    fn fill(&mut self, cell: Cell, [from, to]: [&[f64]; 2]) -> Vec<f64> {
        let (Some(inner), Some([first, second])) = (cell.inner_break(), cell.halves()) else {
            return self.strays(&cell, [from, to]);
        };
        let middle = self.start(&second);
        let (mut strays, others) = (self.fill(first, [from, &middle]), self.fill(second, [&middle, to]));
        // Any point of the line will do, and the nearest gives the least.
        let along = |point: &[f64]| (0..from.len()).map(|it| (point[it] - from[it]) * (to[it] - from[it])).sum::<f64>();
        let share = Some(along(&middle) / along(to)).filter(|share| (0.0..=1.0).contains(share)).unwrap_or(0.5);
        for (joint, stray) in strays.iter_mut().enumerate() {
            let off = (middle[joint] - from[joint] - share * (to[joint] - from[joint])).abs();
            let rounding = 4.0 * f64::EPSILON * (from[joint].abs() + middle[joint].abs() + to[joint].abs());
            *stray = bound(stray.max(others[joint]) + off + rounding);
        }
        self.of_runs[inner * strays.len()..][..strays.len()].copy_from_slice(&strays);
        strays
    }

    /// With u from −1 to 1 over the cell, the joint is at Σ cₖ·uᵏ. An even power is within 1 of its chord, and an odd one
    /// too. To that comes how far the polynomial's own ends are from the given ones.
    fn stray_in_piece(&self, cell: &Cell, joint: usize, [from, to]: [f64; 2]) -> f64 {
        let (piece, mut work) = (cell.pieces[0], [0.0; MAX_COEFFICIENTS]);
        let (stored, [start, end]) =
            (self.motion.coefficients(piece, joint), cell.shares.map(|it| it * self.length(piece)));
        let about_middle = &mut work[..stored.len()];
        about_middle.copy_from_slice(stored);
        polynomial::substitute(about_middle, start.midpoint(end), 0.5 * (end - start));

        let bulge: f64 = about_middle.iter().skip(2).map(|term| term.abs()).sum();
        let [before, after] =
            [(-1.0, from), (1.0, to)].map(|(u, given)| polynomial::evaluate(about_middle, 0, u) - given);
        // A term passes under 8n roundings: 3n to be moved, 2n for the times of the ends, and 3n to be summed.
        let size = stored.iter().rev().fold(0.0, |size, term| size * end + term.abs());
        let rounding = 8.0 * stored.len() as f64 * f64::EPSILON * size;
        let uncertainty =
            self.motion.uncertainty().get(piece * self.motion.joints() + joint).map_or(0.0, |it| it[0].abs());
        bound(bulge + before.abs() + after.abs() + rounding + uncertainty)
    }
}

/// A sum of a few sizes, rounded up. One that is no number bounds nothing.
fn bound(sum: f64) -> f64 {
    if sum.is_nan() { f64::INFINITY } else { sum * (1.0 + 32.0 * f64::EPSILON) }
}
