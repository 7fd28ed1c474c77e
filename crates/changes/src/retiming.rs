//! Timing the rest of a path afresh, leg by leg. The curvature jumps where the arm leaves for new waypoints, so it comes to
//! rest there.

use std::ops::Deref;

use kinetempo_certify::{Certified, Route, Wanted, tolerance};
use kinetempo_paths::{EndState, Path};
use kinetempo_problem::{Options, Problem};
use kinetempo_trajectory::{End, Limits, Trajectory};

use crate::error::Error;
use crate::remainder::{STILL, norm};
use crate::script::Script;

/// A motion that the caller plans.
pub trait Planned: Sized + Deref<Target = Certified> {
    /// Why there is none.
    type Error: From<Error> + Clone;

    /// The solution of `problem`.
    ///
    /// # Errors
    /// If none is found.
    fn solve(problem: &Problem) -> Result<Self, Self::Error>;

    /// The problem that it solves.
    fn problem(&self) -> &Problem;

    /// The curve that it follows, if a planner was given that.
    fn curve(&self) -> Option<&Path>;
}

/// What is left of a script's path.
pub(super) struct Rest<'a> {
    script: &'a Script,
    /// How many departures are behind the arm.
    departed: usize,
    /// For each leg, how many waypoints are left on it, and its curve unless nothing is left of that.
    parts: Vec<(usize, Option<Path>)>,
}

impl<'a> Rest<'a> {
    /// That of `script` at `time`. `None` if the curve is not known.
    pub(super) fn of(script: &'a Script, time: f64) -> Option<Self> {
        let (full, place) = (&script.full, script.at(time).place);
        let starts: Vec<f64> = [0.0].into_iter().chain(script.required.route().departures()).collect();
        let (departed, all) = (starts.partition_point(|&start| start <= place) - 1, full.waypoint_times().len());
        let (mut passed, mut parts) = (all - script.waypoints_after(time), Vec::new());
        for (index, (leg, &start)) in script.legs.iter().zip(&starts).enumerate().skip(departed) {
            leg.curve.as_ref().filter(|_| place < full.duration())?;
            let until = starts.get(index + 1).copied();
            let waypoints = passed..until.map_or(all, |_| script.legs[index + 1].after).max(passed);
            passed = waypoints.end;
            parts.push((waypoints.len(), leg.part(full, [start, start.max(place)], until, waypoints)));
        }
        Some(Self { script, departed, parts })
    }

    /// A motion under the limits of `problem` that goes on from a `place` of `base`, and the route of the whole.
    pub(super) fn timed<M: Planned>(
        &self,
        problem: &Problem,
        base: &Script,
        place: f64,
    ) -> Result<(Trajectory, Route), M::Error> {
        let mut departures: Vec<f64> = base.required.route().departures().take(self.departed).collect();
        let mut rest = standing(&base.full, place, 0)?;
        for (index, (waypoints, path)) in self.parts.iter().enumerate() {
            let (motion, time) = if rest.duration() > 0.0 { (&rest, rest.duration()) } else { (&*base.full, place) };
            let mut options = starting_from(&state_at(motion, time, problem.limits()));
            options.end_speed = if index + 1 == self.parts.len() { self.end_speed() } else { 0.0 };
            let next = match path {
                Some(path) => {
                    let problem = problem.continued_on(path.clone(), Some(*waypoints)).map_err(Error::from)?;
                    M::solve(&problem.with_options(options).map_err(Error::from)?)?.trajectory().clone()
                }
                None => standing(motion, time, *waypoints)?,
            };
            // Where the leg is left early, its curve's last waypoint is none of the motion's.
            let times = next.waypoint_times()[..=*waypoints].to_vec();
            let joined = next.with_waypoint_times(times).and_then(|it| rest.switching_to(rest.duration(), &it, 1));
            rest = joined.map_err(Error::from)?;
            departures.push(place + rest.duration());
        }
        let mut departures = departures.into_iter();
        Ok((rest, self.script.required.route().played(|_| departures.next())))
    }

    /// A little less than is required, within the tolerance, since a slow end may be on a limit by its curvature alone.
    fn end_speed(&self) -> f64 {
        let Script { required, full, .. } = self.script;
        let speed = match &required.state(1)[0] {
            Wanted::Any if required.ends()[1] == End::Moving => norm(full.derivative(1, full.duration())),
            Wanted::Any => 0.0,
            Wanted::Each(velocity) => norm(velocity.iter().copied()),
            Wanted::Along(speed) => *speed,
        };
        (speed - 0.4 * tolerance::END_STATE).max(0.5 * speed)
    }
}

/// A start along a path in this `state`.
fn starting_from(state: &EndState) -> Options {
    let (mut options, speed) = (Options::default(), norm(state.velocity.iter().copied()));
    if speed > STILL {
        let gain: f64 = state.velocity.iter().zip(&state.acceleration).map(|(a, b)| a * b).sum();
        options.start_speed = speed;
        options.start_acceleration = (!state.acceleration.is_empty()).then_some(gain / speed);
    }
    options
}

/// `motion` standing where it is at `time`, with so many `waypoints` there besides its start.
fn standing(motion: &Trajectory, time: f64, waypoints: usize) -> Result<Trajectory, Error> {
    Ok(Trajectory::stationary(&motion.at(time).position)?.with_waypoint_times(vec![0.0; 1 + waypoints])?)
}

/// What a sequel must start with. An acceleration that may jump is left out.
pub(super) fn state_at(motion: &Trajectory, time: f64, limits: &Limits) -> EndState {
    let state = |order: usize| motion.derivative(order, time).collect();
    EndState {
        velocity: state(1),
        acceleration: if limits.smoothness_limit().is_some() { state(2) } else { Vec::new() },
    }
}
