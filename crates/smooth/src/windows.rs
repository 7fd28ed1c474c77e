//! Solving a long run in windows that overlap.
//!
//! The fastest profile forgets its ends within the way that the arm needs to get up to speed. So each window is solved from
//! rest to rest, on its own thread and within the cache, and takes only the steps that it needs itself. Where two of them
//! agree in the middle of their overlap, they are joined there, and the seam is [mended](crate::patches). Where they do
//! not, they are solved again as one. The windows depend on the path alone, so the result is the same on any threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use kinetempo_constraints::{Constraints, Stations};
use kinetempo_paths::Path;
use kinetempo_problem::Watch;

use crate::first_guess::Capacity;
use crate::law::{Ends, Law, dot};
use crate::parallel::each;
use crate::run::Run;
use crate::{Error, patches};

/// A window has at least so many segments of its own, and so many times those that it shares with the next.
const FEWEST_SEGMENTS: usize = 240;
const OWN_PER_SHARED: usize = 8;

/// A window goes on beyond a seam for so many [run-ups](Capacity::run_up), and at least so many segments.
const RUN_UPS: f64 = 3.0;
const LEAST_OVERLAP: usize = 6;

/// Two windows agree if their speeds differ by less than this share.
const AGREEMENT: f64 = 0.03;

/// The share of the work that goes to the first windows.
const FIRST_PASS: f64 = 0.9;

/// Where two windows meet: at the start of a `segment`. Each has `overlap` segments of the other.
#[derive(Clone, Copy)]
struct Seam {
    segment: usize,
    overlap: usize,
}

/// The profile on `segments` between these `ends`.
pub(crate) fn solve(
    constraints: &Constraints<'_>,
    segments: Range<usize>,
    ends: Ends,
    tolerance: f64,
    watch: Watch<'_>,
) -> Result<Run, Error> {
    let (mut seams, mut windows, mut work) = (seams(constraints, &segments), Vec::<Run>::new(), 0);
    for watch in [watch.part(0.0, FIRST_PASS), watch.part(FIRST_PASS, 1.0)] {
        if seams.is_empty() {
            break;
        }
        let starts = std::iter::once(segments.start).chain(seams.iter().map(|seam| seam.segment - seam.overlap));
        let stops = seams.iter().map(|seam| seam.segment + seam.overlap).chain([segments.end]);
        let (ranges, done): (Vec<_>, _) =
            (starts.zip(stops).map(|(start, end)| start..end).collect(), AtomicUsize::new(0));
        windows = each(&ranges, |range| {
            let share = done.fetch_add(1, Ordering::Relaxed) as f64 / ranges.len() as f64;
            if let Ok(known) =
                windows.binary_search_by_key(&(range.start, range.end), |it| (it.segments.start, it.segments.end))
            {
                return Ok(Run { work: 0, ..windows[known].clone() });
            }
            let own = [(range.start == segments.start, ends[0]), (range.end == segments.end, ends[1])];
            let ends = own.map(|(is_real, state)| if is_real { state } else { [0.0; 2] });
            Run::solve(
                constraints,
                range.clone(),
                ends,
                tolerance,
                watch.part(share, share + 1.0 / ranges.len() as f64),
            )
        })?;
        work += windows.iter().map(|window| window.work).sum::<usize>();

        let (before, mut pairs) = (seams.len(), windows.windows(2));
        seams.retain(|&seam| pairs.next().is_some_and(|pair| agree(constraints.path(), seam, [&pair[0], &pair[1]])));
        if seams.len() == before {
            let (law, marks) = joined(constraints.path(), &windows, &seams, ends);
            drop(windows);
            return patches::mended(Run { segments, law, work, worst: None }, constraints, marks, watch.part(1.0, 1.0));
        }
    }
    let rest = if windows.is_empty() { watch } else { watch.part(FIRST_PASS, 1.0) };
    let run = Run::solve(constraints, segments, ends, tolerance, rest)?;
    Run { work: run.work + work, ..run }.checked(constraints)
}

fn seams(constraints: &Constraints<'_>, segments: &Range<usize>) -> Vec<Seam> {
    let (knots, mut seams, mut before) = (constraints.path().knots(), Vec::new(), (segments.start, 0));
    let places = segments.clone().step_by(FEWEST_SEGMENTS).skip(1).filter(|at| at + FEWEST_SEGMENTS <= segments.end);
    for segment in places.filter(|_| segments.len() >= 4 * FEWEST_SEGMENTS) {
        let way = RUN_UPS * Capacity::at(&Stations::new(constraints, vec![(segment, 0.0)]), 0).run_up();
        let [first, last] = [-way, way].map(|way| knots.partition_point(|&knot| knot < knots[segment] + way));
        let overlap = (segment.abs_diff(first) + 1).max(last.abs_diff(segment)).max(LEAST_OVERLAP);
        let needed = 2 * OWN_PER_SHARED * overlap;
        if way >= 0.0 && segment - before.0 >= needed.max(before.1) && segments.end - segment >= needed {
            seams.push(Seam { segment, overlap });
            before = (segment, needed);
        }
    }
    seams
}

/// Whether both windows are timings, with about the same speed at the seam and a third of the overlap to each side.
fn agree(path: &Path, Seam { segment, overlap }: Seam, windows: [&Run; 2]) -> bool {
    let speed = |law: &Law, segment: usize| {
        let span = law.spans.partition_point(|span| span.start <= (segment, 0.0)) - 1;
        let share = distance(path, law.spans[span].start, (segment, 0.0)) / law.spans[span].length;
        dot(law.forms(span, share.min(1.0)).x, law.around(span)).sqrt()
    };
    let is_near =
        |segment: usize| (speed(&windows[0].law, segment) / speed(&windows[1].law, segment) - 1.0).abs() < AGREEMENT;
    let has_spans_beyond = |law: &Law| (4..law.spans.len().saturating_sub(4)).contains(&first_from(law, segment));
    windows.iter().all(|window| window.worst.is_none() && has_spans_beyond(&window.law))
        && [segment - overlap / 3, segment, segment + overlap / 3].into_iter().all(is_near)
}

/// One law of each window's own spans, and for each span whether it is at a seam.
fn joined(path: &Path, windows: &[Run], seams: &[Seam], ends: Ends) -> (Law, Vec<Option<f64>>) {
    let (mut law, mut marks) = (Law { spans: Vec::new(), controls: Vec::new(), ends }, Vec::new());
    for (index, Run { law: own, .. }) in windows.iter().enumerate() {
        let first = index.checked_sub(1).map_or(0, |seam| first_from(own, seams[seam].segment));
        // The two grids may have no knot in common, so the last span reaches to the next grid, unless it would be short.
        while let Some(last) = law.spans.last_mut() {
            let length = distance(path, last.start, own.spans[first].start);
            if length >= 0.5 * last.length {
                last.length = length;
                marks.resize(law.spans.len() - 1, None);
                marks.push(Some(0.0));
                break;
            }
            law.spans.pop();
            law.controls.pop();
        }
        law.append(own, first..seams.get(index).map_or(own.spans.len(), |seam| first_from(own, seam.segment)));
    }
    marks.resize(law.spans.len(), None);
    (law, marks)
}

/// The first span that starts in `segment` or later.
fn first_from(law: &Law, segment: usize) -> usize {
    law.spans.partition_point(|span| span.start.0 < segment)
}

/// The way between two places, each a segment and an offset. A difference of knots would round too much.
fn distance(path: &Path, from: (usize, f64), to: (usize, f64)) -> f64 {
    (from.0..to.0).fold(-from.1, |way, segment| way + path.segment(segment).length) + to.1
}
