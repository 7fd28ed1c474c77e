//! From a time law s(t) to a trajectory, with no refitting.

use kinetempo_paths::Path;
use kinetempo_trajectory::{Error, Trajectory, TrajectoryBuilder};

/// The highest degree of a time law: on a cubic path it gives the highest degree of a trajectory.
const HIGHEST_DEGREE: usize = 5;

/// Builds q(s(t)) from pieces of s(t) of degree `DEGREE`, which is at most 5.
///
/// A cubic of a polynomial is a polynomial, so the trajectory follows the path exactly.
#[derive(Clone, Debug)]
pub struct Timing<'a, const DEGREE: usize> {
    path: &'a Path,
    builder: TrajectoryBuilder,
    knot_times: Vec<f64>,
}

impl<'a, const DEGREE: usize> Timing<'a, DEGREE> {
    /// An empty timing of `path`, with room for about so many `pieces`.
    pub fn new(path: &'a Path, pieces: usize) -> Self {
        const { assert!(DEGREE >= 1 && DEGREE <= HIGHEST_DEGREE) };
        let builder = TrajectoryBuilder::new(path.joints(), 3 * DEGREE, pieces);
        Self { path, builder, knot_times: Vec::with_capacity(path.knots().len()) }
    }

    /// Appends `duration` seconds in which the offset into `segment` is `offset` + Σ `law[k]`·tᵏ⁺¹.
    /// Pieces must come in order, and each must stay within its segment.
    ///
    /// # Panics
    /// If there is no such segment.
    #[inline]
    pub fn push(&mut self, segment: usize, offset: f64, law: [f64; DEGREE], duration: f64) {
        while self.knot_times.len() <= segment {
            self.knot_times.push(self.builder.time());
        }
        // The law, its square and its cube, by power of t.
        let mut powers = [[0.0; 3 * HIGHEST_DEGREE + 1]; 3];
        powers[0][1..=DEGREE].copy_from_slice(&law);
        for exponent in 1..3 {
            for i in exponent..=exponent * DEGREE {
                for k in 0..DEGREE {
                    powers[exponent][i + k + 1] += powers[exponent - 1][i] * law[k];
                }
            }
        }
        let cubics = self.path.segment(segment).cubics;
        self.builder.push(duration, |joint, coefficients| {
            let [c0, c1, c2, c3] = cubics[joint];
            let lifted = c3 * offset;
            let (slope, half_curvature) = ((3.0 * lifted + 2.0 * c2) * offset + c1, 3.0 * lifted + c2);
            let coefficients = &mut coefficients[..=3 * DEGREE];
            coefficients[0] = ((lifted + c2) * offset + c1) * offset + c0;
            for k in 1..=3 * DEGREE {
                coefficients[k] = slope * powers[0][k] + half_curvature * powers[1][k] + c3 * powers[2][k];
            }
        });
    }

    /// The trajectory, with the time at which it reaches each waypoint. With no pieces, it stays at
    /// the path's start.
    pub fn finish(mut self) -> Result<Trajectory, Error> {
        let started = !self.knot_times.is_empty();
        self.knot_times.resize(self.path.knots().len(), self.builder.time());
        let trajectory = if started { self.builder.finish() } else { Trajectory::stationary(&self.path.at(0.0)) };
        trajectory?.with_waypoint_times(self.path.waypoint_knots().iter().map(|&knot| self.knot_times[knot]).collect())
    }
}
