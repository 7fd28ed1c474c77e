//! Choosing among the ways to find points.

use kinetempo_certify::{Certified, tolerance};
use kinetempo_trajectory::End;

use crate::error::Error;
use crate::format::PointFormat;
use crate::proof::{ACCEPTABLE, Fitted, is_ever_smooth, may_jump};
use crate::reserve::Origin;
use crate::{exact, reserve};

/// The points for `motion` in a `format`. If its `origin` is known, that may be solved again to make room.
///
/// # Errors
/// If the format is malformed, the motion does not end at rest, or no points are found that can be proven as rebuilt.
pub fn fit(motion: &Certified, origin: Option<Origin<'_>>, format: &PointFormat) -> Result<Fitted, Error> {
    format.check()?;
    let last = motion.pieces() - 1;
    let is_zero = |order: usize, tolerance: f64| {
        let mut values = motion.derivative_in(last, order, motion.duration() - motion.breaks()[last]);
        // Only an end that is proven to rest may have had its tolerance widened.
        let widening = if motion.ends()[1] == End::Moving { 1.0 } else { tolerance::MOST_WIDENING };
        values.all(|value| value.abs() <= tolerance * widening)
    };
    let may_jump = may_jump(motion);
    if !(is_zero(1, tolerance::VELOCITY_JUMP) && (may_jump || is_zero(2, tolerance::ACCELERATION_JUMP))) {
        return Err(Error::NotForController("ends at rest"));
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
        Some(exact) if !is_moving => Fitted::faster(reserve::fit(motion, origin, format), exact),
        Some(_) | None => reserve::fit(motion, origin, format),
    }
}
