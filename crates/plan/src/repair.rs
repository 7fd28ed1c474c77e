//! The one loop that proves a draft, and has it repaired where the proof fails.

use kinetempo_certify::{Certified, Effort, Finding, Rejection, Requirements};
use kinetempo_problem::{Draft, Trajectory, Watch};
use kinetempo_trajectory::End;

use crate::error::Error;

/// How often a planner may try again where the proof failed. Margins grow by a factor each time, so more gain little
/// over slowing down.
const MOST_REPAIRS: usize = 12;

/// A moving end rules out slowing down, so there it may try more often. But repairs halve spans, so that holds only while
/// the motion has at most so many times the spans of its first draft.
const MOST_REPAIRS_IN_MOTION: usize = 36;
const MOST_GROWTH: usize = 2;

/// What planning took, in counts that are the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The time cells that all proofs enclosed.
    pub proof_cells: usize,
    /// How often a failed proof led to planning again.
    pub repairs: usize,
    /// Whether the last repair, slowing the whole motion down, was needed.
    pub slowed_down: bool,
}

pub(crate) enum Proof {
    Made(Certified),
    /// The draft has this duration, which is too long to win.
    Needless(f64),
}

pub(crate) struct Prover<'a> {
    pub(crate) required: &'a Requirements,
    /// A draft that takes this long is not worth its proof.
    pub(crate) to_beat: f64,
    pub(crate) work: &'a mut Work,
}

impl Prover<'_> {
    /// Proves a motion that cannot be repaired.
    pub(crate) fn as_it_is(&mut self, motion: Trajectory) -> Result<Proof, Error> {
        if motion.duration() >= self.to_beat {
            return Ok(Proof::Needless(motion.duration()));
        }
        Ok(Proof::Made(self.prove(motion, None)??))
    }

    /// Proves `draft`. Where that fails, the planner tries again, given the places. What is still wrong after that is
    /// cured by slowing the whole motion down. Only a planner that `has_own_curve` can mend a fault of the route, and
    /// none a contact.
    pub(crate) fn with_repairs<D: Draft>(
        &mut self,
        mut draft: D,
        has_own_curve: bool,
        watch: Watch<'_>,
    ) -> Result<Proof, Error>
    where
        Error: From<D::Error>,
    {
        let duration: f64 = draft.spans().sum();
        if duration >= self.to_beat {
            return Ok(Proof::Needless(duration));
        }
        // A draft that the planner has certified itself is kept, even if it was cut short.
        if !watch.is_cancelled() {
            watch.tick(0.0)?;
        }
        let (mut earlier, mut first) = (None, None::<D>);
        for repairs in 0.. {
            let rejection = match self.prove(draft.trajectory()?, earlier)? {
                Ok(certified) => return Ok(Proof::Made(certified)),
                Err(rejection) if rejection.touches() || (rejection.leaves_route() && !has_own_curve) => {
                    return Err(rejection.into());
                }
                Err(rejection) => rejection,
            };
            let has_grown = first.iter().any(|first| draft.spans().count() > MOST_GROWTH * first.spans().count());
            let may_go_on = !self.may_slow_down() && repairs < MOST_REPAIRS_IN_MOTION && !has_grown;
            watch.tick(1.0 - 0.5_f64.powi(repairs as i32 + 1))?;
            let repaired = (repairs < MOST_REPAIRS || may_go_on).then(|| draft.tightened_at(excesses(&rejection)));
            let Some(Some(Ok(repaired))) = repaired else {
                return self.slow_down_either(rejection, first).map(Proof::Made);
            };
            first.get_or_insert(std::mem::replace(&mut draft, repaired));
            earlier = Some(rejection);
            self.work.repairs += 1;
        }
        unreachable!("the last repair returns")
    }

    fn prove(&mut self, motion: Trajectory, earlier: Option<Rejection>) -> Result<Result<Certified, Rejection>, Error> {
        let verdict = self.required.prove_draft(motion, Effort::default(), earlier)?.proven();
        self.work.proof_cells += verdict.as_ref().map_or_else(Rejection::cells, Certified::cells);
        Ok(verdict)
    }

    /// Slowing down would change the speed at a moving end.
    fn may_slow_down(&self) -> bool {
        self.required.ends() == [End::Rest; 2]
    }

    /// The faster of the `last` draft and the `first`, each slowed down. Repairs that did not help have only cost time.
    fn slow_down_either<D: Draft>(&mut self, last: Rejection, first: Option<D>) -> Result<Certified, Error> {
        let slowed = self.slow_down(last);
        let to_beat = slowed.as_ref().map_or(f64::INFINITY, |motion| motion.duration());
        let first = first.filter(|draft| self.may_slow_down() && draft.spans().sum::<f64>() < to_beat);
        let verdict = first.and_then(|draft| self.prove(draft.trajectory().ok()?, None).ok());
        let other = verdict.and_then(|verdict| verdict.or_else(|rejection| self.slow_down(rejection)).ok());
        other.filter(|motion| motion.duration() < to_beat).map_or(slowed, Ok)
    }

    fn slow_down(&mut self, rejection: Rejection) -> Result<Certified, Error> {
        #[cfg(feature = "scaling")]
        if self.may_slow_down() {
            self.work.repairs += 1;
            if let Some(certified) = crate::cure::slowed(self.required, &rejection)? {
                self.work.proof_cells += certified.cells();
                self.work.slowed_down = true;
                return Ok(certified);
            }
        }
        Err(rejection.into())
    }
}

/// In order of time, the middle of each failing piece, and the share by which it passes its limit.
fn excesses(rejection: &Rejection) -> Vec<(f64, f64)> {
    let breaks = rejection.trajectory().breaks();
    let excess = |finding: &Finding| (0.5 * (breaks[finding.piece] + breaks[finding.piece + 1]), finding.share - 1.0);
    let mut excesses: Vec<(f64, f64)> = rejection.findings().iter().map(excess).collect();
    excesses.sort_by(|a, b| a.0.total_cmp(&b.0));
    excesses
}
