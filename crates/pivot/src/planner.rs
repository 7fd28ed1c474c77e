use std::f64::consts::TAU;

use kinetempo_constraints::{Dynamics, Error as PathError};
use kinetempo_trajectory::{Limits, Quantity};

use crate::knots::{Creation, Thresholds};
use crate::{Error, Geometry};

/// Test B allows a coordinate at most this share of its normalising factor, whatever the limits, so that
/// no interval is long enough to hide a feature. It allows at least the second, so that a low velocity
/// limit does not ask for millions of knots.
const CHANGE: (f64, f64) = (0.05, 5e-4);

/// Lloyd's planner, from rest to rest. It departs from the paper in these ways:
///
/// - The path error is measured at up to five points of each interval, not one, against 70% of the tolerance.
/// - A jump whose straight line would leave the path is an error.
/// - The caller names the breaks of the path, where corners are then found without bisection.
/// - s may have three times its mean slope at a knot, not two. It is still monotonic.
#[derive(Clone, Copy, Debug)]
pub struct Pivot<'a> {
    pub(crate) limits: &'a Limits,
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) parameter_limits: [f64; 2],
    size: f64,
    for_timing: bool,
}

impl<'a> Pivot<'a> {
    /// A planner for motions within the velocity and acceleration limits of `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, parameter_limits: [f64::INFINITY; 2], size: 2.0, for_timing: true }
    }

    /// Sets the model. The paper's timing does not look at the drives, so it serves only to refuse an end
    /// at which the arm cannot be held.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets V_s and A_s, the limits on ṡ and s̈. There are none by default.
    #[must_use]
    pub fn with_parameter_limits(self, speed: f64, acceleration: f64) -> Self {
        Self { parameter_limits: [speed, acceleration], ..self }
    }

    /// Sets the normalising factor of s and of sliding joints: the length that counts as much as a whole
    /// turn. The paper takes the workspace's diameter, and the default is 2.
    #[must_use]
    pub fn with_size(self, size: f64) -> Self {
        Self { size, ..self }
    }

    /// Whether the knots must suit the paper's timing, as they do by default. A geometry for another
    /// planner needs fewer.
    #[must_use]
    pub fn with_knots_for_timing(self, for_timing: bool) -> Self {
        Self { for_timing, ..self }
    }

    /// Creates the knots for a solution q(s), from the first of `breaks` to the last. The breaks become
    /// the waypoints, and should include every place where the path is not smooth.
    ///
    /// `solve(s, joints)` sets the joints. They arrive holding a solution near s, at first `start`, by
    /// which it can choose among whole turns. `error(s, joints)` is how far those joints put the tool from
    /// X(s), as a share of the tolerance.
    ///
    /// # Errors
    /// If the input is malformed, `solve` gives no finite joints, or no knots keep the tolerance.
    pub fn geometry(
        &self,
        breaks: &[f64],
        start: &[f64],
        mut solve: impl FnMut(f64, &mut [f64]),
        error: impl Fn(f64, &[f64]) -> f64,
    ) -> Result<Geometry, Error> {
        let solve = |at: f64, joints: &mut [f64]| {
            solve(at, joints);
            Ok(())
        };
        self.try_geometry(breaks, start, solve, error)
    }

    /// Internal: the same for a `solve` that may fail or be cancelled. Its error is returned at once.
    #[doc(hidden)]
    pub fn try_geometry(
        &self,
        breaks: &[f64],
        start: &[f64],
        solve: impl FnMut(f64, &mut [f64]) -> Result<(), Error>,
        error: impl Fn(f64, &[f64]) -> f64,
    ) -> Result<Geometry, Error> {
        self.limits.check_fit(start.len(), Some(start.len()))?;
        let options = [
            ("list of breaks", !breaks.is_empty() && breaks.iter().all(|at| at.abs() < 1e15) && breaks.is_sorted()),
            ("size", self.size > 0.0 && self.size.is_normal()),
            ("limit on the path parameter", self.parameter_limits.iter().all(|&limit| limit > 0.0)),
        ];
        if let Some((name, _)) = options.into_iter().find(|(_, valid)| !valid) {
            return Err(PathError::BadOption(name).into());
        }
        let (thresholds, range) = (self.thresholds(), (breaks[0], breaks[breaks.len() - 1]));
        let knots = Creation { thresholds: &thresholds, solve, error, range, scratch: vec![0.0; start.len() + 1] }
            .knots(breaks, start)?;
        Geometry::new(knots, thresholds.sizes)
    }

    fn thresholds(&self) -> Thresholds {
        let smaller = |quantity, joint| {
            Some(self.limits.range(quantity, joint)).map_or(0.0, |range| range.upper().min(-range.lower()))
        };
        let joints = (0..self.limits.joints())
            .map(|joint| [smaller(Quantity::Velocity, joint), smaller(Quantity::Acceleration, joint)]);
        let rates: Vec<[f64; 2]> = joints
            .chain([self.parameter_limits])
            .map(|rates| if self.for_timing { rates } else { [f64::INFINITY; 2] })
            .collect();
        let sizes: Vec<f64> = self
            .limits
            .axes()
            .iter()
            .map(|axis| if axis.slides() { self.size } else { TAU })
            .chain([self.size])
            .collect();
        let change = |([speed, acceleration], size): (&[f64; 2], &f64)| match speed * speed / (8.0 * acceleration) {
            change if acceleration.is_finite() => change.clamp(CHANGE.1 * size, CHANGE.0 * size),
            _ => CHANGE.0 * size,
        };
        let of_tool = [1, 2].map(|order| self.limits.travel_limit(order));
        let linkage = self.limits.linkage().filter(|_| self.for_timing);
        Thresholds {
            tool: linkage.map(|linkage| (linkage.clone(), change((&of_tool, &self.size)))),
            changes: rates.iter().zip(&sizes).map(change).collect(),
            accelerations: rates.iter().map(|rates| rates[1]).collect(),
            sizes,
        }
    }
}
