//! Setting and combining the limits on the tool.

use std::sync::Arc;

use kinetempo_kinematics::Chain;
use kinetempo_kinematics::linkage::Linkage;

use crate::tool_ranges::{Tool, checked, index_of};
use crate::{Axis, Error, Interval, Limits, Quantity};

/// The highest of the moves' `speeds` that is finite, and [`Limits::move_slowness`] for it.
fn highest_and_slowness(speeds: &[f64]) -> (f64, Arc<[f64]>) {
    let highest = speeds.iter().copied().filter(|speed| speed.is_finite()).reduce(f64::max).unwrap_or(f64::INFINITY);
    let differ = speeds.iter().any(|&speed| speed != highest);
    (highest, speeds.iter().filter(|_| differ).map(|speed| highest / speed).collect())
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

    /// Internal: any limit on the tool, by its quantity.
    #[doc(hidden)]
    pub fn with_tool_limit(self, chain: &Chain, quantity: Quantity, limit: f64) -> Result<Self, Error> {
        let (limits, slowness) =
            self.tool.map_or(([f64::INFINITY; _], Arc::default()), |tool| (tool.limits, tool.slowness));
        let tool = Tool { linkage: Arc::new(Linkage::of(chain)), limits, slowness }.with(quantity, checked(limit)?);
        Ok(Self { tool, ..self })
    }

    /// Internal: limits the tool's speed on each move from a waypoint to the next. Its range is then the highest of
    /// `speeds` that is finite.
    ///
    /// # Errors
    /// If a speed is not above zero.
    #[doc(hidden)]
    pub fn with_move_speeds(self, chain: &Chain, speeds: &[f64]) -> Result<Self, Error> {
        speeds.iter().try_for_each(|&speed| checked(speed).map(drop))?;
        let (highest, slowness) = highest_and_slowness(speeds);
        let mut limits = self.with_tool_speed(chain, highest)?;
        if let Some(tool) = limits.tool.as_mut().filter(|_| !slowness.is_empty()) {
            tool.slowness = slowness;
        }
        Ok(limits)
    }

    /// Internal: for each move, what the tool's speed is multiplied by before it is compared with its range. It is empty
    /// if that is 1 on every move, and 0 on a move that has no limit.
    #[doc(hidden)]
    #[inline]
    pub fn move_slowness(&self) -> &[f64] {
        self.tool.as_ref().map_or(&[], |tool| &tool.slowness)
    }

    /// Internal: the least and the greatest of [`Self::move_slowness`] `during` a time of a motion with these
    /// `waypoint_times`. If there are none, it may be on any move.
    #[doc(hidden)]
    pub fn slowness_during(&self, waypoint_times: &[f64], during: [f64; 2]) -> [f64; 2] {
        let all = self.move_slowness();
        let Some(last) = all.len().checked_sub(1) else { return [1.0; 2] };
        let [from, to] = [
            waypoint_times.partition_point(|&time| time < during[0]),
            waypoint_times.partition_point(|&time| time <= during[1]),
        ]
        .map(|next| next.saturating_sub(1).min(last));
        let moves = if waypoint_times.is_empty() { all } else { &all[from..=to.max(from)] };
        moves.iter().fold([f64::INFINITY, 0.0], |[least, most], &own| [least.min(own), most.max(own)])
    }

    /// Internal: the same limits for a path of only the `last` moves. Without that number, every move has the lowest speed.
    #[doc(hidden)]
    #[must_use]
    pub fn for_last_moves(mut self, last: Option<usize>) -> Self {
        if let Some(tool) = self.tool.as_mut().filter(|tool| !tool.slowness.is_empty()) {
            match last.filter(|&last| last > 0).and_then(|last| tool.slowness.len().checked_sub(last)) {
                Some(first) => tool.slowness = tool.slowness[first..].into(),
                None => tool.limits[0] /= std::mem::take(&mut tool.slowness).iter().copied().fold(1.0, f64::max),
            }
        }
        self
    }

    /// Internal: the limit on the tool's speed on the move with this index.
    #[doc(hidden)]
    pub fn move_speed(&self, index: usize) -> f64 {
        self.range(Quantity::ToolSpeed, 0).upper() / self.move_slowness().get(index).unwrap_or(&1.0)
    }

    /// Internal: the same, with those of the tool's limits that only `earlier` has.
    #[doc(hidden)]
    #[must_use]
    pub fn keeping_tool_of(self, earlier: &Self) -> Self {
        let tool = match (self.tool, &earlier.tool) {
            (Some(mut own), Some(earlier)) if own.linkage == earlier.linkage => {
                if own.limits[0] == f64::INFINITY {
                    own.slowness = earlier.slowness.clone();
                }
                for (own, earlier) in own.limits.iter_mut().zip(earlier.limits) {
                    *own = if own.is_finite() { *own } else { earlier };
                }
                Some(own)
            }
            (own, earlier) => own.or(earlier.clone()),
        };
        Self { tool, ..self }
    }

    /// Internal: these limits, with each range combined with that of `other`, which is for the same joints and tool.
    /// The tool's speed is combined move by move. If the two have different moves, each counts as on its fastest.
    #[doc(hidden)]
    #[must_use]
    pub fn combined(&self, other: &Self, combine: fn(Interval, Interval) -> Interval) -> Self {
        let (mut own, both) = (self.clone(), [self, other]);
        let combined = |[own, other]: [f64; 2]| combine(Interval::new(-own, own), Interval::new(-other, other)).upper();
        let mut limits =
            std::array::from_fn(|index| combined(both.map(|it| it.range(Quantity::OF_THE_TOOL[index], 0).upper())));
        let slowness = if self.move_slowness() == other.move_slowness() {
            self.move_slowness().into()
        } else {
            let counts = both.map(|it| it.move_slowness().len());
            let fastest =
                |it: &Self| (0..it.move_slowness().len().max(1)).map(|index| it.move_speed(index)).fold(0.0, f64::max);
            let speeds: Vec<f64> = if counts[0] == counts[1] || counts.contains(&0) {
                (0..counts[0].max(counts[1])).map(|index| combined(both.map(|it| it.move_speed(index)))).collect()
            } else {
                vec![combined(both.map(fastest))]
            };
            let slowness;
            (limits[0], slowness) = highest_and_slowness(&speeds);
            slowness
        };
        let tool = own.tool.take().or(other.tool.clone()).map(|tool| Tool { limits, slowness, ..tool });
        for (own, other) in own.joints.iter_mut().zip(&other.joints) {
            own.ranges = std::array::from_fn(|index| combine(own.ranges[index], other.ranges[index]));
            own.motor = own.motor.or(other.motor);
        }
        Self { tool: tool.filter(|tool| tool.limits.iter().any(|limit| limit.is_finite())), ..own }
    }

    /// Internal: the same, with the tool within the limits of `other` too.
    #[doc(hidden)]
    #[must_use]
    pub fn and_tool_of(&self, other: &Self) -> Self {
        let tighter = |own: Interval, other: Interval| if other.upper() < own.upper() { other } else { own };
        Self { tool: self.combined(other, tighter).tool, ..self.clone() }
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
