//! The penalty terms of (38) to (41), by interval branch and bound.
//!
//! Φ(σ) is 0 for a slack σ ≥ 0, rises linearly to N as σ falls to −T, and stays there. So the search
//! for σ can stop as soon as it proves σ ≥ 0 or finds σ < −T, and must be exact only in between.

use kinetempo_certify::{Certifier, Fault, Rejection};
use kinetempo_trajectory::{Interval, Limits, Quantity, Trajectory};

use crate::Error;
use crate::problem::Problem;

/// T, as a share of the limit, and N, as a share of the duration. With these, passing a limit costs
/// ten times what it could gain.
const WIDTH: f64 = 0.1;
const HEIGHT: f64 = 1.0;

/// How exactly a slack between −T and 0 is found, as a share of the limit.
const ACCURACY: f64 = 1e-6;

/// The sum of Φ over all intervals and limits, in seconds. It is 0 only for a proven `trajectory`.
pub(crate) fn penalty(problem: &Problem<'_>, trajectory: &Trajectory) -> Result<f64, Error> {
    let first_exit = problem.certifier().with_tightness(f64::INFINITY);
    let Err(rejection) = first_exit.certify(trajectory.clone())?.proven() else { return Ok(0.0) };

    let mut pieces: Vec<usize> = rejection.findings().iter().map(|finding| finding.piece).collect();
    pieces.sort_unstable();
    pieces.dedup();
    let at_breaks =
        rejection.findings().iter().filter(|finding| matches!(finding.fault, Fault::Jump | Fault::CannotHold));
    let mut sum = at_breaks.count() as f64;
    for piece in pieces {
        sum += of_piece(problem, trajectory, piece)?;
    }
    Ok(HEIGHT * trajectory.duration() * sum.max(f64::EPSILON))
}

/// The sum of Φ/N over the limits, on one piece.
fn of_piece(problem: &Problem<'_>, trajectory: &Trajectory, piece: usize) -> Result<f64, Error> {
    let coefficients = (0..trajectory.joints()).flat_map(|joint| trajectory.coefficients(piece, joint)).copied();
    let duration = trajectory.breaks()[piece + 1] - trajectory.breaks()[piece];
    let alone = Trajectory::new(trajectory.joints(), vec![0.0, duration], coefficients.collect())?;
    let failure = |limits: &Limits, tightness: f64| {
        let certifier = Certifier::new(limits).with_dynamics(problem.dynamics).with_rest_at(false, false);
        Ok::<Option<Rejection>, Error>(certifier.with_tightness(tightness).certify(alone.clone())?.proven().err())
    };
    let fails = |rejection: &Option<Rejection>, quantity, joint| {
        rejection
            .iter()
            .flat_map(Rejection::findings)
            .any(|finding| (finding.quantity, finding.joint) == (quantity, joint))
    };

    let (mut widened, mut in_between, mut sum) = (problem.limits.clone(), problem.limits.clone(), 0.0);
    for (quantity, joint, range) in problem.limits.iter() {
        let by = |end: f64| {
            WIDTH
                * if quantity == Quantity::Position {
                    0.5 * (range.upper() - range.lower()).min(2e9)
                } else {
                    end.abs()
                }
        };
        widened = widened.with_joint_range(
            quantity,
            joint,
            range.lower() - by(range.lower()),
            range.upper() + by(range.upper()),
        )?;
    }
    let (near, far) = (failure(problem.limits, f64::INFINITY)?, failure(&widened, f64::INFINITY)?);
    for (quantity, joint, _) in problem.limits.iter() {
        if fails(&far, quantity, joint) || !fails(&near, quantity, joint) {
            sum += f64::from(fails(&far, quantity, joint));
            in_between = in_between.with_joint_range(quantity, joint, Interval::ALL.lower(), Interval::ALL.upper())?;
        }
    }
    if let Some(exact) = failure(&in_between, ACCURACY)? {
        let shares = in_between.each().filter_map(|limit| exact.peak_share(limit.quantity, limit.joint));
        sum += shares.map(|share| ((share - 1.0) / WIDTH).clamp(0.0, 1.0)).sum::<f64>();
    }
    Ok(sum)
}
