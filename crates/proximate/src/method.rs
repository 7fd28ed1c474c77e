//! This planner in the loop that proves and repairs.

use kinetempo_problem::{Draft, Follows, Method, Planner, Request, Shape};

use crate::{Error, Limits, Profile, Proximate, Trajectory};

/// Internal: this planner, set up from a request.
pub struct Plugin;

impl Method for Plugin {
    type Error = Error;
    type Draft<'a> = Profile<'a>;

    const PLANNER: Planner = Planner::Proximate;

    fn follows(&self, _: &Limits) -> Follows {
        Follows::Waypoints
    }

    fn objection(&self, request: &Request<'_>) -> Option<&'static str> {
        let not_free = "fits a curve of its own through the waypoints, so it needs shape = \"free\"";
        request.objection_to_end_states().or((request.path.shape() != Shape::Free).then_some(not_free))
    }

    fn draft<'a>(
        &self,
        Request { path, limits, dynamics, options, .. }: Request<'a>,
    ) -> Result<Self::Draft<'a>, Error> {
        let planner =
            Proximate::new(limits).with_dynamics(dynamics).with_speeds(options.start_speed, options.end_speed);
        planner.with_ellipsoid(options.ellipsoid).plan(path)
    }
}

impl Draft for Profile<'_> {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        self.trajectory()
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        self.intervals()
    }

    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Error>> {
        Some(self.with_more_margin(excesses))
    }
}
