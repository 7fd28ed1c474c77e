//! Making and cutting the grid.

use kinetempo_constraints::{Constraints, GridRule, Span, quartic_law};

/// The first grid for lines.
pub(crate) const FIRST_GRID: GridRule = GridRule { spans_per_turn: 5.0, sweep: 0.25, fewest: 0.0 };

/// Grid points times joints at which refining stops. The trajectory then takes about 500 MB.
const MOST_JOINT_SPANS: usize = 9_000_000;

pub(crate) fn most_spans(constraints: &Constraints<'_>) -> usize {
    (MOST_JOINT_SPANS / constraints.path().joints().max(3)).max(2 * constraints.path().segments().len())
}

/// A coarse grid with a point on every knot, and more where the path bends.
pub(crate) fn initial(constraints: &Constraints<'_>, ends: [f64; 2], rule: &GridRule) -> Vec<Span> {
    let path = constraints.path();
    let wanted: Vec<f64> =
        path.segments().map(|segment| constraints.density(segment, rule, 1.0) * segment.length).collect();
    let affordable = (0.25 * most_spans(constraints) as f64 / wanted.iter().sum::<f64>()).min(1.0);

    let mut spans = Vec::new();
    for run in path.runs(false) {
        for index in run.clone() {
            let mut whole = Span::new(index, 0.0, path.segment(index).length);
            whole.at_rest[0] = index == run.start && (index > 0 || ends[0] == 0.0);
            whole.at_rest[1] = index + 1 == run.end && (run.end < wanted.len() || ends[1] == 0.0);
            // Between two stops there must be a point at which the arm moves.
            let least = if run.len() == 1 { 2 } else { 1 };
            spans.extend(cut_evenly(whole, ((wanted[index] * affordable).ceil() as usize).max(least)));
        }
    }
    spans
}

/// The part of `span` between two fractions of it.
pub(crate) fn part(span: Span, from: f64, to: f64) -> Span {
    let [first, last] = span.expected;
    let on_line = |at: f64| if first == last { first } else { first + (last - first) * at };
    let expected = |at: f64| on_line(at) + 2.0 * span.bow * at * (1.0 - at);
    let mut part = span;
    part.start = span.start + span.length * from;
    part.length = span.length * (to - from);
    part.expected = [expected(from), expected(to)];
    part.bow = span.bow * (to - from).powi(2);
    part.at_rest = [span.at_rest[0] && from == 0.0, span.at_rest[1] && to == 1.0];
    part
}

pub(crate) fn cut_evenly(span: Span, count: usize) -> impl Iterator<Item = Span> {
    let step = 1.0 / count as f64;
    (0..count).map(move |index| {
        part(span, index as f64 * step, if index + 1 == count { 1.0 } else { (index + 1) as f64 * step })
    })
}

/// The time that a span takes, given ṡ² at its ends.
#[inline]
pub(crate) fn duration(span: &Span, start: f64, end: f64) -> f64 {
    if span.bow == 0.0 { 2.0 * span.length / (start.sqrt() + end.sqrt()) } else { quartic(span, start, end).1 }
}

/// The way along a span as a quartic in time, and its duration.
#[inline]
pub(crate) fn quartic(span: &Span, start: f64, end: f64) -> ([f64; 4], f64) {
    let (mean, bend) = (0.5 * (end - start) / span.length, span.bow / span.length);
    quartic_law(span.length, [start.sqrt(), mean + bend], [end.sqrt(), mean - bend])
}
