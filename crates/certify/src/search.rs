//! Branch and bound: enclose every cell, and halve those that settle nothing.
//!
//! This is the part that runs in SIMD lanes. It clears the cells that are plainly fine, and hands
//! the rest to the [`Ledger`].

use std::ops::Range;

use kinetempo_numeric::{LANES, Lanes};
use kinetempo_trajectory::Interval;

use crate::cell::{Block, Cell};
use crate::ledger::{Channel, Ledger};

/// What is known of one limited quantity on a cell. Pairs are lower and upper bounds.
#[derive(Clone, Copy)]
pub(crate) struct Enclosure<T> {
    pub(crate) range: (T, T),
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

/// For one channel, the running extremes in each lane: bounds over the cleared cells, and values
/// that are certainly reached.
#[derive(Clone, Copy)]
struct Extremes<L> {
    bounds: (L, L),
    reached: (L, L),
}

/// Examines `pieces` for the ledger's channels.
#[inline(always)]
pub(crate) fn search<L: Lanes>(zero: L, mut encloser: impl Encloser<L>, pieces: Range<usize>, ledger: &mut Ledger<'_>) {
    let (trajectory, channels) = (ledger.trajectory, ledger.channels);
    let empty = (zero.constant(f64::INFINITY), zero.constant(f64::NEG_INFINITY));
    let mut extremes = vec![Extremes { bounds: empty, reached: empty }; channels.len()];
    let blank = Enclosure { range: empty, at_start: empty, at_end: empty, rounding: zero, friction: zero };
    let mut enclosures = vec![blank; channels.len()];

    let mut cells: Vec<Cell> = pieces.map(Cell::whole).collect();
    while !cells.is_empty() {
        for (index, batch) in cells.chunks(LANES).enumerate() {
            encloser.enclose(&Block::new(zero, trajectory, batch), channels, &mut enclosures);
            for (channel, (enclosure, extremes)) in enclosures.iter().zip(&mut extremes).enumerate() {
                if !extremes.clear(&channels[channel], enclosure) {
                    ledger.examine(channel, index * LANES, batch, &enclosure.to_arrays());
                }
            }
        }
        for (channel, extremes) in extremes.iter().enumerate() {
            let (lowest, highest) = (extremes.reached.0.to_array(), extremes.reached.1.to_array());
            let (lower, upper) = (extremes.bounds.0.to_array(), extremes.bounds.1.to_array());
            for lane in 0..LANES {
                ledger.note_reached(channel, lowest[lane], highest[lane]);
                if lower[lane] <= upper[lane] {
                    ledger.note_bounds(channel, Interval::new(lower[lane], upper[lane]));
                }
            }
        }
        cells = ledger.next_level(&cells);
    }
}

impl<L: Lanes> Extremes<L> {
    /// Takes in the enclosure if it is inside the limit and tight in every lane. NaN is neither.
    #[inline(always)]
    fn clear(&mut self, channel: &Channel, enclosure: &Enclosure<L>) -> bool {
        let Enclosure { range: (lower, upper), at_start, at_end, .. } = *enclosure;
        self.reached = (self.reached.0.min(at_start.1.min(at_end.1)), self.reached.1.max(at_start.0.max(at_end.0)));
        let slack = enclosure.friction + channel.tightness;
        let floor = lower.constant(channel.allowed.lower().max(channel.provable.lower()));
        let ceiling = upper.constant(channel.allowed.upper().min(channel.provable.upper()));
        let inside = floor.at_most(lower) & upper.at_most(ceiling);
        let tight = (self.reached.0 - slack).at_most(lower) & upper.at_most(self.reached.1 + slack);
        let cleared = inside & tight == u8::MAX;
        if cleared {
            self.bounds = (self.bounds.0.min(lower), self.bounds.1.max(upper));
        }
        cleared
    }
}

impl<L: Lanes> Enclosure<L> {
    #[inline(always)]
    fn to_arrays(self) -> Enclosure<[f64; LANES]> {
        Enclosure {
            range: (self.range.0.to_array(), self.range.1.to_array()),
            at_start: (self.at_start.0.to_array(), self.at_start.1.to_array()),
            at_end: (self.at_end.0.to_array(), self.at_end.1.to_array()),
            rounding: self.rounding.to_array(),
            friction: self.friction.to_array(),
        }
    }
}
