//! The backward and the forward pass on one grid.

use kinetempo_constraints::{Constraints, Span, Steps, Table};

use crate::Error;

/// ṡ² above this means that nothing bounds it.
const UNBOUNDED: f64 = 1e100;

/// The share of ṡ² by which an end may pass what the grid allows: the margin on a velocity limit, and rounding. So an
/// end may lie on that limit.
const END_TOLERANCE: f64 = 2e-6 + 1e-10;

/// Viscous rows are relinearised until no ṡ² changes by more than this share, or for so many passes.
const SETTLED: f64 = 0.01;
const MOST_LINEARISATIONS: usize = 20;

/// An uncertain model's loads are chosen again at most so often. What is passed after that is left to the proof.
const MOST_CHOICES: usize = 6;

/// ṡ² at every grid point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub(crate) speeds_squared: Vec<f64>,
    /// The top of the controllable set.
    pub(crate) controllable: Vec<f64>,
}

/// Why a grid has no profile. A finer one may.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stuck {
    pub(crate) span: usize,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    Impassable,
    Unbounded,
    /// The span is at the start (0) or the end (1), and has at best these values of ṡ².
    TooFast {
        end: usize,
        best: [f64; 2],
    },
}

/// The fastest profile on the table's grid that has the values `ends` of ṡ² at its ends.
pub(crate) fn solve(constraints: &Constraints<'_>, table: &mut Table<'_>, ends: [f64; 2]) -> Result<Solution, Stuck> {
    let (mut solution, viscous) = (once(table, ends)?, constraints.is_viscous());
    for round in 0..MOST_LINEARISATIONS {
        let near = |expected: f64, found: f64| (found - expected).abs() <= SETTLED * found;
        let settled = !viscous
            || table.spans().iter().zip(&solution.speeds_squared[1..]).all(|(span, &end)| near(span.expected[1], end));
        let may_choose = constraints.is_uncertain() && round < MOST_CHOICES;
        let passes_a_load = (may_choose || !settled) && table.expect(&solution.speeds_squared);
        if settled && !passes_a_load {
            break;
        }
        solution = once(table, ends)?;
    }
    Ok(solution)
}

/// The two passes, with the rows as they are.
pub(crate) fn once(table: &Table<'_>, ends: [f64; 2]) -> Result<Solution, Stuck> {
    let count = table.spans().len();
    let blocks = (0..count.div_ceil(Table::BLOCK))
        .map(|block| (block, block * Table::BLOCK..count.min((block + 1) * Table::BLOCK)));
    let mut steps = Steps::default();
    let mut can_rest = vec![true; blocks.len()];

    // Backward. Each entry of `speeds_squared` holds, for now, the best end from the highest start.
    let mut controllable = vec![ends[1]; count + 1];
    let mut speeds_squared = vec![ends[0]; count + 1];
    for (block, spans) in blocks.clone().rev() {
        table.steps(block, &mut steps);
        can_rest[block] = steps.can_rest();
        for span in spans.rev() {
            let start_cap = if table.spans()[span].at_rest[0] { 0.0 } else { f64::MAX };
            let fastest = steps.step(span).fastest(start_cap, controllable[span + 1].min(2.0 * UNBOUNDED));
            (controllable[span], speeds_squared[span + 1]) = fastest.ok_or(Stuck { span, cause: Cause::Impassable })?;
        }
    }
    if count > 0 && ends[0] * (1.0 - END_TOLERANCE) > controllable[0] {
        return Err(Stuck { span: 0, cause: Cause::TooFast { end: 0, best: [controllable[0], speeds_squared[1]] } });
    }

    // Forward. On top of the controllable set, the backward pass has the answer already.
    for (block, spans) in blocks {
        let mut built = false;
        for span in spans {
            let start = speeds_squared[span];
            if start < controllable[span] {
                if !std::mem::replace(&mut built, true) {
                    table.steps(block, &mut steps);
                }
                let end = speeds_squared[span + 1].min(steps.step(span).accelerate(start));
                if !can_rest[block] && !steps.step(span).admits(start, end) {
                    return Err(Stuck { span, cause: Cause::Impassable });
                }
                speeds_squared[span + 1] = end;
            }
            match start.max(speeds_squared[span + 1]) {
                top if top >= UNBOUNDED => return Err(Stuck { span, cause: Cause::Unbounded }),
                top if !(top > 0.0) => return Err(Stuck { span, cause: Cause::Impassable }),
                _ => {}
            }
        }
    }
    if speeds_squared[count] < ends[1] * (1.0 - END_TOLERANCE) {
        let best = [speeds_squared[count - 1], speeds_squared[count]];
        return Err(Stuck { span: count - 1, cause: Cause::TooFast { end: 1, best } });
    }
    speeds_squared[count] = speeds_squared[count].max(ends[1]);
    Ok(Solution { speeds_squared, controllable })
}

impl Stuck {
    /// The same in the user's terms.
    pub(crate) fn explain(self, constraints: &Constraints<'_>, table: &Table<'_>, ends: [f64; 2]) -> Error {
        let span = table.spans()[self.span];
        match self.cause {
            Cause::TooFast { end, best } => too_fast(constraints, span, end, ends[end], best),
            Cause::Impassable => impassable(constraints, table, self.span),
            Cause::Unbounded => None,
        }
        .unwrap_or_else(|| constraints.unbounded_in(span.segment).into())
    }
}

fn too_fast(constraints: &Constraints<'_>, span: Span, end: usize, asked: f64, best: [f64; 2]) -> Option<Error> {
    let (segment, offset) = (constraints.path().segment(span.segment), span.start + end as f64 * span.length);
    let (speed, acceleration) = (best[end].sqrt(), (best[1] - best[0]) / (2.0 * span.length));
    let shares = constraints.rows_in(span.segment, offset).into_iter().map(|row| {
        let value = row.value(speed, acceleration);
        let share = (value / row.upper).max(value / row.lower);
        // Braking from the velocity limit has two limits at 100%; the velocity is the cause.
        (if row.is_speed() { 1.001 * share } else { share }, row)
    });
    let (_, row) = shares.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let tangent = segment.tangent_norm(offset);
    Some(Error::TooFast {
        place: constraints.path().place(segment.start + offset),
        asked: asked.sqrt() * tangent,
        possible: speed * tangent,
        quantity: row.quantity,
        axis: constraints.limits().bearer(row.quantity, row.joint),
    })
}

/// Names the place, in the stretch around `stuck` on which the arm cannot stand, where holding it is
/// hardest.
fn impassable(constraints: &Constraints<'_>, table: &Table<'_>, stuck: usize) -> Option<Error> {
    const SAMPLES: usize = 200;
    let (spans, mut steps) = (table.spans(), Steps::default());
    let mut cannot_rest = |&block: &usize| {
        table.steps(block, &mut steps);
        !steps.can_rest()
    };
    let block = stuck / Table::BLOCK;
    let first = (0..block).rev().take_while(&mut cannot_rest).last().unwrap_or(block);
    let last = (block + 1..spans.len().div_ceil(Table::BLOCK)).take_while(&mut cannot_rest).last().unwrap_or(block);
    let stretch = &spans[first * Table::BLOCK..spans.len().min((last + 1) * Table::BLOCK)];
    let parameter = |span: &Span| constraints.path().knots()[span.segment] + span.start;
    let needs = stretch
        .iter()
        .step_by(stretch.len().div_ceil(SAMPLES))
        .filter_map(|span| constraints.holding_at(parameter(span)));
    needs.max_by(|a, b| (a.value / a.limit).total_cmp(&(b.value / b.limit))).map(Error::Impassable)
}
