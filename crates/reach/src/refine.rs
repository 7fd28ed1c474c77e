//! Where a finer grid buys time.
//!
//! The optimum has some limit at 100% all the time. Scaling all limits on ṡ² and s̈ by 1 + ε would
//! shorten it by ε/2, so a span that uses only 1 − ε of them half way costs about ε/2 of its time.
//! Cut into n parts, it costs 1/n of that where it accelerates or brakes, and 1/n² where it cruises
//! or switches. For a given total loss, the fewest points are needed when one more part would gain
//! the same on every span.

use kinetempo_constraints::{Constraints, Span, Table, Usage};

use crate::grid;

/// A refinement aims at this share of the tolerance, so that one is usually enough.
const AIM: f64 = 0.85;

/// The most parts that one pass cuts a span into. The estimate of a very coarse grid is rough.
const MOST_PARTS: f64 = 64.0;

/// Above this share of a drive's limit, a joint turns by at most [`LOADED_SWEEP`] radians in a span,
/// so that the torque stays within the margin of its quadratic stand-in.
const LOADED: f64 = 0.95;
const LOADED_SWEEP: f64 = 0.08;

/// No cut leaves a part shorter than this share of its span.
const SHORTEST_PART: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
enum Cut {
    /// It accelerates or brakes as hard as it may.
    Driven,
    /// It cruises, or switches between the two.
    Free,
    /// It is free and straight, so its best profile is known: full acceleration up to the first
    /// fraction of it, and full braking from the second.
    Corners(f32, f32),
}

#[derive(Clone, Copy, Debug)]
struct Need {
    /// In seconds.
    loss: f64,
    cut: Cut,
    least_parts: f32,
}

/// A better grid, or `None` if this one loses at most `tolerance` of the duration, or is as large as
/// it may be.
pub(crate) fn refined(
    constraints: &Constraints<'_>,
    table: &Table<'_>,
    speeds_squared: &[f64],
    tolerance: f64,
) -> Option<Vec<Span>> {
    let spans = table.spans();
    let (mut needs, mut duration) = (Vec::with_capacity(spans.len()), 0.0);
    let mut sweep = (usize::MAX, 0.0);
    table.usage(speeds_squared, |index, usage| {
        let (span, ends) = (&spans[index], [speeds_squared[index], speeds_squared[index + 1]]);
        let time = grid::duration(span, ends[0], ends[1]);
        let mut need = need(constraints, span, ends, time, usage);
        if usage.drive > LOADED {
            if sweep.0 != span.segment {
                sweep = (span.segment, grid::sweep(constraints, constraints.path().segment(span.segment)));
            }
            need.least_parts = (sweep.1 * span.length / LOADED_SWEEP) as f32;
        }
        needs.push(need);
        duration += time;
    });

    let allowed = tolerance * duration;
    let loss: f64 = needs.iter().map(|need| need.loss).sum();
    // A grid that just misses the sweep is left to the proof, rather than solved once more.
    let acceptable =
        loss <= allowed && needs.iter().all(|need| need.least_parts <= 2.0 && !matches!(need.cut, Cut::Corners(..)));
    let room = grid::most_spans(constraints) as f64 - spans.len() as f64;
    if acceptable || room < 0.25 * spans.len() as f64 {
        return None;
    }

    // With n = √loss·density parts, the driven spans lose Σ√loss/density in all.
    let weight = |need: &Need| match need.cut {
        Cut::Driven => need.loss.sqrt(),
        Cut::Free => 0.25 * need.loss.sqrt(),
        Cut::Corners(..) => 0.0,
    };
    let total: f64 = needs.iter().map(weight).sum();
    let density = (total / (AIM * allowed)).min(0.8 * room / total);
    let parts = |need: &Need| {
        let driven = need.loss.sqrt() * density;
        let parts =
            if matches!(need.cut, Cut::Driven) || driven < 1.0 { driven } else { (2.0 * driven * driven).cbrt() };
        (parts + 0.5).max(f64::from(need.least_parts).ceil()).clamp(1.0, MOST_PARTS) as usize
    };

    let mut finer = Vec::with_capacity(spans.len() + (total * density).min(room) as usize);
    for (&span, need) in spans.iter().zip(&needs) {
        match need.cut {
            Cut::Corners(first, second) => {
                let cuts = [0.0, f64::from(first), f64::from(second), 1.0];
                finer.extend(cuts.windows(2).filter(|cut| cut[0] < cut[1]).map(|cut| grid::part(span, cut[0], cut[1])));
            }
            _ => finer.extend(grid::cut_evenly(span, parts(need))),
        }
    }
    (finer.len() > spans.len()).then_some(finer)
}

fn need(constraints: &Constraints<'_>, span: &Span, [start, end]: [f64; 2], time: f64, usage: Usage) -> Need {
    // A row this close to its limit is one that decided the profile.
    const BINDING: f64 = 1.0 - 1e-7;
    let unused = (1.0 - usage.speed.max(usage.effort)).max(0.0);
    if usage.peak_effort > BINDING {
        return Need { loss: 0.5 * time * unused, cut: Cut::Driven, least_parts: 1.0 };
    }
    // A free span gains no more than the tent of full acceleration and full braking over it.
    let middle = 0.5 * (start + end);
    let (rise, fall) = (2.0 * span.length * usage.spare_acceleration, 2.0 * span.length * usage.spare_braking);
    let tent = 1.0 / (1.0 / rise + 1.0 / fall);
    let loss = 0.5 * time * unused.min(tent / middle).max(0.0);

    // Smaller gains are not worth another pass.
    const WORTHWHILE: f64 = 1e-4;
    let mut cut = Cut::Free;
    if loss > WORTHWHILE * time
        && !constraints.limits_drives()
        && constraints.path().segment(span.segment).is_straight()
    {
        let (cap, peak) = (middle / usage.speed, tent / rise);
        let first = peak.min((cap - start) / (rise + (end - start)).max(0.0));
        let second = peak.max(1.0 - (cap - end) / (fall - (end - start)).max(0.0));
        let inside = |at: f64| at.clamp(SHORTEST_PART, 1.0 - SHORTEST_PART);
        let first = if cap - start < WORTHWHILE * cap { 0.0 } else { inside(first) };
        let second = if cap - end < WORTHWHILE * cap { 1.0 } else { inside(second) };
        if first <= second {
            cut = Cut::Corners(first as f32, second as f32);
        }
    }
    Need { loss, cut, least_parts: 1.0 }
}
