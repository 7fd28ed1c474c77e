//! Solving a long run again only around some of its spans.
//!
//! The spans between two knots are a law of their own, whose ends are the state at those knots. Its first and last control
//! are fixed by those, so it fits back in whatever the others become.

use std::ops::Range;

use kinetempo_constraints::Constraints;
use kinetempo_problem::Watch;

use crate::Error;
use crate::law::Law;
use crate::parallel::each;
use crate::run::Run;

/// A run of up to so many spans is solved again as a whole.
const FEW_SPANS: usize = 1024;

/// A patch goes on for at least so many spans beyond those that need it. One that fails is tried again this much wider.
const BORDER: usize = 12;
const WIDENING: usize = 4;

/// `run`, solved again around each span that has an entry in `excesses`. Those above zero get more margin.
pub(crate) fn mended(
    mut run: Run,
    constraints: &Constraints<'_>,
    mut excesses: Vec<Option<f64>>,
    watch: Watch<'_>,
) -> Result<Run, Error> {
    let mut border = BORDER;
    while excesses.iter().any(Option::is_some) {
        let (count, ranges) = (run.law.spans.len(), patches(&run.law, &excesses, border));
        let plain: Vec<f64> = excesses.iter().map(|excess| excess.unwrap_or(0.0)).collect();
        if count <= FEW_SPANS || ranges[0].len() == count {
            return run.tightened(constraints, &plain, watch)?.0.checked(constraints);
        }
        let solved = each(&ranges, |range| part(&run, range).tightened(constraints, &plain[range.clone()], watch))?;

        let (mut law, mut left, mut copied) =
            (Law { spans: Vec::new(), controls: Vec::new(), ..run.law }, Vec::new(), 0);
        run.work += solved.iter().map(|(patch, _)| patch.work).sum::<usize>();
        for (range, (patch, _)) in ranges.iter().zip(&solved).filter(|(_, (_, is_settled))| *is_settled) {
            law.append(&run.law, copied..range.start);
            law.append(&patch.law, 0..patch.law.spans.len());
            left.extend_from_slice(&excesses[copied..range.start]);
            left.resize(law.spans.len(), None);
            copied = range.end;
        }
        law.append(&run.law, copied..count);
        left.extend_from_slice(&excesses[copied..]);
        (run.law, excesses, border) = (law, left, WIDENING * border);
    }
    Ok(run)
}

/// The spans to solve together. Each range ends where the speed is lowest nearby, since there the arm is neither braking
/// for what comes nor speeding up from what went before.
fn patches(law: &Law, excesses: &[Option<f64>], border: usize) -> Vec<Range<usize>> {
    let count = law.spans.len();
    let slowest = |spans: Range<usize>| spans.min_by(|&a, &b| law.controls[a].total_cmp(&law.controls[b]));
    let mut clusters: Vec<Range<usize>> = Vec::new();
    for span in (0..count).filter(|&span| excesses[span].is_some()) {
        match clusters.last_mut() {
            Some(last) if span <= last.end + 4 * border => last.end = span + 1,
            _ => clusters.push(span..span + 1),
        }
    }
    let bordered = |Range { start, end }: Range<usize>| {
        let first = (start > 3 * border).then(|| slowest(start - 2 * border..start - border)).flatten();
        let last = (end + 3 * border < count).then(|| slowest(end + border..end + 2 * border)).flatten();
        first.unwrap_or(0)..last.map_or(count, |last| last + 1)
    };
    clusters.into_iter().map(bordered).collect()
}

/// Some `spans` of `run`, between the states that it has at their ends.
fn part(run: &Run, spans: &Range<usize>) -> Run {
    let state = |knot: usize| {
        let [speed, acceleration] = run.law.state(knot);
        [speed * speed, acceleration]
    };
    let ends = [
        if spans.start == 0 { run.law.ends[0] } else { state(spans.start) },
        if spans.end == run.law.spans.len() { run.law.ends[1] } else { state(spans.end) },
    ];
    let mut law = Law { spans: Vec::new(), controls: Vec::new(), ends };
    law.append(&run.law, spans.clone());
    Run { segments: run.segments.clone(), law, work: 0, worst: None }
}
