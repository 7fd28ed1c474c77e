//! One request to plan, and the proving that all planners share.

use std::ops::ControlFlow;

use crate::certify::{Finding, Rejection};
use crate::{Certified, Certifier, Dynamics, Error, Limits, Options, Progress, Trajectory, Work};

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
    pub(crate) fn at_rest(&self) -> [bool; 2] {
        self.options.at_rest()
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

    /// The rejected motion at the highest speed, up to its own, that can be proven.
    #[cfg(feature = "scaling")]
    pub(crate) fn slowed(&mut self, rejection: &Rejection) -> Result<Option<Certified>, Error> {
        use crate::certify::Fault;

        /// How far inside the admissible set each try goes, as a share of the factor.
        const MARGINS: [f64; 4] = [1e-7, 1e-5, 1e-3, 3e-2];

        let speed_matters = |finding: &Finding| {
            matches!(finding.fault, Fault::Exceeded | Fault::Unproven) && finding.quantity != crate::Quantity::Position
        };
        if !rejection.findings().iter().all(speed_matters) {
            return Ok(None);
        }
        let admissible = crate::scaling::Scaling::new(self.limits)
            .with_dynamics(self.dynamics)
            .admissible(rejection.trajectory())?;
        let Some(edge) = admissible.at_most(1.0) else { return Ok(None) };
        for margin in MARGINS {
            let Ok(slower) = rejection.trajectory().sped_up(edge.factor * (1.0 - margin)) else { break };
            if let Ok(certified) = self.prove(slower)? {
                return Ok(Some(certified));
            }
        }
        Ok(None)
    }
}
