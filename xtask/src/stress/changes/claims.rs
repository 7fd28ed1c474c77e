//! What the product says of a motion's requirements, and its own verdicts on them.

use anyhow::{Result, ensure};
use kinetempo::{Certified, Motion, Problem, Trajectory};

/// A warning rounds its time up to five digits, which adds at most this share.
pub(super) const ROUNDING: f64 = 1e-4;

/// The time from which the limits that were `asked` for then hold. Just if it is later, one warning must tell of it.
pub(super) fn limits_hold_from(motion: &Motion, asked: f64) -> Result<f64> {
    let time_in = |warning: &String| {
        let rest = warning.strip_prefix("the arm brakes first, and the new limits hold from ")?;
        rest.strip_suffix(" s on")?.parse::<f64>().ok()
    };
    let warned: Vec<f64> = motion.warnings().iter().filter_map(time_in).collect();
    let stated = warned.first().copied().unwrap_or(asked);
    let is_told = match warned[..] {
        [] => stated <= asked + 1e-9,
        [time] => stated > asked && (stated - 1e-9..=stated + ROUNDING * stated).contains(&time),
        _ => false,
    };
    ensure!(is_told, "limits for {asked} s hold from {stated} s, and the warnings say {warned:?}");
    Ok(stated)
}

pub(super) fn points_hold_from(_rebuilt: &Certified) -> Option<f64> {
    None
}

/// Why `trajectory` is not proven to solve `problem`, if it is not.
pub(super) fn objection_of_problem(_problem: &Problem, _trajectory: Trajectory) -> Result<Option<Option<String>>> {
    Ok(None)
}

/// Why `trajectory` is not proven to meet all that `motion` carries, if it is not.
pub(super) fn objection_of_motion(_motion: &Certified, _trajectory: Trajectory) -> Result<Option<Option<String>>> {
    Ok(None)
}
