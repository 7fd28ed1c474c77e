//! What a motion is made of: a motion at full speed, and the rate at which that is played.

use std::sync::Arc;

use kinetempo_certify::{Certifier, Demands, Verdict};
use kinetempo_trajectory::{End, Interval};

use super::pace::{self, Step};
use super::transition::Transition;
use crate::{Certified, Error, Limits, Path, Quantity, Trajectory};

/// Each try at a transition: the share of the limits that it leaves, and how fine its steps are.
const TRIES: [(f64, f64); 3] = [(1e-3, 1.0), (8e-3, 2.0), (6e-2, 4.0)];

/// Where no transition is found, the motion goes on for this share of what is left, and then four times as long each time.
const FIRST_DELAY: f64 = 1.0 / 4096.0;

#[derive(Clone, Debug)]
pub(crate) struct Script {
    pub(super) full: Arc<Certified>,
    /// The curve that `full` follows from this time of its own on, if that is known.
    pub(super) curve: Option<(f64, Path)>,
    /// The limits from each of these times of its own on.
    pub(super) regimes: Vec<(f64, Limits)>,
    pub(super) steps: Vec<Step>,
    /// The last rate above zero that was asked for.
    pub(super) cruise: f64,
}

impl Script {
    /// That of a motion that is played as it is.
    pub(super) fn plain(full: Certified, curve: Option<Path>) -> Self {
        let (regimes, steps) = (vec![(0.0, full.limits().clone())], vec![Step::steady(0.0, 0.0, 1.0)]);
        Self { full: Arc::new(full), curve: curve.map(|curve| (0.0, curve)), regimes, steps, cruise: 1.0 }
    }

    /// The rate that it is heading for.
    pub(super) fn target(&self) -> f64 {
        self.steps[self.steps.len() - 1].rate
    }

    pub(super) fn at(&self, time: f64) -> Step {
        pace::at(&self.steps, time, self.full.duration())
    }

    /// When the rate gets steady, if that is after `time`.
    pub(super) fn steady_after(&self, time: f64) -> Option<f64> {
        Some(self.steps[self.steps.len() - 1].time).filter(|&steady| steady > time)
    }

    /// The same, played as it is.
    pub(super) fn at_full_speed(&self) -> Self {
        Self { steps: vec![Step::steady(0.0, 0.0, 1.0)], ..self.clone() }
    }

    /// `played`, which keeps to this script up to `time`, with the quickest change to the rate `target` from there. If
    /// it `may_wait`, it keeps to it throughout, and the change may come later.
    pub(super) fn paced(
        &self,
        played: &Certified,
        time: f64,
        target: f64,
        may_wait: bool,
    ) -> Result<(Certified, Self), Error> {
        let left = (played.duration() - time).max(0.0);
        let delays =
            std::iter::successors(Some(FIRST_DELAY), |share| Some(4.0 * share)).take_while(|&share| share <= 1.0);
        let mut failure = Error::CannotStop;
        for start in std::iter::once(time).chain(delays.filter(|_| may_wait).map(|share| time + share * left)) {
            for (margin, fineness) in TRIES {
                match self.tried(played, start, target, margin, fineness) {
                    Ok(paced) => return Ok(paced),
                    Err(Error::CannotStop) if self.full.ends()[1] == End::Moving && target == 0.0 => {
                        return Err(Error::CannotStop);
                    }
                    Err(error) => failure = error,
                }
            }
        }
        Err(failure)
    }

    fn tried(
        &self,
        played: &Certified,
        time: f64,
        target: f64,
        margin: f64,
        fineness: f64,
    ) -> Result<(Certified, Self), Error> {
        let (full, from) = (&self.full, self.at(time));
        let mut regimes =
            self.regimes[self.regimes.partition_point(|regime| regime.0 <= from.place).max(1) - 1..].iter();
        let first = regimes.next().map_or(full.limits(), |regime| &regime.1).clone();
        let limits = regimes.try_fold(first, |limits, regime| combined(&limits, &regime.1, tighter))?;
        let transition = Transition { motion: full, limits: &limits, dynamics: full.dynamics(), margin, fineness };
        let steps = transition.steps(from, target).ok_or(Error::CannotStop)?;
        let runs_out = steps[steps.len() - 1].place >= full.duration();
        if target == 0.0 && runs_out && full.ends()[1] == End::Moving {
            return Err(Error::CannotStop);
        }
        let reached = played.waypoint_times().partition_point(|&reached| reached <= time);
        let whole = held_until(played, time)?.switching_to(time, &pace::played(full, &steps, reached)?, 0)?;
        let end = if target == 0.0 && !runs_out { End::Rest } else { full.ends()[1] };
        let certified =
            prove(whole, &combined(played.limits(), full.limits(), Interval::hull)?, played, [played.ends()[0], end])?;
        let certified = on_route_of(full, certified)?;

        let mut script = Self { cruise: if target > 0.0 { target } else { self.cruise }, ..self.clone() };
        script.steps.retain(|step| step.time < time);
        script.steps.extend(&steps);
        if let Some(last) = script.steps.last_mut() {
            last.rate = target;
        }
        // The whole is proven against the loosest limits, so the newest need a proof of their own on what is new.
        let (since, newest) = &self.regimes[self.regimes.len() - 1];
        if let Some(since) = pace::time_of(&script.steps, *since)
            .filter(|&since| newest != certified.limits() && since < certified.duration())
        {
            prove(certified.after(since.max(time))?, &newest.clone().for_any_move(), played, [End::Moving, end])?;
        }
        Ok((certified, script))
    }
}

/// The proof of `motion` on the model of `like`.
pub(super) fn prove(motion: Trajectory, limits: &Limits, like: &Certified, ends: [End; 2]) -> Result<Certified, Error> {
    Ok(Certifier::new(limits).with_dynamics(like.dynamics()).with_ends(ends).certify(motion)?.proven()?)
}

/// `motion`, proven to keep the route of `like` as far as it gets.
pub(super) fn on_route_of(like: &Certified, motion: Certified) -> Result<Certified, Error> {
    let Some(demands) = like.demands() else { return Ok(motion) };
    Ok(Verdict::Proven(motion).meeting(Arc::new(Demands { may_stop: true, ..demands.retimed() })).proven()?)
}

/// `motion`, with a standstill after it if `time` is later than its end.
pub(super) fn held_until(motion: &Trajectory, time: f64) -> Result<Trajectory, Error> {
    if time <= motion.duration() {
        return Ok(motion.clone());
    }
    let still = Trajectory::stationary(&motion.derivative(0, time).collect::<Vec<_>>())?;
    Ok(motion.switching_to(motion.duration(), &still.lasting(time - motion.duration())?, 0)?)
}

fn tighter(a: Interval, b: Interval) -> Interval {
    let (lower, upper) = (a.lower().max(b.lower()), a.upper().min(b.upper()));
    Interval::new(lower.min(upper), upper)
}

/// `new`, with each range combined with that of `old`.
pub(super) fn combined(
    old: &Limits,
    new: &Limits,
    combine: fn(Interval, Interval) -> Interval,
) -> Result<Limits, Error> {
    let mut each = Quantity::ALL.iter().flat_map(|&quantity| (0..new.joints()).map(move |joint| (quantity, joint)));
    Ok(each.try_fold(new.clone().with_tool_of(old, combine)?, |limits, (quantity, joint)| {
        let range = combine(old.range(quantity, joint), new.range(quantity, joint));
        limits.with_joint_range(quantity, joint, range.lower(), range.upper())
    })?)
}
