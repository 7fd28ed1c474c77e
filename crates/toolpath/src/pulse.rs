use kinetempo_constraints::Error;
use kinetempo_problem::Watch;

/// A function for a solver to call with how far along `length` it is. It ticks `watch` at `every` so many calls, and
/// fails once the caller has cancelled.
pub(crate) fn pulse(watch: Watch<'_>, length: f64, every: usize) -> impl FnMut(f64) -> Result<(), Error> {
    let mut calls = 0;
    move |at| {
        calls += 1;
        if calls % every == 0 || watch.is_cancelled() { watch.tick(at / length) } else { Ok(()) }
    }
}
