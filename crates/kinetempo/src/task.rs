//! One request to plan, and the proving that all planners share.

use crate::certify::{Finding, Rejection};
use crate::{Certified, Certifier, Dynamics, Error, Limits, Options, Trajectory, Work};

/// How often a planner may try again where the proof failed.
const MOST_REPAIRS: usize = 12;

pub(crate) struct Task<'a> {
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) limits: &'a Limits,
    pub(crate) options: &'a Options,
    pub(crate) work: Work,
}

/// A place where a proof failed: a time inside the piece, and the share by which a limit is passed.
pub(crate) type Excess = (f64, f64);

impl Task<'_> {
    pub(crate) fn at_rest(&self) -> [bool; 2] {
        [self.options.start_speed == 0.0, self.options.end_speed == 0.0]
    }

    pub(crate) fn prove(&mut self, trajectory: Trajectory) -> Result<Result<Certified, Rejection>, Error> {
        let [start, end] = self.at_rest();
        let verdict = Certifier::new(self.limits)
            .with_dynamics(self.dynamics)
            .with_rest_at(start, end)
            .certify(trajectory)?
            .proven();
        self.work.proof_cells += verdict.as_ref().map_or_else(Rejection::cells, Certified::cells);
        Ok(verdict)
    }

    /// Proves a planner's result. Where that fails, `repair` plans again, given the places.
    pub(crate) fn prove_with_repairs<P>(
        &mut self,
        mut plan: P,
        trajectory: impl Fn(&P) -> Result<Trajectory, Error>,
        mut repair: impl FnMut(&P, Vec<Excess>) -> Result<P, Error>,
    ) -> Result<Certified, Error> {
        let mut repairs = 0;
        loop {
            let rejection = match self.prove(trajectory(&plan)?)? {
                Ok(certified) => return Ok(certified),
                Err(rejection) if repairs == MOST_REPAIRS => return Err(rejection.into()),
                Err(rejection) => rejection,
            };
            let breaks = rejection.trajectory().breaks();
            let excess =
                |finding: &Finding| (0.5 * (breaks[finding.piece] + breaks[finding.piece + 1]), finding.share - 1.0);
            let mut excesses: Vec<Excess> = rejection.findings().iter().map(excess).collect();
            excesses.sort_by(|a, b| a.0.total_cmp(&b.0));
            drop(rejection);
            plan = repair(&plan, excesses)?;
            repairs += 1;
            self.work.repairs += 1;
        }
    }
}
