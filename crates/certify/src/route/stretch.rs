//! Parts of a piece, enclosed as Bézier curves in the corridor's coordinates.

use kinetempo_kinematics::linkage::Vector;
use kinetempo_numeric::{Kernel, LANES, Lanes, Taylor, dispatch, polynomial};
use kinetempo_trajectory::Trajectory;

use super::expansion::{Expansion, ROUNDING_FOR_EACH};
use super::{Pair, Proof, Space, Turning};

/// Between two shares of a piece, the motion is within `radii` of the curve with these controls, at the same share.
pub(super) struct Stretch {
    pub(super) piece: usize,
    pub(super) shares: [f64; 2],
    controls: Vec<f64>,
    width: usize,
    pub(super) radii: Pair,
}

impl Stretch {
    pub(super) fn controls(&self) -> impl DoubleEndedIterator<Item = &[f64]> {
        self.controls.chunks_exact(self.width)
    }

    pub(super) fn first(&self) -> &[f64] {
        &self.controls[..self.width]
    }

    pub(super) fn last(&self) -> &[f64] {
        &self.controls[self.controls.len() - self.width..]
    }

    /// The parts before and after the share `at` of it, by de Casteljau's algorithm.
    pub(super) fn split(&self, at: f64) -> [Self; 2] {
        let (mut after, mut before) = (self.controls.clone(), Vec::with_capacity(self.controls.len()));
        let count = after.len() / self.width;
        for left in (0..count).rev() {
            before.extend_from_slice(&after[..self.width]);
            for index in 0..left * self.width {
                after[index] += at * (after[index + self.width] - after[index]);
            }
        }
        let size: f64 = self.controls.iter().map(|value| value.abs()).sum();
        let radii = self.radii.map(|radius| radius + ROUNDING_FOR_EACH * count as f64 * size);
        let middle = (self.shares[0] + at * (self.shares[1] - self.shares[0])).min(self.shares[1]);
        [(before, [self.shares[0], middle]), (after, [middle, self.shares[1]])].map(|(controls, shares)| Self {
            controls,
            shares,
            radii,
            ..*self
        })
    }
}

impl Proof<'_> {
    /// The time at this `share` of a `piece`.
    pub(super) fn time(&self, piece: usize, share: f64) -> f64 {
        let (from, to) = (self.motion.breaks()[piece], self.motion.breaks()[piece + 1]);
        (from + share * (to - from)).min(to)
    }

    /// The share of a `piece` that has gone by at `time`.
    pub(super) fn share_of(&self, piece: usize, time: f64) -> f64 {
        let (from, to) = (self.motion.breaks()[piece], self.motion.breaks()[piece + 1]);
        if to > from { ((time - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The instant at about this `time`.
    pub(super) fn instant(&self, time: f64) -> Stretch {
        let piece = self.motion.piece_at(time);
        self.enclose(piece, [self.share_of(piece, time); 2])
    }

    /// The two halves of `stretch`, each enclosed afresh.
    pub(super) fn halves(&self, &Stretch { piece, shares: [from, to], .. }: &Stretch) -> [Stretch; 2] {
        [[from, from.midpoint(to)], [from.midpoint(to), to]].map(|shares| self.enclose(piece, shares))
    }

    pub(super) fn enclose(&self, piece: usize, shares: [f64; 2]) -> Stretch {
        self.cells.set(self.cells.get() + 1);
        self.budget.set(self.budget.get().saturating_sub(10 * self.motion.joints()));
        let (width, motion, span) = (self.groups[1].end, self.motion, shares[1] - shares[0]);
        let Space::Tool(linkage, turning) = &self.corridor.space else {
            let (controls, radius) = dispatch(Controls(Part { motion, piece, part: [shares[0], span] }));
            return Stretch { piece, shares, controls, width, radii: [radius, 0.0] };
        };

        let joints = dispatch(Models(Part { motion, piece, part: [shares[0] + 0.5 * span, 0.5 * span] }));
        let joint = |index: usize| joints[index];
        let Vector { x, y, z } = linkage.position(joint);
        let [i, j, k, w] = match *turning {
            Turning::Free => [x; 4],
            Turning::Axis(axis) => {
                let Vector { x, y, z } = linkage.direction(axis, joint);
                [x, y, z, z]
            }
            Turning::Whole => linkage.orientation(joint),
        };
        let (mut controls, mut squares) = (vec![0.0; 3 * width], [0.0; 2]);
        for (index, coordinate) in [x, y, z, i, j, k, w].into_iter().enumerate().take(width) {
            let ([c0, c1, c2], radius) = coordinate.quadratic();
            (controls[index], controls[width + index], controls[2 * width + index]) =
                (c0 - c1 + c2, c0 - c2, c0 + c1 + c2);
            squares[usize::from(index >= 3)] += radius * radius;
        }
        Stretch { piece, shares, controls, width, radii: squares.map(f64::sqrt) }
    }
}

/// A part of a piece, by its start and its width in shares.
struct Part<'a> {
    motion: &'a Trajectory,
    piece: usize,
    part: [f64; 2],
}

/// The joints' controls, one row after another, and how far the motion may be from their curve.
struct Controls<'a>(Part<'a>);

impl Kernel for Controls<'_> {
    type Output = (Vec<f64>, f64);

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let Part { motion, piece, part } = self.0;
        let (joints, count) = (motion.joints(), if part[1] == 0.0 { 1 } else { motion.degree() + 1 });
        let (mut controls, mut radius) = (vec![0.0; joints * count], 0.0);
        for first in (0..joints).step_by(LANES) {
            let (mut expansion, used) = (Expansion::new(zero, first), LANES.min(joints - first));
            expansion.set(motion, piece, part);
            polynomial::to_bernstein(&mut expansion.terms[..count]);
            for (row, control) in controls.chunks_exact_mut(joints).zip(&expansion.terms) {
                row[first..][..used].copy_from_slice(&control.to_array()[..used]);
            }
            radius = expansion.radii.to_array()[..used].iter().fold(radius, |sum, own| sum + own);
        }
        (controls, radius)
    }
}

/// Each joint as a quadratic, with the other terms in its remainder.
struct Models<'a>(Part<'a>);

impl Kernel for Models<'_> {
    type Output = Vec<Taylor<f64>>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let Part { motion, piece, part } = self.0;
        let mut models = Vec::with_capacity(motion.joints());
        for first in (0..motion.joints()).step_by(LANES) {
            let (mut expansion, mut rest) = (Expansion::new(zero, first), zero);
            expansion.set(motion, piece, part);
            let Expansion { terms, radii, .. } = &expansion;
            for term in terms[..=motion.degree()].iter().skip(3) {
                rest = rest + term.abs();
            }
            let [a, b, c, radii] =
                [terms[0].to_array(), terms[1].to_array(), terms[2].to_array(), (*radii + rest).to_array()];
            let lanes = 0..LANES.min(motion.joints() - first);
            models.extend(lanes.map(|lane| Taylor::new([a[lane], b[lane], c[lane]], radii[lane])));
        }
        models
    }
}

#[cfg(test)]
mod tests {
    use kinetempo_kinematics::linkage::Linkage;
    use kinetempo_kinematics::{Chain, Dh, Joint, JointKind};
    use kinetempo_testing::Draw;
    use kinetempo_trajectory::{Limits, Trajectory};
    use num_rational::BigRational;

    use super::*;
    use crate::Corridor;
    use crate::route::tests::polyline;

    fn exact(value: f64) -> BigRational {
        BigRational::from_float(value).unwrap()
    }

    /// Whether the last joint is within the radius of the curve, at the share `at` of `stretch`.
    fn holds(stretch: &Stretch, motion: &Trajectory, at: f64) -> bool {
        let between = |from: &BigRational, to: &BigRational| from + exact(at) * (to - from);
        let mut controls: Vec<_> = stretch.controls().map(|control| exact(control[control.len() - 1])).collect();
        while controls.len() > 1 {
            controls = controls.windows(2).map(|pair| between(&pair[0], &pair[1])).collect();
        }
        let time = between(&exact(stretch.shares[0]), &exact(stretch.shares[1])) * exact(motion.duration());
        let terms = motion.coefficients(0, motion.joints() - 1).iter();
        let off = terms.rfold(exact(0.0), |sum, &term| sum * &time + exact(term)) - &controls[0];
        exact(-stretch.radii[0]) <= off && off <= exact(stretch.radii[0])
    }

    /// The rounding is far below any room that a test of a verdict can set.
    #[test]
    fn a_stretch_and_its_parts_hold_the_exact_motion() {
        let mut draw = Draw::new(0);
        let (corridor, limits) = (polyline(&[[0.0; 2]; 2]), Limits::new(2));
        for (terms, duration, size) in [(2, 0.3, 1e-6), (4, 7.0, 1e6), (6, 0.1, 1.0)] {
            let motion = Trajectory::new(2, vec![0.0, duration], draw.vector(2 * terms, size)).unwrap();
            let whole = corridor.proof(&motion, &limits).enclose(0, [draw.between(0.0, 0.5), draw.between(0.5, 1.0)]);
            let [before, after] = whole.split(draw.between(0.0, 1.0));
            assert_eq!(
                [before.shares, after.shares],
                [[whole.shares[0], after.shares[0]], [before.shares[1], whole.shares[1]]]
            );

            // Each radius has room for the worst rounding, which these few cases do not reach.
            let powers = (0..2).flat_map(|joint| (0..).zip(motion.coefficients(0, joint)));
            let of_terms: f64 = powers.map(|(power, term)| term.abs() * duration.powi(power)).sum();
            let of_controls: f64 = whole.controls.iter().map(|control| control.abs()).sum();
            for (radius, size) in [(whole.radii[0], of_terms), (before.radii[0] - whole.radii[0], of_controls)] {
                assert!((11.0..13.0).contains(&(radius / (terms as f64 * f64::EPSILON * size))));
            }
            for stretch in [whole, before, after] {
                assert!([0.0, 0.25, 1.0].into_iter().all(|at| holds(&stretch, &motion, at)));
            }
        }
    }

    /// A route of the tip of one slide, whose place is the last coordinate.
    fn of_a_slide() -> Corridor {
        let slide = Joint::standard_dh("slide", JointKind::Prismatic, Dh::default()).unwrap();
        let space = Space::Tool(Linkage::of(&Chain::new(vec![slide]).unwrap()), Turning::Free);
        Corridor { space, ..polyline(&[[0.0; 3]; 2]) }
    }

    #[test]
    fn a_stretch_of_the_tool_holds_the_exact_motion() {
        let (corridor, limits) = (of_a_slide(), Limits::new(1));
        for cubic in [0.0, 0.1] {
            let motion = Trajectory::new(1, vec![0.0, 2.0], vec![0.3, -1.1, 0.7, cubic]).unwrap();
            let stretch = corridor.proof(&motion, &limits).enclose(0, [0.2, 0.9]);
            assert!([0.0, 0.25, 1.0].into_iter().all(|at| holds(&stretch, &motion, at)));
            assert!(stretch.radii[0] < 0.35 * cubic + 1e-12);
        }
    }

    #[test]
    fn an_uncertainty_is_rounded_up_and_adds_to_the_terms_that_are_dropped() {
        // With x = 2t − 1, the slide is at x³, all of which is dropped about the middle. It is known to within 1000.
        let motion = Trajectory::new(1, vec![0.0, 1.0], vec![-1.0, 6.0, -12.0, 8.0]).unwrap();
        let motion = motion.with_uncertainty(vec![[1000.0, 0.0, 0.0, 0.0]]);
        let radius = of_a_slide().proof(&motion, &Limits::new(1)).enclose(0, [0.0, 1.0]).radii[0];
        assert!((5e-10..2e-9).contains(&(radius - 1001.0)), "{radius}");
    }
}
