//! Cells of time, and each joint's polynomial on them.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{LANES, Lanes};
use kinetempo_trajectory::{Limits, Trajectory};

/// Covers every underflow, given the largest coefficient that a trajectory may have.
const UNDERFLOW: f64 = 1e-100;

/// The coefficients of a cubic path under a constant path acceleration, for which loops are unrolled.
pub(crate) const USUAL_TERMS: usize = 7;

/// The same where the path acceleration changes.
pub(crate) const LONG_TERMS: usize = 13;

/// A part of a piece, in fractions of the piece's duration. These are dyadic, so halves are exact
/// and leave no gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) piece: usize,
    pub(crate) start: f64,
    pub(crate) width: f64,
}

impl Cell {
    pub(crate) fn whole(piece: usize) -> Self {
        Self { piece, start: 0.0, width: 1.0 }
    }

    pub(crate) fn halves(self) -> [Self; 2] {
        let width = 0.5 * self.width;
        [Self { width, ..self }, Self { start: self.start + width, width, ..self }]
    }

    /// The time at `fraction` of the way through the cell.
    pub(crate) fn time(self, trajectory: &Trajectory, fraction: f64) -> f64 {
        let (from, to) = (trajectory.breaks()[self.piece], trajectory.breaks()[self.piece + 1]);
        (from + (to - from) * (self.start + self.width * fraction)).min(to)
    }
}

/// The duration of a piece, and `spare` seconds more unless it is very short.
#[inline(always)]
pub(crate) fn lengthened(trajectory: &Trajectory, piece: usize, spare: f64) -> f64 {
    const MOST_SHARE: f64 = 1e-7;
    let duration = trajectory.breaks()[piece + 1] - trajectory.breaks()[piece];
    duration + spare.min(MOST_SHARE * duration)
}

/// Up to [`LANES`] cells, one in each lane. Spare lanes repeat the last cell.
pub(crate) struct Block<'a, L> {
    trajectory: &'a Trajectory,
    pieces: [usize; LANES],
    pub(crate) duration: L,
    pub(crate) start: L,
    pub(crate) width: L,
    /// Whether every cell is a whole piece.
    pub(crate) whole: bool,
}

/// Room for one polynomial in each lane.
pub(crate) type Coefficients<L> = [L; MAX_COEFFICIENTS];

impl<'a, L: Lanes> Block<'a, L> {
    /// Each piece is [`lengthened`] by up to `spare` seconds.
    #[inline(always)]
    pub(crate) fn new(zero: L, trajectory: &'a Trajectory, cells: &[Cell], spare: f64) -> Self {
        let (mut pieces, mut duration, mut start, mut width) = ([0; LANES], [0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let cell = cells[lane.min(cells.len() - 1)];
            (pieces[lane], start[lane], width[lane]) = (cell.piece, cell.start, cell.width);
            duration[lane] = lengthened(trajectory, cell.piece, spare);
        }
        let whole = width == [1.0; LANES];
        Self {
            trajectory,
            pieces,
            duration: zero.load(&duration),
            start: zero.load(&start),
            width: zero.load(&width),
            whole,
        }
    }

    /// Loads a joint's coefficients as they are stored, and returns those in use.
    #[inline(always)]
    pub(crate) fn gather<'b>(
        &self,
        joint: usize,
        into: &'b mut [[f64; LANES]; MAX_COEFFICIENTS],
    ) -> &'b [[f64; LANES]] {
        let into = &mut into[..=self.trajectory.degree()];
        transpose(self.trajectory, &self.pieces, joint, into);
        into
    }

    /// The least and the greatest factor on the tool's speed in each cell, which `limits` have by the move.
    pub(crate) fn slowness(&self, limits: &Limits) -> [[f64; LANES]; 2] {
        // More than the rounding of a cell's times.
        const WIDER: f64 = 4.0 * f64::EPSILON;
        let (starts, widths) = (self.start.to_array(), self.width.to_array());
        let both: [[f64; 2]; LANES] = std::array::from_fn(|lane| {
            let cell = Cell { piece: self.pieces[lane], start: starts[lane], width: widths[lane] };
            let during =
                [cell.time(self.trajectory, 0.0) * (1.0 - WIDER), cell.time(self.trajectory, 1.0) * (1.0 + WIDER)];
            limits.slowness_during(self.trajectory.waypoint_times(), during)
        });
        [0, 1].map(|end| both.map(|own| own[end]))
    }

    /// Whether the motion is known only to within [`Self::uncertainty`] of its polynomials.
    #[inline(always)]
    pub(crate) fn is_uncertain(&self) -> bool {
        !self.trajectory.uncertainty().is_empty()
    }

    /// How far a joint's derivative of this `order` may be from its polynomial's, with room for the rounding of
    /// adding that to a radius.
    #[inline(always)]
    pub(crate) fn uncertainty(&self, joint: usize, order: usize) -> L {
        if !self.is_uncertain() {
            return self.duration.constant(0.0);
        }
        let (bounds, joints) = (self.trajectory.uncertainty(), self.trajectory.joints());
        self.duration.load(&self.pieces.map(|piece| bounds[piece * joints + joint][order])).abs() * (1.0 + 1e-12)
    }

    /// The derivative of this `order` as a polynomial in the fraction of the piece, and a bound on
    /// rounding.
    ///
    /// The bound holds for this step, a substitution that stays within [0, 1], and a change to the
    /// Bernstein basis, all together. In each of them, every result is a sum of terms whose absolute
    /// values add up to no more than those of these coefficients. With n coefficients, a term passes
    /// at most 7n roundings of ε/2 each, the piece's rounded duration included. The bound allows 16n.
    #[inline(always)]
    pub(crate) fn derivative<'b>(&self, stored: &[[f64; LANES]], order: usize, into: &'b mut [L]) -> (&'b mut [L], L) {
        let zero = self.duration.constant(0.0);
        let count = stored.len().saturating_sub(order);
        let (mut power, mut size) = (zero + 1.0, zero);
        into[0] = zero;
        for k in 0..count {
            into[k] = zero.load(&stored[k + order]) * polynomial::derivative_factor(k + order, order) * power;
            size = size + into[k].abs();
            power = power * self.duration;
        }
        (&mut into[..count.max(1)], Self::rounding(size, count))
    }

    /// 16n roundings of ε/2 on terms of this `size` in all, for n = `count`.
    #[inline(always)]
    pub(crate) fn rounding(size: L, count: usize) -> L {
        size * (8.0 * count as f64 * f64::EPSILON) + UNDERFLOW
    }
}

/// Copies the first coefficients of `joint` in each of `pieces` into a lane of its own.
#[inline(always)]
pub(crate) fn transpose(trajectory: &Trajectory, pieces: &[usize; LANES], joint: usize, into: &mut [[f64; LANES]]) {
    #[inline(always)]
    fn copy(trajectory: &Trajectory, pieces: &[usize; LANES], joint: usize, into: &mut [[f64; LANES]]) {
        for lane in 0..LANES {
            let coefficients = &trajectory.coefficients(pieces[lane], joint)[..into.len()];
            for power in 0..into.len() {
                into[power][lane] = coefficients[power];
            }
        }
    }
    match into.len() {
        USUAL_TERMS => copy(trajectory, pieces, joint, &mut into[..USUAL_TERMS]),
        LONG_TERMS => copy(trajectory, pieces, joint, &mut into[..LONG_TERMS]),
        3 => copy(trajectory, pieces, joint, &mut into[..3]),
        _ => copy(trajectory, pieces, joint, into),
    }
}
