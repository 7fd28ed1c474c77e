//! Which pieces of a repaired motion are proven already.
//!
//! A piece keeps its proof if it has the very same coefficients as one that had no finding, and lasts no longer than that
//! was proven for. A repair shifts all later breaks, and their rounding may make a piece a little longer. So each piece is
//! proven for a few roundings of the clock more than it lasts. The joins and the ends are always proven afresh.

use std::collections::{BTreeSet, HashMap};

use kinetempo_trajectory::{Interval, Trajectory};

use crate::Finding;
use crate::cell::lengthened;

/// How much longer pieces are proven for, as a share of the whole duration.
const SPARE: f64 = 8.0 * f64::EPSILON;

/// What a proof leaves for the next.
#[derive(Clone)]
pub(crate) struct Memory {
    /// For each piece, for how long it is within the limits.
    proven_for: Vec<f64>,
    /// For each kind of search and each of its channels, bounds on those pieces.
    pub(crate) cleared: [Vec<Option<Interval>>; 3],
}

/// What a proof has to search.
pub(crate) struct Scope {
    /// In order.
    pub(crate) pieces: Vec<usize>,
    /// How much longer than they last, in seconds.
    pub(crate) spare: f64,
    /// What is known of the others, with the searched ones counted as proven. `None` if nothing is to be remembered.
    pub(crate) memory: Option<Memory>,
}

impl Scope {
    /// These `pieces`, as they are.
    pub(crate) fn of(pieces: std::ops::Range<usize>) -> Self {
        Self { pieces: pieces.collect(), spare: 0.0, memory: None }
    }

    /// What an `earlier` proof within the same limits leaves of `trajectory`.
    pub(crate) fn after(trajectory: &Trajectory, earlier: Option<(&Trajectory, &Memory)>) -> Self {
        let (spare, mut proven_for) = (SPARE * trajectory.duration(), vec![f64::NEG_INFINITY; trajectory.pieces()]);
        if let Some((old, memory)) = earlier {
            twins(trajectory, old, |piece, twin| proven_for[piece] = memory.proven_for[twin]);
        }
        let is_open = |&piece: &usize| piece == 0 || !(lengthened(trajectory, piece, 0.0) <= proven_for[piece]);
        let pieces: Vec<usize> = (0..trajectory.pieces()).filter(is_open).collect();
        pieces.iter().for_each(|&piece| proven_for[piece] = lengthened(trajectory, piece, spare));
        let kept = earlier.filter(|_| pieces.len() < trajectory.pieces());
        let cleared = kept.map(|(_, memory)| memory.cleared.clone()).unwrap_or_default();
        Self { pieces, spare, memory: Some(Memory { proven_for, cleared }) }
    }
}

impl Memory {
    /// Counts the pieces that have one of the `findings` as not proven, and returns them in order.
    pub(crate) fn forget(&mut self, findings: &[Finding]) -> Vec<usize> {
        let pieces: BTreeSet<usize> = findings.iter().map(|finding| finding.piece).collect();
        pieces.iter().for_each(|&piece| self.proven_for[piece] = f64::NEG_INFINITY);
        pieces.into_iter().collect()
    }
}

/// Calls `visit` with pieces of `new`, and for each a piece of `old` that has the same coefficients.
fn twins(new: &Trajectory, old: &Trajectory, mut visit: impl FnMut(usize, usize)) {
    /// Where the two have parted, they are brought together again at every so many pieces of `old`.
    const STRIDE: usize = 8;
    let joints = 0..new.joints();
    let key = |motion: &Trajectory, piece: usize| {
        joints.clone().fold(0_u64, |key, joint| key.rotate_left(11) ^ motion.coefficients(piece, joint)[0].to_bits())
    };
    let are_twins = |piece: usize, twin: usize| {
        twin < old.pieces()
            && joints.clone().all(|joint| new.coefficients(piece, joint) == old.coefficients(twin, joint))
    };
    let marks: HashMap<u64, usize> = (0..old.pieces()).step_by(STRIDE).map(|twin| (key(old, twin), twin)).collect();
    let mut next = 0;
    for piece in 0..new.pieces() {
        if !are_twins(piece, next) {
            let Some(&twin) = marks.get(&key(new, piece)).filter(|&&twin| are_twins(piece, twin)) else {
                next += 1;
                continue;
            };
            next = twin;
        }
        visit(piece, next);
        next += 1;
    }
}
