//! A moving start, which keeps its state while the rest of the motion is slowed down.
//!
//! The points get ahead of the slower motion, and fall back. If that starts slower by the share δ, the *lead* is the cubic
//! or quintic from a velocity of δ·v to nothing in the time T. It gets at most δ·v·T/5 ahead, with an acceleration of up to
//! 4·δ·v/T and a jerk of up to 36·δ·v/T². Slowing down has freed 2δ of the one limit and 3δ of the other.

use kinetempo_certify::{Certified, tolerance};
use kinetempo_trajectory::{Error, Point, Trajectory};

use crate::sizes::scales;

/// Each joint's derivative of this `order` in the first point. The velocity is a little less than the motion's, within the
/// tolerance, so that a start on a limit leaves room for the controller's rounding.
pub(crate) fn at_the_start(motion: &Certified, order: usize) -> impl Iterator<Item = f64> {
    let less = if order == 1 { tolerance::END_STATE * (0.4 / size(motion, 1)).min(1.0) } else { 0.0 };
    motion.derivative(order, 0.0).map(move |value| value * (1.0 - less))
}

/// The T at which a lead takes a third of what is freed.
pub(crate) fn leading_time(motion: &Certified) -> f64 {
    let speeds = || motion.derivative(1, 0.0).map(f64::abs);
    let longest = |order| speeds().zip(scales(motion, order)).map(|(speed, limit)| speed / limit).fold(0.0, f64::max);
    6.0 * longest(2).max(longest(3).sqrt())
}

/// The δ at which a lead of so many `seconds` gets half of this far `ahead`. An acceleration adds 2δ·a·T²/50.
pub(crate) fn most_lead(motion: &Certified, ahead: f64, seconds: f64) -> f64 {
    let acceleration = if must_keep_acceleration(motion) { size(motion, 2) } else { 0.0 };
    0.5 * ahead / (seconds * (0.2 * size(motion, 1) + 0.04 * acceleration * seconds))
}

/// The curve from what the `first` point lacks of the start of `motion`, to nothing at the time of the `last`.
pub(crate) fn lead(motion: &Certified, mut first: Point, mut last: Point) -> Result<Trajectory, Error> {
    for (order, values) in
        [&mut first.positions, &mut first.velocities, &mut first.accelerations].into_iter().enumerate()
    {
        let is_kept = order < 2 || must_keep_acceleration(motion);
        for (value, wanted) in values.iter_mut().zip(at_the_start(motion, order)) {
            *value = if is_kept { wanted - *value } else { 0.0 };
        }
    }
    [&mut last.positions, &mut last.velocities, &mut last.accelerations].into_iter().for_each(|it| it.fill(0.0));
    Trajectory::through(motion.joints(), &[first, last])
}

fn must_keep_acceleration(motion: &Certified) -> bool {
    motion.requirements().schedule().at(f64::NEG_INFINITY).smoothness_limit().is_some()
}

fn size(motion: &Certified, order: usize) -> f64 {
    motion.derivative(order, 0.0).map(|value| value * value).sum::<f64>().sqrt()
}
