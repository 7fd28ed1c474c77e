//! Halving time until each pair of bodies is shown apart on each cell, or one is found too near.

use kinetempo_geometry::{Pair, Posture, Probe};

use super::chords::{Cell, Chords};

/// The first contact is found to within this share of the duration.
const RESOLUTION: f64 = 1e-4;

/// A search for the least distance doubles its slack each time that it has tried so many more pairs.
const WORK_FOR_A_SLACK: usize = 100_000;

/// A position of the motion, with the arm's posture there.
struct Instant {
    position: Vec<f64>,
    posture: Posture,
}

/// Where a search gave up: the time, and the two bodies.
pub(super) type Doubt = (f64, [String; 2]);

pub(super) struct Search<'a, 'b> {
    chords: &'b Chords<'b>,
    probe: &'b mut Probe<'a>,
    /// Cells that end by this time are left out.
    from: f64,
    /// The most pairs to try.
    budget: usize,
    /// The work at which the slack is next doubled.
    patience: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    pub(super) fn new(chords: &'b Chords<'b>, probe: &'b mut Probe<'a>, budget: usize) -> Self {
        let [budget, patience] = [budget, WORK_FOR_A_SLACK].map(|more| probe.work.saturating_add(more));
        Self { chords, probe, from: f64::NEG_INFINITY, budget, patience }
    }

    /// The same search for a later time only. It finds no body inside another.
    pub(super) fn after(self, from: f64) -> Self {
        Self { from, ..self }
    }

    /// Afterwards, the probe has the first contact, or else its bound holds for the whole motion.
    ///
    /// # Errors
    /// If the work or the digits ran out first.
    pub(super) fn run(mut self) -> Result<(), Doubt> {
        let (pairs, whole) = (self.probe.pairs(), self.chords.whole());
        if pairs.is_empty() {
            return Ok(());
        }
        let start = self.instant(self.chords.start(&whole), 0.0, &pairs)?;
        if self.from < 0.0 {
            self.probe.look_inside(&pairs, (&start.posture, 0.0));
            self.probe.look(&pairs, (&start.posture, 0.0));
        }
        let outcome = self
            .instant(self.chords.end(), self.chords.times(&whole)[1], &pairs)
            .and_then(|end| self.visit(&whole, [&start, &end], &pairs));
        if self.probe.contact().is_some() { Ok(()) } else { outcome }
    }

    fn visit(&mut self, cell: &Cell, [start, end]: [&Instant; 2], open: &[Pair<'a>]) -> Result<(), Doubt> {
        let [from, to] = self.chords.times(cell);
        let resolution = RESOLUTION * self.chords.times(&self.chords.whole())[1];
        if open.is_empty() || to <= self.from || self.probe.contact().is_some_and(|time| time <= from + resolution) {
            return Ok(());
        }
        let Some([first, second]) = cell.halves().filter(|_| self.probe.work < self.budget) else {
            // The search may start between two times that the cells can tell apart.
            let is_before = from < self.from && self.probe.work < self.budget;
            return if is_before { Ok(()) } else { Err((from, self.probe.names(&open[0]))) };
        };
        if self.probe.work > self.patience {
            self.patience += WORK_FOR_A_SLACK;
            self.probe.slack = self.probe.slack.map(|slack| 2.0 * slack);
        }
        let time = self.chords.times(&second)[0];
        let middle = self.instant(self.chords.start(&second), time, open)?;
        let open = if from < self.from {
            open.to_vec()
        } else {
            let (ends, strays) =
                ([&start.posture, &end.posture], self.chords.strays(cell, [&start.position, &end.position]));
            self.probe.sift(open, &self.probe.sweep(&ends, &strays), (&middle.posture, time))
        };
        // A doubt does not end the search, since a contact after it says more.
        let earlier = self.visit(&first, [start, &middle], &open);
        earlier.and(self.visit(&second, [&middle, end], &open))
    }

    fn instant(&self, position: Vec<f64>, time: f64, open: &[Pair<'a>]) -> Result<Instant, Doubt> {
        let posture = self.probe.posture(&position).ok_or_else(|| (time, self.probe.names(&open[0])))?;
        Ok(Instant { position, posture })
    }
}
