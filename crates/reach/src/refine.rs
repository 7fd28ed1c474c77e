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
const AIM: f64 = 0.8;

/// The most parts that one pass cuts a span into. The estimate of a very coarse grid is rough.
pub(crate) const MOST_PARTS: u8 = 64;

/// Above this share of a drive's limit, a joint turns by at most [`LOADED_SWEEP`] radians in a span,
/// so that the torque stays within the margin of its quadratic stand-in.
pub(crate) const LOADED: f64 = 0.95;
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
                sweep = (span.segment, constraints.sweep(constraints.path().segment(span.segment)));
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

    let parts = allocate(&needs, AIM * allowed, room);

    let mut finer = Vec::with_capacity(parts.iter().map(|&parts| usize::from(parts)).sum());
    for ((&span, need), parts) in spans.iter().zip(&needs).zip(parts) {
        match need.cut {
            Cut::Corners(first, second) => {
                let cuts = [0.0, f64::from(first), f64::from(second), 1.0];
                finer.extend(cuts.windows(2).filter(|cut| cut[0] < cut[1]).map(|cut| grid::part(span, cut[0], cut[1])));
            }
            _ => finer.extend(grid::cut_evenly(span, parts.into())),
        }
    }
    (finer.len() > spans.len()).then_some(finer)
}

/// How many parts to cut each span into, to leave a loss of about `aim` with at most `room` more
/// spans.
///
/// If one more part must gain 1/density², a driven span gets √loss·density parts, and a free one
/// ∛(2·loss·density²). A few corrections find the density.
fn allocate(needs: &[Need], aim: f64, room: f64) -> Vec<u8> {
    const CORRECTIONS: usize = 12;
    let root =
        |need: &Need| if matches!(need.cut, Cut::Driven) { need.loss.sqrt() } else { cube_root(2.0 * need.loss) };
    let roots: Vec<f64> = needs.iter().map(root).collect();
    let mut parts = vec![1; needs.len()];
    let mut density = 0.5 * needs.iter().map(|need| need.loss.sqrt()).sum::<f64>() / aim;
    for attempt in 0..CORRECTIONS {
        let free_density = cube_root(density * density);
        let (mut left, mut added) = (0.0, 0.0);
        for ((need, root), parts) in needs.iter().zip(&roots).zip(&mut parts) {
            let driven = matches!(need.cut, Cut::Driven);
            let wanted =
                (root * if driven { density } else { free_density } + 0.5).max(f64::from(need.least_parts) + 0.99);
            *parts = if matches!(need.cut, Cut::Corners(..)) { 3 } else { (wanted as u8).clamp(1, MOST_PARTS) };
            let count = f64::from(*parts);
            added += count - 1.0;
            // What is cut as finely as it may be is left to the next pass.
            if *parts < MOST_PARTS && !matches!(need.cut, Cut::Corners(..)) {
                left += need.loss / if driven { count } else { count * count };
            }
        }
        let correction = (left / aim).min(0.9 * room / added).clamp(0.1, 10.0);
        // Parts come in whole numbers, so the aim may be out of reach; then too many is the safe side.
        if (0.95..=1.03).contains(&correction) || (correction < 1.0 && added <= room && attempt >= CORRECTIONS / 2) {
            break;
        }
        density *= if correction > 1.0 { correction.max(1.0 + 0.05 * attempt as f64) } else { correction };
    }
    parts
}

/// The first call of `cbrt` asks the processor for its features, which in a virtual machine takes a twentieth of a plan.
pub(crate) fn cube_root(value: f64) -> f64 {
    value.powf(1.0 / 3.0)
}

fn need(constraints: &Constraints<'_>, span: &Span, [start, end]: [f64; 2], time: f64, usage: Usage) -> Need {
    // A row this close to its limit is one that decided the profile.
    const BINDING: f64 = 1.0 - 1e-7;
    let [first, half_way, last] = usage.speed.map(|speed| (1.0 - speed.max(usage.effort)).max(0.0));
    let unused = (first + 4.0 * half_way + last) / 6.0;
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
    let mostly_driven = usage.effort > usage.speed[1] || (end - start).abs() > 0.5 * middle;
    let mut cut = if mostly_driven { Cut::Driven } else { Cut::Free };
    if loss > WORTHWHILE * time && !constraints.is_sampled() && constraints.path().segment(span.segment).is_straight() {
        let (cap, peak) = (middle / usage.speed[1], tent / rise);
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
