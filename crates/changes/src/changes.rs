//! The changes that can be made to a script. Each keeps the limits that were asked for a later time.

use kinetempo_problem::Problem;
use kinetempo_trajectory::Limits;

use crate::error::Error;
use crate::retiming::Planned;
use crate::script::{Regime, Script};
use crate::switch::Switch;

/// Each gives an error if the change cannot be made and proven.
#[allow(clippy::missing_errors_doc, reason = "it is said above")]
impl Script {
    /// The same from `time` on at this `share` of the full speed. `problem` has the arm.
    pub fn with_share<M: Planned>(&self, problem: &Problem, time: f64, share: f64) -> Result<Self, M::Error> {
        let in_force = &self.regimes[self.taken_over(time) - 1];
        let may_get_ahead = share > 0.0 && !self.is_at_full_speed() && self.pending(time).any(|it| it.asked > time);
        let paced = if may_get_ahead {
            // The arm might reach the place of looser limits before their time, so they are taken back at first.
            let restated = Regime { asked: time, is_restated: true, ..in_force.clone() };
            self.under::<M>(problem, &restated, time, share)?
        } else {
            self.paced(time, share, true)?
        };
        let cruise = if share > 0.0 { share } else { self.cruise };
        Self { cruise, ..paced }.with_pending_of::<M>(self, problem, time)
    }

    /// The same from `time` on under the limits of `problem`, which lack the speeds for each move that they were `asked`
    /// with if it has other waypoints. They replace any that have not taken over by then.
    pub fn with_limits<M: Planned>(&self, problem: &Problem, time: f64, asked: Limits) -> Result<Self, M::Error> {
        let limits = if self.is_yet_to_leave(time) { asked } else { problem.limits().clone() };
        self.under::<M>(problem, &Regime { limits, asked: time, place: 0.0, is_restated: false }, time, self.target())
    }

    /// `limits`, with those that the planned route has of its own if the arm is yet to leave that at `time`. A problem
    /// with the newest waypoints does not know them.
    pub fn with_those_of_the_route(&self, time: f64, limits: Limits) -> Result<Limits, Error> {
        Ok(if self.is_yet_to_leave(time) { self.planned.with_limits(limits)?.limits().clone() } else { limits })
    }

    fn is_yet_to_leave(&self, time: f64) -> bool {
        self.required.route().left_at().is_some_and(|left| left > self.at(time).place)
    }

    /// The same from `time` on through `waypoints`, and the motion of that part.
    pub fn with_waypoints<M: Planned>(
        &self,
        problem: &Problem,
        time: f64,
        waypoints: &[&[f64]],
    ) -> Result<(Self, M), M::Error> {
        let due = self.pending(time).filter(|regime| regime.asked <= time).last();
        let limits = due.unwrap_or(&self.regimes[self.taken_over(time) - 1]).limits.clone().for_last_moves(None);
        let switch =
            Switch { problem: &problem.with_limits(limits).map_err(Error::from)?, regime: due, target: self.cruise };
        let (script, next) = switch.to_waypoints::<M>(self, time, waypoints)?;
        let later = self.pending(time).filter(|regime| regime.asked > time);
        let mut later = later.map(|regime| (regime, regime.asked));
        Ok((
            later.try_fold(script, |it, (regime, time)| it.under::<M>(next.problem(), regime, time, self.cruise))?,
            next,
        ))
    }

    /// When the newest limits that were asked for hold from, and the time for which they were asked. The first is
    /// infinite if the arm stops before it can take them on.
    pub fn newest_limits(&self) -> [f64; 2] {
        let newest = self.regimes.iter().rfind(|regime| !regime.is_restated).expect("the first regime is not restated");
        [self.since(newest).unwrap_or(f64::INFINITY), newest.asked]
    }

    /// The last limits that were asked for by `time`.
    pub fn limits_asked_by(&self, time: f64) -> &Limits {
        &self.regimes.iter().rfind(|regime| regime.asked <= time).unwrap_or(&self.regimes[0]).limits
    }

    /// The limits that were asked for, and have not taken over by `time`.
    fn pending(&self, time: f64) -> impl Iterator<Item = &Regime> {
        self.regimes[self.taken_over(time)..].iter().filter(|regime| !regime.is_restated)
    }

    fn under<M: Planned>(&self, problem: &Problem, regime: &Regime, time: f64, target: f64) -> Result<Self, M::Error> {
        let regime = &Regime { limits: self.with_those_of_the_route(time, regime.limits.clone())?, ..*regime };
        let problem = &self.problem_under(problem, &regime.limits)?;
        Switch { problem, regime: Some(regime), target }.to_limits::<M>(self, time)
    }

    /// `problem` under `limits`. Other waypoints have no speeds of their own, so with those each move has the lowest.
    pub(super) fn problem_under(&self, problem: &Problem, limits: &Limits) -> Result<Problem, Error> {
        let has_left = self.required.route().left_at().is_some();
        Ok(problem.with_limits(if has_left { limits.clone().for_last_moves(None) } else { limits.clone() })?)
    }

    /// The same, with the limits that were pending in an `earlier` script at `time`. They belong to a place, which the
    /// arm may now reach late or never, so they are then asked for again.
    fn with_pending_of<M: Planned>(mut self, earlier: &Self, problem: &Problem, time: f64) -> Result<Self, M::Error> {
        for regime in earlier.pending(time) {
            let due = regime.asked.max(time);
            // Once any are asked for again, so are all later ones, or those would not be the last to take over.
            let is_kept = self.regimes == earlier.regimes;
            if is_kept
                && (self.since(regime).is_some_and(|since| since <= due)
                    || due >= self.played.duration() && self.target() == 0.0 && due > time)
            {
                continue;
            }
            match self.under::<M>(problem, regime, due, self.target()) {
                Ok(script) => self = script,
                // They then hold from later on, which is stated and proven.
                Err(_) if is_kept => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self)
    }
}
