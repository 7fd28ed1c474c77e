//! Polylines with rounded corners.
//!
//! A blend leaves one leg at a distance d before the corner and joins the next at d after it. Over
//! its parameter range of 2d, the tangent goes from the first direction e₁ to the second e₂:
//!
//! - at a constant rate, which is a parabola and misses the corner by d·‖e₂ − e₁‖/4, or
//! - at a rate that rises from zero and falls back, which keeps the curvature continuous and misses
//!   it by d·‖e₂ − e₁‖/6.
//!
//! Each point of a blend is at most that far from the point of the legs with the same parameter, so
//! the parameter is still the distance along the legs.

use crate::path::Curve;
use crate::simplify::{self, Leg};
use crate::waypoints::{Rows, distance};
use crate::{Error, Path, Room, Shape};

/// The share of the deviation that may go to straightening nearly collinear runs. Without it, a
/// short leg beside a corner would keep that corner's blend short.
const STRAIGHTENING: f64 = 0.1;

/// Directions that are opposite to within this are a reversal, which is a stop on the waypoint.
const REVERSAL: f64 = 1e-6;

/// A blend shorter than this share of the longer leg would be passed at a crawl, so the corner is a
/// stop instead.
const SHORTEST_BLEND: f64 = 1e-9;

/// What two blends leave of a leg is nothing, if it is below the first share of the leg, and else is
/// opened to the second where that can be done.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
const SHORTEST_STRAIGHT: f64 = 1e-3;

/// The share of the deviation that is left for rounding.
const MARGIN: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
enum Blend {
    Parabolic,
    Smooth,
    /// No blend, so all of the deviation goes to straightening.
    Stop,
}

impl Path {
    /// Straight segments through `waypoints`, with each corner rounded as far as `max_deviation`
    /// allows. With 0, each corner is a stop.
    ///
    /// Repeats and collinear points are no corners, and a reversal is always a stop.
    ///
    /// # Errors
    /// As [`Self::spline`], and if the deviation is negative or not finite.
    ///
    /// ```
    /// use kinetempo_paths::Path;
    ///
    /// let path = Path::polyline(&[[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [1.0, 1.0]], 0.1)?;
    /// assert!(path.corners().is_empty());
    /// assert_eq!(path.with_sharp_corners().corners(), [1]);
    /// # Ok::<(), kinetempo_paths::Error>(())
    /// ```
    pub fn polyline(waypoints: &[impl AsRef<[f64]>], max_deviation: f64) -> Result<Self, Error> {
        if !(max_deviation >= 0.0 && max_deviation.is_finite()) {
            return Err(Error::Negative("deviation"));
        }
        Ok(build(Rows::waypoints(waypoints)?, max_deviation, Blend::Parabolic))
    }

    /// The straight segments through this path's waypoints, with a stop at each corner.
    #[must_use]
    pub fn with_sharp_corners(&self) -> Self {
        build(self.waypoint_rows().clone(), 0.0, Blend::Parabolic)
    }

    /// Internal: for a polyline, as few straight segments as its deviation allows, with a stop at each corner.
    #[doc(hidden)]
    pub fn straightened(&self) -> Option<Self> {
        let Shape::Polyline { max_deviation } = self.shape() else { return None };
        Some(build(self.waypoint_rows().clone(), max_deviation, Blend::Stop))
    }

    /// For a polyline, the same with blends of continuous curvature, which a motion with continuous
    /// acceleration can pass without stopping. Any other path is returned as it is.
    #[must_use]
    pub fn with_smooth_blends(&self) -> Self {
        match self.shape() {
            Shape::Polyline { max_deviation } => build(self.waypoint_rows().clone(), max_deviation, Blend::Smooth),
            _ => self.clone(),
        }
    }

    /// For a polyline with a deviation, the calmest curve that it allows, as far as that lies within `ranges`: a lower
    /// and an upper end for each joint, or an empty list.
    ///
    /// The curve has continuous curvature and few pieces. It passes over noise and pauses, and keeps real corners,
    /// reversals and loops. It is `None` for any other path, and for a deviation under about 10⁻⁸ of the coordinates.
    ///
    /// ```
    /// use kinetempo_paths::Path;
    ///
    /// let circle = (0..=1000).map(|step| f64::from(step) / 200.0).map(|angle| [angle.cos(), angle.sin()]);
    /// let rounded: Vec<_> = circle.map(|point| point.map(|value| (value * 1e3).round() / 1e3)).collect();
    /// let fitted = Path::polyline(&rounded, 0.003)?.with_fitted_curve(&[]).unwrap();
    /// assert!(fitted.segments().len() < 40);
    /// # Ok::<(), kinetempo_paths::Error>(())
    /// ```
    pub fn with_fitted_curve(&self, ranges: &[(f64, f64)]) -> Option<Self> {
        Room::new(self, 1.0, ranges, [false; 2])?.fit(&|_| true)
    }
}

fn build(waypoints: Rows, max_deviation: f64, blend: Blend) -> Path {
    let (points, point_of) = waypoints.distinct();
    let [straightening, blending] =
        if blend == Blend::Stop { [1.0 - MARGIN, 0.0] } else { [STRAIGHTENING, 1.0 - MARGIN] };
    let legs = simplify::legs(&points, straightening * max_deviation);
    let reaches = blend_reaches(&legs, blending * max_deviation, blend);

    let mut curve = Curve::default();
    let mut locations = Vec::with_capacity(points.len());
    for (index, leg) in legs.iter().enumerate() {
        let (corner, [after, before]) = (points.row(leg.first), [reaches[index], reaches[index + 1]]);
        if index > 0 && after == 0.0 {
            curve.corners.push(curve.lengths.len());
        }
        // The leg's segments: the end of one blend, a straight, and the start of the next blend.
        let mut starts = Vec::with_capacity(3);
        if after > 0.0 {
            starts.push((curve.lengths.len(), 0.0));
            curve.push_half_blend(corner, [&legs[index - 1], leg], after, blend, true);
        }
        let straight = leg.length - after - before;
        if straight > ROUNDING * leg.length {
            starts.push((curve.lengths.len(), after));
            curve.lengths.push(straight);
            curve.cubics.extend(corner.iter().zip(&leg.direction).map(|(q, e)| [q + e * after, *e, 0.0, 0.0]));
        }
        if before > 0.0 {
            starts.push((curve.lengths.len(), leg.length - before));
            curve.push_half_blend(points.row(leg.last), [leg, &legs[index + 1]], before, blend, false);
        }
        let mut furthest = 0.0_f64;
        for point in leg.first..leg.last {
            furthest = furthest.max(leg.along(&points, points.row(point)));
            let &(segment, start) = starts.iter().rfind(|start| start.1 <= furthest).unwrap_or(&starts[0]);
            locations.push((segment, (furthest - start).clamp(0.0, curve.lengths[segment])));
        }
    }
    locations.push((curve.lengths.len(), 0.0));
    let locations = point_of.into_iter().map(|point| locations[point]).collect();
    Path::assemble(Shape::polyline(max_deviation), waypoints, locations, curve)
}

/// For the start of each leg and the end of the last, how far the blend there reaches along its legs.
fn blend_reaches(legs: &[Leg], deviation: f64, blend: Blend) -> Vec<f64> {
    let per_miss = if blend == Blend::Smooth { 6.0 } else { 4.0 };
    let mut wanted = vec![0.0; legs.len() + 1];
    for (index, pair) in legs.windows(2).enumerate() {
        let turn = distance(&pair[0].direction, &pair[1].direction);
        let onward: f64 = pair[0].direction.iter().zip(&pair[1].direction).map(|(a, b)| (a + b) * (a + b)).sum();
        let room = deviation - pair[0].error.max(pair[1].error);
        let reach = (per_miss * room / turn).min(pair[0].length).min(pair[1].length);
        if room > 0.0 && onward.sqrt() > REVERSAL && reach > SHORTEST_BLEND * pair[0].length.max(pair[1].length) {
            wanted[index + 1] = reach;
        }
    }
    // Two blends share a leg: each may have half, and what the other does not want.
    let mut reaches = wanted.clone();
    for (index, leg) in legs.iter().enumerate() {
        for (own, other) in [(index, index + 1), (index + 1, index)] {
            reaches[own] = reaches[own].min((leg.length - wanted[other]).max(0.5 * leg.length));
        }
    }
    // Opening a sliver to a usable length may open one on the blend's other leg, where a share that
    // was exact no longer is. Shortening the later blend pushes that forward, to legs yet to come.
    for (index, leg) in legs.iter().enumerate() {
        let (straight, least) = (leg.length - reaches[index] - reaches[index + 1], SHORTEST_STRAIGHT * leg.length);
        if straight > ROUNDING * leg.length && straight < least {
            let shorter = reaches[index + 1] - (least - straight);
            reaches[index + 1] = if shorter > 0.5 * reaches[index + 1] { shorter } else { reaches[index + 1] };
        }
    }
    reaches
}

impl Curve {
    /// Appends the first or the `second` half of the blend that reaches so far along `legs`.
    fn push_half_blend(&mut self, corner: &[f64], legs: [&Leg; 2], reach: f64, blend: Blend, second: bool) {
        self.lengths.push(reach);
        self.cubics.extend(corner.iter().zip(&legs[0].direction).zip(&legs[1].direction).map(|((&q, &from), &to)| {
            let (turn, mean) = (to - from, 0.5 * (from + to));
            match (blend, second) {
                (Blend::Parabolic | Blend::Stop, false) => [q - from * reach, from, turn / (4.0 * reach), 0.0],
                (Blend::Parabolic | Blend::Stop, true) => [q + turn * reach / 4.0, mean, turn / (4.0 * reach), 0.0],
                (Blend::Smooth, false) => [q - from * reach, from, 0.0, turn / (6.0 * reach * reach)],
                (Blend::Smooth, true) => {
                    [q + turn * reach / 6.0, mean, turn / (2.0 * reach), -turn / (6.0 * reach * reach)]
                }
            }
        }));
    }
}
