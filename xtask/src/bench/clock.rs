//! Taking times, and printing them.

use std::time::Instant;

use anyhow::Result;

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median time of so many `runs` in this process.
pub(super) fn seconds<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut run = || {
        let start = Instant::now();
        std::hint::black_box(work()?);
        Ok(start.elapsed().as_secs_f64())
    };
    Ok(median((0..runs).map(|_| run()).collect::<Result<_>>()?))
}

pub(super) fn milliseconds(seconds: f64) -> String {
    format!("{:.3}", kinetempo::trajectory::Amount::new(1e3 * seconds, "ms"))
}
