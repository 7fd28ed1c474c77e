//! Going over to another full-speed motion: on the same path under other limits, or through other waypoints.
//!
//! That is done at once if it can be. Otherwise the arm first brakes along its path, within the limits in force.

use std::sync::Arc;

use kinetempo_certify::{Fault, Finding, Requirements, Schedule};
use kinetempo_paths::Path;
use kinetempo_problem::{Options, Problem};
use kinetempo_trajectory::{End, Quantity, Trajectory};

use crate::error::Error;
use crate::remainder::Leg;
use crate::retiming::{Planned, Rest, state_at};
use crate::script::{Regime, Script, on_a_break};

/// The arm brakes for these shares of its quickest stop, in turn. Each is a whole plan, so they are few.
const BRAKING: [f64; 5] = [0.05, 0.15, 0.35, 0.65, 1.0];

/// The arm brakes to this share of a uniform rate, since the planners keep a margin and cannot start right on a limit.
const LEEWAY: f64 = 0.997;

/// Joining rounds the times, which may take a motion that is exactly on a limit past it. This much slower, it is not.
const ROUNDING: f64 = 1e-6;

/// How often a uniform rate is lowered before it is given up. The margin has grown to a factor of 3 by then.
const MOST_RATES: usize = 30;

/// A state may be past a range by what the certificate tolerates, and a waypoint may not. So much is taken back.
const PAST_A_RANGE: f64 = 5e-10;

/// What a motion is to go over to.
#[derive(Clone, Copy)]
pub(super) struct Switch<'a> {
    /// It has the arm, and the limits from then on.
    pub(super) problem: &'a Problem,
    /// Those limits, with the time for which they were asked; `None` if they are in force already.
    pub(super) regime: Option<&'a Regime>,
    /// The rate at which the new motion is played.
    pub(super) target: f64,
}

/// A script that has gone over, and when its full-speed motion would end if it were played at full speed from there.
type Found = (Script, f64);

impl Switch<'_> {
    /// `script` up to `time`, and from there on through `waypoints`; and the motion of that part.
    pub(super) fn to_waypoints<M: Planned>(
        self,
        script: &Script,
        time: f64,
        waypoints: &[&[f64]],
    ) -> Result<(Script, M), M::Error> {
        let go_over = |script: &Script, time: f64| {
            from_a_base(&without_pending(script, time), time, |base| {
                let place = base.place_to_leave(time);
                let next = M::solve(&self.through(&base.full, place, waypoints).map_err(Error::from)?)?;
                let route = base.required.route().leaving(&base.full, place, waypoints);
                let required = base.required.clone().with_route(route).with_end_of(next.requirements(), 1.0);
                let mut legs = base.legs[..required.route().departures().count()].to_vec();
                let passed = base.full.waypoint_times().partition_point(|&reached| reached <= place);
                legs.push(Leg::of(&next, next.curve(), passed));
                let base = Script { required, legs, ..base };
                let joined = self.joined(&base, time, &next).or_else(|error| match next.at_rest() {
                    [true, true] if next.duration() > 0.0 => {
                        self.joined(&base, time, &next.lasting((1.0 + ROUNDING) * next.duration())?)
                    }
                    _ => Err(error),
                });
                Ok((joined?.0, next))
            })
        };
        let (script, next) = go_over(&without_later(script, time), time).or_else(|error: M::Error| {
            match self.for_braking::<M>(script, time).paced(time, 0.0, true) {
                Ok(stop) => while_braking(&stop, time, error, go_over),
                Err(_) => Err(error),
            }
        })?;
        Ok((Script { undo: None, ..self.hastened(script, time) }, next))
    }

    /// `script` up to `time`, and from there on along the same path within the new limits.
    pub(super) fn to_limits<M: Planned>(self, script: &Script, time: f64) -> Result<Script, M::Error> {
        let go_over = |script: &Script, time: f64| self.along_the_path::<M>(script, time);
        let when_steady = |script: &Script| go_over(script, script.steady_from().max(time));
        let found = go_over(script, time).or_else(|error| {
            let script = self.for_braking::<M>(script, time);
            if self.target == 0.0 {
                // A stop that is under way goes on as it is, and the path is taken up from rest.
                let stop = script.paced(time, 0.0, true)?;
                let is_sooner = script.target() == 0.0 && script.steady_from() <= stop.steady_from();
                return is_sooner.then(|| when_steady(&script).ok()).flatten().map_or_else(|| when_steady(&stop), Ok);
            }
            let stop = script.with_share::<M>(self.problem, time, 0.0);
            let braked = match &stop {
                Ok(stop) => while_braking(stop, time, error, go_over),
                Err(_) => Err(error),
            };
            // Braking to the uniform rate is often just enough. The limits are not kept waiting for longer than by a stop.
            let rate = self.uniform_rate(&script, time);
            let slower = rate.and_then(|rate| script.paced(time, (LEEWAY * rate).min(self.target), true));
            match slower.ok().filter(|slower| stop.iter().all(|stop| slower.steady_from() <= stop.steady_from())) {
                Some(slower) => sooner(braked, when_steady(&slower)),
                None => braked,
            }
        });
        let undo = Some((time, Arc::new(Script { undo: None, ..script.clone() })));
        Ok(Script { undo, ..self.hastened(found?.0, time) })
    }

    /// `script`, gone over at `time` to a new timing of its path or to a uniform rate, whichever ends sooner.
    fn along_the_path<M: Planned>(self, script: &Script, time: f64) -> Result<Found, M::Error> {
        let script = &without_pending(script, time);
        let slowed = self.uniform_rate(script, time).and_then(|rate| self.slowed(script, time, rate));
        let retimed = self.retimed::<M>(script, time);
        retimed.into_iter().fold(slowed.map_err(M::Error::from), |slowed, retimed| sooner(retimed, slowed))
    }

    /// `script` without the limits that were asked for after `time`. Its motion may rely on those to brake in time. So
    /// they are undone, or else it is timed afresh under the last that stay.
    fn for_braking<M: Planned>(self, script: &Script, time: f64) -> Script {
        let undone = script.undo.as_ref().filter(|undo| undo.0 > time);
        let script = &undone.map_or(script.clone(), |undo| Script { cruise: script.cruise, ..(*undo.1).clone() });
        let kept = without_later(script, time);
        let last = &kept.regimes[kept.regimes.len() - 1];
        let afresh = kept.problem_under(self.problem, &last.limits).ok().filter(|_| kept.regimes != script.regimes);
        let found = afresh.and_then(|problem| {
            Switch { problem: &problem, regime: Some(last), target: kept.target() }
                .along_the_path::<M>(&kept, time)
                .ok()
        });
        found.map_or(kept, |found| found.0)
    }

    /// The problem of going from the state of `motion` at `time` through `waypoints`.
    fn through(
        self,
        motion: &Trajectory,
        time: f64,
        waypoints: &[&[f64]],
    ) -> Result<Problem, kinetempo_problem::Error> {
        let inside = |(joint, at): (usize, f64)| {
            let range = self.problem.limits().range(Quantity::Position, joint);
            Some(at.clamp(range.lower(), range.upper())).filter(|it| (it - at).abs() < PAST_A_RANGE).unwrap_or(at)
        };
        let here: Vec<f64> = motion.derivative(0, time).enumerate().map(inside).collect();
        let mut options = Options::default();
        options.start = state_at(motion, time, self.problem.limits());
        self.problem.continued_on(Path::free(&[&[&here[..]], waypoints].concat())?, None)?.with_options(options)
    }

    /// `script` with the rest of its path timed afresh from `time`. `None` if that curve is not known.
    fn retimed<M: Planned>(self, script: &Script, time: f64) -> Option<Result<Found, M::Error>> {
        let rest = Rest::of(script, time)?;
        Some(from_a_base(script, time, |base| {
            let (next, route) = rest.timed::<M>(self.problem, &base, base.place_to_leave(time))?;
            Ok(self.joined(&Script { required: base.required.clone().with_route(route), ..base }, time, &next)?)
        }))
    }

    /// `base` with `next` in the place of the rest of its full-speed motion.
    fn joined(self, base: &Script, time: f64, next: &Trajectory) -> Result<Found, Error> {
        let (place, script) = (base.place_to_leave(time), self.taken_on(base, time));
        let full = base.full.switching_to(place, next, 1)?.with_ends(base.required.ends());
        if self.target < 1.0 {
            // Only what is played gets a certificate, but the full speed may be asked for later.
            let earlier = script.schedule(&script.played).loosest().clone();
            let schedule = Schedule::new(earlier).then(place, self.problem.limits().clone(), true);
            base.required.clone().with_schedule(schedule).prove(full.clone())?.proven()?;
        }
        let paced = Script { full: Arc::new(full), ..script }.paced(time, self.target, false)?;
        Ok((paced, time + next.duration()))
    }

    /// `script`, with the new limits from its place at `time` on.
    fn taken_on(self, script: &Script, time: f64) -> Script {
        let limits = self.problem.limits();
        let (mut script, place) = (script.clone().waiting_at_the_end(time), script.at(time).place);
        let restated = Regime { limits: limits.clone(), asked: time, place, is_restated: true };
        let last = &script.regimes[script.regimes.len() - 1];
        // Limits that were due may have taken over while the arm braked.
        match self.regime.filter(|regime| Regime { place: last.place, ..(*regime).clone() } != *last) {
            Some(regime) => {
                script.regimes.push(Regime { asked: regime.asked, is_restated: regime.is_restated, ..restated })
            }
            None if last.limits != *limits => script.regimes.push(restated),
            None => {}
        }
        script
    }

    /// `script` with its full-speed motion played at a uniform `rate` from `time` on.
    fn slowed(self, script: &Script, time: f64, rate: f64) -> Result<Found, Error> {
        let mut script = self.taken_on(script, time);
        // A piece is proven as a whole, so none may have both the old limits and the new.
        script.full = Arc::new(script.full.with_break_at(script.at(time).place)?.with_ends(script.required.ends()));
        if rate < 1.0 {
            script = script.paced(time, rate, false)?.as_played(time);
        }
        let end = time + script.full.duration() - script.at(time).place;
        Ok((script.paced(time, self.target, false)?, end))
    }

    /// About the highest rate, up to 1, at which the full-speed motion keeps the new limits from its place at `time` on.
    fn uniform_rate(self, script: &Script, time: f64) -> Result<f64, Error> {
        let (full, place) = (&script.full, script.at(time).place);
        let (waypoints, end) = (script.waypoints_after(time), script.required.ends()[1]);
        if on_a_break(full, place) >= full.duration() && end != End::Moving {
            return Ok(1.0);
        }
        let ahead = full.waypoint_times()[full.waypoint_times().len() - waypoints..].iter();
        let times = [0.0].into_iter().chain(ahead.map(|reached| (reached - place).max(0.0)));
        let rest = full.after(place)?.with_waypoint_times(times.collect())?;
        let limits = self.problem.limits().clone().for_last_moves(Some(waypoints));
        let required = Requirements::new(limits.clone(), script.required.dynamics().cloned(), [End::Moving, end]);
        let mut rate = 1.0;
        for tries in 1.. {
            let Err(rejection) = required.prove(rest.sped_up(rate)?)?.proven() else { break };
            let is_of_the_curve =
                rejection.worst().quantity == Quantity::Position || rejection.worst().fault == Fault::Jump;
            if tries == MOST_RATES || end == End::Moving || is_of_the_curve {
                return Err(rejection.into());
            }
            let factor = |it: &Finding| {
                let order = limits.measure(it.quantity, it.joint).map_or(1, |measure| measure.order().max(1));
                rejection.peak_share(it.quantity, it.joint).unwrap_or(it.share).powf(1.0 / order as f64)
            };
            let margin = 1e-4 * 1.4_f64.powi(tries as i32);
            rate /= rejection.findings().iter().map(factor).fold(1.0, f64::max).min(1e3) * (1.0 + margin);
        }
        Ok(rate)
    }

    /// `script`, with its new limits from the first break after `time` from which they are proven. The arm often keeps
    /// them before it has braked enough to go over.
    fn hastened(self, script: Script, time: f64) -> Script {
        let Some(regime) = self.regime else { return script };
        let newest = script.regimes.len() - 1;
        let mut since = time;
        // The first proof finds the last piece that passes them, and the second is for the time after that.
        for _ in 0..2 {
            if script.since(&script.regimes[newest]).is_none_or(|late| late <= since) {
                break;
            }
            let mut sooner = without_pending(&script, since);
            // The speeds for each move hold up to the first departure, and the newest restate them from there on.
            let (limits, place) = (script.regimes[newest].limits.clone(), script.at(since).place);
            match script.required.route().left_at().filter(|&left| left > place && limits != regime.limits) {
                Some(left) => sooner.regimes.extend([
                    Regime { place, ..regime.clone() },
                    Regime { limits, place: left.min(script.regimes[newest].place), is_restated: true, ..*regime },
                ]),
                None => sooner.regimes.push(Regime { limits, place, ..*regime }),
            }
            let required = script.played.requirements().clone().with_schedule(sooner.schedule(&script.played));
            match required.prove(script.played.trajectory().clone()).map(|verdict| verdict.proven()) {
                Ok(Ok(played)) => return Script { played, ..sooner },
                Ok(Err(rejection)) => {
                    let last = rejection.findings().iter().map(|finding| finding.piece).max().unwrap_or(0);
                    since = since.max(script.played.breaks()[last + 1]);
                }
                Err(_) => break,
            }
        }
        script
    }
}

/// What `attempt` makes of a script to whose full-speed motion another may be joined at `time`. Under an override, the
/// first has the motion at the speed that was planned, so that the rate can stay. The last has the arm's own state.
fn from_a_base<T, E>(script: &Script, time: f64, attempt: impl Fn(Script) -> Result<T, E>) -> Result<T, E> {
    let now = script.at(time);
    if now.rate == 1.0 && now.change == 0.0 {
        return attempt(script.clone());
    }
    let as_planned = (now.rate > 0.0 && script.target() > 0.0).then(|| attempt(script.clone()).ok());
    as_planned.flatten().map_or_else(|| attempt(script.as_played(time)), Ok)
}

/// `script` without the limits that were asked for after `time`. Those that are due stay while the arm brakes, since the
/// full-speed motion keeps no others from their place on.
fn without_later(script: &Script, time: f64) -> Script {
    Script { regimes: script.regimes.iter().take_while(|it| it.asked <= time).cloned().collect(), ..script.clone() }
}

/// `script` without the limits that have not taken over by `time`.
fn without_pending(script: &Script, time: f64) -> Script {
    Script { regimes: script.regimes[..script.taken_over(time)].to_vec(), ..script.clone() }
}

/// What `go_over` finds first on the way from `time` to a `stop`. Going over at once has failed with `error`.
fn while_braking<T, E>(
    stop: &Script,
    time: f64,
    error: E,
    go_over: impl Fn(&Script, f64) -> Result<T, E>,
) -> Result<T, E> {
    let end = stop.steady_from();
    let mut found = Err(error);
    for share in BRAKING.into_iter().filter(|_| end > time) {
        found = found.or_else(|_| go_over(stop, end - (1.0 - share) * (end - time)));
    }
    found
}

/// The one that ends sooner, or else the first's error.
fn sooner<E>(first: Result<Found, E>, second: Result<Found, E>) -> Result<Found, E> {
    match (first, second) {
        (Ok(first), Ok(second)) if second.1 < first.1 => Ok(second),
        (Err(_), Ok(second)) => Ok(second),
        (first, _) => first,
    }
}
