//! The state that the points of a moving start must keep, while the rest of the motion is slowed down.

use kinetempo_certify::{Certified, Wanted, tolerance};

use crate::format::PointFormat;
use crate::sizes::norm;

/// Each joint's derivative of this `order` in the first point of a `format`. It is never more than the motion's, so that a
/// start on a limit stays within it. With all decimals, the velocity is a little less, within the tolerance, which leaves
/// room for the controller's rounding.
pub(crate) fn at_the_start(motion: &Certified, order: usize, format: &PointFormat) -> Vec<f64> {
    let less = if order == 1 { tolerance::END_STATE * (0.4 / norm(motion.derivative(1, 0.0))).min(1.0) } else { 0.0 };
    let written = |own: f64| match format.rounded(own * (1.0 - less)) {
        value if value.abs() > own.abs() * (1.0 + tolerance::RELATIVE) => {
            format.rounded(value - format.quantum().copysign(own))
        }
        value => value,
    };
    let mut values: Vec<f64> =
        motion.derivative(order, 0.0).map(|own| if order == 0 { own } else { written(own) }).collect();
    for mimic in motion.requirements().mimics().iter().filter(|_| order > 0) {
        values[mimic.follower] = mimic.factor * values[mimic.leader];
    }
    values
}

/// Limits that let the acceleration jump from the very start on leave it open, unless one was asked for.
pub(crate) fn must_keep_acceleration(motion: &Certified) -> bool {
    let is_asked = !matches!(motion.requirements().state(0)[1], Wanted::Any);
    is_smooth_at(motion, f64::NEG_INFINITY) && (is_asked || is_smooth_at(motion, 0.0))
}

pub(crate) fn is_smooth_at(motion: &Certified, time: f64) -> bool {
    motion.requirements().schedule().at(time).smoothness_limit().is_some()
}
