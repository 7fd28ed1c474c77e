//! This planner in the loop that proves and repairs.

use kinetempo_problem::{Draft, Follows, Method, Planner, Request};

use crate::{Error, Limits, Profile, Smooth, Trajectory};

/// Internal: this planner, set up from a request.
pub struct Plugin;

impl Method for Plugin {
    type Error = Error;
    type Draft<'a> = Profile<'a>;

    const PLANNER: Planner = Planner::Smooth;

    fn follows(&self, _: &Limits) -> Follows {
        Follows::SmoothCurve
    }

    fn objection(&self, request: &Request<'_>) -> Option<&'static str> {
        request.speeds().is_none().then_some(
            "keeps to the path, but the joint velocities or accelerations at an end leave it; those need a free path",
        )
    }

    fn draft<'a>(&self, request: Request<'a>) -> Result<Self::Draft<'a>, Error> {
        let (Request { path, limits, dynamics, options, watch, .. }, [start, end]) =
            (request, request.speeds().unwrap_or_default());
        let planner =
            Smooth::new(limits).with_dynamics(dynamics).with_speeds(start.0, end.0).with_accelerations(start.1, end.1);
        options.tolerance.into_iter().fold(planner, Smooth::with_tolerance).plan_under(path, watch)
    }
}

impl Draft for Profile<'_> {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        self.trajectory()
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        self.durations()
    }

    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Error>> {
        Some(self.with_more_margin(excesses))
    }
}
