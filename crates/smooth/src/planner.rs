use std::sync::atomic::{AtomicUsize, Ordering};

use kinetempo_constraints::{Constraints, Error as PathError, Row, Timing};
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::Path;
use kinetempo_problem::{Draft, Watch};
use kinetempo_trajectory::{AT_REST, END_ROUNDING, Limits, Quantity, Trajectory};

use crate::parallel::each;
use crate::run::Run;
use crate::{Error, patches, windows};

/// The speed that stands for rest at an end that has an acceleration.
const CREEPING: f64 = 1e-10;

/// An end that is slower than this counts as having no speed. A certificate tolerates a hundred times as much.
const NO_SPEED: f64 = 0.01 * AT_REST;

/// Timing along a path by sequential convex steps.
///
/// The acceleration is continuous, and zero at rest. At a moving end s̈ is zero unless it is given. The arm stops wherever
/// the path's direction or curvature jumps, so give it a polyline
/// [with smooth blends](Path::with_smooth_blends).
///
/// ṡ² is a quadratic spline on a grid that is refined where that buys time. Each step is a convex
/// program with a banded matrix, so time and memory are linear in the length of the path. A long
/// path is solved in windows, on all cores.
#[derive(Clone, Copy, Debug)]
pub struct Smooth<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    speeds: [f64; 2],
    accelerations: [Option<f64>; 2],
    tolerance: f64,
}

/// A speed profile with continuous acceleration.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    constraints: Constraints<'a>,
    runs: Vec<Run>,
    watch: Watch<'a>,
}

impl<'a> Smooth<'a> {
    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, speeds: [0.0; 2], accelerations: [None; 2], tolerance: 6e-3 }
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
        Self { speeds: [start, end].map(|speed| if (0.0..NO_SPEED).contains(&speed) { 0.0 } else { speed }), ..self }
    }

    /// Sets how fast those speeds grow at the start and at the end.
    #[must_use]
    pub fn with_accelerations(self, start: impl Into<Option<f64>>, end: impl Into<Option<f64>>) -> Self {
        Self { accelerations: [start.into(), end.into()], ..self }
    }

    /// Sets the share of the duration that the grid may cost, by the planner's own estimate. The
    /// default is 0.006, and the least is 0.0001.
    #[must_use]
    pub fn with_tolerance(self, share: f64) -> Self {
        Self { tolerance: share, ..self }
    }

    /// A timing of `path`.
    ///
    /// # Errors
    /// If the input is malformed, or no timing of the path keeps the limits.
    pub fn plan(&self, path: &'a Path) -> Result<Profile<'a>, Error> {
        self.plan_under(path, Watch::default())
    }

    pub(crate) fn plan_under(&self, path: &'a Path, watch: Watch<'a>) -> Result<Profile<'a>, Error> {
        if !(self.tolerance >= 0.0) {
            return Err(PathError::BadOption("tolerance").into());
        }
        let constraints = Constraints::new(path, self.limits, self.dynamics)?;
        let [start, end] = [0, 1].map(|end| self.end(&constraints, end));
        let leaving = |end: usize| if self.accelerations[end].is_some_and(|gain| gain != 0.0) { CREEPING } else { 0.0 };
        let speeds = constraints
            .check([0, 1].map(|end| if self.speeds[end] == 0.0 { leaving(end) } else { self.speeds[end] }))?;
        let [start, end] = [[speeds[0] * speeds[0], start?], [speeds[1] * speeds[1], end?]];
        for (speed, parameter) in speeds.into_iter().zip([0.0, path.length()]).filter(|end| end.0 > 0.0) {
            let is_passed = |row: &Row| {
                row.is_speed() && !(row.lower..=row.upper).contains(&(row.speed * speed * (1.0 - END_ROUNDING)))
            };
            if let Some(Row { quantity, joint, .. }) = constraints.rows_at(parameter).into_iter().find(is_passed) {
                return Err(Error::TooFast {
                    place: path.place(parameter),
                    quantity,
                    axis: self.limits.bearer(quantity, joint),
                });
            }
        }
        let (done, all) = (AtomicUsize::new(0), path.segments().len() as f64);
        let runs = each(&path.runs(true), |segments| {
            let before = done.fetch_add(segments.len(), Ordering::Relaxed);
            let watch = watch.part(before as f64 / all, (before + segments.len()) as f64 / all);
            let ends = [
                if segments.start == 0 { start } else { [0.0; 2] },
                if segments.end == path.segments().len() { end } else { [0.0; 2] },
            ];
            windows::solve(&constraints, segments.clone(), ends, self.tolerance.max(1e-4), watch)
        })?;
        Ok(Profile { constraints, runs, watch: watch.part(1.0, 1.0) })
    }

    /// s̈ at the start (0) or the end (1), unless it is beyond a limit or turns the motion round.
    fn end(&self, constraints: &Constraints<'_>, end: usize) -> Result<f64, Error> {
        let (path, speed) = (constraints.path(), self.speeds[end]);
        let parameter = [0.0, path.length()][end];
        let Some((gain, (segment, offset))) = self.accelerations[end].zip(path.locate(parameter)) else {
            return Ok(0.0);
        };
        let [rate, bend] = path.segment(segment).rates(offset, speed, gain);
        if speed == 0.0 && gain == 0.0 {
            return Ok(0.0);
        }
        if !bend.is_finite() || (speed == 0.0 && (gain < 0.0) == (end == 0)) {
            return Err(PathError::BadOption("acceleration at each end").into());
        }
        let is_passed = |row: &Row| {
            let value = row.acceleration * bend + rate * (row.speed + rate * row.speed_squared);
            row.quantity == Quantity::Acceleration && !(row.lower..=row.upper).contains(&(value * (1.0 - END_ROUNDING)))
        };
        match constraints.rows_at(parameter).into_iter().find(is_passed) {
            Some(Row { quantity, joint, .. }) => Err(Error::TooFast {
                place: path.place(parameter),
                quantity,
                axis: self.limits.bearer(quantity, joint),
            }),
            None => Ok(bend),
        }
    }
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
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have.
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
    ///
    /// # Errors
    /// If no timing is left with the wider margins.
    pub fn tightened(&self, excesses: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        self.tightened_at(excesses).expect("a profile can always be given more margin")
    }

    pub(crate) fn durations(&self) -> impl Iterator<Item = f64> {
        self.runs.iter().flat_map(|run| (0..run.law.spans.len()).map(|span| run.law.quartic(span).1))
    }

    pub(crate) fn with_more_margin(&self, excesses: &[Option<f64>]) -> Result<Self, Error> {
        let mut excesses = excesses.iter().map(|excess| excess.map(|excess| excess.max(f64::MIN_POSITIVE)));
        let marked: Vec<(&Run, Vec<Option<f64>>)> =
            self.runs.iter().map(|run| (run, excesses.by_ref().take(run.law.spans.len()).collect())).collect();
        let runs = each(&marked, |(run, excesses)| {
            patches::mended((*run).clone(), &self.constraints, excesses.clone(), self.watch)
        })?;
        Ok(Self { constraints: self.constraints.clone(), runs, watch: self.watch })
    }
}
