//! The polynomials of a motion on a part of a piece, with a joint in each lane.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_numeric::{LANES, Lanes};
use kinetempo_trajectory::Trajectory;

/// With n coefficients, moving a polynomial onto a part of its piece and into the Bernstein basis rounds each term under
/// 8n times by ε/2. The rounding of the part's ends moves it by less than 2n·ε of its terms. This allows for twice both.
pub(super) const ROUNDING_FOR_EACH: f64 = 12.0 * f64::EPSILON;

/// The joints from `first` on, as many as fit the lanes. The other lanes, and the terms beyond the degree, are zero.
pub(super) struct Expansion<L> {
    first: usize,
    pub(super) terms: [L; MAX_COEFFICIENTS],
    /// How far each joint may be from its polynomial.
    pub(super) radii: L,
}

impl<L: Lanes> Expansion<L> {
    #[inline(always)]
    pub(super) fn new(zero: L, first: usize) -> Self {
        Self { first, terms: [zero; MAX_COEFFICIENTS], radii: zero }
    }

    /// Takes on the polynomials in x at the share `start` + `width`·x of `piece`.
    #[inline(always)]
    pub(super) fn set(&mut self, motion: &Trajectory, piece: usize, [start, width]: [f64; 2]) {
        let (count, any) = (motion.degree() + 1, self.radii);
        let (from, joints) = (piece * motion.joints() + self.first, LANES.min(motion.joints() - self.first));
        let (rows, terms) = (&mut [[0.0; LANES]; MAX_COEFFICIENTS][..count], &mut self.terms[..count]);
        let coefficients = &motion.all_coefficients()[from * count..][..joints * count];
        for (lane, own) in (0..LANES).zip(coefficients.chunks_exact(count)) {
            for (row, coefficient) in rows.iter_mut().zip(own) {
                row[lane] = *coefficient;
            }
        }
        let duration = motion.breaks()[piece + 1] - motion.breaks()[piece];
        let (mut power, mut size) = (1.0, any.constant(1e-80));
        for (term, row) in terms.iter_mut().zip(rows) {
            *term = any.load(row) * power;
            (size, power) = (size + term.abs(), power * duration);
        }
        if width == 0.0 {
            let mut value = any.constant(0.0);
            for term in terms.iter_mut().rev() {
                value = std::mem::replace(term, any.constant(0.0)) + value * start;
            }
            terms[0] = value;
        } else if [start, width] != [0.0, 1.0] {
            polynomial::substitute(terms, any.constant(start), any.constant(width));
        }
        self.radii = size * (ROUNDING_FOR_EACH * count as f64);
        if let Some(uncertainty) = motion.uncertainty().get(from..from + joints) {
            let mut positions = [0.0; LANES];
            positions.iter_mut().zip(uncertainty).for_each(|(position, own)| *position = own[0]);
            self.radii = self.radii + any.load(&positions).abs() * (1.0 + 1e-12);
        }
    }
}

#[cfg(test)]
mod tests {
    use kinetempo_numeric::{Kernel, dispatch};

    use super::*;

    /// The first joint's first two terms and its radius, at the share 0.75 of the first piece.
    struct Instant(Trajectory);

    impl Kernel for Instant {
        type Output = [f64; 3];

        fn run<L: Lanes>(self, zero: L) -> [f64; 3] {
            let mut expansion = Expansion::new(zero, 0);
            expansion.set(&self.0, 0, [0.75, 0.0]);
            [expansion.terms[0], expansion.terms[1], expansion.radii].map(|lanes| lanes.to_array()[0])
        }
    }

    #[test]
    fn an_instant_has_its_position_and_more_than_its_uncertainty() {
        let motion = Trajectory::new(1, vec![0.0, 4.0], vec![1.0, 5.0, 7.0]).unwrap();
        let [position, slope, radius] = dispatch(Instant(motion.with_uncertainty(vec![[1e3, 0.0, 0.0, 0.0]])));
        assert!([position, slope] == [79.0, 0.0] && radius > 1e3, "{position}, {slope} and {radius}");
    }
}
