//! The proving and repairing that all planners share.

use kinetempo_certify::{Effort, Finding, Rejection, Requirements, Verdict};
use kinetempo_problem::{Coupling, Watch};

use crate::curves::Curves;
use crate::{
    Certified, Draft, Dynamics, Error, Follows, Limits, Method, Options, Path, Planner, Quantity, Request, Trajectory,
    Work,
};

/// How often a planner may try again where the proof failed.
const MOST_REPAIRS: usize = 12;

/// A moving end rules out slowing down, so there it may try more often. But repairs halve spans, so that holds only while
/// the motion has at most so many times the spans of its first draft.
const MOST_REPAIRS_IN_MOTION: usize = 36;
const MOST_GROWTH: usize = 2;

/// The share of the work on a curve that goes to its first draft.
const DRAFTING: f64 = 0.7;

/// What is being solved, and what has turned up so far.
pub(crate) struct Task<'a> {
    pub(crate) required: Requirements,
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) limits: &'a Limits,
    pub(crate) options: &'a Options,
    pub(crate) couplings: &'a [Coupling],
    pub(crate) watch: Watch<'a>,
    /// The duration on the best curve so far.
    pub(crate) to_beat: f64,
    pub(crate) work: Work,
    pub(crate) warnings: Vec<String>,
    /// Each curve that has been followed, with the duration of its motion.
    pub(crate) followed: Vec<(f64, Path)>,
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

    /// The fastest certified motion of `method` on any of `curves`.
    pub(crate) fn fastest<M: Method>(&mut self, method: &M, curves: &Curves<Path>) -> Result<Certified, Error>
    where
        Error: From<M::Error>,
    {
        self.best_of(
            curves,
            |motion: &Certified| motion.duration(),
            |task, curve| {
                let mut request = task.request(curve);
                request.watch = task.watch.part(0.0, DRAFTING);
                let draft = method.draft(request)?;
                if draft.spans().sum::<f64>() >= task.to_beat {
                    return Ok(None);
                }
                let motion = task.prove_with_repairs(draft, task.watch.part(DRAFTING, 1.0))?;
                task.followed.extend(
                    (method.follows(task.limits) != Follows::Waypoints).then(|| (motion.duration(), curve.clone())),
                );
                Ok(Some(motion))
            },
        )
    }

    /// The shortest of what `plan` makes of `curves`. It may give nothing where it cannot beat [`Self::to_beat`]. If
    /// there is no motion, the error is the first curve's.
    pub(crate) fn best_of<T, R>(
        &mut self,
        curves: &Curves<T>,
        duration: impl Fn(&R) -> f64,
        mut plan: impl FnMut(&mut Self, &T) -> Result<Option<R>, Error>,
    ) -> Result<R, Error> {
        let (whole, outer, mut best, mut errors) = (self.watch, self.to_beat, None, Vec::new());
        let (count, mut kept) = (curves.first.len(), self.warnings.clone());
        let before = kept.len();
        self.to_beat = f64::INFINITY;
        for (index, curve) in curves.first.iter().chain(&curves.reserve).enumerate() {
            self.watch = whole.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
            let so_far = best.as_ref().map(&duration);
            if (index >= count && best.is_some()) || (index > 0 && self.watch.tick_with_best(0.0, so_far).is_err()) {
                break;
            }
            self.warnings.truncate(before);
            match plan(self, curve) {
                Ok(Some(motion)) if duration(&motion) < self.to_beat => {
                    (self.to_beat, kept) = (duration(&motion), self.warnings.clone());
                    best = Some(motion);
                }
                Ok(_) => {}
                Err(error) => errors.push(error),
            }
        }
        (self.watch, self.to_beat, self.warnings) = (whole, outer, kept);
        best.ok_or_else(|| errors.into_iter().next().unwrap_or(kinetempo_trajectory::Error::BadBreak(1).into()))
    }

    pub(crate) fn prove(&mut self, trajectory: Trajectory) -> Result<Result<Certified, Rejection>, Error> {
        Ok(self.counted(self.required.prove_draft(trajectory, Effort::default(), None)?))
    }

    fn counted(&mut self, verdict: Verdict) -> Result<Certified, Rejection> {
        let verdict = verdict.proven();
        self.work.proof_cells += verdict.as_ref().map_or_else(Rejection::cells, Certified::cells);
        verdict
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
        let (mut earlier, mut first) = (None, None::<D>);
        for repairs in 0.. {
            let has_grown = |first: &D| draft.spans().count() > MOST_GROWTH * first.spans().count();
            let is_last = repairs >= MOST_REPAIRS
                && (self.at_rest() == [true; 2] || repairs == MOST_REPAIRS_IN_MOTION || first.iter().any(has_grown));
            let rejection =
                match self.counted(self.required.prove_draft(draft.trajectory()?, Effort::default(), earlier)?) {
                    Ok(certified) => return Ok(certified),
                    Err(rejection) if leaves_route(&rejection) => return Err(rejection.into()),
                    Err(rejection) if is_last => return self.slow_down_either(rejection, first),
                    Err(rejection) => rejection,
                };
            watch.tick(1.0 - 0.5_f64.powi(repairs as i32 + 1))?;
            let breaks = rejection.trajectory().breaks();
            let excess =
                |finding: &Finding| (0.5 * (breaks[finding.piece] + breaks[finding.piece + 1]), finding.share - 1.0);
            let mut excesses: Vec<(f64, f64)> = rejection.findings().iter().map(excess).collect();
            excesses.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some(Ok(repaired)) = draft.tightened_at(excesses) else {
                return self.slow_down_either(rejection, first);
            };
            first.get_or_insert(std::mem::replace(&mut draft, repaired));
            earlier = Some(rejection);
            self.work.repairs += 1;
        }
        unreachable!("the last repair returns")
    }

    /// `motion`, slowed down as a whole if it is shorter than the duration that is asked for.
    pub(crate) fn in_the_duration(&mut self, planner: Planner, motion: Certified) -> Result<Certified, Error> {
        match self.options.duration.filter(|&duration| duration != motion.duration()) {
            None => Ok(motion),
            Some(duration) if duration < motion.duration() => Err(Error::TooShort { shortest: motion.duration() }),
            Some(_) if self.at_rest() != [true; 2] => Err(Error::unsuitable(
                planner,
                "meets a `duration` by slowing down, which would change the speed at a moving end; that needs the direct planner, and a free path or a max_deviation",
            )),
            Some(duration) => Ok(self.prove(motion.lasting(duration)?)??),
        }
    }

    /// The faster of the `last` draft and the `first`, each slowed down. Repairs that did not help have only cost time.
    fn slow_down_either<D: Draft>(&mut self, last: Rejection, first: Option<D>) -> Result<Certified, Error> {
        let slowed = self.slow_down(last);
        let to_beat = slowed.as_ref().map_or(f64::INFINITY, |motion| motion.duration());
        let first = first.filter(|draft| self.at_rest() == [true; 2] && draft.spans().sum::<f64>() < to_beat);
        let verdict = first.and_then(|draft| self.prove(draft.trajectory().ok()?).ok());
        let other = verdict.and_then(|verdict| verdict.or_else(|rejection| self.slow_down(rejection)).ok());
        other.filter(|motion| motion.duration() < to_beat).map_or(slowed, Ok)
    }

    /// The last repair. It would change the speed at a moving end, so it is only for rest to rest.
    fn slow_down(&mut self, rejection: Rejection) -> Result<Certified, Error> {
        #[cfg(feature = "scaling")]
        if self.at_rest() == [true; 2] && !self.watch.is_cancelled() {
            self.work.repairs += 1;
            if let Some(certified) = crate::cure::slowed(rejection.requirements(), &rejection)? {
                self.work.proof_cells += certified.cells();
                self.work.slowed_down = true;
                return Ok(certified);
            }
        }
        Err(rejection.into())
    }
}

pub(crate) fn leaves_route(rejection: &Rejection) -> bool {
    matches!(rejection.worst().quantity, Quantity::Deviation | Quantity::RotationDeviation)
}
