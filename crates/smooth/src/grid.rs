//! The spans of a run, and the points at which its limits are taken.

use std::ops::Range;

use kinetempo_constraints::{Constraints, GridRule, Stations};
use kinetempo_paths::Path;

use crate::law::{Law, Span};

const FIRST_GRID: GridRule = GridRule { spans_per_turn: 4.0, sweep: 0.15, fewest: 16.0 };

/// The most spans on one segment of the first grid.
const MOST_PER_SEGMENT: f64 = 4096.0;

/// The largest ratio of neighbouring spans' lengths in the first grid.
const GRADING: f64 = 1.7;

/// A part of a span that is shorter than this share of it is rounding.
const SLIVER: f64 = 1e-12;

/// The part of a span that lies in one segment. Its stations are its start, middle and end.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) span: usize,
    /// The stations, as shares of the span's length.
    pub(crate) shares: [f64; 3],
}

/// The first spans of `run`: on every knot, denser where the path bends, and growing gradually from
/// `first` at each end and from every short segment.
pub(crate) fn initial(constraints: &Constraints<'_>, run: &Range<usize>, first: [f64; 2]) -> Vec<Span> {
    let path = constraints.path();
    let total: f64 = run.clone().map(|index| path.segment(index).length).sum();
    let widest = |index: usize| {
        let segment = path.segment(index);
        let density = constraints.density(segment, &FIRST_GRID, total);
        segment.length / (density * segment.length).ceil().min(MOST_PER_SEGMENT)
    };
    let widest: Vec<f64> = run.clone().map(widest).collect();
    // The length of the spans at each knot.
    let mut sizes: Vec<f64> =
        (0..=run.len()).map(|k| widest[k.saturating_sub(1)].min(widest[k.min(run.len() - 1)])).collect();
    (sizes[0], sizes[run.len()]) = (sizes[0].min(first[0]), sizes[run.len()].min(first[1]));
    let growth = |k: usize| (GRADING - 1.0) * path.segment(run.start + k).length;
    (0..run.len()).for_each(|k| sizes[k + 1] = sizes[k + 1].min(sizes[k] + growth(k)));
    (0..run.len()).rev().for_each(|k| sizes[k] = sizes[k].min(sizes[k + 1] + growth(k)));

    let mut spans = Vec::new();
    for (k, index) in run.clone().enumerate() {
        // Lengths are laid from both ends until they cover the segment, and then shrunk to fit.
        let (length, mut next, mut laid, mut sum) =
            (path.segment(index).length, [sizes[k], sizes[k + 1]], [Vec::new(), Vec::new()], 0.0);
        while sum < length * (1.0 - 1e-6) {
            let side = usize::from(next[1] < next[0]);
            laid[side].push(next[side]);
            sum += next[side];
            next[side] = (next[side] * GRADING).min(widest[k]);
        }
        let mut offset = 0.0;
        for size in laid[0].iter().chain(laid[1].iter().rev()).map(|size| size * length / sum) {
            spans.push(Span { start: (index, offset), length: size, margin: 0.0 });
            offset += size;
        }
    }
    spans
}

/// The place `distance` beyond `place`, in a run that ends with the segment `last`.
pub(crate) fn advance(
    path: &Path,
    (mut segment, mut offset): (usize, f64),
    distance: f64,
    last: usize,
) -> (usize, f64) {
    offset += distance;
    while segment < last && offset >= path.segment(segment).length {
        offset -= path.segment(segment).length;
        segment += 1;
    }
    (segment, offset)
}

/// The cells of `law`, and three stations for each.
pub(crate) fn cells<'a>(constraints: &Constraints<'a>, law: &Law, last: usize) -> (Vec<Cell>, Stations<'a>) {
    let (mut cells, mut points) = (Vec::with_capacity(law.spans.len()), Vec::with_capacity(3 * law.spans.len()));
    for (index, span) in law.spans.iter().enumerate() {
        let ((mut segment, mut offset), mut from) = (span.start, 0.0);
        while from < 1.0 - SLIVER {
            let left = (constraints.path().segment(segment).length - offset) / span.length;
            let to = if segment == last { 1.0 } else { (from + left).min(1.0) };
            if to - from > SLIVER {
                let shares = [from, law.between(index, [from, to], 0.5), to];
                points.extend(shares.map(|share| (segment, offset + (share - from) * span.length)));
                cells.push(Cell { span: index, shares });
            }
            (segment, offset, from) = (segment + 1, 0.0, to);
        }
    }
    (cells, Stations::new(constraints, points))
}
