use kinetempo_constraints::{Constraints, Span, Table, Timing};
use kinetempo_problem::{Draft, Watch};
use kinetempo_trajectory::Trajectory;

use crate::sweep::{self, Cause, Solution};
use crate::{Error, grid, parabolas, refine};

/// The most grids that are solved. Two or three are usual.
const MOST_PASSES: usize = 12;

/// A grid without a profile is retried this often, with the spans this near the trouble quartered.
const MOST_RETRIES: usize = 6;
const RETRY_REACH: usize = 1024;

/// The least and the most extra margin that [`Profile::tightened`] leaves on a span.
const REPAIR_MARGIN: (f64, f64) = (1e-5, 0.5);

/// A speed profile along a path: ṡ² at grid points, and a parabola or a line in between.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    pub(crate) constraints: Constraints<'a>,
    pub(crate) spans: Vec<Span>,
    pub(crate) solution: Solution,
    pub(crate) ends: [f64; 2],
}

/// One point of a [`Profile`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridPoint {
    /// The path parameter s.
    pub parameter: f64,
    /// ṡ.
    pub speed: f64,
    /// The highest ṡ from which the end can be reached: the top of the controllable set.
    pub controllable_speed: f64,
}

impl<'a> Profile<'a> {
    /// Solves on `spans`, and refines them until they lose no more than `tolerance`.
    pub(crate) fn solve(
        constraints: Constraints<'a>,
        mut spans: Vec<Span>,
        ends: [f64; 2],
        tolerance: f64,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let (mut passes, mut retries) = (0, 0);
        loop {
            let mut table = Table::new(&constraints, spans);
            watch.tick(1.0 - 0.7_f64.powi(passes as i32 + 1))?;
            spans = match sweep::solve(&constraints, &mut table, ends) {
                Ok(solution) => {
                    passes += 1;
                    let wanted = passes < MOST_PASSES && tolerance.is_finite();
                    match wanted
                        .then(|| refine::refined(&constraints, &table, &solution.speeds_squared, tolerance))
                        .flatten()
                    {
                        Some(finer) => finer,
                        None => return Ok(Self { spans: table.into_spans(), constraints, solution, ends }),
                    }
                }
                Err(stuck) if retries < MOST_RETRIES && stuck.cause != Cause::Unbounded => {
                    retries += 1;
                    let parts = |index: usize| if index.abs_diff(stuck.span) < RETRY_REACH { 4 } else { 1 };
                    table
                        .spans()
                        .iter()
                        .enumerate()
                        .flat_map(|(index, &span)| grid::cut_evenly(span, parts(index)))
                        .collect()
                }
                Err(stuck) => return Err(stuck.explain(&constraints, &table, ends)),
            };
        }
    }

    /// The time that the motion takes, in seconds.
    pub fn duration(&self) -> f64 {
        self.durations().sum()
    }

    /// The grid, from the start to the end.
    pub fn points(&self) -> impl ExactSizeIterator<Item = GridPoint> {
        let path = self.constraints.path();
        (0..self.spans.len() + 1).map(move |index| GridPoint {
            parameter: self.spans.get(index).map_or(path.length(), |span| path.knots()[span.segment] + span.start),
            speed: self.solution.speeds_squared[index].sqrt(),
            controllable_speed: self.solution.controllable[index].sqrt(),
        })
    }

    /// The motion itself, with one piece for each span of the grid: of degree 12, or 6 if ṡ² is a line on all.
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have.
    pub fn trajectory(&self) -> Result<Trajectory, Error> {
        if self.spans.iter().any(|span| span.bow != 0.0) {
            let mut timing = Timing::new(self.constraints.path(), self.spans.len());
            for (span, ends) in self.spans.iter().zip(self.solution.speeds_squared.windows(2)) {
                let (law, duration) = grid::quartic(span, ends[0], ends[1]);
                timing.push(span.segment, span.start, law, duration);
            }
            return Ok(timing.finish()?);
        }
        let mut timing = Timing::new(self.constraints.path(), self.spans.len());
        for (span, ends) in self.spans.iter().zip(self.solution.speeds_squared.windows(2)) {
            let law = [ends[0].sqrt(), 0.25 * (ends[1] - ends[0]) / span.length];
            timing.push(span.segment, span.start, law, grid::duration(span, ends[0], ends[1]));
        }
        Ok(timing.finish()?)
    }

    /// Plans again with a finer grid and more margin around the given times, and only there.
    ///
    /// Each of `excesses` is a time and the share by which a limit was passed at it. They must be in
    /// order of time.
    ///
    /// # Errors
    /// If no timing is left with the wider margins.
    pub fn tightened(&self, excesses: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        self.tightened_at(excesses).expect("a profile can always be given more margin")
    }

    pub(crate) fn with_more_margin(&self, excesses: &[Option<f64>]) -> Result<Self, Error> {
        let mut spans = Vec::with_capacity(self.spans.len());
        for (&(mut span), excess) in self.spans.iter().zip(excesses) {
            match excess {
                // Halving takes seven eighths off the error of a torque's quadratic.
                Some(excess) => {
                    span.margin = (4.0 * span.margin + 0.25 * excess).max(REPAIR_MARGIN.0).min(REPAIR_MARGIN.1);
                    spans.extend(grid::cut_evenly(span, 2));
                }
                None => spans.push(span),
            }
        }
        let solve = |spans| Self::solve(self.constraints.clone(), spans, self.ends, f64::INFINITY, Watch::default());
        if spans.iter().all(|span| span.bow == 0.0) {
            return solve(spans);
        }
        let bowed =
            solve(spans.clone()).ok().filter(|it| parabolas::are_gentle(&it.spans, &it.solution.speeds_squared));
        if let Some(bowed) = bowed {
            return Ok(bowed);
        }
        // Lines need a finer grid for the same loss.
        spans.iter_mut().for_each(|span| span.bow = 0.0);
        solve(spans.into_iter().flat_map(|span| grid::cut_evenly(span, 3)).collect())
    }

    pub(crate) fn durations(&self) -> impl Iterator<Item = f64> {
        self.spans
            .iter()
            .zip(self.solution.speeds_squared.windows(2))
            .map(|(span, ends)| grid::duration(span, ends[0], ends[1]))
    }
}
