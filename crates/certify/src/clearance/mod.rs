//! The proof that the arm keeps its clearance at every instant.
//!
//! [`chords`] encloses the joints on each cell of time, `kinetempo-geometry` shows pairs of bodies apart throughout such a
//! cell, and [`search`] halves the cells on which that fails.

mod chords;
mod search;

use kinetempo_geometry::{Against, Approach, Clearance, Probe, Scene, TOUCH};
use kinetempo_trajectory::{Quantity, Trajectory};

use crate::finding::{Fault, Finding};
use crate::limits::Effort;
use crate::mimic;
use crate::record::Record;
use crate::requirements::Requirements;
use crate::route::whole_arm;
use chords::Chords;
use search::Search;

const BOTH: [Against; 2] = [Against::Obstacles, Against::Itself];

/// So many pairs may be tried for each cell of the budget, and for each piece. A pair takes a few microseconds at most.
const PAIRS_PER_CELL: usize = 10;
const PAIRS_PER_PIECE: usize = 1000;

/// How far a measured clearance may lie below the true one: as a share, and in metres.
const SLACK: [f64; 2] = [0.02, 1e-5];

/// A measurement first looks at so many instants, so that it need not follow each approach closely.
const FIRST_LOOKS: usize = 16;

/// Takes the first contact of each kind into `record`.
pub(crate) fn keep(required: &Requirements, trajectory: &Trajectory, effort: Effort, record: &mut Record) {
    let Some(scene) = required.scene() else { return };
    for motion in std::iter::once(trajectory).chain(&as_driven(required, trajectory)) {
        let chords = Chords::of(motion);
        for against in BOTH {
            let mut probe = Probe::deciding(scene, against);
            let outcome = Search::new(&chords, &mut probe, budget(motion, effort)).run();
            record.cells += probe.work;
            let (fault, value, (time, bodies)) = match (outcome, probe.contact().and(probe.nearest())) {
                (_, Some(Approach { distance, time, bodies, .. })) => (Fault::Contact, distance, (time, bodies)),
                (Err(doubt), _) => (Fault::Unproven, 0.0, doubt),
                (Ok(()), None) => continue,
            };
            let (limits, place) = (required.schedule().loosest(), (motion.piece_at(time), time));
            let finding = Finding::new(fault, limits, (Quantity::Clearance, 0), place, value, probe.clearance());
            let (axis, bodies) = (whole_arm(limits), Some(Box::new(bodies)));
            record.findings.push(Finding { axis, bodies, share: f64::INFINITY, ..finding });
        }
    }
}

/// The least clearance of `trajectory`. If it `is_proven`, that is at least what is required.
pub(crate) fn measure(required: &Requirements, trajectory: &Trajectory, is_proven: bool) -> Option<Clearance> {
    let (scene, driven) = (required.scene()?, as_driven(required, trajectory));
    let motions: Vec<_> = std::iter::once(trajectory).chain(&driven).map(|it| (it, Chords::of(it))).collect();
    let mut clearance = Clearance::default();
    [clearance.from_obstacles, clearance.from_itself] = BOTH.map(|against| {
        let (mut probe, mut is_bounded) = (Probe::measuring(scene, against, SLACK), true);
        let pairs = probe.pairs();
        for time in (0..=FIRST_LOOKS).map(|look| trajectory.duration() * look as f64 / FIRST_LOOKS as f64) {
            if let Some(posture) = probe.posture(&trajectory.at(time).position).filter(|_| probe.contact().is_none()) {
                probe.look(&pairs, (&posture, time));
            }
        }
        for (motion, chords) in &motions {
            is_bounded &= Search::new(chords, &mut probe, budget(motion, Effort::default())).run().is_ok();
        }
        let proven = if is_proven { (probe.clearance() - TOUCH).max(0.0) } else { 0.0 };
        let mut nearest = probe.nearest()?;
        nearest.distance = if is_bounded { probe.bound().max(proven) } else { proven };
        Some(nearest)
    });
    Some(clearance)
}

/// A mimic joint may be a little off its leader in the trajectory, and is not on the real arm.
fn as_driven(required: &Requirements, trajectory: &Trajectory) -> Option<Trajectory> {
    // Where there is no such motion, the proof of the couplings has a doubt.
    (!required.mimics().is_empty()).then(|| mimic::as_driven(trajectory, required.mimics()).ok())?
}

fn budget(motion: &Trajectory, effort: Effort) -> usize {
    effort.budget.saturating_mul(PAIRS_PER_CELL).saturating_add(PAIRS_PER_PIECE * motion.pieces())
}

/// Internal: finds where a motion is too near anything, for a planner that wants to mend it. It proves nothing.
#[doc(hidden)]
pub struct Contacts<'a> {
    chords: Chords<'a>,
    scene: &'a Scene,
    budget: usize,
}

impl<'a> Contacts<'a> {
    /// Those of `motion` in `scene`.
    pub fn of(motion: &'a Trajectory, scene: &'a Scene) -> Self {
        Self { chords: Chords::of(motion), scene, budget: budget(motion, Effort::default()) }
    }

    /// The time of the first one after `from`.
    pub fn first_after(&self, from: f64) -> Option<f64> {
        let first = |against: Against| {
            let mut probe = Probe::deciding(self.scene, against);
            let doubt = Search::new(&self.chords, &mut probe, self.budget).after(from).run().err();
            probe.contact().or(doubt.map(|doubt| doubt.0))
        };
        BOTH.into_iter().filter_map(first).reduce(f64::min)
    }
}
