//! A quick proof that a motion is on a curve of cubics.
//!
//! On a part of a piece, the motion is a polynomial q(x) for x from 0 to 1. Take a segment P of the curve, and any
//! polynomial s(x) whose values lie within that segment. The motion is then no further from the curve than from P(s(x)),
//! and the difference of two polynomials is bounded by its coefficients. A good s is guessed as a power series, term by
//! term, so that the difference has nothing along the curve. For a timing of the curve, that is its very time law.
//!
//! This refutes nothing. Where it fails, the curve is [cut into chords](as_chords), and proven like any polyline.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_paths::{Path, Segment};
use kinetempo_trajectory::{Interval, Limits, Quantity, Trajectory};

use super::{Corridor, Space, whole_arm};
use crate::continuity::uncertainty;
use crate::record::{Peak, Record};

/// Chords may be off by this share of the tolerance. Less would take more of them, and more would leave less room.
const SAG: f64 = 0.04;

/// With n coefficients, moving q onto a part of its piece rounds each term under 8n times by ε/2, and each term of P(s)
/// is rounded under 32 times. These allow for twice that and more.
const ROUNDING_FOR_EACH: f64 = 12.0 * f64::EPSILON;
const ROUNDING_OF_CURVE: f64 = 32.0 * f64::EPSILON;

/// The highest degree of s whose cube fits a polynomial.
const HIGHEST: usize = (MAX_COEFFICIENTS - 1) / 3;

/// A part that runs over a knot is halved until it hardly does, which takes about 20 halvings. So this allows for a
/// knot in each piece and two for each segment, and still gives up long before chords would.
const DEEPEST: usize = 40;
const PARTS_FOR_EACH: usize = 100;

/// Newton's method starts from where the last part ended, so it needs few steps, and one for each knot that it passes.
const NEWTON_STEPS: usize = 8;

/// A place is found once a step moves it by less than this share of the tolerance.
const FOUND: f64 = 1e-4;

type Terms = [f64; MAX_COEFFICIENTS];

struct Follower<'a> {
    path: &'a Path,
    motion: &'a Trajectory,
    tolerance: f64,
    /// The segment, and the offset into it, at which the last part ended.
    place: (usize, f64),
    /// For each joint: q on the part at hand, and how far the motion may be from that.
    part: Vec<(Terms, f64)>,
    /// For each joint, P about `place`.
    cubics: Vec<[f64; 4]>,
    parts: usize,
    furthest: f64,
}

/// The record of the proof that `motion` is within `tolerance` of `path` at every instant, if one is found.
pub(super) fn follows(path: &Path, motion: &Trajectory, limits: &Limits, tolerance: f64) -> Option<Record> {
    path.locate(0.0)?;
    let (part, cubics) = (vec![Default::default(); motion.joints()], vec![[0.0; 4]; motion.joints()]);
    let mut follower = Follower { path, motion, tolerance, place: (0, 0.0), part, cubics, parts: 0, furthest: 0.0 };
    (0..motion.pieces()).try_for_each(|piece| follower.cover(piece, [0.0, 1.0], 0))?;
    let mut record = Record { cells: follower.parts, ..Record::default() };
    let value = whole_arm(limits).amount(Quantity::Deviation, follower.furthest);
    let peak = Peak { quantity: Quantity::Deviation, value, limit: tolerance };
    record.note_peak(peak, Interval::new(0.0, follower.furthest));
    Some(record)
}

/// The corridor of the chords of `path`.
pub(super) fn as_chords(path: &Path, tolerance: f64) -> Corridor {
    let (vertices, mut waypoints, sag) = path.as_polyline(SAG * tolerance);
    waypoints.resize(waypoints.len().max(2), vertices.len() / path.joints() - 1);
    let (sags, tolerances) = ([sag, 0.0], [tolerance, 0.0]);
    Corridor { space: Space::Joints, vertices, waypoints, sags, tolerances, deviations: vec![[0.0; 2]] }
}

impl Follower<'_> {
    /// Proves the part of `piece` that has this start and width, in shares of it.
    fn cover(&mut self, piece: usize, [start, width]: [f64; 2], depth: usize) -> Option<()> {
        self.parts += 1;
        self.expand(piece, start, width);
        self.locate();
        // The degree of a timing's own law comes first. Near a place where the curve turns back, only a constant works.
        for degree in [self.motion.degree().div_ceil(3), HIGHEST, 0] {
            let law = self.law(degree);
            let distance = self.distance(&law[..=degree]);
            if distance <= self.tolerance {
                self.furthest = self.furthest.max(distance);
                self.place.1 += law.iter().sum::<f64>();
                return Some(());
            }
        }
        let most = PARTS_FOR_EACH * (self.motion.pieces() + self.path.segments().len());
        (depth < DEEPEST && self.parts < most).then_some(())?;
        self.cover(piece, [start, 0.5 * width], depth + 1)?;
        self.cover(piece, [start + 0.5 * width, 0.5 * width], depth + 1)
    }

    fn expand(&mut self, piece: usize, start: f64, width: f64) {
        let duration = self.motion.breaks()[piece + 1] - self.motion.breaks()[piece];
        for (joint, (terms, radius)) in self.part.iter_mut().enumerate() {
            let coefficients = self.motion.coefficients(piece, joint);
            let (mut power, mut size) = (1.0, 1e-80);
            for (term, coefficient) in terms.iter_mut().zip(coefficients) {
                *term = coefficient * power;
                size += term.abs();
                power *= duration;
            }
            if width < 1.0 {
                polynomial::substitute(&mut terms[..coefficients.len()], start, width);
            }
            let uncertain = uncertainty(self.motion, piece, joint)[0].abs();
            *radius = ROUNDING_FOR_EACH * coefficients.len() as f64 * size + uncertain;
        }
    }

    fn segment(&self) -> Segment<'_> {
        self.path.segment(self.place.0)
    }

    /// The inner product of the curve's tangent with what `other` gives for each joint.
    fn along(&self, other: impl Fn(usize) -> f64) -> f64 {
        self.cubics.iter().enumerate().map(|(joint, cubic)| cubic[1] * other(joint)).sum()
    }

    /// Moves `place` on to about where the part starts, and expands the segment there.
    fn locate(&mut self) {
        let mut may_turn = true;
        for steps in 1..=NEWTON_STEPS {
            let (index, offset) = self.place;
            let length = self.segment().length;
            self.place = match offset < (1.0 - 1e-12) * length || index + 1 == self.path.segments().len() {
                true => (index, offset.min(length).max(0.0)),
                false => (index + 1, (offset - length).min(self.path.segment(index + 1).length).max(0.0)),
            };
            for (cubic, own) in self.cubics.iter_mut().zip(self.path.segment(self.place.0).cubics) {
                *cubic = *own;
                polynomial::substitute(cubic, self.place.1, 1.0);
            }
            let square = self.along(|joint| self.cubics[joint][1]);
            let mut step = self.along(|joint| self.part[joint].0[0] - self.cubics[joint][0]) / square;
            // A curve that turns back on itself has each place twice. The motion is at the one where it goes forward.
            let bend = self.along(|joint| self.cubics[joint][2]);
            if may_turn
                && bend < 0.0
                && self.along(|joint| self.part[joint].0[1]) < -FOUND * self.tolerance * square.sqrt()
            {
                (step, may_turn) = (-square / bend, false);
            } else if !(step * step * square > (FOUND * self.tolerance).powi(2)) {
                return;
            }
            if steps < NEWTON_STEPS {
                self.place.1 += step;
            }
        }
    }

    /// The series of this `degree` for s less its start. With δ for that, the tangent's inner product with
    /// P′δ + P″δ²/2 + P‴δ³/6 is to be that with q, power by power.
    fn law(&self, degree: usize) -> [f64; HIGHEST + 1] {
        let [linear, quadratic, cubic] = [1, 2, 3].map(|power| self.along(|joint| self.cubics[joint][power]));
        let (mut law, mut square) = ([0.0; HIGHEST + 1], [0.0; HIGHEST + 1]);
        for power in 1..=degree {
            square[power] = (1..power).map(|own| law[own] * law[power - own]).sum();
            let cube: f64 = (1..power).map(|own| law[own] * square[power - own]).sum();
            let wanted = self.along(|joint| self.part[joint].0[power]);
            law[power] = (wanted - quadratic * square[power] - cubic * cube) / linear;
        }
        law
    }

    /// A bound on the distance of the part from the segment, by any `law` that starts at zero. It is NaN or infinite if
    /// the law is.
    fn distance(&self, law: &[f64]) -> f64 {
        let degree = law.len() - 1;
        let mut powers: [Terms; 3] = Default::default();
        powers[0][..=degree].copy_from_slice(law);
        for power in 1..3 {
            for lower in 1..=power * degree {
                for own in 1..=degree {
                    powers[power][lower + own] += powers[power - 1][lower] * law[own];
                }
            }
        }
        // Where s runs beyond an end of the segment, P(s) is off the curve by at most that times the largest slope.
        let reach = self.place.1 + law.iter().map(|term| term.abs()).sum::<f64>();
        let mut controls = powers[0];
        polynomial::to_bernstein(&mut controls[..=degree]);
        let (least, greatest) = polynomial::extent(&controls[..=degree]);
        let beyond = (self.place.1 + greatest - self.segment().length).max(-self.place.1 - least).max(0.0);
        let beyond = beyond + ROUNDING_OF_CURVE * reach;

        let count = 1 + self.motion.degree().max(3 * degree);
        let mut square = 0.0;
        for (((terms, radius), cubic), own) in self.part.iter().zip(&self.cubics).zip(self.segment().cubics) {
            let mut off = (terms[0] - cubic[0]).abs();
            for k in 1..count {
                off += (terms[k] - cubic[1] * powers[0][k] - cubic[2] * powers[1][k] - cubic[3] * powers[2][k]).abs();
            }
            let sizes = own.map(f64::abs);
            let [size, slope] = [0, 1].map(|order| polynomial::evaluate(&sizes, order, reach));
            square += (off + radius + ROUNDING_OF_CURVE * size + slope * beyond).powi(2);
        }
        square.sqrt() * (1.0 + 1e-12)
    }
}
