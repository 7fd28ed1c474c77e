//! Limits on the tool's speed, and on the rate of that speed.

use std::sync::Arc;

use kinetempo_kinematics::Chain;
use kinetempo_kinematics::linkage::Linkage;

use crate::limits::SMALLEST_LIMIT;
use crate::{Axis, Error, Interval, Limits, Mismatch, Quantity};

/// At least one of the two limits is finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tool {
    linkage: Arc<Linkage>,
    /// In the order of [`Quantity::OF_THE_TOOL`].
    limits: [f64; 2],
}

fn index_of(quantity: Quantity) -> Option<usize> {
    Quantity::OF_THE_TOOL.iter().position(|&own| own == quantity)
}

fn checked(limit: f64) -> Result<f64, Error> {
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

    fn with(mut self, quantity: Quantity, limit: f64) -> Option<Self> {
        index_of(quantity).into_iter().for_each(|index| self.limits[index] = limit);
        self.limits.iter().any(|limit| limit.is_finite()).then_some(self)
    }
}

impl Limits {
    /// Limits the speed of the origin of the tip of `chain`, in m/s.
    ///
    /// # Errors
    /// If the limit is not above zero.
    pub fn with_tool_speed(self, chain: &Chain, limit: f64) -> Result<Self, Error> {
        self.with_tool_limit(chain, Quantity::ToolSpeed, limit)
    }

    /// Limits the rate at which that speed changes, in m/s². Turning at a steady speed does not count.
    ///
    /// # Errors
    /// If the limit is not above zero.
    pub fn with_tool_acceleration(self, chain: &Chain, limit: f64) -> Result<Self, Error> {
        self.with_tool_limit(chain, Quantity::ToolAcceleration, limit)
    }

    /// Internal: either of the two, by its quantity.
    #[doc(hidden)]
    pub fn with_tool_limit(self, chain: &Chain, quantity: Quantity, limit: f64) -> Result<Self, Error> {
        let limits = self.tool.as_ref().map_or([f64::INFINITY; 2], |tool| tool.limits);
        let tool = Tool { linkage: Arc::new(Linkage::of(chain)), limits }.with(quantity, checked(limit)?);
        Ok(Self { tool, ..self })
    }

    /// Internal: the same, with each of the tool's limits combined with that of `other`.
    ///
    /// # Errors
    /// If the two are for different tools.
    #[doc(hidden)]
    pub fn with_tool_of(self, other: &Self, combine: fn(Interval, Interval) -> Interval) -> Result<Self, Mismatch> {
        if self.linkage().zip(other.linkage()).is_some_and(|(own, other)| own != other) {
            return Err(Mismatch::OtherModel);
        }
        let limits = [0, 1]
            .map(|index| Quantity::OF_THE_TOOL[index])
            .map(|it| combine(self.range(it, 0), other.range(it, 0)).upper());
        let tool =
            self.tool.clone().or_else(|| other.tool.clone()).filter(|_| limits.iter().any(|limit| limit.is_finite()));
        Ok(Self { tool: tool.map(|tool| Tool { limits, ..tool }), ..self })
    }

    /// Internal: the chain whose tip is limited, if one is.
    #[doc(hidden)]
    #[inline]
    pub fn linkage(&self) -> Option<&Linkage> {
        self.tool.as_ref().map(|tool| &*tool.linkage)
    }

    /// Internal: what a message calls the joint or the tip that has this limit.
    ///
    /// # Panics
    /// If there is no such joint.
    #[doc(hidden)]
    pub fn bearer(&self, quantity: Quantity, joint: usize) -> Axis {
        if index_of(quantity).is_some() { Axis::sliding("the tip") } else { self.axes()[joint].clone() }
    }

    pub(crate) fn of_the_tool(&self) -> impl Iterator<Item = (Quantity, usize, Interval)> + Clone {
        let ranges = self.tool.iter().flat_map(|tool| Quantity::OF_THE_TOOL.iter().map(|&it| (it, 0, tool.range(it))));
        ranges.filter(|limit| limit.2 != Interval::ALL)
    }
}
