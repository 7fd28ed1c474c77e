//! Internal: points for a controller, chosen so that what it rebuilds from them is proven too.

mod exact;
mod format;
mod grid;
mod reserve;
mod sampler;

use std::sync::Arc;

use kinetempo_certify::{Certifier, Demands, Rejection, Verdict, tolerance};
use kinetempo_trajectory::{End, Point};

pub use self::format::PointFormat;
use crate::{Certified, Error, Problem, Trajectory};

/// A slow-down by this share is not worth another search. It is also the most that a moving start may be slowed by.
const ACCEPTABLE: f64 = 2e-3;

/// The cells that one proof may enclose. A try that needs more is quicker slowed down than searched.
const BUDGET: usize = 20_000;

/// Points, and the proof of the curve that a controller makes of them.
#[non_exhaustive]
pub struct Fitted {
    /// The points.
    pub points: Vec<Point>,
    /// The curve.
    pub rebuilt: Certified,
    /// Whether the proof has room for the controller's own rounding.
    pub with_rounding: bool,
    /// Whether the points are of a motion that was planned again, with a reserve.
    pub is_replanned: bool,
}

impl Fitted {
    fn new(points: Vec<Point>, rebuilt: Certified) -> Self {
        Self { points, rebuilt, with_rounding: true, is_replanned: false }
    }

    fn duration(outcome: &Result<Self, Error>) -> f64 {
        outcome.as_ref().map_or(f64::INFINITY, |fitted| fitted.rebuilt.duration())
    }

    /// If neither has points, the error is the first one's.
    fn faster(first: Result<Self, Error>, second: Result<Self, Error>) -> Result<Self, Error> {
        if Self::duration(&second) < Self::duration(&first) { second } else { first }
    }
}

/// The points for `motion` in a `format`. If it is the solution of a `problem`, that may be solved again to make room.
///
/// # Errors
/// If the format is malformed, the motion does not end at rest, or no points are found that can be proven as rebuilt.
pub fn fit(motion: &Certified, problem: Option<&Problem>, format: &PointFormat) -> Result<Fitted, Error> {
    format.check()?;
    let last = motion.pieces() - 1;
    let is_zero = |order: usize, tolerance: f64| {
        let mut values = motion.derivative_in(last, order, motion.duration() - motion.breaks()[last]);
        values.all(|value| value.abs() <= tolerance * tolerance::MOST_WIDENING)
    };
    let may_jump = motion.limits().smoothness_limit().is_none();
    if !(is_zero(1, tolerance::VELOCITY_JUMP) && (may_jump || is_zero(2, tolerance::ACCELERATION_JUMP))) {
        return Err(Error::NotForController { needs: "ends at rest" });
    }

    // Points on the motion's own breaks are the most faithful, so they are taken where they will do.
    let may_be_exact = format.period.is_none() && format.decimals.is_none() && (!format.table || !may_jump);
    let is_short = |count: usize| format.max_points.is_none_or(|most| count <= most);
    let exact = (may_be_exact && is_short(motion.pieces() / 2)).then(|| exact::fit(motion));
    let is_moving = motion.derivative(1, 0.0).any(|speed| speed.abs() > tolerance::VELOCITY_JUMP);
    match exact.filter(|exact| exact.as_ref().map_or(*format == PointFormat::default(), |it| is_short(it.points.len())))
    {
        Some(exact) if Fitted::duration(&exact) <= motion.duration() * (1.0 + ACCEPTABLE) => exact,
        Some(exact) if !is_moving => Fitted::faster(reserve::fit(motion, problem, format), exact),
        Some(_) | None => reserve::fit(motion, problem, format),
    }
}

/// What the points of a motion must be proven to do.
struct Proof<'a> {
    motion: &'a Certified,
    demands: Option<Arc<Demands>>,
    with_rounding: bool,
}

impl<'a> Proof<'a> {
    fn new(motion: &'a Certified) -> Self {
        let demands = motion.demands().map(|demands| demands.retimed()).map(|mut demands| {
            // A route with no bound between its waypoints says nothing of how near a controller must come to them.
            demands.corridor = demands.corridor.filter(|corridor| !corridor.deviations.is_empty());
            Arc::new(demands)
        });
        Self { motion, demands, with_rounding: true }
    }

    /// The verdict on the curve through `points`, which passes the waypoints at about these `times`.
    fn of(&self, points: &[Point], times: impl Iterator<Item = f64>) -> Result<Result<Certified, Rejection>, Error> {
        let (motion, rebuilt) = (self.motion, Trajectory::through(self.motion.joints(), points)?);
        let rebuilt = if self.with_rounding { rebuilt.with_controller_rounding() } else { rebuilt };
        let times = times.map(|time| time.clamp(0.0, rebuilt.duration())).collect();
        let certifier = Certifier::new(motion.limits()).with_dynamics(motion.dynamics());
        let certifier = certifier.with_budget(BUDGET + 4 * points.len()).with_ends([motion.ends()[0], End::Rest]);
        Ok(match (certifier.certify(rebuilt.with_waypoint_times(times)?)?, &self.demands) {
            (verdict @ Verdict::Proven(_), Some(demands)) => verdict.meeting(demands.clone()).proven(),
            (verdict, _) => verdict.proven(),
        })
    }
}
