//! Solving with a parabola of ṡ² on each span. Its loss falls with the square of the grid's step, so it takes far fewer
//! spans than lines do. Each pass takes its bows from the one before, and the first has none. Where that finds no
//! profile, lines take over, and it is they that explain a refusal.

use kinetempo_constraints::{Constraints, GridRule, Span, Table, Usage};
use kinetempo_problem::Watch;

use crate::layout::{Need, Solved};
use crate::refine::LOADED;
use crate::sway::{self, Link};
use crate::sweep::{self, Solution};
use crate::{Error, grid};

const FIRST_GRID: GridRule = GridRule { spans_per_turn: 7.0, sweep: 0.25, fewest: 0.0 };

/// The most grids that are solved. Two are usual.
const MOST_PASSES: usize = 8;

/// Spans are cheap enough that a grid is taken only at this share of the tolerance. A refinement aims at the second.
const ACCEPTED: f64 = 0.42;
const AIM: f64 = 0.27;

/// A grid is also taken if doubling it has gained less than this share of the tolerance.
const STALLED: f64 = 0.2;

/// The share of the tolerance, up to the second number, that is left of every limit. It spares the proof from cutting pieces.
const MARGIN: f64 = 0.02;
const MOST_TOLERANCE: f64 = 0.01;

/// While a drive is near its limit, a joint turns by about so many radians in a span.
const LOADED_SWEEP: f64 = 0.1;

/// A span that leaves more than this share of every limit unused may hold a switch.
const SWITCHING: f64 = 0.01;

/// Sway up to this much evens out between neighbours, so only what is beyond it counts.
const USUAL_SWAY: f64 = 8.0;

/// A span of the first grid counts for at least so many parts, or for the share that it uses of a drive.
const LEAST_PARTS: f64 = 0.3;

/// Whether parabolas pay. On a straight segment under kinematic limits, lines are exact.
pub(crate) fn suit(constraints: &Constraints<'_>) -> bool {
    let mut segments = constraints.path().segments();
    segments.len() > 0 && (constraints.is_sampled() || !segments.any(|segment| segment.is_straight()))
}

/// Whether a quartic in time follows each parabola. It does unless ṡ² has come out far below what its bow was chosen for.
pub(crate) fn are_gentle(spans: &[Span], speeds_squared: &[f64]) -> bool {
    const MOST_BOW: f64 = 0.25;
    spans.iter().zip(speeds_squared.windows(2)).all(|(span, ends)| span.bow.abs() <= MOST_BOW * (ends[0] + ends[1]))
}

/// A grid that loses no more than `tolerance`, and its profile.
pub(crate) fn solve(
    constraints: &Constraints<'_>,
    ends: [f64; 2],
    tolerance: f64,
    watch: Watch<'_>,
) -> Result<Option<(Vec<Span>, Solution)>, Error> {
    let (mut spans, room) = (grid::initial(constraints, ends, &FIRST_GRID), grid::most_spans(constraints) / 2);
    // An end may lie on a limit.
    let inner = usize::from(ends[0] > 0.0)..spans.len() - usize::from(ends[1] > 0.0 && spans.len() > 1);
    spans[inner].iter_mut().for_each(|span| span.margin = MARGIN * tolerance.min(MOST_TOLERANCE));
    let mut before = (0, f64::INFINITY);
    for pass in 0..MOST_PASSES {
        let mut table = Table::new(constraints, spans);
        watch.tick(1.0 - 0.7_f64.powi(pass as i32 + 1))?;
        let Some(solution) = on_one_grid(constraints, &mut table, ends, pass > 0) else { break };
        let (needs, duration) = needs(constraints, &table, &solution.speeds_squared);
        let loss: f64 = needs.iter().map(|need| need.loss).sum();
        // Some of the estimate may be a margin that no grid wins back. It shows when a far finer one has gained little.
        let little = STALLED * tolerance * duration;
        let has_stalled =
            needs.len() >= 2 * before.0 && before.1 - duration < little && needs.iter().all(|need| need.loss < little);
        let is_fine = (loss <= ACCEPTED * tolerance * duration || has_stalled)
            && needs.iter().all(|need| need.least_parts <= 2.0);
        before = (needs.len(), duration);
        spans = table.into_spans();
        if is_fine || (pass > 0 && 5 * spans.len() > 4 * room) || pass + 1 == MOST_PASSES {
            return Ok(are_gentle(&spans, &solution.speeds_squared).then_some((spans, solution)));
        }
        // Only the first grid gives up points, so that later ones cannot go round in circles.
        let solved = Solved { spans: &spans, speeds_squared: &solution.speeds_squared };
        spans = solved.improved(&needs, AIM * tolerance * duration, room.max(spans.len() + 1) as f64, pass == 0);
    }
    Ok(None)
}

/// Solves with bows for the timing that the grid expects, if it `has_timing`, and then with bows for the result.
fn on_one_grid(
    constraints: &Constraints<'_>,
    table: &mut Table<'_>,
    ends: [f64; 2],
    has_timing: bool,
) -> Option<Solution> {
    if has_timing {
        table.bow();
    }
    let rough = sweep::once(table, ends).ok()?;
    table.expect(&rough.speeds_squared);
    table.bow();
    sweep::solve(constraints, table, ends).ok()
}

/// What each span needs, and the whole duration.
fn needs(constraints: &Constraints<'_>, table: &Table<'_>, speeds_squared: &[f64]) -> (Vec<Need>, f64) {
    let (spans, mut sweep) = (table.spans(), (usize::MAX, 0.0));
    let (mut needs, mut duration) = (Vec::with_capacity(spans.len()), 0.0);
    let mut links = Vec::with_capacity(spans.len());
    table.usage(speeds_squared, |index, usage| {
        let (span, [start, end]) = (&spans[index], [speeds_squared[index], speeds_squared[index + 1]]);
        let Usage { speed, effort, end_efforts, .. } = usage;
        let [first, half_way, last] =
            [speed[0].max(end_efforts[0]), speed[1].max(effort), speed[2].max(end_efforts[1])];
        let (time, unused) = (grid::duration(span, start, end), (1.0 - (first + 4.0 * half_way + last) / 6.0).max(0.0));
        let least_parts = usage.drive.clamp(LEAST_PARTS, 1.0) as f32;
        let mut need = Need { loss: 0.5 * time * unused, switch: None, least_parts };
        let is_driven = usage.peak_effort >= 1.0 - 1e-7;
        links.push(Link { time, due_to_end: is_driven.then_some(usage.due_to_end) });
        if !is_driven {
            // A span that no limit drives gains no more than the tent of full acceleration and full braking over it.
            let tent = 2.0 * span.length / (1.0 / usage.spare_acceleration + 1.0 / usage.spare_braking);
            need.loss = need.loss.min(0.5 * time * tent / (start + end)).max(0.0);
            need.switch = Solved { spans, speeds_squared }.switch(index).filter(|_| unused > SWITCHING);
        }
        if usage.drive > LOADED {
            if sweep.0 != span.segment {
                sweep = (span.segment, constraints.sweep(constraints.path().segment(span.segment)));
            }
            need.least_parts = least_parts.max((sweep.1 * span.length / LOADED_SWEEP) as f32);
        }
        needs.push(need);
        duration += time;
    });
    for (need, weight) in needs.iter_mut().zip(sway::of(&links)) {
        need.loss *= (weight - USUAL_SWAY).max(1.0);
    }
    (needs, duration)
}
