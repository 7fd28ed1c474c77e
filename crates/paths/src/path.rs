use std::ops::Range;
use std::sync::Arc;

use kinetempo_numeric::polynomial;

use crate::waypoints::Rows;
use crate::{Error, Place};

/// What a path promises about the motion between its waypoints.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// The motion follows this very curve.
    Spline,
    /// The motion stays within `max_deviation` of the straight segments between the waypoints, and
    /// passes within it of each.
    #[non_exhaustive]
    Polyline {
        /// A Euclidean distance in joint space. With 0, each corner is a stop.
        max_deviation: f64,
    },
    /// The motion passes through every waypoint in order, on a curve of the planner's choice.
    Free,
}

impl Shape {
    /// The polyline shape with this `max_deviation`.
    pub fn polyline(max_deviation: f64) -> Self {
        Self::Polyline { max_deviation }
    }
}

/// A curve q(s) in joint space, made of cubic [`Segment`]s, and the waypoints that it stands for.
///
/// The parameter s runs from 0 to [`length`](Self::length). A path through a single point has no
/// segment.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    shape: Shape,
    /// Shared, so that a problem can own a long path at no cost.
    data: Arc<Data>,
}

#[derive(Debug, PartialEq)]
struct Data {
    waypoints: Rows,
    waypoint_locations: Vec<(usize, f64)>,
    /// The knots, in order, at which the direction jumps.
    corners: Vec<usize>,
    /// Kept beside `knots`, whose differences lose digits on a long path.
    lengths: Vec<f64>,
    knots: Vec<f64>,
    cubics: Vec<[f64; 4]>,
}

/// A path's segments while they are being put together.
#[derive(Default)]
pub(crate) struct Curve {
    pub(crate) lengths: Vec<f64>,
    pub(crate) cubics: Vec<[f64; 4]>,
    pub(crate) corners: Vec<usize>,
}

/// One cubic piece of a [`Path`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment<'a> {
    /// The path parameter at its start.
    pub start: f64,
    /// How far the parameter runs in it.
    pub length: f64,
    /// For each joint, the coefficients of the offset from `start`, lowest power first.
    pub cubics: &'a [[f64; 4]],
}

impl Segment<'_> {
    /// Whether the joints move in fixed proportion to the parameter.
    pub fn is_straight(&self) -> bool {
        self.cubics.iter().all(|cubic| cubic[2] == 0.0 && cubic[3] == 0.0)
    }

    /// Each joint's derivative of this `order` at `offset`. Order 0 is the position.
    pub fn derivative(&self, order: usize, offset: f64) -> impl Iterator<Item = f64> {
        self.cubics.iter().map(move |cubic| polynomial::evaluate(cubic, order, offset))
    }

    /// About the most that q′ changes per unit of the parameter, as a share of its length.
    pub fn turning(&self) -> f64 {
        let (mut tangent, mut curvature, h) = ([0.0_f64; 3], [0.0_f64; 2], self.length);
        for &[_, c1, c2, c3] in self.cubics {
            for (sum, at) in tangent.iter_mut().zip([0.0, 0.5 * h, h]) {
                *sum += (c1 + (2.0 * c2 + 3.0 * c3 * at) * at).powi(2);
            }
            curvature = [curvature[0] + (2.0 * c2).powi(2), curvature[1] + (2.0 * c2 + 6.0 * c3 * h).powi(2)];
        }
        let tangent = tangent[0].max(tangent[1]).max(tangent[2]);
        if tangent > 0.0 { (curvature[0].max(curvature[1]) / tangent).sqrt() } else { 0.0 }
    }

    /// ‖q′‖ at `offset`: the joint-space speed per unit of path speed.
    pub fn tangent_norm(&self, offset: f64) -> f64 {
        self.derivative(1, offset).map(|slope| slope * slope).sum::<f64>().sqrt()
    }

    /// Internal: ṡ and s̈ at `offset`, for a Euclidean `speed` that grows by `gain` in a second.
    #[doc(hidden)]
    pub fn rates(&self, offset: f64, speed: f64, gain: f64) -> [f64; 2] {
        let norm = self.tangent_norm(offset);
        let stretching: f64 = self.derivative(1, offset).zip(self.derivative(2, offset)).map(|(a, b)| a * b).sum();
        [speed / norm, (gain - stretching / norm * (speed / norm).powi(2)) / norm]
    }
}

impl Path {
    /// The path of this `shape` through `waypoints`.
    ///
    /// # Errors
    /// As [`Self::spline`] and [`Self::polyline`].
    pub fn new(waypoints: &[impl AsRef<[f64]>], shape: Shape) -> Result<Self, Error> {
        match shape {
            Shape::Spline => Self::spline(waypoints),
            Shape::Polyline { max_deviation } => Self::polyline(waypoints, max_deviation),
            Shape::Free => Self::free(waypoints),
        }
    }

    /// A path that leaves the curve between `waypoints` to the planner. For planners that need a
    /// curve, it is the one of [`Self::spline`].
    ///
    /// # Errors
    /// If there is no waypoint, the rows differ in length, or a value is not a number within ±10⁹.
    pub fn free(waypoints: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Ok(Self { shape: Shape::Free, ..Self::spline(waypoints)? })
    }

    /// A path without corners that reaches each waypoint at the given knot.
    pub(crate) fn through_knots(
        waypoints: Rows,
        knots: impl IntoIterator<Item = usize>,
        lengths: Vec<f64>,
        cubics: Vec<[f64; 4]>,
    ) -> Self {
        let locations = knots.into_iter().map(|knot| (knot, 0.0)).collect();
        Self::assemble(Shape::Spline, waypoints, locations, Curve { lengths, cubics, corners: Vec::new() })
    }

    pub(crate) fn assemble(shape: Shape, waypoints: Rows, waypoint_locations: Vec<(usize, f64)>, curve: Curve) -> Self {
        let Curve { lengths, cubics, corners } = curve;
        let mut knots = Vec::with_capacity(lengths.len() + 1);
        knots.push(0.0);
        for (index, length) in lengths.iter().enumerate() {
            knots.push(knots[index] + length);
        }
        Self { shape, data: Arc::new(Data { waypoints, waypoint_locations, corners, lengths, knots, cubics }) }
    }

    /// Internal: the same curve with its waypoints at `locations`, as [`Self::waypoint_locations`] gives them.
    #[doc(hidden)]
    #[must_use]
    pub fn with_waypoints_at(&self, locations: Vec<(usize, f64)>) -> Self {
        let Data { corners, lengths, cubics, knots, .. } = &*self.data;
        let values = locations.iter().flat_map(|&(knot, offset)| self.at(knots[knot] + offset)).collect();
        let curve = Curve { lengths: lengths.clone(), cubics: cubics.clone(), corners: corners.clone() };
        Self::assemble(self.shape, Rows { joints: self.joints(), values }, locations, curve)
    }

    /// Internal: the curve of these segments, of which there is at least one, with waypoints at `locations`. The cubics
    /// are by segment and then joint.
    #[doc(hidden)]
    pub fn from_cubics(
        lengths: Vec<f64>,
        cubics: Vec<[f64; 4]>,
        corners: Vec<usize>,
        locations: Vec<(usize, f64)>,
    ) -> Self {
        let waypoints = Rows { joints: cubics.len() / lengths.len(), values: Vec::new() };
        Self::assemble(Shape::Spline, waypoints, Vec::new(), Curve { lengths, cubics, corners })
            .with_waypoints_at(locations)
    }

    pub(crate) fn waypoint_rows(&self) -> &Rows {
        &self.data.waypoints
    }

    /// What the path promises between its waypoints.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The number of joints.
    pub fn joints(&self) -> usize {
        self.data.waypoints.joints
    }

    /// The waypoints as they were given, repeats included.
    pub fn waypoints(&self) -> impl ExactSizeIterator<Item = &[f64]> + DoubleEndedIterator + Clone {
        self.data.waypoints.iter()
    }

    /// For each waypoint, where the path reaches it or comes nearest: a knot's index, and the offset
    /// into the segment that starts there. They never go backward.
    pub fn waypoint_locations(&self) -> &[(usize, f64)] {
        &self.data.waypoint_locations
    }

    /// The indices of the knots at which the direction jumps, so that any motion must stop.
    pub fn corners(&self) -> &[usize] {
        &self.data.corners
    }

    /// The ranges of segments between the stops of a motion. With `smooth`, the motion's
    /// acceleration is continuous, so it also stops where the curvature jumps.
    pub fn runs(&self, smooth: bool) -> Vec<Range<usize>> {
        let count = self.data.lengths.len();
        let stops = (1..count)
            .filter(|knot| self.data.corners.binary_search(knot).is_ok() || (smooth && self.curvature_jumps(*knot)));
        let mut start = 0;
        stops.chain((count > 0).then_some(count)).map(|end| std::mem::replace(&mut start, end)..end).collect()
    }

    /// Whether q″ differs across `knot` by more than rounding.
    fn curvature_jumps(&self, knot: usize) -> bool {
        const ROUNDING: f64 = 1e-11;
        let (before, after) = (self.segment(knot - 1), self.segment(knot));
        let size = |segment: Segment<'_>| {
            segment.cubics.iter().fold(0.0, |size: f64, c| size.max(c[2].abs() + (c[3] * segment.length).abs()))
        };
        let allowed =
            ROUNDING * (size(before) + size(after) + after.tangent_norm(0.0) / (before.length + after.length));
        before.derivative(2, before.length).zip(after.derivative(2, 0.0)).any(|(a, b)| (a - b).abs() > allowed)
    }

    /// The parameter at the start of each segment, and at the end of the last.
    pub fn knots(&self) -> &[f64] {
        &self.data.knots
    }

    /// The parameter at the end.
    pub fn length(&self) -> f64 {
        self.data.knots[self.data.lengths.len()]
    }

    /// The segments, in order.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment<'_>> + DoubleEndedIterator + Clone {
        (0..self.data.lengths.len()).map(|index| self.segment(index))
    }

    /// The segment that starts at knot `index`.
    ///
    /// # Panics
    /// If there is no such segment.
    #[inline]
    pub fn segment(&self, index: usize) -> Segment<'_> {
        let joints = self.joints();
        Segment {
            start: self.data.knots[index],
            length: self.data.lengths[index],
            cubics: &self.data.cubics[index * joints..][..joints],
        }
    }

    /// The index of the segment that holds `parameter`, and the offset into it. A parameter beyond
    /// an end gives that end. `None` if the path has no segment.
    pub fn locate(&self, parameter: f64) -> Option<(usize, f64)> {
        let last = self.data.lengths.len().checked_sub(1)?;
        let index = self.data.knots[1..=last].partition_point(|&knot| knot <= parameter);
        Some((index, (parameter - self.data.knots[index]).max(0.0).min(self.data.lengths[index])))
    }

    /// The joint values at `parameter`.
    pub fn at(&self, parameter: f64) -> Vec<f64> {
        match self.locate(parameter) {
            Some((index, offset)) => self.segment(index).derivative(0, offset).collect(),
            None => self.data.waypoints.row(0).to_vec(),
        }
    }

    /// Internal: the curve as a polyline: its vertices, the index of each waypoint's, and how far it is from the curve.
    /// That is within `allowed`, or as near as can be afforded.
    #[doc(hidden)]
    pub fn as_polyline(&self, allowed: f64) -> (Vec<f64>, Vec<usize>, f64) {
        const MOST_CHORDS: f64 = 2e6;
        // A chord of length h is within h²·max‖q″‖/8 of its curve.
        let root = |segment: Segment<'_>| {
            let bends =
                [0.0, segment.length].map(|offset| segment.derivative(2, offset).map(|it| it * it).sum::<f64>().sqrt());
            (bends[0].max(bends[1]) / 8.0).sqrt()
        };
        let allowed = allowed.max((self.segments().map(|it| root(it) * it.length).sum::<f64>() / MOST_CHORDS).powi(2));
        let (mut vertices, mut waypoints, mut locations) =
            (self.at(0.0), Vec::new(), self.waypoint_locations().iter().peekable());
        for (index, segment) in self.segments().enumerate() {
            let mut from = 0.0;
            loop {
                let inside = locations.next_if(|at| at.0 <= index).map(|at| if at.0 < index { from } else { at.1 });
                let way = inside.unwrap_or(segment.length) - from;
                let count = if way > 0.0 { (way * root(segment) / allowed.sqrt()).ceil().max(1.0) } else { 0.0 };
                vertices.extend(
                    (1..=count as usize).flat_map(|chord| segment.derivative(0, from + way * chord as f64 / count)),
                );
                let Some(offset) = inside else { break };
                waypoints.push(vertices.len() / self.joints() - 1);
                from = offset;
            }
        }
        waypoints.resize(self.waypoints().len(), vertices.len() / self.joints() - 1);
        (vertices, waypoints, allowed)
    }

    /// Where `parameter` lies among the waypoints.
    pub fn place(&self, parameter: f64) -> Place {
        Place::among(
            self.data.waypoint_locations.iter().map(|&(knot, offset)| self.data.knots[knot] + offset),
            parameter,
        )
    }
}
