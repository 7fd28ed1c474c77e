//! This planner in the loop that proves and repairs.

use kinetempo_problem::{Draft, Follows, Method, Planner, Request};

use crate::{Direct, Error, Limits, Plugin, Solution, Trajectory};

impl Method for Plugin<'_> {
    type Error = Error;
    type Draft<'a> = Solution<'a>;

    const PLANNER: Planner = Planner::Direct;

    fn follows(&self, _: &Limits) -> Follows {
        Follows::Waypoints
    }

    fn draft<'a>(&self, request: Request<'a>) -> Result<Self::Draft<'a>, Error> {
        let [start, end] = request.end_states()?;
        let planner = Direct::new(request.limits)
            .with_dynamics(request.dynamics)
            .with_ends(start, end)
            .with_duration(self.duration);
        planner.plan_from(request.path, self, request.watch)
    }
}

impl Draft for Solution<'_> {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        self.unproven()
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        self.durations()
    }

    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Error>> {
        Some(self.with_more_margin(excesses))
    }
}
