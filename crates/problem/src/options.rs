//! The choices that a job or a caller makes about planning.

use std::time::Duration;

use kinetempo_paths::EndState;
use kinetempo_trajectory::End;

use crate::Planner;

/// How to plan. The default goes from rest to rest, and lets the path and the limits choose the
/// planner. Start from it, and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The planner to use.
    pub planner: Option<Planner>,
    /// The speed along the path at its start, as the Euclidean norm of the joint velocity.
    pub start_speed: f64,
    /// The same at its end.
    pub end_speed: f64,
    /// How fast that speed grows at the start. The `smooth` planner then starts with this acceleration along the path.
    pub start_acceleration: Option<f64>,
    /// The same at the end.
    pub end_acceleration: Option<f64>,
    /// Each joint's velocity and acceleration at the start, instead of those two. On a fixed path they must lie along it.
    pub start: EndState,
    /// The same at the end.
    pub end: EndState,
    /// For `reach` and `smooth`: the share of the duration that the grid may cost.
    pub tolerance: Option<f64>,
    /// For `via`: the seed of the search.
    pub seed: u64,
    /// For `via`: the shortest time between knots, in seconds.
    pub min_interval: Option<f64>,
    /// For `via`: the longest time between knots, in seconds.
    pub max_interval: Option<f64>,
    /// For `via`: how many splines the search may sample.
    pub max_evaluations: Option<usize>,
    /// For `via` and `direct`: how long the search may take.
    pub max_time: Option<Duration>,
    /// For `blend`: the fraction of its legs that each transition takes, instead of a deviation.
    pub k: Option<f64>,
    /// For `blend` with `k`: from 0 for the least deviation to 1 for the least time.
    pub weight: Option<f64>,
    /// For `proximate`: bound the accelerations by their inscribed ellipsoid.
    pub ellipsoid: bool,
    /// The seconds that the motion must take. `direct` spends the spare time on the least effort, and the others slow
    /// their motion down.
    pub duration: Option<f64>,
    /// Internal: whether a seed is given, though it may be 0.
    #[doc(hidden)]
    pub is_seeded: bool,
}

impl Options {
    /// Whether the arm stands still at the start, and at the end.
    pub fn at_rest(&self) -> [bool; 2] {
        self.ends().map(|end| end == End::Rest)
    }

    /// Internal: whether an end has more than a speed.
    #[doc(hidden)]
    pub fn has_end_states(&self) -> bool {
        !(self.start.is_rest() && self.end.is_rest()) || self.start_acceleration.or(self.end_acceleration).is_some()
    }

    /// Internal: the keys that are set, and that tune only some planners.
    #[doc(hidden)]
    pub fn keys(&self) -> impl Iterator<Item = &'static str> + use<> {
        let Self {
            planner: _,
            start_speed: _,
            end_speed: _,
            start_acceleration: _,
            end_acceleration: _,
            start: _,
            end: _,
            tolerance,
            seed,
            min_interval,
            max_interval,
            max_evaluations,
            max_time,
            k,
            weight,
            ellipsoid,
            duration: _,
            is_seeded,
        } = self;
        let keys = [
            ("tolerance", tolerance.is_some()),
            ("seed", *seed != 0 || *is_seeded),
            ("min_interval", min_interval.is_some()),
            ("max_interval", max_interval.is_some()),
            ("max_evaluations", max_evaluations.is_some()),
            ("max_seconds", max_time.is_some()),
            ("k", k.is_some()),
            ("weight", weight.is_some()),
            ("ellipsoid", *ellipsoid),
        ];
        keys.into_iter().filter_map(|(key, is_set)| is_set.then_some(key))
    }

    /// Internal: the speed, how fast that grows, and the joints' state; at the start and at the end.
    #[doc(hidden)]
    pub fn at_the_ends(&self) -> [(f64, Option<f64>, &EndState); 2] {
        [(self.start_speed, self.start_acceleration, &self.start), (self.end_speed, self.end_acceleration, &self.end)]
    }

    /// Internal: what must be proven of each end. An acceleration alone leaves the velocity at zero.
    #[doc(hidden)]
    pub fn ends(&self) -> [End; 2] {
        self.at_the_ends().map(|(speed, gain, state)| match () {
            () if speed != 0.0 || state.velocity.iter().any(|&velocity| velocity != 0.0) => End::Moving,
            () if state.is_rest() && gain.is_none_or(|gain| gain == 0.0) => End::Rest,
            () => End::Reversal,
        })
    }
}
