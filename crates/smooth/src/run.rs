//! One run between stops: convex steps on a grid, and finer grids where they pay.

use std::ops::Range;

use kinetempo_constraints::{Constraints, Stations};

use kinetempo_problem::Watch;

use crate::Error;
use crate::first_guess::{self, capacities};
use crate::grid::{self, Cell};
use crate::law::{Ends, Law, Span, dot};
use crate::linearise::{Linearised, Worst, linearise, paces};
use crate::step::minimise;

/// Steps on a grid end when no row is passed by more than the first share, and the last step gained
/// less than the second share of the tolerance.
const SETTLED: (f64, f64) = (2e-4, 0.3);
const MOST_STEPS: usize = 40;

const MOST_GRIDS: usize = 8;
const MOST_PARTS: f64 = 8.0;

/// A grid is not refined beyond the first number of spans, and the second for each segment.
const MOST_SPANS: (usize, usize) = (8000, 200);

/// A span at rest has a steady s⃛, which is what a jerk limit asks for. In any other, s⃛ grows with ṡ, so the spans next to
/// it lose most. It is therefore cut only if it could be sped up by the first share, and keeps the second of its time
/// unless it could by the third.
const LOOSE_AT_REST: f64 = 0.01;
const KEPT_AT_REST: f64 = 0.7;
const WRONG_AT_REST: f64 = 0.1;

/// The spans next to a slow end take next to no time. They weigh this share of a usual one, so that a step does not
/// leave their controls to chance.
const LEAST_WEIGHT: f64 = 1e-2;

/// A profile that still passes a row by this share is no timing.
const FAILED: f64 = 0.01;

/// The least and the most extra margin that a repair leaves on a span.
const REPAIR_MARGIN: (f64, f64) = (5e-4, 0.5);

/// A span whose limits are passed by more than this share is also halved by a repair.
const REPAIR_BY_HALVING: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) segments: Range<usize>,
    pub(crate) law: Law,
    /// The interior-point iterations so far, times the spans that each had.
    pub(crate) work: usize,
    /// Where it passes a limit most, if it does by so much that it is no timing.
    pub(crate) worst: Option<Worst>,
}

impl Run {
    /// The profile on `segments` between these `ends`, solved as one. It may pass its limits.
    pub(crate) fn solve(
        constraints: &Constraints<'_>,
        segments: Range<usize>,
        ends: Ends,
        tolerance: f64,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let mut run = Self { law: first_guess::law(constraints, &segments, ends)?, segments, work: 0, worst: None };
        let (mut before, mut coarser) = (f64::INFINITY, None);
        let done = |grids: usize| 1.0 - 0.6_f64.powi(grids as i32);
        for grids in 1.. {
            let (cells, mut stations) = grid::cells(constraints, &run.law, run.segments.end - 1);
            let settled = run.settle(&cells, &mut stations, tolerance, watch.part(done(grids - 1), done(grids)))?;
            let (duration, feasible) = (run.law.duration(), settled.worst.share < 1.0 + FAILED);
            // A profile that has collapsed to a standstill keeps every row, but has no duration to refine the grid by.
            let feasible = feasible && duration.is_finite();
            if let Some(law) = coarser.take().filter(|_| !feasible || duration > before) {
                return Ok(Self { law, ..run });
            }
            // The estimate of the loss is generous, so a grid that gained little is the last.
            let enough = grids == MOST_GRIDS || (feasible && before - duration < tolerance * duration);
            let parts = if enough { Vec::new() } else { run.parts(&cells, &stations, &settled, tolerance * duration) };
            if parts.iter().all(|&parts| parts == 1) || (!feasible && grids == 3) {
                return Ok(Self { worst: Some(settled.worst).filter(|_| !feasible), ..run });
            }
            before = if feasible { duration } else { f64::INFINITY };
            coarser = feasible.then(|| run.law.clone());
            run.cut(constraints, &parts, |span| feasible && settled.unused[span] < WRONG_AT_REST);
        }
        unreachable!("the last grid returns")
    }

    /// Solves again as one, with more margin on the spans that have an excess above zero. Also says whether the steps
    /// settled.
    pub(crate) fn tightened(
        &self,
        constraints: &Constraints<'_>,
        excesses: &[f64],
        watch: Watch<'_>,
    ) -> Result<(Self, bool), Error> {
        let mut run = self.clone();
        for (span, &excess) in run.law.spans.iter_mut().zip(excesses).filter(|(_, excess)| **excess > 0.0) {
            let share = if excess > REPAIR_BY_HALVING { 0.5 } else { 1.2 };
            span.margin = (1.5 * span.margin + share * excess + REPAIR_MARGIN.0).min(REPAIR_MARGIN.1);
        }
        run.cut(
            constraints,
            &excesses.iter().map(|&excess| 1 + usize::from(excess > REPAIR_BY_HALVING)).collect::<Vec<_>>(),
            |span| excesses[span] < WRONG_AT_REST,
        );
        let (cells, mut stations) = grid::cells(constraints, &run.law, run.segments.end - 1);
        let worst = run.settle(&cells, &mut stations, f64::INFINITY, watch)?.worst;
        run.worst = Some(worst).filter(|worst| !(worst.share < 1.0 + FAILED));
        Ok((run, worst.share < 1.0 + SETTLED.0))
    }

    /// Takes convex steps until the profile keeps its rows and stops gaining.
    fn settle(
        &mut self,
        cells: &[Cell],
        stations: &mut Stations<'_>,
        tolerance: f64,
        watch: Watch<'_>,
    ) -> Result<Linearised, Error> {
        let (count, mut watched, mut before) = (self.law.spans.len(), Vec::new(), f64::INFINITY);
        for step in 0.. {
            watch.tick(1.0 - 0.8_f64.powi(step as i32))?;
            stations.expect(3, || paces(&self.law, cells));
            let (linearised, duration) = (linearise(&self.law, cells, stations, &mut watched), self.law.duration());
            let gained = step == 0 || (before - duration).abs() > SETTLED.1 * tolerance * duration;
            if step == MOST_STEPS || (linearised.worst.share < 1.0 + SETTLED.0 && !gained) {
                return Ok(linearised);
            }
            // A span's time goes with its own control, or with its neighbour's next to rest.
            let mut weights = vec![0.0; count + 3];
            for (index, span) in self.law.spans.iter().enumerate() {
                let control = index.clamp(1, count - 2);
                let time = span.length / self.law.controls[control].sqrt();
                weights[control + 1] += if self.law.rest_side(index) == 0 { time } else { 3.0 * time };
            }
            if self.law.ends != [[0.0; 2]; 2] {
                weights[2..count]
                    .iter_mut()
                    .for_each(|weight| *weight = weight.max(LEAST_WEIGHT * duration / count as f64));
            }
            let (factors, iterations) = minimise(&weights, &linearised.rows);
            self.law.controls.iter_mut().zip(&factors[1..]).for_each(|(control, factor)| *control *= factor);
            (before, self.work) = (duration, self.work + iterations * count);
        }
        unreachable!("the last step returns")
    }

    /// How many parts to cut each span into, for a loss of about `allowed` seconds in all.
    fn parts(&self, cells: &[Cell], stations: &Stations<'_>, settled: &Linearised, allowed: f64) -> Vec<usize> {
        let count = self.law.spans.len();
        let roots: Vec<f64> = (0..count).map(|span| (self.law.quartic(span).1 * settled.unused[span]).sqrt()).collect();
        let feasible = settled.worst.share < 1.0 + FAILED;
        if feasible && roots.iter().map(|root| root * root).sum::<f64>() <= allowed {
            return Vec::new();
        }
        let (density, capacities) = (roots.iter().sum::<f64>() / allowed, capacities(count, cells, stations));
        let parts = |span: usize| {
            let fastest = self.law.around(span).into_iter().fold(0.0, f64::max);
            let most = (self.law.spans[span].length / capacities[span].shortest_span(fastest)).min(MOST_PARTS);
            let wanted = match (feasible, self.law.rest_side(span)) {
                (false, _) => 3.0,
                (true, 0) => roots[span] * density + 0.5,
                (true, _) if settled.unused[span] < LOOSE_AT_REST => 1.0,
                (true, _) => (roots[span] * density + 0.5).max(4.0),
            };
            wanted.min(most).max(1.0) as usize
        };
        (0..count).map(parts).collect()
    }

    /// Cuts each span into so many `parts`, and keeps the profile as nearly as can be. A span at rest stays long
    /// if it `is_nearly_right`.
    fn cut(&mut self, constraints: &Constraints<'_>, parts: &[usize], is_nearly_right: impl Fn(usize) -> bool) {
        if parts.iter().sum::<usize>() > MOST_SPANS.0 + MOST_SPANS.1 * self.segments.len() {
            return;
        }
        let (old, last) = (&self.law, self.segments.end - 1);
        let mut law = Law { spans: Vec::new(), controls: Vec::new(), ends: old.ends };
        for (index, (span, &parts)) in old.spans.iter().zip(parts).enumerate() {
            let from_rest = |part: usize| {
                if part == 0 {
                    0.0
                } else {
                    1.0 - (1.0 - KEPT_AT_REST) * (parts - part) as f64 / (parts - 1).max(1) as f64
                }
            };
            let of_time = |part: usize| match old.rest_side(index) {
                -1 if is_nearly_right(index) => from_rest(part),
                1 if is_nearly_right(index) => 1.0 - from_rest(parts - part),
                _ => part as f64 / parts as f64,
            };
            let share = |part: usize| old.between(index, [0.0, 1.0], of_time(part));
            for (from, to) in (0..parts).map(|part| (share(part), share(part + 1))) {
                let length = span.length * (to - from);
                law.spans.push(Span {
                    start: grid::advance(constraints.path(), span.start, span.length * from, last),
                    length,
                    ..*span
                });
                // Where the tangents of x at the part's two ends meet.
                let tangent = |share: f64, ahead: f64| {
                    let forms = old.forms(index, share);
                    dot(forms.x, old.around(index)) + ahead * dot(forms.u, old.around(index))
                };
                law.controls.push(
                    if old.rest_side(index) < 0 { tangent(to, -length) } else { tangent(from, length) }
                        .max(1e-3 * tangent(0.5 * (from + to), 0.0)),
                );
            }
        }
        law.meet_ends();
        self.law = law;
    }

    /// The run, unless it passes its limits in a way that slowing down cannot cure.
    pub(crate) fn checked(self, constraints: &Constraints<'_>) -> Result<Self, Error> {
        let Some(Worst { place: (segment, offset), quantity, joint, .. }) = self.worst else { return Ok(self) };
        if let Err(kinetempo_constraints::Error::CannotHold(excess)) = constraints.check_holding(32) {
            return Err(Error::Impassable(excess));
        }
        if self.law.rest_side(0) != 0 && self.law.rest_side(self.law.spans.len() - 1) != 0 {
            return Ok(self);
        }
        let path = constraints.path();
        Err(Error::TooFast {
            place: path.place(path.knots()[segment] + offset),
            quantity,
            axis: constraints.limits().bearer(quantity, joint),
        })
    }
}
