//! What points must meet, and the proof that they do.

use kinetempo_certify::{Certified, Effort, Rejection, Requirements, Wanted};
use kinetempo_trajectory::{End, Point, Trajectory};

use crate::error::Error;
use crate::format::PointFormat;
use crate::start::{at_the_start, must_keep_acceleration};

/// A slow-down by this share is not worth another search.
pub(crate) const ACCEPTABLE: f64 = 2e-3;

/// The cells that one proof may enclose. A try that needs more is quicker slowed down than searched.
const BUDGET: usize = 20_000;

/// How far the rebuilt curve may be from the planned one, in rad or m.
pub(crate) const FURTHEST: f64 = 1e-3;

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
    pub(crate) fn new(points: Vec<Point>, rebuilt: Certified) -> Self {
        Self { points, rebuilt, with_rounding: true, is_replanned: false }
    }

    pub(crate) fn duration(outcome: &Result<Self, Error>) -> f64 {
        outcome.as_ref().map_or(f64::INFINITY, |fitted| fitted.rebuilt.duration())
    }

    /// If neither has points, the error is the first one's.
    pub(crate) fn faster(first: Result<Self, Error>, second: Result<Self, Error>) -> Result<Self, Error> {
        if Self::duration(&second) < Self::duration(&first) { second } else { first }
    }
}

/// Whether the acceleration of `motion` may jump at some time.
pub(crate) fn may_jump(motion: &Certified) -> bool {
    motion.requirements().schedule().all().any(|limits| limits.smoothness_limit().is_none())
}

/// Whether it may not at some time, so that the points need accelerations.
pub(crate) fn is_ever_smooth(motion: &Certified) -> bool {
    motion
        .requirements()
        .schedule()
        .periods()
        .any(|(times, limits)| times.end > 0.0 && limits.smoothness_limit().is_some())
}

/// What the points of `motion` in a `format` must meet, on the motion's own clock. Their values may be off by `rounding`.
pub(crate) fn required_of_points(motion: &Certified, format: &PointFormat, rounding: f64) -> Requirements {
    let required = motion.requirements().clone().with_end(1, End::Rest, Default::default());
    let route = required.route().for_points(FURTHEST, rounding);
    let required = required.with_route(route);
    if format.decimals.is_none() || motion.ends()[0] == End::Rest {
        return required;
    }
    let rounded = |order| Wanted::Each(at_the_start(motion, order, format));
    let acceleration = if must_keep_acceleration(motion) { rounded(2) } else { required.state(0)[1].clone() };
    required.with_end(0, motion.ends()[0], [rounded(1), acceleration])
}

/// The verdict on the curve through `points`, which passes the waypoints at about these `times`. `with_rounding` leaves
/// room for the controller's own.
pub(crate) fn prove(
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
