use kinetempo_numeric::polynomial;

use crate::Place;
use crate::waypoints::Rows;

/// What a path promises about the motion between its waypoints.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// The motion follows this very curve.
    Spline,
}

/// A curve q(s) in joint space, made of cubic [`Segment`]s, and the waypoints that it stands for.
///
/// The parameter s runs from 0 to [`length`](Self::length). A path through a single point has no
/// segment.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    shape: Shape,
    waypoints: Rows,
    waypoint_knots: Vec<usize>,
    /// Kept beside `knots`, whose differences lose digits on a long path.
    lengths: Vec<f64>,
    knots: Vec<f64>,
    cubics: Vec<[f64; 4]>,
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

    /// ‖q′‖ at `offset`: the joint-space speed per unit of path speed.
    pub fn tangent_norm(&self, offset: f64) -> f64 {
        self.derivative(1, offset).map(|slope| slope * slope).sum::<f64>().sqrt()
    }
}

impl Path {
    pub(crate) fn assemble(
        shape: Shape,
        waypoints: Rows,
        waypoint_knots: Vec<usize>,
        lengths: Vec<f64>,
        cubics: Vec<[f64; 4]>,
    ) -> Self {
        let mut knots = Vec::with_capacity(lengths.len() + 1);
        knots.push(0.0);
        for (index, length) in lengths.iter().enumerate() {
            knots.push(knots[index] + length);
        }
        Self { shape, waypoints, waypoint_knots, lengths, knots, cubics }
    }

    /// What the path promises between its waypoints.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The number of joints.
    pub fn joints(&self) -> usize {
        self.waypoints.joints
    }

    /// The waypoints as they were given, repeats included.
    pub fn waypoints(&self) -> impl ExactSizeIterator<Item = &[f64]> + DoubleEndedIterator + Clone {
        self.waypoints.iter()
    }

    /// For each waypoint, the index of the knot at which the path reaches it.
    pub fn waypoint_knots(&self) -> &[usize] {
        &self.waypoint_knots
    }

    /// The parameter at the start of each segment, and at the end of the last.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The parameter at the end.
    pub fn length(&self) -> f64 {
        self.knots[self.lengths.len()]
    }

    /// The segments, in order.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment<'_>> + DoubleEndedIterator + Clone {
        (0..self.lengths.len()).map(|index| self.segment(index))
    }

    /// The segment that starts at knot `index`.
    ///
    /// # Panics
    /// If there is no such segment.
    #[inline]
    pub fn segment(&self, index: usize) -> Segment<'_> {
        let joints = self.joints();
        Segment {
            start: self.knots[index],
            length: self.lengths[index],
            cubics: &self.cubics[index * joints..][..joints],
        }
    }

    /// The index of the segment that holds `parameter`, and the offset into it. A parameter beyond
    /// an end gives that end. `None` if the path has no segment.
    pub fn locate(&self, parameter: f64) -> Option<(usize, f64)> {
        let last = self.lengths.len().checked_sub(1)?;
        let index = self.knots[1..=last].partition_point(|&knot| knot <= parameter);
        Some((index, (parameter - self.knots[index]).max(0.0).min(self.lengths[index])))
    }

    /// The joint values at `parameter`.
    pub fn at(&self, parameter: f64) -> Vec<f64> {
        match self.locate(parameter) {
            Some((index, offset)) => self.segment(index).derivative(0, offset).collect(),
            None => self.waypoints.row(0).to_vec(),
        }
    }

    /// Where `parameter` lies among the waypoints.
    pub fn place(&self, parameter: f64) -> Place {
        Place::among(self.waypoint_knots.iter().map(|&knot| self.knots[knot]), parameter)
    }
}
