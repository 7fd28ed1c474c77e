//! The proving and repairing that all planners share.

use kinetempo_certify::{Certifier, Finding, Rejection};
use kinetempo_problem::Watch;

use crate::{Certified, Draft, Dynamics, Error, Limits, Method, Options, Path, Request, Trajectory, Work};

/// How often a planner may try again where the proof failed.
const MOST_REPAIRS: usize = 12;

/// The share of the work on a curve that goes to its first draft.
const DRAFTING: f64 = 0.7;

/// What is being solved, and what has turned up so far.
pub(crate) struct Task<'a> {
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) limits: &'a Limits,
    pub(crate) options: &'a Options,
    pub(crate) watch: Watch<'a>,
    pub(crate) work: Work,
    pub(crate) warnings: Vec<String>,
}

impl<'a> Task<'a> {
    pub(crate) fn at_rest(&self) -> [bool; 2] {
        self.options.at_rest()
    }

    pub(crate) fn request<'b>(&self, path: &'b Path) -> Request<'b>
    where
        'a: 'b,
    {
        Request::new(path, self.limits, self.dynamics, self.options, self.watch)
    }

    /// The fastest certified motion of `method` on any of `curves`. If there is none, the error is the first curve's.
    pub(crate) fn fastest<M: Method>(&mut self, method: &M, curves: &[Path]) -> Result<Certified, Error>
    where
        Error: From<M::Error>,
    {
        let mut best: Option<Result<Certified, Error>> = None;
        for (index, curve) in curves.iter().enumerate() {
            let to_beat = best.as_ref().and_then(|best| Some(best.as_ref().ok()?.duration()));
            let watch = self.watch.part(index as f64 / curves.len() as f64, (index + 1) as f64 / curves.len() as f64);
            if index > 0 && watch.tick_with_best(0.0, to_beat).is_err() {
                break;
            }
            let mut request = self.request(curve);
            request.watch = watch.part(0.0, DRAFTING);
            let planned = match method.draft(request) {
                Ok(draft) if to_beat.is_some_and(|to_beat| draft.spans().sum::<f64>() >= to_beat) => continue,
                Ok(draft) => self.prove_with_repairs(draft, watch.part(DRAFTING, 1.0)),
                Err(error) => Err(error.into()),
            };
            if best.is_none()
                || planned.as_ref().is_ok_and(|planned| planned.duration() < to_beat.unwrap_or(f64::INFINITY))
            {
                best = Some(planned);
            }
        }
        best.expect("a path allows at least one curve")
    }

    pub(crate) fn prove(&mut self, trajectory: Trajectory) -> Result<Result<Certified, Rejection>, Error> {
        let certifier = Certifier::new(self.limits).with_dynamics(self.dynamics).with_ends(self.options.ends());
        let verdict = certifier.certify(trajectory)?.proven();
        self.work.proof_cells += verdict.as_ref().map_or_else(Rejection::cells, Certified::cells);
        Ok(verdict)
    }

    /// Proves a draft. Where that fails, the planner tries again, given the places. What is still wrong after that is
    /// cured by slowing the whole motion down.
    pub(crate) fn prove_with_repairs<D: Draft>(&mut self, mut draft: D, watch: Watch<'_>) -> Result<Certified, Error>
    where
        Error: From<D::Error>,
    {
        // A draft that the planner has certified itself is kept, even if it was cut short.
        if !watch.is_cancelled() {
            watch.tick(0.0)?;
        }
        for repairs in 0.. {
            let rejection = match self.prove(draft.trajectory()?)? {
                Ok(certified) => return Ok(certified),
                Err(rejection) if repairs == MOST_REPAIRS => return self.slow_down(rejection),
                Err(rejection) => rejection,
            };
            watch.tick(1.0 - 0.5_f64.powi(repairs as i32 + 1))?;
            let breaks = rejection.trajectory().breaks();
            let excess =
                |finding: &Finding| (0.5 * (breaks[finding.piece] + breaks[finding.piece + 1]), finding.share - 1.0);
            let mut excesses: Vec<(f64, f64)> = rejection.findings().iter().map(excess).collect();
            excesses.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some(Ok(repaired)) = draft.tightened_at(excesses) else { return self.slow_down(rejection) };
            draft = repaired;
            self.work.repairs += 1;
        }
        unreachable!("the last repair returns")
    }

    /// The last repair. It would change the speed at a moving end, so it is only for rest to rest.
    fn slow_down(&mut self, rejection: Rejection) -> Result<Certified, Error> {
        #[cfg(feature = "scaling")]
        if self.at_rest() == [true; 2] && !self.watch.is_cancelled() {
            self.work.repairs += 1;
            if let Some(certified) = self.slowed(&rejection)? {
                self.work.slowed_down = true;
                return Ok(certified);
            }
        }
        Err(rejection.into())
    }
}
