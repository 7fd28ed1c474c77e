//! What the parts of a proof have found, and how that adds up.

use kinetempo_trajectory::{Amount, Interval, Limits, Quantity, ToolKind};

use crate::channel::Channel;
use crate::finding::Finding;
use crate::tolerance;

/// Internal: a bound on the size of a quantity of the whole arm, where that uses most of its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Peak {
    pub quantity: Quantity,
    pub value: Amount,
    pub limit: f64,
}

impl Peak {
    /// The value and the limit for showing. The value is rounded up, but not past a limit that it keeps.
    pub fn amounts(&self) -> (Amount, Amount) {
        let (shown, limit) = (self.value.rounded_up(4), self.value.with_value(self.limit));
        (if shown.value() > self.limit && self.share() <= 1.0 + tolerance::TOUCH { limit } else { shown }, limit)
    }

    /// The value as a share of the limit.
    pub fn share(&self) -> f64 {
        self.value.value() / self.limit
    }
}

/// What is known of one limited quantity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) limit: (Quantity, usize),
    /// It stays in this range while it has a limit.
    pub(crate) range: Interval,
    /// It uses at most this share of the limit in force.
    pub(crate) share: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Record {
    pub(crate) findings: Vec<Finding>,
    /// A quantity of the whole arm counts as the first joint's.
    pub(crate) bounds: Vec<Bound>,
    pub(crate) peaks: Vec<Peak>,
    pub(crate) cells: usize,
}

impl Record {
    /// Takes in the `range` of a `channel` of `limits`.
    pub(crate) fn note(&mut self, limits: &Limits, channel: &Channel, range: Interval) {
        let &Channel { quantity, joint, scale, .. } = channel;
        if let Some(kind) = ToolKind::of(quantity) {
            let size = range.magnitude();
            // The search bounds nothing on a move that has no limit.
            let is_open = kind.is_by_move() && limits.move_slowness().contains(&0.0);
            let least = if kind.rate_of().is_some() { -size } else { 0.0 };
            let range = Interval::new(least, if is_open { f64::INFINITY } else { size });
            let value = Amount::new(size, limits.axes()[0].unit(quantity));
            return self.note_peak(Peak { quantity, value, limit: scale }, range);
        }
        let share = |value: f64| if value.is_finite() { limits.share(quantity, joint, value) } else { f64::INFINITY };
        self.widen(Bound { limit: (quantity, joint), range, share: share(range.lower()).max(share(range.upper())) });
    }

    /// Takes in a `peak` of a quantity that stays in `range`. That may reach further where the limit is higher.
    pub(crate) fn note_peak(&mut self, peak: Peak, range: Interval) {
        self.widen(Bound { limit: (peak.quantity, 0), range, share: peak.share() });
        self.keep_higher(peak);
    }

    /// Takes in the record of another part of the proof.
    pub(crate) fn add(&mut self, other: Self) {
        if self.bounds.is_empty() {
            self.bounds = other.bounds;
        } else {
            other.bounds.into_iter().for_each(|bound| self.widen(bound));
        }
        other.peaks.into_iter().for_each(|peak| self.keep_higher(peak));
        self.findings.extend(other.findings);
        self.cells += other.cells;
    }

    pub(crate) fn bound(&self, quantity: Quantity, joint: usize) -> Option<&Bound> {
        let joint = if Quantity::ALL.contains(&quantity) { joint } else { 0 };
        self.bounds.iter().find(|bound| bound.limit == (quantity, joint))
    }

    fn widen(&mut self, bound: Bound) {
        match self.bounds.iter_mut().find(|own| own.limit == bound.limit) {
            Some(own) => {
                *own = Bound { range: own.range.hull(bound.range), share: own.share.max(bound.share), ..bound }
            }
            None => self.bounds.push(bound),
        }
    }

    fn keep_higher(&mut self, peak: Peak) {
        match self.peaks.iter_mut().find(|own| own.quantity == peak.quantity) {
            Some(own) if peak.share() > own.share() => *own = peak,
            Some(_) => {}
            None => self.peaks.push(peak),
        }
    }
}
