//! How the limits on the tool are stored.

use std::sync::Arc;

use kinetempo_kinematics::linkage::Linkage;

use crate::{Error, Interval, Quantity};

/// The least that a limit must allow to each side of zero. Less is a slip of the pen, and would
/// give motions that outlast the clock's range.
pub(crate) const SMALLEST_LIMIT: f64 = 1e-12;

/// At least one of the limits is finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tool {
    pub(crate) linkage: Arc<Linkage>,
    /// In the order of [`Quantity::OF_THE_TOOL`].
    pub(crate) limits: [f64; Quantity::OF_THE_TOOL.len()],
    /// For each move from a waypoint to the next, the speed limit over its own. It is empty if all have the same.
    pub(crate) slowness: Arc<[f64]>,
}

pub(crate) fn index_of(quantity: Quantity) -> Option<usize> {
    Quantity::OF_THE_TOOL.iter().position(|&own| own == quantity)
}

pub(crate) fn checked(limit: f64) -> Result<f64, Error> {
    let rule = "at least 1e-12 (inf removes it)";
    if limit >= SMALLEST_LIMIT { Ok(limit) } else { Err(Error::BadNumber { what: "tool's limit", value: limit, rule }) }
}

impl Tool {
    pub(crate) fn range(&self, quantity: Quantity) -> Interval {
        index_of(quantity).map_or(Interval::ALL, |index| Interval::new(-self.limits[index], self.limits[index]))
    }

    pub(crate) fn without(self, quantity: Quantity) -> Option<Self> {
        self.with(quantity, f64::INFINITY)
    }

    pub(crate) fn scaled(mut self, quantity: Quantity, factor: f64) -> Result<Self, Error> {
        if let Some(index) = index_of(quantity) {
            self.limits[index] = checked(factor * self.limits[index])?;
        }
        Ok(self)
    }

    pub(crate) fn with(mut self, quantity: Quantity, limit: f64) -> Option<Self> {
        index_of(quantity).into_iter().for_each(|index| self.limits[index] = limit);
        if quantity == Quantity::ToolSpeed {
            self.slowness = Arc::default();
        }
        self.limits.iter().any(|limit| limit.is_finite()).then_some(self)
    }
}
