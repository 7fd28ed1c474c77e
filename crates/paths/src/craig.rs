//! The via-point spline of Craig, as Guarino Lo Bianco and Piazzi solve it in (2) to (9).
//!
//! Each segment is the cubic with given positions qᵢ and velocities vᵢ at its ends. Continuous
//! acceleration at knot i, between intervals of lengths h and k, reads
//!
//! k·vᵢ₋₁ + 2(h + k)·vᵢ + h·vᵢ₊₁ = 3(k/h)(qᵢ − qᵢ₋₁) + 3(h/k)(qᵢ₊₁ − qᵢ).
//!
//! The second and the last but one knot are free, to meet the accelerations at the ends: by (4) and
//! (5) each is a known position plus a multiple of its own velocity. That keeps the system (6)
//! tridiagonal. Eliminating its first and last unknown, (7) and (8), leaves the diagonally dominant
//! system (9), so no pivoting is needed.

use kinetempo_numeric::tridiagonal;

use crate::spline::{KNOT_STEPS, hermite, require_count};
use crate::waypoints::Rows;
use crate::{Error, Path};

/// The joints' velocities and accelerations at one end of a motion. An empty list means zeros, so
/// the default is rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EndState {
    /// Each joint's velocity.
    pub velocity: Vec<f64>,
    /// Each joint's acceleration.
    pub acceleration: Vec<f64>,
}

impl EndState {
    /// Whether nothing moves.
    pub fn is_rest(&self) -> bool {
        self.velocity.iter().chain(&self.acceleration).all(|&value| value == 0.0)
    }
}

/// The family of cubic splines in time through given via points, with given end states. One is
/// picked by the times between its knots.
///
/// ```
/// use kinetempo_paths::CraigSpline;
///
/// let family = CraigSpline::new(&[[0.0], [1.0]])?;
/// assert_eq!(family.intervals(), 3);
/// assert!((family.path(&[1.0, 2.0, 1.0])?.at(2.0)[0] - 0.5).abs() < 1e-15);
/// # Ok::<(), kinetempo_paths::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CraigSpline {
    waypoints: Rows,
    points: Rows,
    point_of: Vec<usize>,
    /// The velocity and acceleration at the start, then at the end.
    ends: Rows,
}

impl CraigSpline {
    /// The splines through `waypoints` from rest to rest. Consecutive repeats count as one.
    ///
    /// # Errors
    /// If there is no waypoint, the rows differ in length, or a value is not a number within ±10⁹.
    pub fn new(waypoints: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let waypoints = Rows::waypoints(waypoints)?;
        let (points, point_of) = waypoints.distinct();
        Ok(Self {
            ends: Rows { joints: points.joints, values: vec![0.0; 4 * points.joints] },
            waypoints,
            points,
            point_of,
        })
    }

    /// Sets the states at the two ends.
    ///
    /// # Errors
    /// If a list is neither empty nor has a finite value for each joint.
    pub fn with_ends(self, start: &EndState, end: &EndState) -> Result<Self, Error> {
        let zeros = vec![0.0; self.points.joints];
        let rows = [&start.velocity, &start.acceleration, &end.velocity, &end.acceleration]
            .map(|row| if row.is_empty() { &zeros } else { row });
        Ok(Self { ends: Rows::new("end state", self.points.joints, &rows)?, ..self })
    }

    /// The distinct via points.
    pub fn points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.points.iter()
    }

    /// The number of intervals: one more than there are via points, or none for a single point.
    pub fn intervals(&self) -> usize {
        if self.points.len() > 1 { self.points.len() + 1 } else { 0 }
    }

    /// The spline with these `intervals`, as a path whose parameter is time.
    ///
    /// # Errors
    /// If the intervals are too few or too many, or one is not clearly above zero.
    pub fn path(&self, intervals: &[f64]) -> Result<Path, Error> {
        let mut cubics = Vec::new();
        self.fit(intervals, &mut cubics)?;
        let knot =
            |&point: &usize| if point == 0 { 0 } else { point + 1 + usize::from(point + 1 == self.points.len()) };
        Ok(Path::through_knots(self.waypoints.clone(), self.point_of.iter().map(knot), intervals.to_vec(), cubics))
    }

    /// Overwrites `cubics` with the spline's, by interval and then joint, in linear time.
    ///
    /// # Errors
    /// If the intervals are too few or too many, or one is not clearly above zero.
    pub fn fit(&self, intervals: &[f64], cubics: &mut Vec<[f64; 4]>) -> Result<(), Error> {
        let (joints, n, h) = (self.points.joints, self.intervals(), intervals);
        require_count("intervals", h.len(), n)?;
        if let Some(interval) = h.iter().position(|length| !KNOT_STEPS.contains(length)) {
            return Err(Error::BadKnot(interval + 1));
        }
        cubics.clear();
        if n == 0 {
            return Ok(());
        }
        let [v0, a0, vn, an] = [0, 1, 2, 3].map(|row| self.ends.row(row));
        let (first, last) = (self.points.row(0), self.points.row(n - 2));
        // A knot's position is known(i, joint) + lever(i)·velocity.
        let lever = |i: usize| {
            if i == 1 {
                h[0] / 3.0
            } else if i == n - 1 {
                -h[n - 1] / 3.0
            } else {
                0.0
            }
        };
        let known = |i: usize, j: usize| match i {
            0 => first[j],
            1 => first[j] + h[0] * (4.0 * v0[j] + h[0] * a0[j]) / 6.0,
            _ if i == n - 1 => last[j] - h[n - 1] * (4.0 * vn[j] - h[n - 1] * an[j]) / 6.0,
            _ if i == n => last[j],
            _ => self.points.row(i - 1)[j],
        };

        let (mut matrix, mut velocities) = (vec![[0.0, 1.0, 0.0]; n + 1], vec![0.0; (n + 1) * joints]);
        velocities[..joints].copy_from_slice(v0);
        velocities[n * joints..].copy_from_slice(vn);
        for i in 1..n {
            let (before, after) = (h[i - 1], h[i]);
            let (into, out) = (3.0 * after / before, 3.0 * before / after);
            matrix[i] = [
                after + into * lever(i - 1),
                2.0 * (before + after) + (out - into) * lever(i),
                before - out * lever(i + 1),
            ];
            for j in 0..joints {
                velocities[i * joints + j] =
                    into * (known(i, j) - known(i - 1, j)) + out * (known(i + 1, j) - known(i, j));
            }
        }
        tridiagonal::solve(&mut matrix, &mut velocities).ok_or(Error::BadKnot(0))?;

        for i in 0..n {
            cubics.extend((0..joints).map(|j| {
                let slopes = [velocities[i * joints + j], velocities[(i + 1) * joints + j]];
                let (from, to) = (lever(i) * slopes[0], lever(i + 1) * slopes[1]);
                // The two outer cubics come from the end states. Positions could give a short one
                // only as a difference that is mostly rounding.
                match i {
                    0 => [first[j], v0[j], 0.5 * a0[j], ((slopes[1] - v0[j]) / h[0] - a0[j]) / (3.0 * h[0])],
                    _ if i == n - 1 => {
                        let mean = (vn[j] - slopes[0]) / h[i];
                        [known(i, j) + from, slopes[0], mean - 0.5 * an[j], (an[j] - mean) / (3.0 * h[i])]
                    }
                    _ => {
                        let [_, c1, c2, c3] = hermite([from, known(i + 1, j) - known(i, j) + to], slopes, h[i]);
                        [known(i, j) + from, c1, c2, c3]
                    }
                }
            }));
        }
        Ok(())
    }
}
