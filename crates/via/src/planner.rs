use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use kinetempo_certify::Certified;
use kinetempo_constraints::{Constraints, Error as PathError};
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::{CraigSpline, EndState, Path, Place};
use kinetempo_trajectory::Limits;
use rayon::prelude::*;

use crate::Error;
use crate::genetic::Population;
use crate::local::{Individual, IsOver};
use crate::penalty::penalty;
use crate::problem::Problem;
use crate::screen::Screen;

/// Blocks of eight samples on each interval: for the search, and for the last steps before a proof.
const COARSE: usize = 2;
const FINE: usize = 6;

/// As in the paper, the local search gets the best four of each generation.
const SEARCHED: usize = 4;

/// The most steps of a local search on each of the two screens.
const STEPS: (usize, usize) = (40, 10);

/// The search ends after so many generations in a row that gain less than this share.
const PATIENCE: (usize, f64) = (6, 2e-5);
const MOST_GENERATIONS: usize = 60;

/// The default budget of evaluations, times the number of intervals.
const INTERVAL_EVALUATIONS: usize = 2_000_000;

/// By how much a candidate is slowed down for each try at a proof, as a share.
const PROOF_MARGINS: [f64; 6] = [2e-6, 1e-5, 5e-5, 3e-4, 3e-3, 5e-2];

/// The default shortest interval, as a share of the shortest of the feasible start.
const SHORTEST: f64 = 1e-2;

/// The hybrid genetic and interval search of Guarino Lo Bianco and Piazzi.
///
/// It departs from the paper in these ways, which take it from hours to a fraction of a second:
///
/// - Individuals are ranked from samples. The interval penalty is computed only for those that
///   could win, and only one whose penalty is zero does.
/// - Each individual is scaled in time until it just keeps its limits, which is Property 2 put to
///   work, so the search is over the shape of the spline alone.
/// - The local search follows the gradients of the loads' peaks.
/// - Position, velocity, acceleration, jerk and voltage limits apply too.
///
/// Like Property 2, it looks only among splines on which the arm could stand still anywhere.
#[derive(Clone, Debug)]
pub struct Via<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    ends: [EndState; 2],
    shortest: Option<f64>,
    longest: Option<f64>,
    seed: u64,
    evaluations: Option<usize>,
    time: Option<Duration>,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The generations that are done.
    pub generations: usize,
    /// The splines that have been sampled.
    pub evaluations: usize,
    /// An estimate of the share of the work that is done.
    pub fraction: f64,
    /// The duration of the best certified spline so far.
    pub best: Option<f64>,
}

/// The best certified spline that a search found.
#[derive(Clone, Debug)]
pub struct Solution {
    motion: Certified,
    intervals: Vec<f64>,
    evaluations: usize,
}

impl Solution {
    /// The motion.
    pub fn motion(&self) -> &Certified {
        &self.motion
    }

    /// The motion alone.
    pub fn into_motion(self) -> Certified {
        self.motion
    }

    /// The times between its knots: the paper's h.
    pub fn intervals(&self) -> &[f64] {
        &self.intervals
    }

    /// How many splines the search sampled.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }
}

impl<'a> Via<'a> {
    /// The most via points. The cost of a local step grows with the cube of their number.
    pub const MOST_POINTS: usize = crate::error::MOST_POINTS;

    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            limits,
            dynamics: None,
            ends: Default::default(),
            shortest: None,
            longest: None,
            seed: 0,
            evaluations: None,
            time: None,
        }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the states at the two ends.
    #[must_use]
    pub fn with_ends(self, start: EndState, end: EndState) -> Self {
        Self { ends: [start, end], ..self }
    }

    /// Sets the shortest and the longest time between knots, in seconds. By default the shortest is
    /// a hundredth of that of a first guess, and there is no longest.
    #[must_use]
    pub fn with_intervals(self, shortest: impl Into<Option<f64>>, longest: impl Into<Option<f64>>) -> Self {
        Self { shortest: shortest.into(), longest: longest.into(), ..self }
    }

    /// Sets the seed. The same seed gives the same result on any number of threads.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the search with the generation in which so many splines have been sampled. The default
    /// is two million divided by the number of intervals.
    #[must_use]
    pub fn with_evaluation_budget(self, evaluations: impl Into<Option<usize>>) -> Self {
        Self { evaluations: evaluations.into(), ..self }
    }

    /// Ends the search after about this time. The result then depends on the machine.
    #[must_use]
    pub fn with_time_budget(self, time: impl Into<Option<Duration>>) -> Self {
        Self { time: time.into(), ..self }
    }

    /// The fastest spline found through the waypoints of `path`.
    ///
    /// # Errors
    /// If the input is malformed, there are too many points, or no spline was certified.
    pub fn plan(&self, path: &Path) -> Result<Solution, Error> {
        self.plan_watched(path, |_| ControlFlow::Continue(()))
    }

    /// Like [`Self::plan`], and calls `watch` before each generation. If that breaks, the result is
    /// the best certified spline so far.
    ///
    /// # Errors
    /// As [`Self::plan`].
    pub fn plan_watched(&self, path: &Path, watch: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Solution, Error> {
        self.search(path, watch, &|| false)
    }

    /// A generation on many points takes minutes, so its steps also ask whether the search `is_cancelled`.
    pub(crate) fn search(
        &self,
        path: &Path,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
        is_cancelled: IsOver<'_>,
    ) -> Result<Solution, Error> {
        let started = Instant::now();
        let deadline = self.time.and_then(|time| started.checked_add(time));
        let is_over = || is_cancelled() || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let mut problem = self.problem(path)?;
        let start = self.feasible_start(&mut problem, path)?;
        let budget = self.evaluations.unwrap_or(INTERVAL_EVALUATIONS / start.intervals.len().max(1));

        let (judged, proven) = judge(&problem, start.clone())?;
        let mut winner = proven.then_some(judged);
        let mut population = Population::new(start, self.seed);
        let (mut evaluations, mut idle, mut fraction) = (0, 0, 0.0_f64);
        for generations in 0..if problem.family.intervals() > 0 { MOST_GENERATIONS } else { 0 } {
            let timed = self.time.map_or(0.0, |time| started.elapsed().div_duration_f64(time).min(1.0));
            let spent = if evaluations >= budget { 1.0 } else { evaluations as f64 / budget as f64 };
            fraction =
                fraction.max(timed).max(spent).max(generations as f64 / (generations + PATIENCE.0 - idle) as f64);
            let best = winner.as_ref().map(|winner| winner.intervals.iter().sum());
            if watch(Progress { generations, evaluations, fraction, best }).is_break() || fraction >= 1.0 {
                break;
            }
            let before = winner.as_ref().map_or(f64::INFINITY, |winner| winner.merit);
            evaluations += generation(&problem, &mut population, &mut winner, &is_over)?;
            idle = if winner.as_ref().is_some_and(|winner| winner.merit < before - PATIENCE.1) { 0 } else { idle + 1 };
        }

        let intervals = winner.map_or_else(|| population.members[0].intervals.clone(), |winner| winner.intervals);
        match problem.certifier().certify(problem.trajectory(&intervals)?)?.proven() {
            Ok(motion) => Ok(Solution { motion, intervals, evaluations }),
            Err(rejection) => {
                if let Some((motion, intervals)) = slowed(&problem, intervals.clone(), rejection.worst().share) {
                    return Ok(Solution { motion, intervals, evaluations });
                }
                Constraints::new(&problem.family.path(&intervals)?, self.limits, self.dynamics)?.check_holding(32)?;
                let place =
                    Place::among(rejection.trajectory().waypoint_times().iter().copied(), rejection.worst().time);
                Err(Error::NotFound { finding: Box::new(rejection.worst().clone()), place })
            }
        }
    }

    /// The paper's cost index (38) of the spline with these `intervals`: its duration, plus a penalty
    /// that is zero exactly if it is proven within the limits.
    ///
    /// # Errors
    /// If the input is malformed.
    pub fn cost(&self, path: &Path, intervals: &[f64]) -> Result<f64, Error> {
        let problem = self.problem(path)?;
        Ok(intervals.iter().sum::<f64>() + penalty(&problem, &problem.trajectory(intervals)?)?)
    }

    fn problem(&self, path: &Path) -> Result<Problem<'a>, Error> {
        let bounds = (self.shortest.unwrap_or(1e-12), self.longest.unwrap_or(1e9));
        if !(1e-12 <= bounds.0 && bounds.0 <= bounds.1 && bounds.1 <= 1e9) {
            return Err(PathError::BadOption("range of the intervals").into());
        }
        let waypoints: Vec<&[f64]> = path.waypoints().collect();
        let family = CraigSpline::new(&waypoints)?.with_ends(&self.ends[0], &self.ends[1])?;
        if family.points().len() > Self::MOST_POINTS {
            return Err(Error::TooManyPoints(family.points().len()));
        }
        let (constraints, at_rest) =
            (Constraints::new(path, self.limits, self.dynamics)?, self.ends.each_ref().map(EndState::is_rest));
        constraints.check_waypoints(at_rest)?;
        constraints.check_bounded()?;
        if family.intervals() == 0 && at_rest != [true; 2] {
            return Err(PathError::NoDirection(Place::at_waypoint(0)).into());
        }
        let smooth_dynamics =
            self.dynamics.and_then(|model| model.clone().with_coulomb_friction(&vec![0.0; model.joints()]).ok());
        Ok(Problem { family, limits: self.limits, dynamics: self.dynamics, smooth_dynamics, at_rest, bounds })
    }

    /// Property 2: if gravity leaves room, any spline keeps the limits once it is slow enough. This
    /// one has centripetal spacing, which swings out least. It also sets the default box.
    fn feasible_start(&self, problem: &mut Problem<'_>, path: &Path) -> Result<Individual, Error> {
        Constraints::new(&path.with_sharp_corners(), self.limits, self.dynamics)?.check_holding(1)?;
        let points = problem.family.points();
        let chord = |(a, b): (&[f64], &[f64])| a.iter().zip(b).map(|(a, b)| (b - a) * (b - a)).sum::<f64>().powf(0.25);
        let mut intervals: Vec<f64> = points.clone().zip(points.skip(1)).map(chord).collect();
        if let (Some(&first), Some(&last)) = (intervals.first(), intervals.last()) {
            intervals.insert(0, 0.5 * first);
            intervals.push(0.5 * last);
        }
        let start = Individual::fitted(&mut Screen::new(problem, FINE), intervals, 12);
        let shortest = start.intervals.iter().copied().fold(problem.bounds.1, f64::min);
        problem.bounds.0 = self.shortest.unwrap_or((SHORTEST * shortest).max(problem.bounds.0));
        Ok(start)
    }
}

/// The spline that passes a limit by this `share`, slowed down until it is proven. Where joints turn many times between
/// two points, the samples miss the peaks by more than the [`PROOF_MARGINS`].
fn slowed(problem: &Problem<'_>, mut intervals: Vec<f64>, mut share: f64) -> Option<(Certified, Vec<f64>)> {
    const MOST_TRIES: usize = 6;
    for _ in 0..MOST_TRIES {
        problem.stretch(&mut intervals, share.sqrt().clamp(1.05, 4.0));
        match problem.certifier().certify(problem.trajectory(&intervals).ok()?).ok()?.proven() {
            Ok(motion) => return Some((motion, intervals)),
            Err(rejection) => share = rejection.worst().share,
        }
    }
    None
}

/// Breeds, screens, searches and judges one generation. Returns how many splines it sampled.
fn generation(
    problem: &Problem<'_>,
    population: &mut Population,
    winner: &mut Option<Individual>,
    is_over: IsOver<'_>,
) -> Result<usize, Error> {
    let screened = |intervals| {
        let mut screen = Screen::new(problem, COARSE);
        (Individual::fitted(&mut screen, intervals, 2), screen.evaluations)
    };
    let (newcomers, counts): (Vec<_>, Vec<usize>) =
        population.breed().into_par_iter().filter(|_| !is_over()).map(screened).unzip();
    population.renew(newcomers);

    let to_beat = winner.as_ref().map_or(f64::INFINITY, |winner| winner.merit);
    let search = |member: &mut Individual| {
        let (mut coarse, mut fine, mut proven) = (Screen::new(problem, COARSE), Screen::new(problem, FINE), false);
        *member = member.improved(&mut coarse, STEPS.0, is_over);
        // The coarse screen is off by up to a few parts in a thousand.
        if member.merit < to_beat + 2e-3 {
            *member = member.improved(&mut fine, STEPS.1, is_over);
            if member.merit < to_beat {
                (*member, proven) = judge(problem, member.clone())?;
            }
        }
        Ok((proven.then(|| member.clone()), coarse.evaluations + fine.evaluations))
    };
    let chosen: Vec<&mut Individual> =
        population.members.iter_mut().filter(|member| !member.searched).take(SEARCHED).collect();
    let results: Vec<Result<_, Error>> = chosen.into_par_iter().with_max_len(1).map(search).collect();
    population.sort();

    let mut evaluations = counts.into_iter().sum();
    for result in results {
        let (proven, count) = result?;
        evaluations += count;
        *winner = winner.take().into_iter().chain(proven).min_by(|a, b| a.merit.total_cmp(&b.merit));
    }
    Ok(evaluations)
}

/// Gives `individual` its merit by the interval penalty, and says whether that is zero. What the
/// samples missed is small, so it is first slowed down a little at a time.
fn judge(problem: &Problem<'_>, individual: Individual) -> Result<(Individual, bool), Error> {
    let mut merit = f64::INFINITY;
    for margin in PROOF_MARGINS {
        let mut intervals = individual.intervals.clone();
        problem.stretch(&mut intervals, 1.0 + margin);
        let Ok(trajectory) = problem.trajectory(&intervals) else { break };
        let (duration, penalty) = (trajectory.duration(), penalty(problem, &trajectory)?);
        if penalty == 0.0 {
            return Ok((Individual { intervals, merit: duration.ln(), ..individual }, true));
        }
        merit = merit.min((duration + penalty).ln());
    }
    Ok((Individual { merit, ..individual }, false))
}
