//! `--scale`.

use anyhow::{Context, Result};
use kinetempo::Job;

use crate::arguments::Scales;

/// Scales the limits of `job`, and returns a warning for each factor that has no limit to act on.
pub(crate) fn apply(scales: &Scales, job: &mut Job) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for &(quantity, factor) in &scales.scale {
        let flag = format!("--scale {}={factor}", quantity.key());
        if !job.scale(quantity, factor).with_context(|| flag.clone())? {
            warnings.push(format!("{flag} has no effect, since the job has no {quantity} limit"));
        }
    }
    Ok(warnings)
}
