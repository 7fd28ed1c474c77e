//! Points on a motion's own breaks, so that a controller rebuilds it all but exactly.

use kinetempo_certify::{Certified, Finding, Rejection, tolerance};
use kinetempo_trajectory::{End, Point, Quantity};

use crate::error::Error;
use crate::format::PointFormat;
use crate::proof::{ACCEPTABLE, Fitted, is_ever_smooth, required_of_points};
use crate::sampler::{Sampler, closest_for_rounding};

/// While the slow-down is above [`ACCEPTABLE`], these multiples of the least spacing are tried in turn.
const SPACINGS: [f64; 5] = [1.0, 0.4, 3.0, 10.0, 40.0];

/// A limit that is passed by less than this share is met by slowing down, not by more points.
const SLIGHT: f64 = 2e-4;

/// How often points are added, and how many tries there are in all.
const MOST_REFINEMENTS: usize = 8;
const MOST_TRIES: usize = 32;

pub(super) fn fit(motion: &Certified) -> Result<Fitted, Error> {
    let (closest, acceptable) =
        (closest_for_rounding(motion, is_ever_smooth(motion)), motion.duration() * (1.0 + ACCEPTABLE));
    let first = Sampler::new(motion, closest);
    let (mut tried, closest) = (vec![first.closest()], first.closest().as_secs_f64());
    let mut best = with_sampler(motion, first);
    for sampler in SPACINGS.iter().map(|spacing| Sampler::new(motion, spacing * closest)) {
        if Fitted::duration(&best) > acceptable && !tried.contains(&sampler.closest()) {
            tried.push(sampler.closest());
            best = Fitted::faster(best, with_sampler(motion, sampler));
        }
    }
    best
}

/// A change of the limits or of the route takes the step that it falls in.
fn prove(motion: &Certified, points: &[Point]) -> Result<Result<Certified, Rejection>, Error> {
    /// A point's time is within this many seconds of the break that it stands for.
    const ON_A_BREAK: f64 = 2e-9;
    let seconds = |point: &Point| point.time_from_start.as_secs_f64();
    let stretch = seconds(&points[points.len() - 1]) / motion.duration().max(f64::MIN_POSITIVE);
    let step_of = |time: f64| {
        let before = points.partition_point(|point| seconds(point) <= time * stretch + ON_A_BREAK).max(1) - 1;
        let after = points.partition_point(|point| seconds(point) < time * stretch - ON_A_BREAK);
        [before, after].map(|index| seconds(&points[index.min(points.len() - 1)]))
    };
    let required = required_of_points(motion, &PointFormat::default(), 0.0).blurred(motion.waypoint_times(), &step_of);
    crate::proof::prove(&required, points, motion.waypoint_times().iter().map(|time| time * stretch), true)
}

/// Adds points where that helps, and then slows down until the proof holds.
fn with_sampler(motion: &Certified, mut sampler: Sampler<'_>) -> Result<Fitted, Error> {
    let (mut tries, mut refinements, mut boldness) = (0, 0, 1.1);
    let mut too_little = sampler.stretch;
    loop {
        let points = sampler.points()?;
        let verdict = prove(motion, &points)?;
        let rebuilt = verdict.as_ref().map_or_else(Rejection::trajectory, Certified::trajectory);
        let mut parts = sampler.parts_for_deviation(rebuilt);
        for finding in verdict.as_ref().err().map_or(&[][..], Rejection::findings) {
            // The error in the highest limited derivative falls with the square of the step.
            let is_of_the_curve =
                motion.limits().measure(finding.quantity, finding.joint).is_none_or(|it| it.order() == 0);
            let needed = if is_of_the_curve { 4.0 } else { (finding.share - 1.0) / SLIGHT };
            parts[finding.piece] = parts[finding.piece].max(needed.sqrt());
        }
        tries += 1;
        if refinements < MOST_REFINEMENTS && sampler.subdivide(rebuilt.breaks(), &parts) {
            refinements += 1;
            continue;
        }
        // The lead of a moving start grows with the slow-down, so more of that does not help.
        let is_past_helping = motion.ends()[0] != End::Rest && sampler.stretch > 1.0 + ACCEPTABLE;
        let rejection = match verdict {
            Ok(rebuilt) => return hastened(motion, Fitted::new(points, rebuilt), sampler, too_little),
            Err(rejection) if tries >= MOST_TRIES || is_past_helping => return Err(rejection.into()),
            Err(rejection) => rejection,
        };
        for (_, joint, range) in motion.limits().iter().filter(|limit| limit.0 == Quantity::Position) {
            let excess = rejection
                .bounds(Quantity::Position, joint)
                .map_or(0.0, |reached| (reached.upper() - range.upper()).max(range.lower() - reached.lower()));
            if excess > tolerance::POSITION_LIMIT {
                sampler.retreat(joint, excess);
            }
        }
        let needed =
            |finding: &Finding| match motion.limits().measure(finding.quantity, finding.joint).map(|it| it.order()) {
                Some(order @ 1..) => finding.share.powf(1.0 / order as f64) - 1.0,
                _ => 0.0,
            };
        let excess = rejection.findings().iter().map(needed).fold(1e-6, f64::max);
        too_little = sampler.stretch;
        sampler.stretch *= 1.0 + (boldness * excess).min(0.25);
        boldness *= 1.5;
    }
}

/// Takes back what it can of the last slow-down, by bisection from a stretch that was `too_little`.
fn hastened(
    motion: &Certified,
    mut best: Fitted,
    mut sampler: Sampler<'_>,
    mut too_little: f64,
) -> Result<Fitted, Error> {
    let mut enough = sampler.stretch;
    while enough > too_little * (1.0 + 0.5 * ACCEPTABLE) {
        sampler.stretch = 0.5 * (too_little + enough);
        let points = sampler.points()?;
        match prove(motion, &points)? {
            Ok(rebuilt) => (best, enough) = (Fitted::new(points, rebuilt), sampler.stretch),
            Err(_) => too_little = sampler.stretch,
        }
    }
    Ok(best)
}
