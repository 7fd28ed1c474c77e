use std::borrow::Cow;

use kinetempo_constraints::Constraints;
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::Path;
use kinetempo_trajectory::{Limits, Quantity};

use crate::{Error, Profile};

/// Pardo-Castellote and Cannon's planner.
///
/// It forbids speeds at which the arm could not also keep a steady ṡ. That stricter ceiling costs a
/// few percent of time, and lets the problem fall apart at its local minima. It departs from the paper
/// in these ways:
///
/// - s̈ is linear between via points, where the paper has dṡ/ds. That slope is infinite at rest.
/// - Via points are added where the path turns much between them.
/// - Under a jerk or torque-rate limit the last spline also starts and ends with no acceleration.
///   The limit itself is kept only through [`Profile::tightened`].
///
/// Like the paper, it needs an arm that can stand still anywhere on the path.
#[derive(Clone, Copy, Debug)]
pub struct Proximate<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    speeds: [f64; 2],
    ellipsoid: bool,
}

impl<'a> Proximate<'a> {
    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, speeds: [0.0; 2], ellipsoid: false }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the speeds along the path at its start and its end, as Euclidean norms of the joint
    /// velocity.
    #[must_use]
    pub fn with_speeds(self, start: f64, end: f64) -> Self {
        Self { speeds: [start, end], ..self }
    }

    /// Whether to bound the accelerations by the ellipsoid inside their box, as in section 4.6.
    #[must_use]
    pub fn with_ellipsoid(self, ellipsoid: bool) -> Self {
        Self { ellipsoid, ..self }
    }

    /// A timing of the via points of `path`, which must have no corners.
    ///
    /// # Errors
    /// If the input is malformed, or no timing of the path keeps the limits.
    pub fn plan(&self, path: &'a Path) -> Result<Profile<'a>, Error> {
        if !path.corners().is_empty() {
            return Err(kinetempo_constraints::Error::BadOption("number of corners").into());
        }
        let curve = if self.ellipsoid {
            self.in_metric(path).map_or(Cow::Borrowed(path), Cow::Owned)
        } else {
            Cow::Borrowed(path)
        };
        let ends = Constraints::new(&curve, self.limits, self.dynamics)?.check(self.speeds)?;
        Profile::new(self.limits, self.dynamics, self.ellipsoid, path, curve, ends)
    }

    /// The spline through the knots of `path` over distances in the metric Q of section 4.6, unless
    /// that is the Euclidean one or is not defined.
    fn in_metric(&self, path: &Path) -> Option<Path> {
        let ranges = (0..path.joints()).map(|joint| self.limits.range(Quantity::Acceleration, joint));
        let radii: Vec<f64> = ranges.map(|range| range.upper().min(-range.lower())).collect();
        if radii.iter().any(|radius| radius.is_infinite()) || radii.iter().all(|&radius| radius == radii[0]) {
            return None;
        }
        let points: Vec<Vec<f64>> = path.knots().iter().map(|&knot| path.at(knot)).collect();
        let mut knots = vec![0.0];
        for pair in points.windows(2) {
            let squares =
                pair[0].iter().zip(&pair[1]).zip(&radii).map(|((from, to), radius)| ((to - from) / radius).powi(2));
            knots.push(knots[knots.len() - 1] + squares.sum::<f64>().sqrt());
        }
        Path::natural_spline(&knots, &points).ok()
    }
}
