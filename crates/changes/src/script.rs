//! What a changed motion is made of: a motion at full speed, the rate at which that is played, and the limits that were
//! asked for.

use std::ops::Range;
use std::sync::Arc;

use kinetempo_certify::{Certified, Requirements, Schedule};
use kinetempo_paths::Path;
use kinetempo_problem::Problem;
use kinetempo_trajectory::{End, Interval, Limits, Trajectory};

use crate::error::Error;
use crate::pace::{self, Step};
use crate::remainder::Leg;
use crate::transition::Transition;

/// Each try at a transition: the share of the limits that it leaves, and how fine its steps are. The first loses 0.1%, and
/// the last covers what the steps miss of a sharp bend.
const TRIES: [(f64, f64); 3] = [(1e-3, 1.0), (8e-3, 2.0), (6e-2, 4.0)];

/// Where no transition is found, the motion goes on for this share of what is left, and then four times as long each time.
const FIRST_DELAY: f64 = 1.0 / 4096.0;

/// A time that is worked out in two ways differs by less than this share of 1 s and of itself.
const SAME_TIME: f64 = 1e-9;

/// A *time* is on the clock of the motion that is played, and a *place* on that of the full-speed motion.
#[derive(Clone, Debug)]
pub struct Script {
    pub(super) played: Certified,
    pub(super) full: Arc<Trajectory>,
    /// What is required of `full`, but for the limits, which are in `regimes`.
    pub(super) required: Requirements,
    /// The problem that the first motion solves.
    pub(super) planned: Problem,
    /// Those of `full`: the planned one, and one for each departure of its route.
    pub(super) legs: Vec<Leg>,
    /// In order. The first has the limits that the motion was planned with.
    pub(super) regimes: Vec<Regime>,
    pub(super) steps: Vec<Step>,
    /// The last rate above zero that was asked for.
    pub(super) cruise: f64,
    /// The time of the last change of the limits, and the script before it; unless a change has since come before that
    /// time, or has brought new waypoints.
    pub(super) undo: Option<(f64, Arc<Self>)>,
}

/// Limits that take over. They hold from their time or from their place, whichever comes later.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Regime {
    pub(super) limits: Limits,
    /// The time for which they were asked.
    pub(super) asked: f64,
    /// The place from which the full-speed motion keeps them, and so does any steady lower rate.
    pub(super) place: f64,
    /// Whether they only restate the limits in force, for another route.
    pub(super) is_restated: bool,
}

impl Script {
    /// That of a motion that is played as it is.
    pub fn plain(motion: &Certified, problem: &Problem, curve: Option<&Path>) -> Self {
        let regime = |(times, limits): (Range<f64>, &Limits)| Regime {
            limits: limits.clone(),
            asked: times.start,
            place: times.start,
            is_restated: false,
        };
        Self {
            played: motion.clone(),
            full: Arc::new(motion.trajectory().clone()),
            required: motion.requirements().clone(),
            planned: problem.clone(),
            legs: vec![Leg::of(motion, curve, 1)],
            regimes: motion.requirements().schedule().periods().map(regime).collect(),
            steps: vec![Step::steady(0.0, 0.0, 1.0)],
            cruise: 1.0,
            undo: None,
        }
    }

    /// The motion as the arm makes it.
    pub fn played(&self) -> &Certified {
        &self.played
    }

    /// The rate that it is heading for.
    pub(super) fn target(&self) -> f64 {
        self.steps[self.steps.len() - 1].rate
    }

    /// When the rate gets steady.
    pub(super) fn steady_from(&self) -> f64 {
        on_a_break(&self.played, self.steps[self.steps.len() - 1].time)
    }

    pub(super) fn at(&self, time: f64) -> Step {
        pace::at(&self.steps, time, self.full.duration())
    }

    /// Whether the played motion is the full-speed one.
    pub(super) fn is_at_full_speed(&self) -> bool {
        self.steps.iter().all(|step| step.rate == 1.0 && step.change == 0.0 && step.place == step.time)
    }

    /// When `regime` takes over, unless the arm stops before its place.
    pub(super) fn since(&self, regime: &Regime) -> Option<f64> {
        self.since_in(&self.played, regime)
    }

    fn since_in(&self, played: &Trajectory, regime: &Regime) -> Option<f64> {
        if self.at(regime.asked).place >= regime.place {
            return Some(regime.asked);
        }
        Some(on_a_break(played, pace::time_of(&self.steps, regime.place)?).max(regime.asked))
    }

    /// The place at `time`, which rounding does not put before a waypoint that has been passed by then.
    pub(super) fn place_to_leave(&self, time: f64) -> f64 {
        let passed = self.played.waypoint_times().partition_point(|&reached| reached <= time);
        self.full.waypoint_times().iter().take(passed).copied().fold(self.at(time).place, f64::max)
    }

    /// How many waypoints of the full-speed motion lie ahead at `time`.
    pub(super) fn waypoints_after(&self, time: f64) -> usize {
        let passed = self.played.waypoint_times().partition_point(|&reached| reached <= time);
        self.full.waypoint_times().len().saturating_sub(passed)
    }

    /// How many of the regimes have taken over by `time`.
    pub(super) fn taken_over(&self, time: f64) -> usize {
        self.regimes.iter().take_while(|regime| self.since(regime).is_some_and(|since| since <= time)).count()
    }

    /// The limits over the time of `played`, which this script plays.
    pub(super) fn schedule(&self, played: &Trajectory) -> Schedule {
        let later = self.regimes[1..].iter().map_while(|regime| Some((self.since_in(played, regime)?, regime)));
        later.fold(Schedule::new(self.regimes[0].limits.clone()), |schedule, (since, regime)| {
            schedule.then(since, regime.limits.clone(), !regime.is_restated)
        })
    }

    /// What is required of `played`, which this script plays, if it goes on to the end.
    fn requirements(&self, played: &Trajectory) -> Requirements {
        let route = self.required.route().played(|place| Some(on_a_break(played, pace::time_of(&self.steps, place)?)));
        self.required.clone().with_schedule(self.schedule(played)).with_route(route)
    }

    /// The script whose full-speed motion is the one that this plays. If the arm has stopped by `time`, it stays at that
    /// place.
    pub(super) fn as_played(&self, time: f64) -> Self {
        let stop = Some(self.steady_from()).filter(|&stop| self.target() == 0.0 && stop <= time);
        let last = stop.unwrap_or(f64::INFINITY).min(self.played.duration());
        let regime = |regime: &Regime| Some(Regime { place: self.since(regime)?.min(last), ..regime.clone() });
        Self {
            full: Arc::new(self.played.trajectory().clone()),
            required: self.requirements(&self.played),
            regimes: self.regimes.iter().map_while(regime).collect(),
            steps: [Step::steady(0.0, 0.0, 1.0)]
                .into_iter()
                .chain(stop.map(|_| Step::steady(last, last, 0.0)))
                .collect(),
            ..self.clone()
        }
    }

    /// The same, where an arm that has come to the end of the full-speed motion by `time` waits there, even if that
    /// motion is then made longer.
    pub(super) fn waiting_at_the_end(mut self, time: f64) -> Self {
        let (now, end) = (self.at(time), self.full.duration());
        if let Some(arrival) = pace::time_of(&self.steps, end).filter(|&arrival| now.place >= end && arrival < time) {
            self.steps.retain(|step| step.time < arrival);
            self.steps.extend([Step::steady(arrival, end, 0.0), Step::steady(time, end, now.rate)]);
        }
        self
    }

    /// The same up to `time`, with the quickest change to the rate `target` from there. If it `may_wait`, the change may
    /// come later; the played motion must then keep to the script beyond `time`.
    pub(super) fn paced(&self, time: f64, target: f64, may_wait: bool) -> Result<Self, Error> {
        let left = (self.played.duration() - time).max(0.0);
        let delays = std::iter::successors(Some(FIRST_DELAY), |share| Some(4.0 * share));
        let delays = delays.take_while(|&share| may_wait && share <= 1.0);
        let mut failure = Error::CannotStop;
        for start in std::iter::once(time).chain(delays.map(|share| time + share * left)) {
            let (from, dynamics) = (self.at(start), self.required.dynamics());
            for limits in &self.limits_ahead(from) {
                for (margin, fineness) in TRIES {
                    let transition = Transition { motion: &self.full, limits, dynamics, margin, fineness };
                    let steps = transition.steps(from, target).ok_or(Error::CannotStop);
                    match steps.and_then(|steps| self.with_steps(&steps, target)) {
                        Ok(paced) => return Ok(paced),
                        Err(Error::CannotStop) if self.required.ends()[1] == End::Moving && target == 0.0 => {
                            return Err(Error::CannotStop);
                        }
                        Err(error) => failure = error,
                    }
                }
            }
        }
        Err(failure)
    }

    /// The limits that a transition `from` a step may be made within: those in force, and if it may run into others, the
    /// tightest of all.
    fn limits_ahead(&self, from: Step) -> Vec<Limits> {
        let taken_over = self.regimes.iter().take_while(|it| it.asked <= from.time && it.place <= from.place).count();
        let mut ahead = self.regimes[taken_over - 1..].iter().map(|regime| &regime.limits);
        let in_force = ahead.next().expect("the first regime is in force from the start").clone();
        let tighter = |a: Interval, b: Interval| {
            let upper = a.upper().min(b.upper());
            Interval::new(a.lower().max(b.lower()).min(upper), upper)
        };
        let tightest = ahead.fold(in_force.clone(), |tightest, limits| tightest.combined(limits, tighter));
        if tightest == in_force { vec![in_force] } else { vec![in_force, tightest] }
    }

    /// The script that goes on with `steps`, and then at the rate `target`; with the proof of all that is required of it.
    fn with_steps(&self, steps: &[Step], target: f64) -> Result<Self, Error> {
        let (time, last) = (steps[0].time, steps[steps.len() - 1]);
        let stops = target == 0.0 && last.place < self.full.duration();
        if target == 0.0 && !stops && self.required.ends()[1] == End::Moving {
            return Err(Error::CannotStop);
        }
        let mut script = self.clone();
        script.undo.take_if(|undo| undo.0 > time);
        script.steps.retain(|step| step.time < time);
        script.steps.extend(&steps[..steps.len() - 1]);
        script.steps.push(Step { rate: target, ..last });

        let played = if script.is_at_full_speed() && time <= self.full.duration() {
            (*self.full).clone()
        } else {
            let passed = self.played.waypoint_times().partition_point(|&reached| reached <= time);
            held_until(&self.played, time)?.switching_to(time, &pace::played(&self.full, steps, passed)?, 0)?
        };
        let mut required = script.requirements(&played).with_end_of(&self.required, last.rate);
        if stops {
            let route = required.route().clone().stopping_after(played.waypoint_times().len());
            required = required.with_route(route).with_end(1, End::Rest, Default::default());
        }
        Ok(Self { played: required.prove(played)?.proven()?, ..script })
    }
}

/// `time`, or the break of `motion` that it is but for rounding.
pub(super) fn on_a_break(motion: &Trajectory, time: f64) -> f64 {
    let ends = &motion.breaks()[motion.piece_at(time)..][..2];
    let nearest = if time - ends[0] <= (ends[1] - time).abs() { ends[0] } else { ends[1] };
    if (nearest - time).abs() <= SAME_TIME * (1.0 + time) { nearest } else { time }
}

/// `motion`, with a standstill after it if `time` is later than its end.
fn held_until(motion: &Trajectory, time: f64) -> Result<Trajectory, Error> {
    if time <= motion.duration() {
        return Ok(motion.clone());
    }
    let still = Trajectory::stationary(&motion.derivative(0, time).collect::<Vec<_>>())?;
    Ok(motion.switching_to(motion.duration(), &still.lasting(time - motion.duration())?, 0)?)
}
