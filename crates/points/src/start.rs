//! A moving start, which keeps its state while the rest of the motion is slowed down by the share δ.
//!
//! The *rate* at which the motion is played falls from 1 to 1 − δ along the curve. That takes some braking, which frees
//! the limits of an arm that cruises or speeds up. An arm that starts by braking on a limit has no more to give.
//!
//! Its points get ahead of the slower motion instead, and fall back. That *lead* is the cubic or quintic from a velocity of
//! δ·v to nothing in the time T. It gets at most δ·v·T/5 ahead, with an acceleration of up to 4·δ·v/T and a jerk of up to
//! 36·δ·v/T². Slowing down has freed 2δ of the one limit and 3δ of the other.

use std::time::Duration;

use kinetempo_certify::{Certified, Wanted, tolerance};
use kinetempo_trajectory::{Error, Point, Trajectory};

use crate::format::PointFormat;
use crate::sizes::scales;

/// After so many time constants, a smooth fall brakes with a fifth of its most, and has freed nine tenths.
const SETTLED: f64 = 4.0;

/// The rate at which a motion that starts moving is played.
#[derive(Clone, Copy)]
pub(crate) struct Rate {
    first: f64,
    last: f64,
    /// When it begins to fall, and the time that it takes.
    pub(crate) from: f64,
    within: f64,
    /// Whether it falls as (1 + x)·e⁻ˣ does, which keeps the acceleration continuous, and not in a straight line.
    is_smooth: bool,
}

impl Rate {
    /// The rate that falls by δ from `first` to `last`, `from` a time of the motion on, on a grid of so many `seconds`.
    ///
    /// A straight fall brakes with half of the limit A, and so takes 2δ·v/A. A smooth one with the time constant √(k·v/J)
    /// has a jerk of δ·J/k. That is the whole limit if k is δ, and frees enough of it from the first instant on if k is ½.
    /// So k is their geometric mean. The spline follows neither if it is quicker than a step or two.
    pub(crate) fn new(motion: &Certified, [first, last]: [f64; 2], from: f64, seconds: f64) -> Self {
        let (fall, ratio) = (first - last, |order| speed_over_limit(motion, from, order));
        let is_smooth = is_smooth_at(motion, from) || must_keep_acceleration(motion);
        let share = (0.5 * fall).sqrt();
        let within = match is_smooth {
            true => (share * ratio(2)).max((share * ratio(3)).sqrt()).max(2.0 * seconds),
            false => (2.0 * fall * ratio(2)).max(seconds),
        };
        Self { first, last, from, within, is_smooth }
    }

    /// The same, from the first pause in the braking of `motion` that is long enough for the fall.
    pub(crate) fn after_braking(motion: &Certified, rates: [f64; 2], seconds: f64) -> Self {
        let mut rate = Self::new(motion, rates, 0.0, seconds);
        for ends in motion.breaks().windows(2) {
            let at = |order: usize| motion.derivative(order, ends[0].midpoint(ends[1]));
            if ends[0] > rate.from + rate.within * if rate.is_smooth { SETTLED } else { 1.0 } {
                break;
            } else if at(1).zip(at(2)).map(|(velocity, acceleration)| velocity * acceleration).sum::<f64>() < 0.0 {
                rate = Self::new(motion, rates, ends[1], seconds);
            }
        }
        rate
    }

    /// The motion's own time after so many seconds have `elapsed`.
    pub(crate) fn time_after(&self, elapsed: f64) -> f64 {
        let x = (elapsed - self.from / self.first) / self.within;
        let fallen = match self.is_smooth {
            _ if x < 0.0 && self.from > 0.0 => 0.0,
            true => x - 2.0 + (2.0 + x) * (-x).exp(),
            false if x < 1.0 => 0.5 * x * x,
            false => x - 0.5,
        };
        self.first * elapsed - (self.first - self.last) * self.within * fallen
    }
}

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

/// The T at which a lead takes a third of what is freed.
pub(crate) fn leading_time(motion: &Certified) -> f64 {
    6.0 * speed_over_limit(motion, 0.0, 2).max(speed_over_limit(motion, 0.0, 3).sqrt())
}

/// The largest ratio of a joint's speed at `time` to the limit on its derivative of this `order`.
fn speed_over_limit(motion: &Certified, time: f64, order: usize) -> f64 {
    motion.derivative(1, time).zip(scales(motion, order)).map(|(speed, limit)| speed.abs() / limit).fold(0.0, f64::max)
}

/// The δ at which a lead of so many `seconds` gets half of this far `ahead`. An acceleration adds 2δ·a·T²/50.
pub(crate) fn most_lead(motion: &Certified, ahead: f64, seconds: f64) -> f64 {
    let acceleration = if must_keep_acceleration(motion) { norm(motion.derivative(2, 0.0)) } else { 0.0 };
    0.5 * ahead / (seconds * (0.2 * norm(motion.derivative(1, 0.0)) + 0.04 * acceleration * seconds))
}

/// The T at which a lead from the velocities and accelerations of a `point` takes a half and a quarter of this far `ahead`.
pub(crate) fn longest_lead(point: &Point, ahead: f64) -> f64 {
    let [speed, acceleration] = [&point.velocities, &point.accelerations].map(|values| norm(values.iter().copied()));
    (0.5 * ahead / (0.2 * speed)).min((0.25 * ahead / (0.02 * acceleration)).sqrt())
}

/// What `point` lacks of the values that are `wanted` for each order of derivative.
pub(crate) fn lacking(mut point: Point, wanted: impl Fn(usize) -> Vec<f64>) -> Point {
    update(&mut point, |order, own| wanted(order).iter().zip(own).map(|(wanted, own)| wanted - own).collect());
    point
}

/// What the `first` point lacks of the start of `motion`.
pub(crate) fn lacking_at_the_start(motion: &Certified, first: Point) -> Point {
    lacking(first.clone(), |order| match order < 2 || must_keep_acceleration(motion) {
        true => at_the_start(motion, order, &PointFormat::default()),
        false => first.accelerations.clone(),
    })
}

fn update(point: &mut Point, change: impl Fn(usize, Vec<f64>) -> Vec<f64>) {
    for (order, own) in [&mut point.positions, &mut point.velocities, &mut point.accelerations].into_iter().enumerate()
    {
        *own = change(order, std::mem::take(own));
    }
}

/// The curve through these `offsets`, which then falls to nothing by the time `end`.
pub(crate) fn lead(mut offsets: Vec<Point>, end: Duration) -> Result<Trajectory, Error> {
    let mut last = offsets[0].clone();
    update(&mut last, |_, own| vec![0.0; own.len()]);
    last.time_from_start = end;
    offsets.push(last);
    Trajectory::through(offsets[0].positions.len(), &offsets)
}

/// Adds to `point` its part of a `lead` that starts `from` a time.
pub(crate) fn add(point: &mut Point, lead: &Trajectory, from: Duration) {
    let elapsed = point.time_from_start.checked_sub(from).map(|elapsed| elapsed.as_secs_f64());
    if let Some(elapsed) = elapsed.filter(|&elapsed| elapsed < lead.duration()) {
        update(point, |order, own| own.into_iter().zip(lead.derivative(order, elapsed)).map(|(a, b)| a + b).collect());
    }
}

/// Limits that let the acceleration jump from the very start on leave it open, unless one was asked for.
pub(crate) fn must_keep_acceleration(motion: &Certified) -> bool {
    let is_asked = !matches!(motion.requirements().state(0)[1], Wanted::Any);
    is_smooth_at(motion, f64::NEG_INFINITY) && (is_asked || is_smooth_at(motion, 0.0))
}

fn is_smooth_at(motion: &Certified, time: f64) -> bool {
    motion.requirements().schedule().at(time).smoothness_limit().is_some()
}

fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}
