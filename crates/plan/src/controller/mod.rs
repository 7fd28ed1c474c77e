//! Internal: points for a controller, chosen so that what it rebuilds from them is proven too.

mod exact;
mod format;
mod grid;
mod reserve;
mod sampler;

use kinetempo_certify::{Effort, Rejection, Requirements, Wanted, tolerance};
use kinetempo_trajectory::{End, Point};

pub use self::format::PointFormat;
use crate::{Certified, Error, Problem, Trajectory};

/// A slow-down by this share is not worth another search.
const ACCEPTABLE: f64 = 2e-3;

/// The cells that one proof may enclose. A try that needs more is quicker slowed down than searched.
const BUDGET: usize = 20_000;

/// How far the rebuilt curve may be from the planned one, in rad or m.
const FURTHEST: f64 = 1e-3;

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
    let may_jump = may_jump(motion);
    if !(is_zero(1, tolerance::VELOCITY_JUMP) && (may_jump || is_zero(2, tolerance::ACCELERATION_JUMP))) {
        return Err(Error::NotForController { needs: "ends at rest" });
    }

    // Points on the motion's own breaks are the most faithful, so they are taken where they will do.
    let may_be_exact =
        format.period.is_none() && format.decimals.is_none() && !(may_jump && (format.table || is_ever_smooth(motion)));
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

/// Whether the acceleration of `motion` may jump at some time.
fn may_jump(motion: &Certified) -> bool {
    motion.requirements().schedule().all().any(|limits| limits.smoothness_limit().is_none())
}

/// Whether it may not at some time, so that the points need accelerations.
fn is_ever_smooth(motion: &Certified) -> bool {
    motion.requirements().schedule().all().any(|limits| limits.smoothness_limit().is_some())
}

/// What the points of `motion` in a `format` must meet, on the motion's own clock. Their values may be off by `rounding`.
fn required_of_points(motion: &Certified, format: &PointFormat, rounding: f64) -> Requirements {
    let required = motion.requirements().clone().with_end(1, End::Rest, Default::default());
    let route = required.route().for_points(FURTHEST, rounding);
    let required = required.with_route(route);
    if format.decimals.is_none() || motion.ends()[0] == End::Rest {
        return required;
    }
    let rounded = |order| Wanted::Each(motion.derivative(order, 0.0).map(|value| format.rounded(value)).collect());
    required.with_end(0, motion.ends()[0], [rounded(1), rounded(2)])
}

/// The verdict on the curve through `points`, which passes the waypoints at about these `times`. `with_rounding` leaves
/// room for the controller's own.
fn prove(
    required: &Requirements,
    points: &[Point],
    times: impl Iterator<Item = f64>,
    with_rounding: bool,
) -> Result<Result<Certified, Rejection>, Error> {
    let rebuilt = Trajectory::through(required.schedule().loosest().joints(), points)?;
    let rebuilt = if with_rounding { rebuilt.with_controller_rounding() } else { rebuilt };
    let times = times.map(|time| time.clamp(0.0, rebuilt.duration())).collect();
    let effort = Effort { budget: BUDGET + 4 * points.len(), ..Effort::default() };
    Ok(required.prove_draft(rebuilt.with_waypoint_times(times)?, effort, None)?.proven())
}
