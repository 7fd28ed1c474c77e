//! Limits that change over time.

use std::ops::Range;

use kinetempo_trajectory::{Interval, Limits, Trajectory};

/// Internal: which limits are in force when.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Schedule {
    /// Each holds from its time until that of the next. The first also holds before the start.
    periods: Vec<(f64, Limits)>,
    /// The loosest of them, if there are several.
    loosest: Option<Limits>,
    /// See [`Requirements::limits_hold_from`](crate::Requirements::limits_hold_from).
    pub(crate) newest_from: f64,
}

impl Schedule {
    /// The same `limits` throughout.
    pub fn new(limits: Limits) -> Self {
        Self { periods: vec![(0.0, limits)], loosest: None, newest_from: 0.0 }
    }

    /// The same up to `time`, and from there on `limits`, which are for the same arm. They count as the newest if they
    /// `were_asked_for`, and not if they only restate those for another route.
    #[must_use]
    pub fn then(mut self, time: f64, limits: Limits, were_asked_for: bool) -> Self {
        self.periods.truncate(self.periods.partition_point(|period| period.0 < time).max(1));
        self.loosest = Some(limits.combined(self.loosest(), Interval::hull));
        self.periods.push((time, limits));
        Self { newest_from: if were_asked_for { time } else { self.newest_from }, ..self }
    }

    /// Limits that allow all that any of them does.
    pub fn loosest(&self) -> &Limits {
        self.loosest.as_ref().unwrap_or(&self.periods[0].1)
    }

    /// All the limits, in order.
    pub fn all(&self) -> impl Iterator<Item = &Limits> {
        self.periods.iter().map(|period| &period.1)
    }

    /// The times at which they change.
    pub fn changes(&self) -> impl Iterator<Item = f64> {
        self.periods[1..].iter().map(|period| period.0)
    }

    /// The limits from `time` on.
    pub fn at(&self, time: f64) -> &Limits {
        &self.periods[self.beside(time)[1]].1
    }

    /// The indices of the periods just before `time`, and just after.
    pub(crate) fn beside(&self, time: f64) -> [usize; 2] {
        let later = &self.periods[1..];
        [later.partition_point(|period| period.0 < time), later.partition_point(|period| period.0 <= time)]
    }

    /// Each period's times and limits.
    pub fn periods(&self) -> impl Iterator<Item = (Range<f64>, &Limits)> {
        let ends = self.changes().chain([f64::INFINITY]);
        self.periods.iter().zip(ends).map(|((from, limits), until)| (*from..until, limits))
    }

    /// The same on a clock on which each change takes the while that `blur` gives for its time. In that while, the looser
    /// of the limits hold. It never begins before that time, since nothing was allowed any sooner.
    pub(crate) fn blurred(&self, blur: &dyn Fn(f64) -> [f64; 2]) -> Self {
        let blur = |time: f64| if time > 0.0 { blur(time).map(|own| own.max(time)) } else { [0.0; 2] };
        let [starts, ends]: [Vec<f64>; 2] = [0, 1].map(|side| self.changes().map(|time| blur(time)[side]).collect());
        let mut times = [&starts[..], &ends].concat();
        times.sort_by(f64::total_cmp);
        let blurred = times.into_iter().fold(Self::new(self.periods[0].1.clone()), |schedule, time| {
            let [oldest, newest] = [&ends, &starts].map(|times| times.partition_point(|&own| own <= time));
            let others = self.periods[oldest..newest].iter();
            let loosest = others.fold(self.periods[newest].1.clone(), |all, it| all.combined(&it.1, Interval::hull));
            schedule.then(time, loosest, false)
        });
        Self { newest_from: blur(self.newest_from)[1], ..blurred }
    }
}

/// The pieces of `motion` that reach into these `times`.
pub(crate) fn pieces_during(motion: &Trajectory, times: &Range<f64>) -> Range<usize> {
    if times.start > 0.0 && times.start >= motion.duration() {
        return 0..0;
    }
    motion.piece_at(times.start)..motion.breaks()[..motion.pieces()].partition_point(|&start| start < times.end)
}
