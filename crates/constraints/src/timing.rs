//! From a time law s(t) to a trajectory, with no refitting.

use kinetempo_numeric::polynomial;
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
    waypoint_times: Vec<f64>,
    started: bool,
}

impl<'a, const DEGREE: usize> Timing<'a, DEGREE> {
    /// An empty timing of `path`, with room for about so many `pieces`.
    pub fn new(path: &'a Path, pieces: usize) -> Self {
        const { assert!(DEGREE >= 1 && DEGREE <= HIGHEST_DEGREE) };
        let builder = TrajectoryBuilder::new(path.joints(), 3 * DEGREE, pieces);
        Self { path, builder, waypoint_times: Vec::with_capacity(path.waypoints().len()), started: false }
    }

    /// Appends `duration` seconds in which the offset into `segment` is `offset` + Σ `law[k]`·tᵏ⁺¹.
    /// Pieces must come in order, and each must stay within its segment.
    ///
    /// # Panics
    /// If there is no such segment.
    #[inline]
    pub fn push(&mut self, segment: usize, offset: f64, law: [f64; DEGREE], duration: f64) {
        self.started = true;
        while let Some(&(knot, at)) =
            self.path.waypoint_locations().get(self.waypoint_times.len()).filter(|at| at.0 <= segment)
        {
            let Some(elapsed) = (if knot < segment { Some(0.0) } else { time_to(at - offset, &law, duration) }) else {
                break;
            };
            self.waypoint_times.push(self.builder.time() + elapsed);
        }
        // The law, its square and its cube, by power of t. Loops over ranges that include their end would not be unrolled.
        let mut powers = [[0.0; 3 * HIGHEST_DEGREE + 1]; 3];
        powers[0][1..=DEGREE].copy_from_slice(&law);
        for exponent in 1..3 {
            for i in exponent..exponent * DEGREE + 1 {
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
            for k in 1..3 * DEGREE + 1 {
                coefficients[k] = slope * powers[0][k] + half_curvature * powers[1][k] + c3 * powers[2][k];
            }
        });
    }

    /// Like [`Self::push`], for a piece that may run on into later segments, up to `last_segment`.
    /// Returns the segment and the offset at which it ends.
    ///
    /// # Panics
    /// If there is no such segment.
    pub fn push_across(
        &mut self,
        (mut segment, mut offset): (usize, f64),
        last_segment: usize,
        mut law: [f64; DEGREE],
        mut duration: f64,
    ) -> (usize, f64) {
        while segment < last_segment {
            let Some(elapsed) = time_to(self.path.segment(segment).length - offset, &law, duration) else { break };
            self.push(segment, offset, law, elapsed);
            let mut shifted = with_constant(0.0, &law);
            polynomial::substitute(&mut shifted[..=DEGREE], elapsed, 1.0);
            law.copy_from_slice(&shifted[1..=DEGREE]);
            // An offset past the segment's end is rounding, and must not be lost piece after piece.
            (segment, offset, duration) =
                (segment + 1, (offset - self.path.segment(segment).length).max(0.0), duration - elapsed);
        }
        self.push(segment, offset, law, duration);
        (segment, polynomial::evaluate(&with_constant(offset, &law)[..=DEGREE], 0, duration))
    }

    /// The trajectory, with the time at which it reaches each waypoint. With no pieces, it stays at
    /// the path's start.
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have.
    pub fn finish(mut self) -> Result<Trajectory, Error> {
        let end = self.builder.time();
        self.waypoint_times.resize(self.path.waypoints().len(), end);
        // Times within a piece and the rounded breaks may be out of order by their last bit.
        let mut latest = 0.0_f64;
        for time in &mut self.waypoint_times {
            latest = latest.max(time.min(end));
            *time = latest;
        }
        let trajectory = if self.started { self.builder.finish() } else { Trajectory::stationary(&self.path.at(0.0)) };
        trajectory?.with_waypoint_times(self.waypoint_times)
    }
}

/// The quartic law that covers `length` with the given ṡ and s̈ at its `start` and its `end`, and
/// its duration, which is not a positive number if there is none. This is Valášek's (38).
pub fn quartic_law(length: f64, start: [f64; 2], end: [f64; 2]) -> ([f64; 4], f64) {
    let ([f1, q1], [f2, q2]) = (start, end);
    // The first root of length = (f₁ + f₂)·T/2 + (q₁ − q₂)·T²/12.
    let mean = 0.5 * (f1 + f2);
    let t = 2.0 * length / (mean + (mean * mean + (q1 - q2) * length / 3.0).sqrt());
    let surplus = (f2 - f1) / t - q1;
    ([f1, 0.5 * q1, (surplus - (q2 - q1) / 3.0) / t, (0.25 * (q2 - q1) - 0.5 * surplus) / (t * t)], t)
}

fn with_constant(constant: f64, law: &[f64]) -> [f64; HIGHEST_DEGREE + 1] {
    let mut coefficients = [constant; HIGHEST_DEGREE + 1];
    coefficients[1..=law.len()].copy_from_slice(law);
    coefficients
}

/// When `law` has gone `distance`, if it has before `duration`.
#[inline]
fn time_to(distance: f64, law: &[f64], duration: f64) -> Option<f64> {
    if distance <= 0.0 {
        return Some(0.0);
    }
    let short = &with_constant(-distance, law)[..=law.len()];
    (polynomial::evaluate(short, 0, duration) > 0.0)
        .then(|| polynomial::roots(short, 0, 0.0, duration).next().unwrap_or(duration))
}
