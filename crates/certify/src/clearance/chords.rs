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

#[cfg(test)]
mod tests {
    use super::*;

    const EPSILON: f64 = f64::EPSILON;

    /// The strays of the cell that these `choices` of a half lead to.
    fn strays(motion: &Trajectory, choices: &[usize]) -> Vec<f64> {
        let (chords, mut end) = (Chords::of(motion), Chords::of(motion).end());
        let mut cell = chords.whole();
        for &choice in choices {
            let halves = cell.halves().unwrap();
            end = if choice == 0 { chords.start(&halves[1]) } else { end };
            cell = halves[choice];
        }
        chords.strays(&cell, [&chords.start(&cell), &end])
    }

    /// Straight moves between `corners`, two seconds for each.
    fn through(corners: &[[f64; 2]]) -> Trajectory {
        let terms =
            corners.windows(2).flat_map(|ends| [0, 1].map(|it| [ends[0][it], 0.5 * (ends[1][it] - ends[0][it])]));
        Trajectory::new(2, (0..corners.len()).map(|it| 2.0 * it as f64).collect(), terms.flatten().collect()).unwrap()
    }

    #[track_caller]
    fn assert_just_above(strays: &[f64], truths: &[f64]) {
        let is_near = |(stray, truth): (&f64, &f64)| (*truth..truth + 1e-11).contains(stray);
        assert!(strays.len() == truths.len() && strays.iter().zip(truths).all(is_near), "{strays:?}");
    }

    #[test]
    fn cells_tile_the_time_until_its_digits_end() {
        let motion = Trajectory::new(1, vec![0.0, 1.0, 3.0, 7.0], vec![0.0; 3]).unwrap();
        let chords = Chords::of(&motion);
        let cells: Vec<_> =
            std::iter::successors(Some(chords.whole()), |cell| Some(cell.halves()?[1])).take(99).collect();
        let times: Vec<_> = cells.iter().map(|cell| chords.times(cell)).collect();
        assert_eq!(times[..5], [[0.0, 7.0], [1.0, 7.0], [3.0, 7.0], [5.0, 7.0], [6.0, 7.0]]);
        assert_eq!(cells.len(), 3 + 52);
    }

    #[test]
    fn a_polynomial_strays_by_its_terms_about_the_middle() {
        // About t = 4.5, t³ has the terms 13.5·d² and d³, and d reaches 1.5.
        let motion = Trajectory::new(2, vec![0.0, 6.0], vec![1.0, 5.0, -3.0, 0.0, 0.0, 0.0, 0.0, 1.0]).unwrap();
        let found = strays(&motion, &[1]);
        assert_just_above(&found, &[3.0 * 2.25, 13.5 * 2.25 + 3.375]);
    }

    #[test]
    fn ends_that_are_off_the_polynomial_add_to_its_stray() {
        let motion = through(&[[1.0, 2.0], [3.0, -2.0]]);
        let chords = Chords::of(&motion);
        assert_just_above(&chords.strays(&chords.whole(), [&[1.5, 1.0], &[2.75, 1.0]]), &[0.75, 4.0]);
    }

    #[test]
    fn each_piece_and_joint_has_its_own_uncertainty() {
        let bounds = (0..6).map(|index| [-f64::from(index), 9.0, 9.0, 9.0]).collect();
        let motion = through(&[[0.0; 2]; 4]).with_uncertainty(bounds);
        for (choices, truths) in
            [(&[0][..], [0.0, 1.0]), (&[1, 0], [2.0, 3.0]), (&[1, 1], [4.0, 5.0]), (&[], [4.0, 5.0])]
        {
            assert_just_above(&strays(&motion, choices), &truths);
        }
        let unknown = through(&[[0.0; 2]; 3]).with_uncertainty(vec![[f64::NAN; 4], [0.0; 4], [0.0; 4], [0.0; 4]]);
        assert_eq!(strays(&unknown, &[]), [f64::INFINITY, 0.0]);
    }

    #[test]
    fn a_run_strays_as_far_as_its_corner_is_from_the_line_and_its_halves_from_theirs() {
        // The corner is (−2, 1.5) from the point (4, 5), which is a quarter of the way along the line.
        let bent = [[1.0, 1.0], [2.0, 6.5], [13.0, 17.0]];
        assert_just_above(&strays(&through(&bent), &[]), &[2.0, 1.5]);
        // The first corner is beyond the end of this line, so it is measured from the middle (25, 13).
        let longer = through(&[[37.0, 9.0], bent[0], bent[1], bent[2]]);
        assert_just_above(&strays(&longer, &[1]), &[2.0, 1.5]);
        assert_just_above(&strays(&longer, &[]), &[24.0 + 2.0, 12.0 + 1.5]);
    }

    #[test]
    fn rounding_is_allowed_for_in_proportion_to_the_terms() {
        let motion = through(&[[-1000.0, 0.0], [-400.0, 0.0], [200.0, 0.0]]);
        let up = 1.0 + 32.0 * EPSILON;
        let in_piece = |size: f64| 8.0 * 2.0 * EPSILON * size * up;
        assert_eq!(strays(&motion, &[0]), [in_piece(1600.0), 0.0]);
        assert_eq!(strays(&motion, &[1]), [in_piece(1000.0), 0.0]);
        assert_eq!(strays(&motion, &[]), [(in_piece(1600.0) + 4.0 * EPSILON * 1600.0) * up, 0.0]);
    }
}
