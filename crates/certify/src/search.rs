//! Branch and bound: enclose every cell, and halve those that settle nothing.
//!
//! This is the part that runs in SIMD lanes. It clears the cells that are plainly fine, and hands
//! the rest to the [`Ledger`].

use kinetempo_numeric::{LANES, Lanes};
use kinetempo_trajectory::Interval;

use crate::cell::{Block, Cell};
use crate::channel::Channel;
use crate::enclosure::{Encloser, Enclosure};
use crate::ledger::Ledger;

/// For one channel, the running extremes in each lane: bounds over the cleared cells, and values
/// that are certainly reached.
#[derive(Clone, Copy)]
struct Extremes<L> {
    bounds: (L, L),
    reached: (L, L),
}

/// Examines `pieces` for the ledger's channels.
#[inline(always)]
pub(crate) fn search<L: Lanes>(zero: L, mut encloser: impl Encloser<L>, pieces: &[usize], ledger: &mut Ledger<'_>) {
    let (trajectory, channels) = (ledger.trajectory, ledger.channels);
    let empty = (zero.constant(f64::INFINITY), zero.constant(f64::NEG_INFINITY));
    let mut extremes = vec![Extremes { bounds: empty, reached: empty }; channels.len()];
    let blank = Enclosure { range: empty, at_start: empty, at_end: empty, rounding: zero, friction: zero };
    let mut enclosures = vec![blank; channels.len()];

    let mut cells: Vec<Cell> = pieces.iter().copied().map(Cell::whole).collect();
    while !cells.is_empty() {
        for (index, batch) in cells.chunks(LANES).enumerate() {
            encloser.enclose(&Block::new(zero, trajectory, batch, ledger.spare), channels, &mut enclosures);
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
