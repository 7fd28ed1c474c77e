//! One request to plan, and the proving that all planners share.

use std::ops::ControlFlow;

use crate::certify::{Finding, Rejection};
use crate::{Certified, Certifier, Dynamics, Error, Limits, Options, Progress, Robot, Trajectory, Work};

/// How often a planner may try again where the proof failed.
const MOST_REPAIRS: usize = 12;

pub(crate) struct Task<'a> {
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) limits: &'a Limits,
    pub(crate) options: &'a Options,
    pub(crate) watch: &'a mut dyn FnMut(Progress) -> ControlFlow<()>,
    pub(crate) work: Work,
}

/// A place where a proof failed: a time inside the piece, and the share by which a limit is passed.
pub(crate) type Excess = (f64, f64);

impl Task<'_> {
    /// Runs `work` on a task that nobody watches.
    pub(crate) fn unwatched<T>(
        robot: &Robot,
        limits: &Limits,
        options: &Options,
        work: impl FnOnce(&mut Task<'_>) -> T,
    ) -> T {
        let watch = &mut |_| ControlFlow::Continue(());
        work(&mut Task { dynamics: robot.dynamics(), limits, options, watch, work: Work::default() })
    }

    pub(crate) fn at_rest(&self) -> [bool; 2] {
        self.options.at_rest()
    }

    pub(crate) fn prove(&mut self, trajectory: Trajectory) -> Result<Result<Certified, Rejection>, Error> {
        let verdict = Certifier::new(self.limits)
            .with_dynamics(self.dynamics)
            .with_ends(self.options.ends())
            .certify(trajectory)?
            .proven();
        self.work.proof_cells += verdict.as_ref().map_or_else(Rejection::cells, Certified::cells);
        Ok(verdict)
    }

    /// Proves a planner's result. Where that fails, `repair` plans again, given the places. What is
    /// still wrong after that is cured by slowing the whole motion down.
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
                Err(rejection) if repairs == MOST_REPAIRS => return self.slow_down(rejection),
                Err(rejection) => rejection,
            };
            let breaks = rejection.trajectory().breaks();
            let excess =
                |finding: &Finding| (0.5 * (breaks[finding.piece] + breaks[finding.piece + 1]), finding.share - 1.0);
            let mut excesses: Vec<Excess> = rejection.findings().iter().map(excess).collect();
            excesses.sort_by(|a, b| a.0.total_cmp(&b.0));
            plan = match repair(&plan, excesses) {
                Ok(repaired) => repaired,
                Err(_) => return self.slow_down(rejection),
            };
            repairs += 1;
            self.work.repairs += 1;
        }
    }

    /// Proves a result that cannot be repaired locally.
    pub(crate) fn prove_or_slow_down(&mut self, trajectory: Trajectory) -> Result<Certified, Error> {
        self.prove(trajectory)?.or_else(|rejection| self.slow_down(rejection))
    }

    /// The last repair. It would change the speed at a moving end, so it is only for rest to rest.
    fn slow_down(&mut self, rejection: Rejection) -> Result<Certified, Error> {
        #[cfg(feature = "scaling")]
        if self.at_rest() == [true; 2] {
            self.work.repairs += 1;
            if let Some(certified) = self.slowed(&rejection)? {
                self.work.slowed_down = true;
                return Ok(certified);
            }
        }
        Err(rejection.into())
    }
}
