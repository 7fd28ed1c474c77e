//! This planner in the loop that proves and repairs.

use std::ops::ControlFlow;

use kinetempo_constraints::Excess;
use kinetempo_problem::{Draft, Follows, Method, Planner, Request, Shape};
use kinetempo_trajectory::Quantity;

use crate::{Error, Limits, PathError, Place, Solution, Trajectory, Via};

/// Internal: this planner, set up from a request.
pub struct Plugin;

impl Method for Plugin {
    type Error = Error;
    type Draft<'a> = Solution;

    const PLANNER: Planner = Planner::Via;

    fn follows(&self, _: &Limits) -> Follows {
        Follows::Waypoints
    }

    fn objection(&self, request: &Request<'_>) -> Option<&'static str> {
        (request.path.shape() != Shape::Free)
            .then_some("chooses the curve between the waypoints, so it needs shape = \"free\"")
    }

    fn draft(&self, request: Request<'_>) -> Result<Solution, Error> {
        let (Request { path, limits, dynamics, options, watch, .. }, [start, end]) = (request, request.end_states()?);
        for (state, waypoint) in [(&start, 0), (&end, path.waypoints().len() - 1)] {
            let mut velocities = state.velocity.iter().copied().enumerate();
            if let Some((joint, velocity)) =
                velocities.find(|&(joint, velocity)| limits.share(Quantity::Velocity, joint, velocity) > 1.0)
            {
                let excess = Excess::new(limits, Quantity::Velocity, joint, Place::at_waypoint(waypoint), velocity);
                return Err(PathError::BeyondLimit(excess).into());
            }
        }
        let planner = Via::new(limits)
            .with_dynamics(dynamics)
            .with_ends(start, end)
            .with_intervals(options.min_interval, options.max_interval)
            .with_seed(options.seed)
            .with_evaluation_budget(options.max_evaluations)
            .with_time_budget(options.max_time);
        let tell = |progress: crate::Progress| match watch.tick_with_best(progress.fraction, progress.best) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        planner.search(path, tell, &|| watch.tick(0.0).is_err())
    }
}

/// It is certified already, so it needs no repair.
impl Draft for Solution {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        Ok(self.motion().trajectory().clone())
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        self.intervals().iter().copied()
    }

    fn with_margins(&self, _: &[Option<f64>]) -> Option<Result<Self, Error>> {
        None
    }
}
