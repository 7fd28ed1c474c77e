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

/// These ask this proof alone, since the chords that stand in for it would hide a fault.
#[cfg(test)]
mod tests {
    use kinetempo_testing::{Draw, distance};

    use super::*;

    const TOLERANCE: f64 = 1e-3;

    fn bound(path: &Path, motion: &Trajectory) -> Option<f64> {
        Some(follows(path, motion, &Limits::new(path.joints()), TOLERANCE)?.peaks[0].value.value())
    }

    /// Each segment in two seconds, by the law (x + x²)/2. `off` is added to one joint of one piece, in its share x.
    fn timed(path: &Path, place: [usize; 2], off: &[f64]) -> Trajectory {
        let mut coefficients = Vec::new();
        for (piece, segment) in path.segments().enumerate() {
            for (joint, &[a, b, c, d]) in segment.cubics.iter().enumerate() {
                let [b, c, d] = [(b, 1), (c, 2), (d, 3)].map(|(term, power)| term * (0.5 * segment.length).powi(power));
                let mut terms = [a, b, b + c, 2.0 * c + d, c + 3.0 * d, 3.0 * d, d, 0.0, 0.0];
                terms.iter_mut().zip(off).filter(|_| [piece, joint] == place).for_each(|(term, off)| *term += off);
                polynomial::substitute(&mut terms, 0.0, 0.5);
                coefficients.extend(terms);
            }
        }
        let breaks = (0..=path.segments().len()).map(|piece| 2.0 * piece as f64).collect();
        Trajectory::new(path.joints(), breaks, coefficients).unwrap()
    }

    /// The largest distance of `piece` from the curve at some instants, each by a search around its own place.
    fn sampled(path: &Path, motion: &Trajectory, piece: usize) -> f64 {
        let at_share = |x: f64| {
            let (point, segment) = (Vec::from_iter(motion.derivative_in(piece, 0, 2.0 * x)), path.segment(piece));
            let (mut place, off) =
                (segment.start + 0.5 * (x + x * x) * segment.length, |it: f64| distance(&path.at(it), &point));
            for step in (5..28).map(|halvings| 0.5_f64.powi(halvings)) {
                place =
                    [place - step, place, place + step].into_iter().min_by(|a, b| off(*a).total_cmp(&off(*b))).unwrap();
            }
            off(place)
        };
        (0..=8).map(|step| at_share(f64::from(step) / 8.0)).fold(0.0, f64::max)
    }

    #[test]
    fn the_bound_holds_the_true_distance_whichever_term_and_joint_is_off() {
        for seed in 0..90 {
            let (mut draw, power, joints) = (Draw::new(seed), seed as usize % 9, 2 + seed as usize / 9);
            let path = Path::spline(&draw.waypoints(4, joints, 1.0)).unwrap();
            let (place, mut off) = ([draw.count(0, 2), draw.count(0, joints - 1)], [0.0; 9]);
            off[power] = draw.one_of(&[-0.3, 0.3, -2.0, 2.0]) * TOLERANCE;
            let motion = timed(&path, place, &off);
            let (found, truth) = (bound(&path, &motion), sampled(&path, &motion, place[0]));
            assert!(
                found.is_none_or(|found| truth - 1e-8 <= found && found <= TOLERANCE),
                "seed {seed}: {found:?} for {truth}"
            );
            assert!(found.is_some() || off[power].abs() > TOLERANCE, "seed {seed}");
        }
    }

    #[test]
    fn an_exact_timing_has_only_its_rounding_and_its_uncertainty() {
        for (joints, shift) in [(2, 0.0), (3, 1e6), (11, 0.0)] {
            let waypoints = Draw::new(5).waypoints(3, joints, 1.0).into_iter();
            let path = Path::spline(&Vec::from_iter(waypoints.map(|it| Vec::from_iter(it.iter().map(|q| q + shift)))))
                .unwrap();
            let motion = timed(&path, [0; 2], &[]);
            let rounding = (9.0 * 12.0 + 32.0) * f64::EPSILON * shift * (joints as f64).sqrt();
            assert!((0.99 * rounding..2.0 * rounding + 1e-6).contains(&bound(&path, &motion).unwrap()));
            for index in 0..2 * joints {
                let mut bounds = vec![[0.0; 4]; 2 * joints];
                bounds[index][0] = -0.5 * TOLERANCE;
                let found = bound(&path, &motion.clone().with_uncertainty(bounds)).unwrap();
                assert!((0.5 * TOLERANCE..0.51 * TOLERANCE).contains(&found), "{found}");
            }
        }
    }

    #[test]
    fn the_way_beyond_either_end_counts() {
        // The motion is on the very cubic of the last or the first segment, and runs on along it.
        let path = Path::spline(&[[0.0, 0.0], [1.0, 2.0], [4.0, 1.0], [4.5, 5.0]]).unwrap();
        for (at_end, share) in [(false, 0.5), (false, 1.05), (true, 0.5), (true, 1.05)] {
            let beyond = |index: usize| {
                share * TOLERANCE / path.segment(index).tangent_norm(f64::from(at_end) * path.segment(index).length)
            };
            let range = |index: usize| match (at_end, index) {
                (false, 0) => [0.5 * path.segment(0).length, -beyond(0)],
                (true, 2) => [0.0, path.segment(2).length + beyond(2)],
                _ => [0.0, path.segment(index).length],
            };
            let pieces = if at_end { 3 } else { 1 };
            let mut coefficients = Vec::new();
            for (index, mut cubic) in
                (0..pieces).flat_map(|it| path.segment(it).cubics.iter().map(move |own| (it, *own)))
            {
                polynomial::substitute(&mut cubic, range(index)[0], range(index)[1] - range(index)[0]);
                coefficients.extend(cubic);
            }
            let found =
                bound(&path, &Trajectory::new(2, (0..=pieces).map(|it| it as f64).collect(), coefficients).unwrap());
            assert!(found.is_none_or(|found| found >= 0.99 * share * TOLERANCE), "{at_end} {share}: {found:?}");
            assert!(found.is_some() || share > 1.0 || !at_end, "{at_end} {share}");
        }
    }

    /// The distance of a one-piece `motion` by this `law`, from an `offset` into the path's only segment.
    struct Distance<'a>(Following<'a>, f64, &'a [f64]);

    impl Kernel for Distance<'_> {
        type Output = f64;

        fn run<L: Lanes>(self, zero: L) -> f64 {
            let groups = vec![Group { part: Expansion::new(zero, 0), segment: [zero; 4], cubic: [zero; 4] }];
            let mut follower = Follower { task: self.0, place: (0, self.1), length: 0.0, groups, zero };
            follower.enter(0);
            let Group { part, segment, cubic } = &mut follower.groups[0];
            part.set(self.0.motion, 0, [0.0, 1.0]);
            *cubic = *segment;
            polynomial::substitute(cubic, zero.constant(self.1), zero.constant(1.0));
            follower.distance(self.2)
        }
    }

    /// All numbers are sums of a few powers of two, so the motion is exactly on the cubic, and each margin stands alone.
    #[test]
    fn each_part_of_the_bound_is_there() {
        let (cubic, length) = ([7.0, -5.0, 3.0, -11.0], 3.0);
        let path = Path::from_cubics(vec![length], vec![cubic], Vec::new(), vec![(0, 0.0), (1, 0.0)]);
        // An offset, a law, and how far its controls are beyond the segment.
        let cases: [(f64, &[f64], f64); 5] = [
            (1.5, &[0.0, 1.0], 0.0),
            (1.5, &[0.0, 1.75], 0.25),
            (1.5, &[0.0, -2.0], 0.5),
            (0.5, &[0.0, 0.75, 0.5], 0.0),
            (0.25, &[0.0, 0.5, 0.25, 0.125, 0.25, 0.5], 0.0),
        ];
        for (offset, law, beyond) in cases {
            let mut terms = vec![cubic[3]];
            for &next in cubic[..3].iter().rev() {
                let place = |power: usize| if power == 0 { offset } else { law.get(power).copied().unwrap_or(0.0) };
                let product =
                    |power: usize| (0..terms.len().min(power + 1)).map(|own| terms[own] * place(power - own)).sum();
                terms = (0..terms.len() + law.len() - 1).map(product).collect();
                terms[0] += next;
            }
            let (sizes, reach) = (cubic.map(f64::abs), offset + law.iter().map(|term| term.abs()).sum::<f64>());
            let [size, slope] = [0, 1].map(|order| polynomial::evaluate(&sizes, order, reach));
            for (wrong, off) in (0..terms.len()).map(|power| (power, 0.5)).chain([(0, 0.0)]) {
                let mut terms = terms.clone();
                terms[wrong] += off;
                let of_motion = 12.0 * terms.len() as f64 * terms.iter().map(|term| term.abs()).sum::<f64>();
                let least = off + slope * beyond + f64::EPSILON * (of_motion + 32.0 * (size + slope * reach));
                let motion = &Trajectory::new(1, vec![0.0, 1.0], terms).unwrap();
                let found = dispatch(Distance(Following { path: &path, motion, tolerance: 1.0 }, offset, law));
                assert!((5e-13..2e-12).contains(&(found / least - 1.0)), "{law:?}, term {wrong}: {found} for {least}");
            }
        }
    }
}
