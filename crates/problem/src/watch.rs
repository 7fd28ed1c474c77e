//! Telling the caller how far planning has come, and letting it stop that.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use kinetempo_constraints::Error;

/// How far planning has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// An estimate of the share of the work that is done.
    pub fraction: f64,
    /// The duration of the best certified motion so far.
    pub best: Option<f64>,
}

/// Internal: the caller's side of a [`Watch`]. Its function is called by one thread at a time.
pub struct Monitor<'a> {
    state: Mutex<(Progress, Listener<'a>)>,
    cancelled: AtomicBool,
}

type Listener<'a> = &'a mut (dyn FnMut(Progress) -> ControlFlow<()> + Send);

impl<'a> Monitor<'a> {
    /// A monitor that tells `listener`.
    pub fn new(listener: Listener<'a>) -> Self {
        Self {
            state: Mutex::new((Progress { fraction: 0.0, best: None }, listener)),
            cancelled: AtomicBool::new(false),
        }
    }

    /// The watch for the whole of the work.
    pub fn watch(&self) -> Watch<'_> {
        Watch { monitor: Some(self), from: 0.0, to: 1.0 }
    }
}

/// Hides the listener's lifetime, which a watch cannot shorten.
trait Report: Sync {
    /// Says whether to go on.
    fn report(&self, fraction: f64, best: Option<f64>) -> bool;
    fn is_cancelled(&self) -> bool;
}

impl Report for Monitor<'_> {
    fn report(&self, fraction: f64, best: Option<f64>) -> bool {
        if let Ok((progress, listener)) = self.state.lock().as_deref_mut()
            && !self.is_cancelled()
        {
            progress.fraction = progress.fraction.max(fraction);
            progress.best = progress.best.into_iter().chain(best).reduce(f64::min);
            self.cancelled.store(listener(*progress).is_break(), Ordering::Relaxed);
        }
        !self.is_cancelled()
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

/// A planner's line to its caller. The default has nobody at the other end.
#[derive(Clone, Copy, Default)]
pub struct Watch<'a> {
    monitor: Option<&'a dyn Report>,
    /// The shares of the whole work at which this part starts and ends.
    from: f64,
    to: f64,
}

impl std::fmt::Debug for Watch<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch").field("from", &self.from).field("to", &self.to).finish_non_exhaustive()
    }
}

// A listener that panics poisons its lock, and is then not called again.
impl std::panic::UnwindSafe for Watch<'_> {}
impl std::panic::RefUnwindSafe for Watch<'_> {}

impl Watch<'_> {
    /// Tells that about this `fraction` of the planner's work is done. Call it every few milliseconds.
    ///
    /// # Errors
    /// If the caller has cancelled. The planner should then return at once.
    pub fn tick(self, fraction: f64) -> Result<(), Error> {
        self.tick_with_best(fraction, None)
    }

    /// Internal: like [`Self::tick`], with the duration of a motion that is certified.
    #[doc(hidden)]
    pub fn tick_with_best(self, fraction: f64, best: Option<f64>) -> Result<(), Error> {
        let goes_on = self.monitor.is_none_or(|monitor| monitor.report(self.at(fraction), best));
        if goes_on { Ok(()) } else { Err(Error::Cancelled) }
    }

    /// Internal: ticks at every so many of `count` steps.
    #[doc(hidden)]
    #[inline]
    pub fn step(self, index: usize, count: usize, every: usize) -> Result<(), Error> {
        if index % every == every - 1 { self.tick(index as f64 / count as f64) } else { Ok(()) }
    }

    /// Internal: the watch for a part of this one's work.
    #[doc(hidden)]
    #[must_use]
    pub fn part(self, from: f64, to: f64) -> Self {
        Self { from: self.at(from), to: self.at(to), ..self }
    }

    /// Internal: whether the caller has cancelled.
    #[doc(hidden)]
    pub fn is_cancelled(self) -> bool {
        self.monitor.is_some_and(Report::is_cancelled)
    }

    fn at(self, fraction: f64) -> f64 {
        self.from + (self.to - self.from) * fraction.clamp(0.0, 1.0)
    }
}
