//! The rate at which a motion that starts moving is played. It falls along the curve, to that of the slower motion. That
//! takes some braking, which frees the limits of an arm that cruises or speeds up.

use kinetempo_certify::Certified;

use crate::sizes::speed_over_limit;
use crate::start::{is_smooth_at, must_keep_acceleration};

/// After so many time constants, a smooth fall brakes with a fifth of its most, and has freed nine tenths.
const SETTLED: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Rate {
    first: f64,
    last: f64,
    /// When it begins to fall, and the time that it takes.
    pub(super) from: f64,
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
    pub(super) fn new(motion: &Certified, [first, last]: [f64; 2], from: f64, seconds: f64) -> Self {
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
    pub(super) fn after_braking(motion: &Certified, rates: [f64; 2], seconds: f64) -> Self {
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
    pub(super) fn time_after(&self, elapsed: f64) -> f64 {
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
