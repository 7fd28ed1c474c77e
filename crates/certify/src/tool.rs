//! Enclosures of the limits on the tool, from forward kinematics on Taylor models.

use kinetempo_kinematics::linkage::Linkage;
use kinetempo_numeric::Lanes;
use kinetempo_trajectory::{Limits, Size, Tip};

use crate::cell::Block;
use crate::channel::Channel;
use crate::enclosure::{Encloser, Enclosure};
use crate::expansion::{Expansion, ROUNDING};

pub(crate) struct TaylorTool<'a, L> {
    linkage: &'a Linkage,
    limits: &'a Limits,
    /// The highest derivative of the position that a limit depends on.
    order: usize,
    motion: Expansion<L>,
}

impl<'a, L: Lanes> TaylorTool<'a, L> {
    #[inline(always)]
    pub(crate) fn new(zero: L, linkage: &'a Linkage, limits: &'a Limits, channels: &[Channel]) -> Self {
        let order = channels.iter().map(|channel| channel.kind().order()).max().unwrap_or(1);
        Self { linkage, limits, order, motion: Expansion::new(zero, linkage.frames.len(), order) }
    }
}

impl<L: Lanes> Encloser<L> for TaylorTool<'_, L> {
    #[inline(always)]
    fn enclose(&mut self, block: &Block<'_, L>, channels: &[Channel], into: &mut [Enclosure<L>]) {
        for &only_middle in Expansion::passes(block) {
            self.motion.expand(block, only_middle);
            let [position, velocity, acceleration, _] = &self.motion.state;
            let tip = Tip::new(self.linkage, [position, velocity, acceleration], self.order);
            for (channel, enclosure) in channels.iter().zip(into.iter_mut()) {
                let mut size = channel.kind().enclosure(&tip);
                if channel.kind().is_by_move() {
                    let [least, greatest] = block.slowness(self.limits);
                    // The step from one move's speed to the next is no rounding, since halving narrows it down.
                    let least = if only_middle { greatest } else { least };
                    size = size.times(size.most.load(&least), size.most.load(&greatest));
                }
                let Size { most, at_ends: [start, end] } = size;
                let zero = most.constant(0.0);
                if only_middle {
                    enclosure.rounding = enclosure.rounding.max(zero.if_less(start, (most - start) * 0.5, zero));
                    continue;
                }
                // The limit is the same to both sides, so the value counts on both.
                let (at_start, at_end) = ((start, -start), (end, -end));
                *enclosure =
                    Enclosure { range: (-most, most), at_start, at_end, rounding: start * ROUNDING, friction: zero };
            }
        }
    }
}
