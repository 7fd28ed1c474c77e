//! Internal: points for a ROS controller, chosen so that what it rebuilds from them is proven too.

mod sampler;

use std::sync::Arc;

use kinetempo_certify::{Certifier, Finding, Rejection, Verdict, tolerance};
use kinetempo_trajectory::{End, Point};

use self::sampler::{Sampler, closest_for_rounding};
use crate::{Certified, Error, Quantity, Trajectory};

/// While the slow-down is above the share `ACCEPTABLE`, these multiples of the least spacing are tried in turn.
const SPACINGS: [f64; 5] = [1.0, 0.4, 3.0, 10.0, 40.0];
const ACCEPTABLE: f64 = 2e-3;

/// A limit that is passed by less than this share is met by slowing down, not by more points.
const SLIGHT: f64 = 2e-4;

/// How often points are added, and how many tries there are in all.
const MOST_REFINEMENTS: usize = 8;
const MOST_TRIES: usize = 32;

/// The cells that one proof may enclose. A try that needs more is quicker slowed down than searched.
const BUDGET: usize = 20_000;

/// Points, and the proof of the curve that a controller makes of them.
pub struct Fitted {
    /// The points.
    pub points: Vec<Point>,
    /// The curve.
    pub rebuilt: Certified,
}

/// The points for `motion`.
///
/// # Errors
/// If it does not end at rest, or cannot be proven as rebuilt.
pub fn fit(motion: &Certified) -> Result<Fitted, Error> {
    let last = motion.pieces() - 1;
    let is_zero = |order: usize, tolerance: f64| {
        let mut values = motion.derivative_in(last, order, motion.duration() - motion.breaks()[last]);
        values.all(|value| value.abs() <= tolerance * tolerance::MOST_WIDENING)
    };
    let may_jump = motion.limits().smoothness_limit().is_none();
    if !(is_zero(1, tolerance::VELOCITY_JUMP) && (may_jump || is_zero(2, tolerance::ACCELERATION_JUMP))) {
        return Err(Error::NotForController { needs: "ends at rest" });
    }
    let duration = |fitted: &Result<Fitted, Error>| fitted.as_ref().map_or(f64::INFINITY, |it| it.rebuilt.duration());
    let (closest, acceptable) = (closest_for_rounding(motion), motion.duration() * (1.0 + ACCEPTABLE));
    let first = Sampler::new(motion, closest);
    let (mut tried, closest) = (vec![first.closest()], first.closest().as_secs_f64());
    let mut best = with_sampler(motion, first);
    for sampler in SPACINGS.iter().map(|spacing| Sampler::new(motion, spacing * closest)) {
        if duration(&best) > acceptable && !tried.contains(&sampler.closest()) {
            tried.push(sampler.closest());
            let other = with_sampler(motion, sampler);
            best = if duration(&other) < duration(&best) { other } else { best };
        }
    }
    if best.is_ok()
        && duration(&best) > acceptable
        && motion.derivative(1, 0.0).any(|speed| speed.abs() > tolerance::VELOCITY_JUMP)
    {
        return Err(Error::NotForController { needs: "it can rebuild without slowing a moving start by over 0.2%" });
    }
    best
}

fn prove(motion: &Certified, points: &[Point]) -> Result<Result<Certified, Rejection>, Error> {
    let rebuilt = Trajectory::through(motion.joints(), points)?.with_controller_rounding();
    let certifier = Certifier::new(motion.limits()).with_dynamics(motion.dynamics()).with_budget(BUDGET);
    let stretch = rebuilt.duration() / motion.duration().max(f64::MIN_POSITIVE);
    let times = motion.waypoint_times().iter().map(|time| (time * stretch).min(rebuilt.duration())).collect();
    let rebuilt = rebuilt.with_waypoint_times(times)?;
    let verdict = certifier.with_ends([motion.ends()[0], End::Rest]).certify(rebuilt)?;
    let Some(mut demands) = motion.demands().filter(|_| matches!(verdict, Verdict::Proven(_))).map(|it| it.retimed())
    else {
        return Ok(verdict.proven());
    };
    // A route with no bound between its waypoints says nothing of how near a controller must come to them.
    demands.corridor = demands.corridor.filter(|corridor| !corridor.deviations.is_empty());
    Ok(verdict.meeting(Arc::new(demands)).proven())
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
        let rejection = match verdict {
            Ok(rebuilt) => return hastened(motion, Fitted { points, rebuilt }, sampler, too_little),
            Err(rejection) if tries >= MOST_TRIES => return Err(rejection.into()),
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
            Ok(rebuilt) => (best, enough) = (Fitted { points, rebuilt }, sampler.stretch),
            Err(_) => too_little = sampler.stretch,
        }
    }
    Ok(best)
}
