//! What the product says of a motion's requirements, and its own verdicts on them.

use anyhow::{Result, anyhow, ensure};
use kinetempo::{Certified, Motion, Problem, Trajectory, Verdict};

/// A warning rounds its time up to five digits, which adds at most this share.
const ROUNDING: f64 = 1e-4;

/// The time from which the limits that were `asked` for then hold. Just if it is later, one warning must tell of it.
pub(super) fn limits_hold_from(motion: &Motion, asked: f64) -> Result<f64> {
    let time_in = |warning: &String| {
        let rest = warning.strip_prefix("the arm brakes first, and the new limits hold from ")?;
        rest.strip_suffix(" s on")?.parse::<f64>().ok()
    };
    let warned: Vec<f64> = motion.warnings().iter().filter_map(time_in).collect();
    let stated = motion.limits_hold_from();
    if stated.is_infinite() {
        ensure!(motion.duration() <= asked, "the limits for {asked} s never hold");
        ensure!(!motion.warnings().is_empty(), "no warning says that the arm stops before the limits for {asked} s");
        return Ok(stated);
    }
    let is_told = match warned[..] {
        [] => stated <= asked + 1e-9,
        [time] => stated > asked && (stated - 1e-9..=stated + ROUNDING * stated).contains(&time),
        _ => false,
    };
    ensure!(is_told, "limits for {asked} s hold from {stated} s, and the warnings say {warned:?}");
    Ok(stated)
}

pub(super) fn points_hold_from(rebuilt: &Certified) -> f64 {
    rebuilt.requirements().limits_hold_from()
}

pub(super) fn solves(problem: &Problem, trajectory: Trajectory) -> Result<()> {
    proven(kinetempo::prove(problem, trajectory)?)
}

/// Whether `trajectory` is proven to meet all that `motion` carries.
pub(super) fn meets(motion: &Certified, trajectory: Trajectory) -> Result<()> {
    proven(motion.requirements().prove(trajectory)?)
}

fn proven(verdict: Verdict) -> Result<()> {
    verdict.proven().map(drop).map_err(|rejection| anyhow!("{rejection}"))
}
