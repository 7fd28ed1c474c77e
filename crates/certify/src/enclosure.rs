//! What the search is told of a cell, and by whom.

use kinetempo_numeric::{LANES, Lanes};

use crate::cell::Block;
use crate::channel::Channel;

/// What is known of one limited quantity on a cell.
#[derive(Clone, Copy)]
pub(crate) struct Enclosure<T> {
    /// A lower and an upper bound.
    pub(crate) range: (T, T),
    /// At the cell's start, it reaches up to the first number, and down to the second. If the model stands for several
    /// arms, the first may be the larger.
    pub(crate) at_start: (T, T),
    pub(crate) at_end: (T, T),
    /// The part of the uncertainty that is rounding, which halving cannot remove.
    pub(crate) rounding: T,
    /// The part that is dry friction of unknown direction.
    pub(crate) friction: T,
}

/// A way to enclose some of the limited quantities.
pub(crate) trait Encloser<L> {
    /// Writes one enclosure for each of `channels`, which are sorted by joint.
    fn enclose(&mut self, block: &Block<'_, L>, channels: &[Channel], into: &mut [Enclosure<L>]);
}

impl<L: Lanes> Enclosure<L> {
    #[inline(always)]
    pub(crate) fn to_arrays(self) -> Enclosure<[f64; LANES]> {
        Enclosure {
            range: (self.range.0.to_array(), self.range.1.to_array()),
            at_start: (self.at_start.0.to_array(), self.at_start.1.to_array()),
            at_end: (self.at_end.0.to_array(), self.at_end.1.to_array()),
            rounding: self.rounding.to_array(),
            friction: self.friction.to_array(),
        }
    }
}
