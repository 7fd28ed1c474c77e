//! One limit on one joint, as the search sees it.

use kinetempo_trajectory::{DriveWeights, Interval, Limit, Measure, Quantity, ToolKind};

use crate::tolerance;

/// The largest value that is ever proven, whatever the limit. An enclosure in which anything
/// overflowed is far wider.
const LARGEST: f64 = 1e200;

/// Which enclosure a channel needs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    /// That of the position's derivative of this order.
    Derivative(usize),
    /// That of the dynamics.
    Drive(DriveWeights),
    /// That of the tool's motion.
    Tool(ToolKind),
}

/// One limit on one joint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    pub(crate) quantity: Quantity,
    pub(crate) joint: usize,
    pub(crate) source: Source,
    pub(crate) allowed: Interval,
    /// The part of that in which a value can be proven.
    pub(crate) provable: Interval,
    /// The size of the limit.
    pub(crate) scale: f64,
    /// How far a bound may lie beyond the values reached, in the quantity's unit.
    pub(crate) tightness: f64,
}

impl Channel {
    pub(crate) fn new(Limit { quantity, joint, range, measure }: Limit, tightness: f64) -> Self {
        let source = match measure {
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => {
                Source::Derivative(measure.order())
            }
            Measure::Drive(weights) => Source::Drive(weights),
            Measure::Tool(kind) => Source::Tool(kind),
        };
        let (lower, upper) = (range.lower(), range.upper());
        let (allowed, scale) = if quantity == Quantity::Position {
            let slack = |limit: f64| tolerance::POSITION_LIMIT + tolerance::RELATIVE * limit.abs();
            let allowed = Interval::new(lower - slack(lower), upper + slack(upper));
            let half_width = 0.5 * (upper - lower);
            (allowed, if half_width.is_normal() { half_width } else { 1.0 })
        } else {
            let [wider_down, wider_up] = [lower, upper].map(|limit| limit + (tolerance::TOUCH - f64::EPSILON) * limit);
            (Interval::new(wider_down, wider_up), upper.min(-lower))
        };
        let provable =
            Interval::new(allowed.lower().clamp(-LARGEST, LARGEST), allowed.upper().clamp(-LARGEST, LARGEST));
        Self { quantity, joint, source, allowed, provable, scale, tightness: tightness * scale }
    }

    /// # Panics
    /// If the channel is not a drive's.
    pub(crate) fn weights(&self) -> DriveWeights {
        let Source::Drive(weights) = self.source else { unreachable!("channels are sorted by their source") };
        weights
    }

    /// # Panics
    /// If the channel is not the tool's.
    pub(crate) fn kind(&self) -> ToolKind {
        let Source::Tool(kind) = self.source else { unreachable!("channels are sorted by their source") };
        kind
    }

    pub(crate) fn holds(&self, range: Interval) -> bool {
        [range.lower(), range.upper()].into_iter().all(|end| self.allowed.contains(end) && self.provable.contains(end))
    }

    /// The end of `range` that is further outside the limit.
    pub(crate) fn worse_end(&self, range: Interval) -> f64 {
        if self.allowed.lower() - range.lower() > range.upper() - self.allowed.upper() {
            range.lower()
        } else {
            range.upper()
        }
    }
}
