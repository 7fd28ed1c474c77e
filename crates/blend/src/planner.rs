use kinetempo_constraints::{Constraints, Error as PathError};
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::{Path, Shape};
use kinetempo_problem::Watch;
use kinetempo_trajectory::Limits;

use crate::leg::Leg;
use crate::transition::{Gauge, Stop};
use crate::{Error, Schedule, by_deviation, by_fraction};

/// Jeon and Oh's planner, from rest to rest. It departs from the paper in these ways:
///
/// - Velocity, acceleration, position and voltage limits apply as well as torque limits.
/// - The searches step by a fixed ratio and are counted, so they always end. Where no transition
///   of up to about the paper's length fits, the legs beside it slow down.
/// - Unless the paper's k is given, each corner gets its own, so that a polyline's `max_deviation`
///   holds.
///
/// Like the paper, it needs an arm that can stand still anywhere on the path.
#[derive(Clone, Copy, Debug)]
pub struct Blend<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    fraction: Option<f64>,
    weight: f64,
    margin: f64,
}

impl<'a> Blend<'a> {
    /// A planner for motions within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, fraction: None, weight: 1.0, margin: 5e-4 }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the paper's k, above 0 and at most ½: each transition takes this fraction of its legs.
    ///
    /// The deviation is then whatever results, up to a few times k of a leg. The path's `max_deviation`
    /// is not used.
    #[must_use]
    pub fn with_fraction(self, k: impl Into<Option<f64>>) -> Self {
        Self { fraction: k.into(), ..self }
    }

    /// Sets the paper's ω, for use with k: from 0 for the least deviation to 1, the default, for the
    /// least time.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the share of each limit that is left unused, for what happens between the points at which
    /// it is checked. The default is 0.0005.
    #[must_use]
    pub fn with_margin(self, share: f64) -> Self {
        Self { margin: share, ..self }
    }

    /// The motion along the straight segments between the waypoints of `path`. Only a polyline has a
    /// deviation; on any other, each corner is a stop.
    ///
    /// # Errors
    /// If the input is malformed, a limit forbids jumps in acceleration, or a corner has no transition.
    pub fn plan(&self, path: &Path) -> Result<Schedule, Error> {
        self.plan_under(path, Watch::default())
    }

    pub(crate) fn plan_under(&self, path: &Path, watch: Watch<'_>) -> Result<Schedule, Error> {
        let options = [
            ("fraction k", self.fraction.is_none_or(|k| k > 0.0 && k <= 0.5)),
            ("weight", (0.0..=1.0).contains(&self.weight)),
            ("margin", (0.0..1.0).contains(&self.margin)),
        ];
        if let Some((name, _)) = options.into_iter().find(|(_, valid)| !valid) {
            return Err(PathError::BadOption(name).into());
        }
        let sharp = path.with_sharp_corners();
        let constraints = Constraints::new(&sharp, self.limits, self.dynamics)?;
        constraints.check([0.0; 2])?;
        if sharp.segments().len() == 0 {
            return Ok(Schedule::new(&sharp, &[], &[])?);
        }
        if let Some((quantity, _)) = self.limits.smoothness_limit() {
            return Err(Error::NeedsSmoothness(quantity));
        }

        let leg = |index| {
            watch.part(0.0, 0.2).step(index, sharp.segments().len(), 256)?;
            Leg::new(&constraints, index, self.fraction.unwrap_or(0.0), self.margin)
        };
        let mut legs: Vec<Leg> = (0..sharp.segments().len()).map(leg).collect::<Result<_, _>>()?;
        let mut gauge = Gauge::new(self.limits, self.dynamics.filter(|_| constraints.limits_drives()), self.margin);
        let watch = watch.part(0.2, 1.0);
        let corners = match (self.fraction, path.shape()) {
            (Some(fraction), _) => by_fraction::transitions(&mut legs, &mut gauge, fraction, self.weight, watch),
            (None, Shape::Polyline { max_deviation, .. }) => {
                by_deviation::transitions(&mut legs, &mut gauge, max_deviation, watch)
            }
            (None, _) => by_deviation::transitions(&mut legs, &mut gauge, 0.0, watch),
        };
        match corners {
            Ok(corners) => Ok(Schedule::new(&sharp, &legs, &corners)?),
            Err(Stop::Cancelled) => Err(PathError::Cancelled.into()),
            Err(Stop::NoTransition(corner, load)) => {
                constraints.check_holding(16)?;
                let axis = self.limits.bearer(load.quantity, load.joint);
                Err(Error::NoTransition { place: sharp.place(sharp.knots()[corner]), quantity: load.quantity, axis })
            }
        }
    }
}
