//! Interpolating cubic splines.

use kinetempo_numeric::tridiagonal;

use crate::waypoints::Rows;
use crate::{Error, Path};

/// The range of a step between given knots. Within it no coefficient overflows.
pub(crate) const KNOT_STEPS: std::ops::RangeInclusive<f64> = 1e-15..=1e15;

impl Path {
    /// The natural cubic spline through `waypoints`, over their cumulative Euclidean distance.
    ///
    /// Consecutive waypoints within [`MERGE_DISTANCE`](crate::MERGE_DISTANCE) count as one.
    ///
    /// # Errors
    /// If there is no waypoint, the rows differ in length, or a value is not a number within ±10⁹.
    pub fn spline(waypoints: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let waypoints = Rows::waypoints(waypoints)?;
        let (points, waypoint_knots) = waypoints.distinct();
        let lengths = points.chords();
        let cubics = interpolate(&points, &lengths, None)?;
        Ok(Self::through_knots(waypoints, waypoint_knots, lengths, cubics))
    }

    /// The cubic spline that reaches each waypoint at its knot, with no curvature at the ends.
    ///
    /// Here and in the two constructors below, the knots are shifted to start at 0.
    ///
    /// # Errors
    /// If the points are malformed, a list has the wrong length, or the knots do not increase.
    pub fn natural_spline(knots: &[f64], waypoints: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Self::over_knots(knots, waypoints, |points, lengths| interpolate(points, lengths, None))
    }

    /// The cubic spline that reaches each waypoint at its knot, with the given dq/ds at the ends.
    ///
    /// # Errors
    /// If the points are malformed, a list has the wrong length, or the knots do not increase.
    pub fn clamped_spline(
        knots: &[f64],
        waypoints: &[impl AsRef<[f64]>],
        start_slope: &[f64],
        end_slope: &[f64],
    ) -> Result<Self, Error> {
        Self::over_knots(knots, waypoints, |points, lengths| {
            interpolate(points, lengths, Some(&Rows::new("slope", points.joints, &[start_slope, end_slope])?))
        })
    }

    /// The Hermite spline that reaches each waypoint at its knot, with the given dq/ds there.
    ///
    /// # Errors
    /// If the points are malformed, a list has the wrong length, or the knots do not increase.
    pub fn hermite_spline(
        knots: &[f64],
        waypoints: &[impl AsRef<[f64]>],
        slopes: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        Self::over_knots(knots, waypoints, |points, lengths| {
            require_count("slopes", slopes.len(), points.len())?;
            let slopes = Rows::new("slope", points.joints, slopes)?;
            let mut cubics = Vec::with_capacity(lengths.len() * points.joints);
            for (i, &h) in lengths.iter().enumerate() {
                cubics.extend((0..points.joints).map(|j| {
                    hermite([points.row(i)[j], points.row(i + 1)[j]], [slopes.row(i)[j], slopes.row(i + 1)[j]], h)
                }));
            }
            Ok(cubics)
        })
    }

    fn over_knots(
        knots: &[f64],
        waypoints: &[impl AsRef<[f64]>],
        fit: impl FnOnce(&Rows, &[f64]) -> Result<Vec<[f64; 4]>, Error>,
    ) -> Result<Self, Error> {
        let points = Rows::waypoints(waypoints)?;
        require_count("knots", knots.len(), points.len())?;
        let lengths: Vec<f64> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if let Some(step) = lengths.iter().position(|length| !KNOT_STEPS.contains(length)) {
            return Err(Error::BadKnot(step + 1));
        }
        let cubics = fit(&points, &lengths)?;
        Ok(Self::through_knots(points, 0..knots.len(), lengths, cubics))
    }
}

/// The cubic with these values and slopes at the ends of a segment of this `length`.
#[inline]
pub(crate) fn hermite(values: [f64; 2], [from, to]: [f64; 2], length: f64) -> [f64; 4] {
    let mean = (values[1] - values[0]) / length;
    [values[0], from, (3.0 * mean - 2.0 * from - to) / length, (from + to - 2.0 * mean) / (length * length)]
}

pub(crate) fn require_count(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::WrongCount { what, expected, found }) }
}

/// The twice differentiable interpolant: natural, or clamped to the two `end_slopes`.
///
/// The unknowns are the second derivatives m at the knots. With dᵢ the mean slope of segment i,
/// continuity of the slope gives hᵢ₋₁mᵢ₋₁ + 2(hᵢ₋₁ + hᵢ)mᵢ + hᵢmᵢ₊₁ = 6(dᵢ − dᵢ₋₁). A clamped end is
/// the same equation with a segment of no length and the given slope beyond it.
pub(crate) fn interpolate(points: &Rows, lengths: &[f64], end_slopes: Option<&Rows>) -> Result<Vec<[f64; 4]>, Error> {
    let (joints, last) = (points.joints, lengths.len());
    if last == 0 {
        return Ok(Vec::new());
    }
    let mean_slope = |i: usize, j: usize| (points.row(i + 1)[j] - points.row(i)[j]) / lengths[i];

    let mut matrix = vec![[0.0, 1.0, 0.0]; last + 1];
    let mut second = vec![0.0; (last + 1) * joints];
    for i in if end_slopes.is_some() { 0..last + 1 } else { 1..last } {
        let (before, after) = (if i > 0 { lengths[i - 1] } else { 0.0 }, if i < last { lengths[i] } else { 0.0 });
        matrix[i] = [before, 2.0 * (before + after), after];
        for j in 0..joints {
            let into = end_slopes.filter(|_| i == 0).map_or_else(|| mean_slope(i - 1, j), |ends| ends.row(0)[j]);
            let out = end_slopes.filter(|_| i == last).map_or_else(|| mean_slope(i, j), |ends| ends.row(1)[j]);
            second[i * joints + j] = 6.0 * (out - into);
        }
    }
    tridiagonal::solve(&mut matrix, &mut second).ok_or(Error::BadKnot(0))?;

    let mut cubics = Vec::with_capacity(last * joints);
    for (i, &h) in lengths.iter().enumerate() {
        cubics.extend((0..joints).map(|j| {
            let (from, to) = (second[i * joints + j], second[(i + 1) * joints + j]);
            [points.row(i)[j], mean_slope(i, j) - h * (2.0 * from + to) / 6.0, 0.5 * from, (to - from) / (6.0 * h)]
        }));
    }
    Ok(cubics)
}
