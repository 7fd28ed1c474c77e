//! Going over from the full-speed motion to another.

use std::sync::Arc;

use kinetempo_paths::EndState;
use kinetempo_trajectory::{End, Interval};

use super::remainder::{self, norm};
use super::script::{Script, combined, held_until, on_route_of, prove};
use crate::{Certified, Error, Limits, Motion, Options, Path, Problem, Quantity, Trajectory};

/// Where nothing can be planned from the state itself, the arm brakes for these shares of its quickest stop.
const BRAKING: [f64; 5] = [0.05, 0.15, 0.35, 0.65, 1.0];

/// Joining rounds the times, which may take a motion that is exactly on a limit past it. This much slower, it is not.
const ROUNDING: f64 = 1e-6;

/// How often a uniform rate is lowered before it is given up.
const MOST_RATES: usize = 30;

/// A motion to go on with, from the state of some trajectory at some time. The last is the full-speed motion's own
/// time at that place.
type Sequel<'a> = &'a dyn Fn(&Trajectory, f64, f64) -> Result<Motion, Error>;

impl Script {
    /// The script whose full-speed motion goes from `place` through `waypoints`, and the problem of that part.
    pub(super) fn with_waypoints(
        &self,
        problem: &Problem,
        place: f64,
        waypoints: &[&[f64]],
    ) -> Result<(Self, Motion), Error> {
        self.switched(place, problem.limits(), &|motion, time, _| {
            let (state, mut options) = (state_at(motion, time, problem.limits()), Options::default());
            // A state may be past a range by what the certificate tolerates, and a waypoint may not.
            let range = |joint| problem.limits().range(Quantity::Position, joint);
            let inside = |(joint, at): (usize, f64)| {
                Some(at.clamp(range(joint).lower(), range(joint).upper()))
                    .filter(|inside| (inside - at).abs() < 5e-10)
                    .unwrap_or(at)
            };
            let here: Vec<f64> = motion.derivative(0, time).enumerate().map(inside).collect();
            options.start = state;
            let path = Path::free(&[&[&here[..]], waypoints].concat())?;
            crate::solve(&problem.continued_on(path, None)?.with_options(options)?)
        })
    }

    /// The script whose full-speed motion keeps the limits of `problem` from as soon after `place` as it can.
    pub(super) fn with_limits(&self, problem: &Problem, place: f64) -> Result<Self, Error> {
        let (at_once, slowed) = (self.retimed(problem, place), self.slowed(problem.limits(), place));
        let since = |script: &Self| script.regimes.last().map(|regime| regime.0).filter(|&since| since > place);
        let after_slowing = slowed.as_ref().ok().and_then(|slowed| Some(slowed.retimed(problem, since(slowed)?)));
        let (mut best, mut failure) = (None::<Self>, Error::NoRoute);
        for found in [at_once, slowed].into_iter().chain(after_slowing) {
            match found {
                Ok(script) if best.as_ref().is_none_or(|best| script.full.duration() < best.full.duration()) => {
                    best = Some(script)
                }
                Err(error) if matches!(failure, Error::NoRoute) => failure = error,
                _ => {}
            }
        }
        let best = best.ok_or(failure)?;
        Ok(Self { full: Arc::new(on_route_of(&self.full, (*best.full).clone())?), ..best })
    }

    /// The script whose full-speed motion is timed afresh from `place`. [`Error::NoRoute`] if its curve is not known.
    fn retimed(&self, problem: &Problem, place: f64) -> Result<Self, Error> {
        let (full, limits) = (&self.full, problem.limits());
        let retimed = self.switched(place, limits, &|motion, time, place| {
            let waypoints =
                full.waypoint_times().len() - motion.waypoint_times().partition_point(|&reached| reached <= time);
            let path = match &self.curve {
                Some((since, curve)) if place >= *since => remainder::of_curve(curve, full, place, waypoints),
                _ => remainder::of_cubic(full, place, waypoints),
            };
            let (state, mut options) = (state_at(motion, time, limits), Options::default());
            options.start_speed = norm(state.velocity.iter().copied());
            let gain: f64 = state.velocity.iter().zip(&state.acceleration).map(|(a, b)| a * b).sum();
            options.start_acceleration =
                (options.start_speed > 0.0 && !state.acceleration.is_empty()).then(|| gain / options.start_speed);
            options.end_speed = norm(full.derivative(1, full.duration()));
            crate::solve(&problem.continued_on(path.ok_or(Error::NoRoute)?, Some(waypoints))?.with_options(options)?)
        });
        retimed.map(|(script, _)| script)
    }

    /// Goes over to `sequel`, which keeps `limits`, at `place` or else on the way to a stop.
    fn switched(&self, place: f64, limits: &Limits, sequel: Sequel<'_>) -> Result<(Self, Motion), Error> {
        let attempt = |motion: &Certified, time: f64, own: f64| {
            let next = sequel(motion, time, own)?;
            let (held, loosest) = (held_until(motion, time)?, combined(motion.limits(), limits, Interval::hull)?);
            let join = |next_part: &Trajectory| {
                prove(held.switching_to(time, next_part, 1)?, &loosest, motion, [motion.ends()[0], next.ends()[1]])
            };
            let joined = join(&next).or_else(|error| match next.at_rest() == [true; 2] && next.duration() > 0.0 {
                true => join(&next.lasting((1.0 + ROUNDING) * next.duration())?),
                false => Err(error),
            })?;
            Ok::<_, Error>((self.going_on(joined, place, time, limits, next.curve.clone()), next))
        };
        let mut failure = match attempt(&self.full, place, place) {
            Err(error) if !matches!(error, Error::NoRoute | Error::Path(_) | Error::Problem(_)) => error,
            result => return result,
        };
        let Ok((stop, braking)) = self.at_full_speed().paced(&self.full, place, 0.0, true) else { return Err(failure) };
        for time in
            BRAKING.map(|share| if share < 1.0 { place + share * (stop.duration() - place) } else { stop.duration() })
        {
            match attempt(&stop, time, braking.at(time).place) {
                Err(error) => failure = error,
                found => return found,
            }
        }
        Err(failure)
    }

    /// The script whose full-speed motion is this one's at the highest uniform rate, up to 1, that keeps `limits`.
    fn slowed(&self, limits: &Limits, place: f64) -> Result<Self, Error> {
        let (full, mut rate) = (&self.full, 1.0);
        let (rest, end) = (full.after(place)?, full.ends()[1]);
        for tries in 1.. {
            match prove(rest.sped_up(rate)?, &limits.clone().for_any_move(), full, [End::Moving, end]) {
                Ok(_) => break,
                Err(Error::Unproven(rejection))
                    if tries < MOST_RATES && end != End::Moving && rejection.worst().quantity != Quantity::Position =>
                {
                    let order =
                        |quantity, joint| limits.measure(quantity, joint).map_or(1, |measure| measure.order().max(1));
                    let peak = |it: &kinetempo_certify::Finding| {
                        rejection.peak_share(it.quantity, it.joint).unwrap_or(it.share)
                    };
                    let factors =
                        rejection.findings().iter().map(|it| peak(it).powf(1.0 / order(it.quantity, it.joint) as f64));
                    rate /= factors.fold(1.0, f64::max).min(1e3) * (1.0 + 1e-4 * 1.4_f64.powi(tries as i32));
                }
                Err(error) => return Err(error),
            }
        }
        let (slowed, pace) = self.at_full_speed().paced(full, place, rate, true)?;
        let since = pace.steps[pace.steps.len() - 1].time;
        let joined =
            prove(slowed.trajectory().clone(), &combined(full.limits(), limits, Interval::hull)?, full, slowed.ends())?;
        let curve = self.curve.as_ref().filter(|curve| curve.0 <= place).map(|curve| curve.1.clone());
        Ok(self.going_on(joined, place, since, limits, curve))
    }

    /// The script of `full`, which is this one's up to `place`, and keeps `limits` and `curve` from `since` on.
    fn going_on(&self, full: Certified, place: f64, since: f64, limits: &Limits, curve: Option<Path>) -> Self {
        let mut regimes: Vec<_> = self.regimes.iter().filter(|regime| regime.0 <= place).cloned().collect();
        regimes.extend(regimes.last().is_none_or(|last| last.1 != *limits).then(|| (since, limits.clone())));
        Self { full: Arc::new(full), curve: curve.map(|curve| (since, curve)), regimes, ..self.clone() }
    }
}

/// What a sequel must start with. An acceleration that may jump is left out.
fn state_at(motion: &Trajectory, time: f64, limits: &Limits) -> EndState {
    let state = |order: usize| motion.derivative(order, time).collect();
    EndState {
        velocity: state(1),
        acceleration: if limits.smoothness_limit().is_some() { state(2) } else { Vec::new() },
    }
}
