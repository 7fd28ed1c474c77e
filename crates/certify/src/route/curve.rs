//! A quick proof that a motion is on a curve of cubics.
//!
//! On a part of a piece, the motion is a polynomial q(x) for x from 0 to 1. Take a segment P of the curve, and any
//! polynomial s(x) whose values lie within that segment. The motion is then no further from the curve than from P(s(x)),
//! and the difference of two polynomials is bounded by its coefficients. A good s is guessed as a power series, term by
//! term, so that the difference has nothing along the curve. For a timing of the curve, that is its very time law.
//!
//! This refutes nothing. Where it fails, the curve is [cut into chords](as_chords), and proven like any polyline.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
use kinetempo_paths::Path;
use kinetempo_trajectory::{Interval, Limits, Quantity, Trajectory};

use super::expansion::Expansion;
use super::{Corridor, Space, whole_arm};
use crate::record::{Peak, Record};

/// Chords may be off by this share of the tolerance. Less would take more of them, and more would leave less room.
const SAG: f64 = 0.04;

/// Each term of P(s) is rounded under 32 times by ε/2. This allows for twice that.
const ROUNDING_OF_CURVE: f64 = 32.0 * f64::EPSILON;

/// The highest degree of s whose cube fits a polynomial.
const HIGHEST: usize = (MAX_COEFFICIENTS - 1) / 3;

/// A part that runs over a knot is halved until it hardly does, which takes about 20 halvings. So this allows for a
/// knot in each piece and two for each segment, and still gives up long before chords would.
const DEEPEST: u32 = 40;
const PARTS_FOR_EACH: usize = 100;

/// Newton's method starts from where the last part ended, so it needs few steps, and one for each knot that it passes.
const NEWTON_STEPS: usize = 8;

/// A place is found once a step moves it by less than this share of the tolerance.
const FOUND: f64 = 1e-4;

/// The search for a proof, and then the parts that it took and its bound on the distance.
#[derive(Clone, Copy)]
struct Following<'a> {
    path: &'a Path,
    motion: &'a Trajectory,
    tolerance: f64,
}

struct Follower<'a, L> {
    task: Following<'a>,
    /// The segment, and the offset into it, at which the last part ended.
    place: (usize, f64),
    /// The length of that segment.
    length: f64,
    groups: Vec<Group<L>>,
    zero: L,
}

/// As many joints as fit the lanes.
struct Group<L> {
    /// q on the part at hand.
    part: Expansion<L>,
    /// P about the start of its segment, and about the place.
    segment: [L; 4],
    cubic: [L; 4],
}

/// The record of the proof that `motion` is within `tolerance` of `path` at every instant, if one is found.
pub(super) fn follows(path: &Path, motion: &Trajectory, limits: &Limits, tolerance: f64) -> Option<Record> {
    path.locate(0.0)?;
    let (cells, furthest) = dispatch(Following { path, motion, tolerance })?;
    let mut record = Record { cells, ..Record::default() };
    let value = whole_arm(limits).amount(Quantity::Deviation, furthest);
    let peak = Peak { quantity: Quantity::Deviation, value, limit: tolerance };
    record.note_peak(peak, Interval::new(0.0, furthest));
    Some(record)
}

/// The corridor of the chords of `path`.
pub(super) fn as_chords(path: &Path, tolerance: f64) -> Corridor {
    let (vertices, mut waypoints, sag) = path.as_polyline(SAG * tolerance);
    waypoints.resize(waypoints.len().max(2), vertices.len() / path.joints() - 1);
    let (sags, tolerances) = ([sag, 0.0], [tolerance, 0.0]);
    Corridor { space: Space::Joints, vertices, waypoints, sags, tolerances, deviations: vec![[0.0; 2]] }
}

impl Kernel for Following<'_> {
    type Output = Option<(usize, f64)>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let mut follower = Follower { task: self, place: (0, 0.0), length: 0.0, groups: Vec::new(), zero };
        for first in (0..self.motion.joints()).step_by(LANES) {
            follower.groups.push(Group { part: Expansion::new(zero, first), segment: [zero; 4], cubic: [zero; 4] });
        }
        follower.enter(0);
        let most = PARTS_FOR_EACH * (self.motion.pieces() + self.path.segments().len());
        let (mut parts, mut furthest) = (0, 0.0_f64);
        for piece in 0..self.motion.pieces() {
            // The part at hand is the one of this index, of those that so many halvings make.
            let (mut index, mut depth) = (0_u64, 0);
            while index < 1 << depth {
                parts += 1;
                let width = 1.0 / (1_u64 << depth) as f64;
                if let Some(distance) = follower.cover(piece, [index as f64 * width, width]) {
                    furthest = furthest.max(distance);
                    let finished = index.trailing_ones();
                    (index, depth) = ((index + 1) >> finished, depth - finished);
                } else {
                    (depth < DEEPEST && parts < most).then_some(())?;
                    (index, depth) = (2 * index, depth + 1);
                }
            }
        }
        Some((parts, furthest))
    }
}

/// The sum of the lanes.
#[inline(always)]
fn total<L: Lanes>(lanes: L) -> f64 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

impl<L: Lanes> Follower<'_, L> {
    /// A bound within the tolerance for the part of `piece` that has this start and width, in shares of it.
    #[inline(always)]
    fn cover(&mut self, piece: usize, part: [f64; 2]) -> Option<f64> {
        for group in &mut self.groups {
            group.part.set(self.task.motion, piece, part);
        }
        let products = self.locate();
        // The degree of a timing's own law comes first. Near a place where the curve turns back, only a constant works.
        for degree in [self.task.motion.degree().div_ceil(3), HIGHEST, 0] {
            // With the usual degrees as constants, the loops are unrolled.
            let (distance, advance) = match degree {
                1 => self.with_law(1, products),
                2 => self.with_law(2, products),
                3 => self.with_law(3, products),
                4 => self.with_law(4, products),
                _ => self.with_law(degree, products),
            };
            if distance <= self.task.tolerance {
                self.place.1 += advance;
                return Some(distance);
            }
        }
        None
    }

    #[inline(always)]
    fn enter(&mut self, index: usize) {
        let segment = self.task.path.segment(index);
        (self.place.0, self.length) = (index, segment.length);
        for (group, cubics) in self.groups.iter_mut().zip(segment.cubics.chunks(LANES)) {
            for (power, term) in group.segment.iter_mut().enumerate() {
                *term = self.zero.load(&std::array::from_fn(|lane| cubics.get(lane).map_or(0.0, |own| own[power])));
            }
        }
    }

    /// The inner product of the curve's tangent with this term of q.
    #[inline(always)]
    fn along(&self, power: usize) -> f64 {
        let mut sum = self.zero;
        for group in &self.groups {
            sum = sum + group.cubic[1] * group.part.terms[power];
        }
        total(sum)
    }

    /// Moves `place` on to about where the part starts, and expands the segment there. Returns the inner products of the
    /// tangent with P′, P″/2 and P‴/6.
    #[inline(always)]
    fn locate(&mut self) -> [f64; 3] {
        let (mut may_turn, found, mut steps) = (true, FOUND * self.task.tolerance, 0);
        loop {
            let (index, mut offset) = self.place;
            if !(offset < (1.0 - 1e-12) * self.length || index + 1 == self.task.path.segments().len()) {
                offset -= self.length;
                self.enter(index + 1);
            }
            self.place.1 = offset.min(self.length).max(0.0);
            let mut sums = [self.zero; 4];
            for Group { part, segment, cubic } in &mut self.groups {
                *cubic = *segment;
                polynomial::substitute(cubic, self.zero.constant(self.place.1), self.zero.constant(1.0));
                for (sum, other) in sums.iter_mut().zip([part.terms[0] - cubic[0], cubic[1], cubic[2], cubic[3]]) {
                    *sum = *sum + cubic[1] * other;
                }
            }
            let (square, bend) = (total(sums[1]), total(sums[2]));
            let step = total(sums[0]) / square;
            // A curve that turns back on itself has each place twice. The motion is at the one where it goes forward.
            let turns = may_turn && bend < 0.0 && self.along(1) < -found * square.sqrt();
            steps += 1;
            if steps == NEWTON_STEPS || !(turns || step * step * square > found * found) {
                return [square, bend, total(sums[3])];
            }
            self.place.1 += if turns { -square / bend } else { step };
            may_turn &= !turns;
        }
    }

    /// The distance by the series of this `degree` for s, and how far that runs. With δ for s less its start, the
    /// tangent's inner product with P′δ + P″δ²/2 + P‴δ³/6 is to be that with q, power by power.
    #[inline(always)]
    fn with_law(&self, degree: usize, [linear, quadratic, cubic]: [f64; 3]) -> (f64, f64) {
        let (mut law, mut square) = ([0.0; HIGHEST + 1], [0.0; HIGHEST + 1]);
        for power in 1..degree + 1 {
            square[power] = (1..power).map(|own| law[own] * law[power - own]).sum();
            let cube: f64 = (1..power).map(|own| law[own] * square[power - own]).sum();
            law[power] = (self.along(power) - quadratic * square[power] - cubic * cube) / linear;
        }
        (self.distance(&law[..=degree]), law.iter().sum())
    }

    /// A bound on the distance of the part from the segment, by any `law` that starts at zero. It is NaN or infinite if
    /// the law is.
    #[inline(always)]
    fn distance(&self, law: &[f64]) -> f64 {
        let degree = law.len() - 1;
        let mut powers = [[0.0; MAX_COEFFICIENTS]; 3];
        powers[0][..=degree].copy_from_slice(law);
        for power in 1..3 {
            for lower in power..power * degree + 1 {
                for own in 1..degree + 1 {
                    powers[power][lower + own] += powers[power - 1][lower] * law[own];
                }
            }
        }
        // Where s runs beyond an end of the segment, P(s) is off the curve by at most that times the largest slope.
        let reach = self.place.1 + law.iter().map(|term| term.abs()).sum::<f64>();
        let mut controls = powers[0];
        polynomial::to_bernstein(&mut controls[..=degree]);
        let (least, greatest) = polynomial::extent(&controls[..=degree]);
        let beyond = (self.place.1 + greatest - self.length).max(-self.place.1 - least).max(0.0);
        let beyond = beyond + ROUNDING_OF_CURVE * reach;

        let mut squares = self.zero;
        for Group { part: Expansion { terms, radii, .. }, segment, cubic } in &self.groups {
            let mut off = (terms[0] - cubic[0]).abs();
            for k in 1..3 * degree + 1 {
                let rest = terms[k] - cubic[1] * powers[0][k] - cubic[2] * powers[1][k] - cubic[3] * powers[2][k];
                off = off + rest.abs();
            }
            for term in terms[..=self.task.motion.degree()].iter().skip(3 * degree + 1) {
                off = off + term.abs();
            }
            let [a, b, c, d] = [segment[0].abs(), segment[1].abs(), segment[2].abs(), segment[3].abs()];
            let (size, slope) = (a + (b + (c + d * reach) * reach) * reach, b + (c * 2.0 + d * 3.0 * reach) * reach);
            let bound = off + *radii + size * ROUNDING_OF_CURVE + slope * beyond;
            squares = squares + bound * bound;
        }
        total(squares).sqrt() * (1.0 + 1e-12)
    }
}
