use kinetempo_numeric::{bisect, polynomial};
use kinetempo_paths::{Path, PathBuilder};

use crate::Error;
use crate::interval::{Interval, Knot};

/// A solution q(s) as cubics between knots, which any planner can time.
#[derive(Clone, Debug, PartialEq)]
pub struct Geometry {
    pub(crate) knots: Vec<Knot>,
    pub(crate) sizes: Vec<f64>,
    path: Path,
    /// s on each segment of `path`.
    pub(crate) parameters: Vec<[f64; 4]>,
    /// s at each waypoint, if those are not the breaks.
    pub(crate) marks: Vec<f64>,
}

impl Geometry {
    /// Each interval's driving coordinate is scaled to continue the one before, by the factor C of (11).
    /// One parameter then runs through all, and (12) holds for any timing of it.
    pub(crate) fn new(knots: Vec<Knot>, sizes: Vec<f64>) -> Result<Self, Error> {
        let joints = sizes.len() - 1;
        let (mut builder, mut parameters, mut cubics) =
            (PathBuilder::new(&knots[0].at[..joints]), Vec::with_capacity(knots.len()), Vec::new());
        (0..knots[0].breaks).for_each(|_| builder.waypoint());
        // How fast the parameter advances along the direction at the end of the last interval.
        let mut pace = 0.0;
        for pair in knots.windows(2) {
            let interval = Interval::new(&pair[0], &pair[1], &sizes);
            let scale = if pair[0].corner { 1.0 / sizes[interval.driver] } else { pace / interval.advance(0) };
            pace = scale * interval.advance(1);
            cubics.clear();
            cubics.extend((0..joints).map(|joint| interval.cubic(joint, scale)));
            builder.push(interval.length() * scale, &cubics);
            parameters.push(interval.cubic(joints, scale));
            if pair[1].corner {
                builder.corner();
            }
            (0..pair[1].breaks).for_each(|_| builder.waypoint());
        }
        Ok(Self { path: builder.finish()?, knots, sizes, parameters, marks: Vec::new() })
    }

    /// Makes the breaks with these indices the waypoints, in place of all breaks. They must be in order,
    /// and include the first and the last. An index may repeat.
    ///
    /// # Errors
    /// If the first or the last break is left out.
    pub fn with_waypoints(mut self, breaks: &[usize]) -> Result<Self, Error> {
        let (mut wanted, mut passed) = (breaks.iter().peekable(), 0);
        for knot in &mut self.knots {
            passed += knot.breaks;
            knot.breaks = std::iter::from_fn(|| wanted.next_if(|&&index| index < passed)).count();
        }
        Self::new(self.knots, self.sizes)
    }

    /// Internal: puts the waypoints at these values of s, which are in order and go from the first break to the last.
    #[doc(hidden)]
    #[must_use]
    pub fn with_waypoints_at(self, marks: Vec<f64>) -> Self {
        Self { path: marked(&self.path, &self.parameters, &marks), marks, ..self }
    }

    /// The joints' path. It has a segment for each interval, a corner for each of the paper's, and a
    /// waypoint for each break.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The value of s at each knot.
    pub fn knots(&self) -> impl ExactSizeIterator<Item = f64> {
        self.knots.iter().map(Knot::parameter)
    }

    /// For each interval, the index of the joint that drives it, or `None` where s does.
    pub fn drivers(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        self.knots.windows(2).map(|pair| {
            Some(Interval::new(&pair[0], &pair[1], &self.sizes).driver).filter(|driver| driver + 1 < self.sizes.len())
        })
    }

    /// The value of s at this value of the parameter of [`Self::path`].
    pub fn parameter_at(&self, along: f64) -> f64 {
        self.path.locate(along).map_or(self.knots[0].parameter(), |(segment, offset)| {
            polynomial::evaluate(&self.parameters[segment], 0, offset)
        })
    }
}

/// `path` with a waypoint wherever s, which has these `parameters` on its segments, reaches one of `marks`.
pub(crate) fn marked(path: &Path, parameters: &[[f64; 4]], marks: &[f64]) -> Path {
    const BISECTIONS: usize = 36;
    let locate = |(index, &mark): (usize, &f64)| {
        let segment = parameters.partition_point(|cubic| cubic[0] < mark);
        if index + 1 == marks.len() {
            return (parameters.len(), 0.0);
        } else if segment == 0 {
            return (0, 0.0);
        }
        let is_before = |offset: f64| polynomial::evaluate(&parameters[segment - 1], 0, offset) < mark;
        (segment - 1, bisect([0.0, path.segment(segment - 1).length], BISECTIONS, is_before)[0])
    };
    path.with_waypoints_at(marks.iter().enumerate().map(locate).collect())
}
