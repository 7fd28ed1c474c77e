//! What counts as large in a motion.

use kinetempo_certify::Certified;
use kinetempo_trajectory::Quantity;

/// The largest size of each joint's derivative of this `order`, at the start and the middle of each piece.
pub(crate) fn peaks(motion: &Certified, order: usize) -> Vec<f64> {
    let places = motion
        .breaks()
        .windows(2)
        .zip(0..)
        .flat_map(|(ends, piece)| [(piece, 0.0), (piece, 0.5 * (ends[1] - ends[0]))]);
    let samples = places.flat_map(|(piece, elapsed)| motion.derivative_in(piece, order, elapsed).enumerate());
    let mut peaks: Vec<f64> = motion.derivative(order, motion.duration()).map(f64::abs).collect();
    samples.for_each(|(joint, value)| peaks[joint] = peaks[joint].max(value.abs()));
    peaks
}

/// For each joint, an acceleration or a jerk, by the `order`, that takes about all of some limit.
pub(crate) fn scales(motion: &Certified, order: usize) -> Vec<f64> {
    let quantity = if order == 2 { Quantity::Acceleration } else { Quantity::Jerk };
    let all = || motion.requirements().schedule().all();
    // Under a limit on a drive or the tool, the motion's own peak tells what is large.
    let mut limits = all().flat_map(|limits| limits.each());
    let is_driven = limits.any(|limit| limit.quantity.derivative_order().is_none() && limit.measure.order() >= order);
    let typical = peaks(motion, order).into_iter().reduce(f64::max).filter(|&peak| is_driven && peak > 0.0);
    let of_joint = |joint: usize| {
        let sizes = all().map(|limits| limits.range(quantity, joint)).map(|range| range.upper().min(-range.lower()));
        sizes.fold(typical.unwrap_or(f64::INFINITY), f64::min)
    };
    (0..motion.joints()).map(of_joint).collect()
}

/// The largest ratio of a joint's speed at `time` to the limit on its derivative of this `order`.
pub(crate) fn speed_over_limit(motion: &Certified, time: f64, order: usize) -> f64 {
    motion.derivative(1, time).zip(scales(motion, order)).map(|(speed, limit)| speed.abs() / limit).fold(0.0, f64::max)
}

pub(crate) fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}
