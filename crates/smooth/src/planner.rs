use kinetempo_constraints::{Constraints, Error as PathError, Timing};
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::Path;
use kinetempo_trajectory::{Limits, Trajectory};
use rayon::prelude::*;

use crate::Error;
use crate::run::Run;

/// Timing along a path by sequential convex steps.
///
/// The acceleration is continuous, and zero at rest. At a moving end s̈ is zero. The arm stops wherever
/// the path's direction or curvature jumps, so give it a polyline
/// [with smooth blends](Path::with_smooth_blends).
///
/// ṡ² is a quadratic spline on a grid that is refined where that buys time. Each step is a convex
/// program with a banded matrix, so time and memory are linear in the length of the path.
#[derive(Clone, Copy, Debug)]
pub struct Smooth<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    speeds: [f64; 2],
    tolerance: f64,
}

/// A speed profile with continuous acceleration.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    constraints: Constraints<'a>,
    runs: Vec<Run>,
}

impl<'a> Smooth<'a> {
    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, speeds: [0.0; 2], tolerance: 6e-3 }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the speeds along the path at its start and its end, as Euclidean norms of the joint
    /// velocity.
    #[must_use]
    pub fn with_speeds(self, start: f64, end: f64) -> Self {
        Self { speeds: [start, end], ..self }
    }

    /// Sets the share of the duration that the grid may cost, by the planner's own estimate. The
    /// default is 0.006, and the least is 0.0001.
    #[must_use]
    pub fn with_tolerance(self, share: f64) -> Self {
        Self { tolerance: share, ..self }
    }

    /// A timing of `path`.
    pub fn plan(&self, path: &'a Path) -> Result<Profile<'a>, Error> {
        if !(self.tolerance >= 0.0) {
            return Err(PathError::BadOption("tolerance").into());
        }
        let constraints = Constraints::new(path, self.limits, self.dynamics)?;
        let [start, end] = constraints.check(self.speeds)?.map(|speed| speed * speed);
        let runs = each(&path.runs(true), |segments| {
            let ends = [
                if segments.start == 0 { start } else { 0.0 },
                if segments.end == path.segments().len() { end } else { 0.0 },
            ];
            Run::solve(&constraints, segments.clone(), ends, self.tolerance.max(1e-4))
        })?;
        Ok(Profile { constraints, runs })
    }
}

/// `solve` on each of `items`, in parallel if there are several. The error is the first one's.
fn each<T: Sync>(items: &[T], solve: impl Fn(&T) -> Result<Run, Error> + Sync + Send) -> Result<Vec<Run>, Error> {
    let results: Vec<_> =
        if items.len() > 1 { items.par_iter().map(solve).collect() } else { items.iter().map(solve).collect() };
    results.into_iter().collect()
}

impl Profile<'_> {
    /// The time that the motion takes, in seconds.
    pub fn duration(&self) -> f64 {
        self.runs.iter().map(|run| run.law.duration()).sum()
    }

    /// The interior-point iterations that it took, times the spans of each: a measure of work that
    /// needs no clock.
    pub fn work(&self) -> usize {
        self.runs.iter().map(|run| run.work).sum()
    }

    /// The motion itself. s(t) is a quartic on each span, so the pieces have degree 12.
    pub fn trajectory(&self) -> Result<Trajectory, Error> {
        let mut timing = Timing::new(self.constraints.path(), self.runs.iter().map(|run| run.law.spans.len()).sum());
        for Run { law, segments, .. } in &self.runs {
            for (index, span) in law.spans.iter().enumerate() {
                let (quartic, duration) = law.quartic(index);
                // The next span starts afresh, so rounding must not carry this one into its segment.
                let last = law
                    .spans
                    .get(index + 1)
                    .map_or(segments.end - 1, |next| next.start.0 - usize::from(next.start.1 == 0.0));
                timing.push_across(span.start, last, quartic, duration);
            }
        }
        Ok(timing.finish()?)
    }

    /// Plans again with more margin around the given times, and only there.
    ///
    /// Each of `excesses` is a time and the share by which a limit was passed at it. They must be in
    /// order of time.
    pub fn tightened(&self, excesses: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let (mut excesses, mut time) = (excesses.into_iter().peekable(), 0.0);
        let mut of_span = |run: &Run, span: usize| {
            time += run.law.quartic(span).1;
            std::iter::from_fn(|| excesses.next_if(|(at, _)| *at <= time))
                .fold(0.0, |most, (_, excess)| excess.max(f64::MIN_POSITIVE).max(most))
        };
        let marked: Vec<(&Run, Vec<f64>)> = self
            .runs
            .iter()
            .map(|run| (run, (0..run.law.spans.len()).map(|span| of_span(run, span)).collect()))
            .collect();
        let runs = each(&marked, |(run, excesses)| {
            if excesses.iter().all(|&excess| excess == 0.0) {
                Ok((*run).clone())
            } else {
                run.tightened(&self.constraints, excesses)
            }
        })?;
        Ok(Self { constraints: self.constraints.clone(), runs })
    }
}
