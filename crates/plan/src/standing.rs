//! What has been tried so far, and the best of it.

use kinetempo_certify::Certified;
use kinetempo_problem::Path;

use crate::attempt::{Attempt, Curve, Outcome, Way};
use crate::curves::Curves;
use crate::error::Error;
use crate::task::Task;
use crate::warning::Warning;

/// A candidate's certified motion.
pub(crate) struct Planned {
    pub(crate) motion: Certified,
    /// The curve of the joints that it follows, if a planner was given that.
    pub(crate) curve: Option<Path>,
    pub(crate) warnings: Vec<Warning>,
}

pub(crate) struct Standing<'a> {
    pub(crate) task: &'a Task<'a>,
    pub(crate) curves: Curves<'a>,
    pub(crate) attempts: Vec<Attempt>,
    /// The best motion, with the index of its attempt.
    pub(crate) best: Option<(usize, Planned)>,
    /// The factor by which that is shorter than the one before it.
    pub(crate) gain: f64,
    /// The error that says most, with its [weight](weight).
    pub(crate) error: Option<(u8, Error)>,
}

impl Standing<'_> {
    pub(crate) fn duration(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.1.motion.duration())
    }

    pub(crate) fn has_no_motion(&self) -> bool {
        self.best.is_none()
    }

    pub(crate) fn leader(&self) -> Option<&Attempt> {
        self.best.as_ref().map(|best| &self.attempts[best.0])
    }

    pub(crate) fn outcome(&self, curve: Curve, way: Way) -> Option<&Outcome> {
        self.attempts.iter().find(|it| (it.curve, it.way) == (curve, way)).map(|attempt| &attempt.outcome)
    }

    pub(crate) fn error(&self) -> Option<&Error> {
        self.error.as_ref().map(|error| &error.1)
    }

    /// Whether the exact optimum between two ends has settled the shortest duration. Nothing is faster under the kinematic
    /// limits alone, so nothing is under more; and what they rule out, they rule out on every curve.
    pub(crate) fn is_settled(&self) -> bool {
        let is_exact = self.attempts.first().is_some_and(|first| first.way == Way::Exact);
        let has_two_ends = self.task.free_path().is_some_and(|path| path.waypoints().len() <= 2);
        let has_decided =
            self.best.as_ref().map_or(self.error().is_some_and(rules_out_every_curve), |best| best.0 == 0);
        is_exact && has_two_ends && has_decided
    }

    /// Takes in the motion of the attempt that was added last.
    pub(crate) fn offer(&mut self, planned: Planned) {
        let (index, duration) = (self.attempts.len() - 1, planned.motion.duration());
        let wins = match self.attempts[index].way.fills_the_duration() {
            true => Some(duration) == self.task.options.duration,
            false => duration < self.duration(),
        };
        if wins {
            self.gain = self.duration() / duration;
            self.best = Some((index, planned));
        }
    }

    /// Takes in the `error` of a candidate. Of those that weigh the same, the first stays.
    pub(crate) fn fail(&mut self, candidate: (Curve, Way), error: Error) {
        let weight = weight(candidate, &error);
        if self.error.as_ref().is_none_or(|kept| weight > kept.0) {
            self.error = Some((weight, error));
        }
    }
}

/// How much the `error` of a candidate says of the problem.
fn weight((curve, way): (Curve, Way), error: &Error) -> u8 {
    match way {
        // It is made only after there is a motion, so the other errors are of no more use.
        Way::Calm | Way::Lasting => 4,
        // The straight lines are what the user has drawn.
        _ if curve == Curve::Sharp && error.touches() => 3,
        // It speaks of every curve, unless the problem was too large for the search.
        Way::Search if !error.is_bad_input() || rules_out_every_curve(error) => 2,
        // It knows only the kinematic limits.
        Way::Exact => 0,
        _ => 1,
    }
}

fn rules_out_every_curve(error: &Error) -> bool {
    use kinetempo_constraints::Error::Unbounded;
    matches!(error, Error::Constraints(error) if !matches!(error, Unbounded { .. }))
}
