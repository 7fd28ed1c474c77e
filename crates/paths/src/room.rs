//! The room that a deviation leaves around a polyline, and the calmest curve in it.

use std::borrow::Cow;

use crate::fit::{self, Fit, Pace, Tube, Wanted};
use crate::path::Curve;
use crate::waypoints::{Rows, distance};
use crate::{Path, Shape};

/// For narrowing, each leg is cut into stretches about as long as the deviation, but into no more than so many.
const MOST_STRETCHES: f64 = 32.0;

/// Beside a narrow stretch, the room widens by at most this much for each unit of length. A sudden step would make the curve's
/// parameter uneven, and a calm curve has no use for it.
const WIDENING: f64 = 0.5;

/// Internal: a tube around a polyline, which can be narrowed in places.
pub struct Room<'a> {
    path: &'a Path,
    radius: f64,
    /// A lower and an upper end for each joint, or none.
    ranges: &'a [(f64, f64)],
    slopes: [Option<Vec<f64>>; 2],
    /// The waypoints. Once it is narrowed, there are more points on the lines between them.
    points: Cow<'a, Rows>,
    /// Each waypoint's index among the points.
    waypoints: Vec<usize>,
    /// For each stretch between two points, the share of the radius that is left; or none.
    widths: Vec<[f64; 2]>,
    /// Where the last curve is near each point.
    parameters: Vec<f64>,
}

impl<'a> Room<'a> {
    /// This `share` of the deviation of `path`, within `ranges`. A curve keeps the path's direction at the ends that are
    /// `moving`. `None` unless the path is a polyline.
    pub fn new(path: &'a Path, share: f64, ranges: &'a [(f64, f64)], moving: [bool; 2]) -> Option<Self> {
        let Shape::Polyline { max_deviation } = path.shape() else { return None };
        let slopes = [0, 1].map(|end| {
            let (segment, offset) = path.locate(end as f64 * path.length()).filter(|_| moving[end])?;
            Some(path.segment(segment).derivative(1, offset).collect())
        });
        let (points, radius) = (Cow::Borrowed(path.waypoint_rows()), share * max_deviation);
        let (waypoints, (widths, parameters)) = ((0..points.len()).collect(), Default::default());
        Some(Self { path, radius, ranges, slopes, points, waypoints, widths, parameters })
    }

    /// The calmest curve in it. `None` if it is too thin for the numbers, or `pace` says to stop.
    pub fn fit(&mut self, pace: Pace<'_>) -> Option<Path> {
        let tubes = &[Tube { coordinates: 0..self.path.joints(), radius: self.radius, lever: 1.0 }];
        let (widths, slopes) = (&self.gentle_widths(), self.slopes.clone());
        let Fit { knots, cubics, parameters } =
            fit::calmest(&Wanted { points: &self.points, tubes, widths, ranges: self.ranges, slopes }, pace)?;
        let locate = |&point: &usize| {
            let knot = knots.partition_point(|&knot| knot <= parameters[point]) - 1;
            (knot, parameters[point] - knots[knot])
        };
        let locations = self.waypoints.iter().map(locate).collect();
        let lengths = knots.windows(2).map(|ends| ends[1] - ends[0]).collect();
        self.parameters = parameters;
        let curve = Curve { lengths, cubics, corners: Vec::new() };
        Some(Path::assemble(self.path.shape(), self.path.waypoint_rows().clone(), locations, curve))
    }

    /// Narrows the stretch at this `parameter` of the last `curve` to a `share` of how far that is from the polyline there.
    /// Returns the parameter at which the stretch ends; `None` if there is none.
    pub fn narrow(&mut self, curve: &Path, parameter: f64, share: f64) -> Option<f64> {
        if self.widths.is_empty() {
            self.cut_into_stretches();
        }
        let last = self.widths.len().checked_sub(1)?;
        let stretch = self.parameters[1..=last].partition_point(|&start| start <= parameter);
        let (from, to) = (self.parameters[stretch], self.parameters[stretch + 1]);
        let fraction = if to > from { ((parameter - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 };
        let on_line: Vec<f64> = between(self.points.row(stretch), self.points.row(stretch + 1), fraction).collect();
        let used = distance(&curve.at(parameter), &on_line) / self.radius;
        // A curve that crosses the polyline just there says nothing of the rest of the stretch.
        let width = &mut self.widths[stretch][0];
        *width = share * used.clamp(0.5 * *width, *width);
        Some(to.max(parameter.next_up()))
    }

    fn cut_into_stretches(&mut self) {
        let given = self.path.waypoint_rows();
        let mut points = Rows { joints: given.joints, values: given.row(0).to_vec() };
        let mut parameters = vec![self.parameters[0]];
        for end in 1..given.len() {
            let (from, to) = (given.row(end - 1), given.row(end));
            let count = (distance(from, to) / self.radius).ceil().clamp(1.0, MOST_STRETCHES);
            for fraction in (1..=count as usize).map(|stretch| stretch as f64 / count) {
                points.values.extend(between(from, to, fraction));
                parameters.extend(between(&self.parameters[end - 1..end], &self.parameters[end..], fraction));
            }
            self.waypoints[end] = points.len() - 1;
        }
        (self.widths, self.points, self.parameters) =
            (vec![[1.0; 2]; points.len() - 1], Cow::Owned(points), parameters);
    }

    fn gentle_widths(&self) -> Vec<[f64; 2]> {
        let (mut widths, count) = (self.widths.clone(), self.widths.len());
        let pairs = (1..count).map(|own| (own, own - 1)).chain((1..count).rev().map(|other| (other - 1, other)));
        for (own, other) in pairs {
            let gain = WIDENING * distance(self.points.row(own), self.points.row(own + 1)) / self.radius;
            widths[own][0] = widths[own][0].min(widths[other][0] + gain);
        }
        widths
    }
}

/// The point at this `fraction` of the way. It is exact at both ends.
fn between(from: &[f64], to: &[f64], fraction: f64) -> impl Iterator<Item = f64> {
    from.iter().zip(to).map(move |(from, &to)| if fraction == 1.0 { to } else { from + fraction * (to - from) })
}
