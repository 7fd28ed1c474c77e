use crate::path::Curve;
use crate::waypoints::Rows;
use crate::{Error, Path, Shape};

/// Assembles a [`Path`] from cubic segments.
///
/// The caller sees to it that they join, and with one tangent except at corners. A certificate finds
/// any that do not.
pub struct PathBuilder {
    curve: Curve,
    end: Vec<f64>,
    waypoints: Vec<Vec<f64>>,
    locations: Vec<(usize, f64)>,
    fault: Option<Error>,
}

impl PathBuilder {
    /// A path that starts at `start`.
    pub fn new(start: &[f64]) -> Self {
        Self { curve: Curve::default(), end: start.to_vec(), waypoints: Vec::new(), locations: Vec::new(), fault: None }
    }

    /// Appends a segment: for each joint, the coefficients of the offset into it.
    pub fn push(&mut self, length: f64, cubics: &[[f64; 4]]) {
        if cubics.len() != self.end.len() {
            self.fault = Some(Error::WrongCount { what: "cubics", expected: self.end.len(), found: cubics.len() });
        } else if !(length.is_normal() && length > 0.0 && cubics.as_flattened().iter().all(|c| c.is_finite())) {
            self.fault = Some(Error::BadKnot(self.curve.lengths.len() + 1));
        }
        self.end
            .iter_mut()
            .zip(cubics)
            .for_each(|(end, c)| *end = c[0] + (c[1] + (c[2] + c[3] * length) * length) * length);
        self.curve.lengths.push(length);
        self.curve.cubics.extend_from_slice(cubics);
    }

    /// Marks the present end as a corner, at which a motion must stop.
    pub fn corner(&mut self) {
        let knot = self.curve.lengths.len();
        self.curve.corners.extend((knot > 0 && self.curve.corners.last() != Some(&knot)).then_some(knot));
    }

    /// Marks the present end as the next waypoint. The start and the end must be marked too.
    pub fn waypoint(&mut self) {
        self.waypoints.push(self.end.clone());
        self.locations.push((self.curve.lengths.len(), 0.0));
    }

    /// The path.
    ///
    /// # Errors
    /// If a segment was malformed, or an end is not marked as a waypoint.
    pub fn finish(mut self) -> Result<Path, Error> {
        let count = self.curve.lengths.len();
        self.curve.corners.retain(|&knot| knot < count);
        let marked = usize::from(self.locations.first() == Some(&(0, 0.0)))
            + usize::from(self.locations.last() == Some(&(count, 0.0)));
        crate::spline::require_count("ends marked as waypoints", marked, 2)?;
        self.fault.map_or(Ok(()), Err)?;
        Ok(Path::assemble(Shape::Spline, Rows::waypoints(&self.waypoints)?, self.locations, self.curve))
    }
}
