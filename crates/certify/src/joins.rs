//! A quick proof, in SIMD lanes, that all pieces join far within the tolerances.

use kinetempo_numeric::polynomial::MAX_COEFFICIENTS;
use kinetempo_numeric::{Kernel, LANES, Lanes};
use kinetempo_trajectory::Trajectory;

use crate::cell::transpose;
use crate::tolerance::{ACCELERATION_JUMP, JUMPS_IN_A_ROW, POSITION_JUMP, VELOCITY_JUMP};

/// Says whether every jump at an inner break, with its rounding, is within the narrowest tolerance,
/// and they never pile up to half of what they may. If not, each break needs a look.
pub(crate) struct Screen<'a> {
    pub(crate) trajectory: &'a Trajectory,
    /// For each joint, how many of position, velocity and acceleration must be continuous.
    pub(crate) orders: &'a [usize],
}

impl Kernel for Screen<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> bool {
        const TOLERANCES: [f64; 3] = [POSITION_JUMP, VELOCITY_JUMP, 0.5 * ACCELERATION_JUMP];
        let Self { trajectory, orders } = self;
        let (breaks, inner, count) = (trajectory.breaks(), trajectory.pieces() - 1, trajectory.degree() + 1);
        let unit = 2.0 * count as f64 * f64::EPSILON;
        let (mut before, mut after) = ([[0.0; LANES]; MAX_COEFFICIENTS], [[0.0; LANES]; 3]);
        // For each joint and order, in units of the tolerance. Within a block, the sum of the jumps so far strays from that
        // before it by at most one for each lane.
        let (mut sums, mut fine) = (vec![[zero; 3]; orders.len()], u8::MAX);

        for first in (0..inner).step_by(LANES) {
            let pieces: [usize; LANES] = std::array::from_fn(|lane| (first + lane).min(inner - 1));
            let next = pieces.map(|piece| piece + 1);
            let counts = zero.load(&std::array::from_fn(|lane| f64::from(first + lane < inner)));
            let duration = zero.load(&pieces.map(|piece| breaks[piece + 1] - breaks[piece]));
            for (joint, &orders) in orders.iter().enumerate() {
                transpose(trajectory, &pieces, joint, &mut before[..count]);
                transpose(trajectory, &next, joint, &mut after[..count.min(3)]);
                // Horner's rule gives the Taylor coefficients at the end, so half the acceleration.
                let (mut v, mut size) = ([zero; 3], [zero; 3]);
                for c in before[..count].iter().rev() {
                    let c = zero.load(c);
                    v = [v[0] * duration + c, v[1] * duration + v[0], v[2] * duration + v[1]];
                    size = [size[0] * duration + c.abs(), size[1] * duration + size[0], size[2] * duration + size[1]];
                }
                for order in 0..3 {
                    if order < orders {
                        let jump = zero.load(&after[order]) - v[order];
                        fine &= (jump.abs() + size[order] * unit).at_most(zero.constant(TOLERANCES[order]));
                        sums[joint][order] = sums[joint][order] + jump * counts * (1.0 / TOLERANCES[order]);
                        let sum: f64 = sums[joint][order].to_array().iter().sum();
                        if fine != u8::MAX || !(sum.abs() < 0.5 * JUMPS_IN_A_ROW - LANES as f64) {
                            return false;
                        }
                    }
                }
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use kinetempo_numeric::{dispatch, polynomial};

    use super::*;

    /// A screen that miscomputed a piece's end would pass the jump that matches its error. That shows only in its
    /// refusing the pieces that do join, which the slower check then passes.
    #[test]
    fn pieces_cut_from_one_polynomial_pass() {
        for terms in [1, 2, 3, 5, 7] {
            let breaks: Vec<f64> = (0..=11).map(|index| 0.3 * f64::from(index)).collect();
            let cut = |&start: &f64| {
                let mut coefficients = [0.4, -0.7, 0.9, 0.3, -0.2, 0.1, 0.05][..terms].to_vec();
                polynomial::substitute(&mut coefficients, start, 1.0);
                coefficients
            };
            let coefficients = breaks[..11].iter().flat_map(cut).collect();
            let trajectory = Trajectory::new(1, breaks, coefficients).unwrap();
            assert!(dispatch(Screen { trajectory: &trajectory, orders: &[3] }), "{terms} terms");
        }
    }

    #[test]
    fn the_rounding_of_an_exact_join_goes_with_the_size_of_each_derivative() {
        let passes = |length: f64, first: [f64; 4]| {
            let mut second = first;
            polynomial::substitute(&mut second, length, 1.0);
            let trajectory = Trajectory::new(1, vec![0.0, length, 2.0 * length], [first, second].concat()).unwrap();
            dispatch(Screen { trajectory: &trajectory, orders: &[3] })
        };
        assert!(passes(512.0, [0.0, 1024.0, 0.0, 0.0]) && !passes(2048.0, [0.0, 1024.0, 0.0, 0.0]));
        let steep = |power: i32| [0.0, 0.0, 0.0, 2f64.powi(power)];
        assert!(passes(1.0 / 1024.0, steep(35)) && !passes(1.0 / 1024.0, steep(37)));
    }
}
