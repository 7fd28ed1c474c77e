//! The decisions of the search: which cells are done, which are halved, and what is reported.
//!
//! Soundness rests on one rule. For each channel, a cell leaves the search only if its enclosure is
//! inside the limit, or its piece has a finding. Either way the enclosure joins the bounds.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use kinetempo_numeric::LANES;
use kinetempo_trajectory::{Interval, Limits, ToolKind, Trajectory};

use crate::cell::Cell;
use crate::channel::Channel;
use crate::enclosure::Enclosure;
use crate::{Fault, Finding};

/// The narrowest cell that is still halved, as a share of its piece. Its halves' middles stay exact.
const NARROWEST: f64 = 1.0 / (1u64 << 46) as f64;

/// A cell that is not yet settled for one channel.
struct Open {
    cell: usize,
    channel: usize,
    range: Interval,
    /// The uncertainty that halving need not remove for a tight bound.
    excused: f64,
    /// Whether nothing but rounding is left to remove.
    exhausted: bool,
}

/// What a search found.
pub(crate) struct Outcome {
    pub(crate) bounds: Vec<Interval>,
    /// Bounds on the cells that are within the limit, if there are any.
    pub(crate) cleared: Vec<Option<Interval>>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) cells: usize,
}

pub(crate) struct Ledger<'a> {
    pub(crate) trajectory: &'a Trajectory,
    pub(crate) channels: &'a [Channel],
    pub(crate) limits: &'a Limits,
    /// How much longer each piece is taken to be, in seconds.
    pub(crate) spare: f64,
    budget: usize,
    cells: usize,
    bounds: Vec<Option<Interval>>,
    cleared: Vec<Option<Interval>>,
    reached: Vec<(f64, f64)>,
    open: Vec<Open>,
    /// The worst finding by piece and channel.
    findings: BTreeMap<(usize, usize), Finding>,
}

impl<'a> Ledger<'a> {
    /// A ledger that stops halving once `budget` cells have been enclosed.
    pub(crate) fn new(trajectory: &'a Trajectory, limits: &'a Limits, channels: &'a [Channel], budget: usize) -> Self {
        Self {
            trajectory,
            channels,
            limits,
            spare: 0.0,
            budget,
            cells: 0,
            bounds: vec![None; channels.len()],
            cleared: vec![None; channels.len()],
            reached: vec![(f64::INFINITY, f64::NEG_INFINITY); channels.len()],
            open: Vec::new(),
            findings: BTreeMap::new(),
        }
    }

    pub(crate) fn note_reached(&mut self, channel: usize, lowest: f64, highest: f64) {
        let reached = &mut self.reached[channel];
        *reached = (reached.0.min(lowest), reached.1.max(highest));
    }

    pub(crate) fn note_bounds(&mut self, channel: usize, range: Interval) {
        self.bounds[channel] = hull(self.bounds[channel], Some(range));
        if self.channels[channel].holds(range) {
            self.cleared[channel] = hull(self.cleared[channel], Some(range));
        }
    }

    /// Looks for violations at the ends of `batch`, whose first cell has index `first` in its level,
    /// and keeps the cells open.
    pub(crate) fn examine(
        &mut self,
        channel: usize,
        first: usize,
        batch: &[Cell],
        enclosure: &Enclosure<[f64; LANES]>,
    ) {
        let allowed = self.channels[channel].allowed;
        for (lane, &cell) in batch.iter().enumerate() {
            let finite = |pair: &([f64; LANES], [f64; LANES])| match (pair.0[lane], pair.1[lane]) {
                (first, second) if first.is_finite() && second.is_finite() => (first, second),
                _ => (f64::NEG_INFINITY, f64::INFINITY),
            };
            let ((lower, upper), ends) =
                (finite(&enclosure.range), [finite(&enclosure.at_start), finite(&enclosure.at_end)]);
            let range = Interval::new(lower, upper);
            for ((up_to, down_to), fraction) in ends.into_iter().zip([0.0, 1.0]) {
                if up_to > allowed.upper() {
                    self.report(Fault::Exceeded, channel, cell, fraction, up_to);
                }
                if down_to < allowed.lower() {
                    self.report(Fault::Exceeded, channel, cell, fraction, down_to);
                }
            }
            let rounding = 4.0 * enclosure.rounding[lane];
            let rise = range.upper() - ends[0].0.max(ends[1].0);
            let dip = ends[0].1.min(ends[1].1) - range.lower();
            let exhausted = (range.upper() <= allowed.upper() || rise <= rounding)
                && (range.lower() >= allowed.lower() || dip <= rounding);
            let excused = rounding + enclosure.friction[lane];
            self.open.push(Open { cell: first + lane, channel, range, excused, exhausted });
        }
    }

    /// Settles the open cells of this level, and returns the halves of those that need it.
    pub(crate) fn next_level(&mut self, cells: &[Cell]) -> Vec<Cell> {
        self.cells += cells.len();
        let open = std::mem::take(&mut self.open);
        let mut halve = vec![false; cells.len()];
        // Halving for a decision may use the whole budget; halving for a tighter bound, half of it.
        for (for_decision, budget) in [(true, self.budget), (false, self.budget / 2)] {
            let mut wanted = halve.clone();
            for entry in open.iter().filter(|entry| cells[entry.cell].width > NARROWEST) {
                wanted[entry.cell] |= if for_decision {
                    self.is_undecided(entry, cells[entry.cell]) && !entry.exhausted
                } else {
                    self.is_loose(entry)
                };
            }
            if self.cells + 2 * wanted.iter().filter(|&&wanted| wanted).count() <= budget {
                halve = wanted;
            }
        }
        for entry in open.iter().filter(|entry| !halve[entry.cell]) {
            let cell = cells[entry.cell];
            if self.is_undecided(entry, cell) {
                self.report(
                    Fault::Unproven,
                    entry.channel,
                    cell,
                    0.5,
                    self.channels[entry.channel].worse_end(entry.range),
                );
            }
            self.note_bounds(entry.channel, entry.range);
        }
        cells.iter().zip(halve).filter(|(_, halve)| *halve).flat_map(|(cell, _)| cell.halves()).collect()
    }

    fn is_undecided(&self, entry: &Open, cell: Cell) -> bool {
        !self.channels[entry.channel].holds(entry.range)
            && self.findings.get(&(cell.piece, entry.channel)).is_none_or(|finding| finding.fault == Fault::Unproven)
    }

    fn is_loose(&self, entry: &Open) -> bool {
        let (channel, (lowest, highest)) = (&self.channels[entry.channel], self.reached[entry.channel]);
        // Far beyond the limit, the same relative accuracy is enough.
        let excess = (highest - channel.allowed.upper()).max(channel.allowed.lower() - lowest).max(0.0);
        let slack = channel.tightness * (1.0 + excess / channel.scale) + entry.excused;
        entry.range.upper() > highest + slack || entry.range.lower() < lowest - slack
    }

    fn report(&mut self, fault: Fault, channel: usize, cell: Cell, fraction: f64, value: f64) {
        let Channel { quantity, joint, .. } = self.channels[channel];
        let place = (cell.piece, cell.time(self.trajectory, fraction));
        let mut finding = Finding::beyond(fault, self.limits, (quantity, joint), place, value);
        if ToolKind::of(quantity).is_some_and(ToolKind::is_by_move) {
            let slowness = self.limits.slowness_during(self.trajectory.waypoint_times(), [place.1; 2])[1].max(1.0);
            (finding.value, finding.limit) = (finding.value.abs() / slowness, finding.limit.abs() / slowness);
        }
        keep_worse(&mut self.findings, (cell.piece, channel), finding);
    }

    pub(crate) fn finish(self) -> Outcome {
        Outcome {
            bounds: self.bounds.into_iter().map(|bounds| bounds.unwrap_or(Interval::ALL)).collect(),
            cleared: self.cleared,
            findings: digest(self.findings.into_values()),
            cells: self.cells,
        }
    }
}

impl Outcome {
    /// Takes in the bounds on other pieces, which are within the limits.
    pub(crate) fn include(&mut self, cleared: &[Option<Interval>]) {
        for ((bounds, own), &other) in self.bounds.iter_mut().zip(&mut self.cleared).zip(cleared) {
            (*bounds, *own) = (other.map_or(*bounds, |other| bounds.hull(other)), hull(*own, other));
        }
    }

    /// What this search and one of the `next` pieces found together.
    pub(crate) fn join(mut self, next: Self) -> Self {
        self.include(&next.cleared);
        self.bounds.iter_mut().zip(next.bounds).for_each(|(all, next)| *all = all.hull(next));
        self.findings.extend(next.findings);
        Self { cells: self.cells + next.cells, ..self }
    }
}

fn hull(first: Option<Interval>, second: Option<Interval>) -> Option<Interval> {
    first.into_iter().chain(second).reduce(Interval::hull)
}

fn keep_worse<K: Ord>(worst: &mut BTreeMap<K, Finding>, key: K, finding: Finding) {
    match worst.entry(key) {
        Entry::Vacant(slot) => drop(slot.insert(finding)),
        Entry::Occupied(mut slot) if finding.is_worse_than(slot.get()) => drop(slot.insert(finding)),
        Entry::Occupied(_) => {}
    }
}

/// The worst finding of each piece and of each limit, so that there are hardly more than pieces.
pub(crate) fn digest(findings: impl IntoIterator<Item = Finding>) -> Vec<Finding> {
    let (mut by_piece, mut by_limit) = (BTreeMap::new(), BTreeMap::new());
    for finding in findings {
        keep_worse(&mut by_limit, (finding.quantity, finding.joint), finding.clone());
        keep_worse(&mut by_piece, finding.piece, finding);
    }
    let others: Vec<Finding> = by_limit.into_values().filter(|finding| by_piece[&finding.piece] != *finding).collect();
    by_piece.into_values().chain(others).collect()
}
