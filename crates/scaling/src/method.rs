//! This planner in the loop that proves and repairs.

use kinetempo_problem::{Follows, Method, Planner, Request, Widening};

use crate::{Error, Limits, Synthesis, Trajectory};

/// The margin of the first try, and the most that repairs widen it to.
const FIRST_MARGIN: f64 = 1e-3;
const WIDEST_MARGIN: f64 = 0.75;

/// Internal: this planner, set up from a request.
pub struct Plugin;

impl Method for Plugin {
    type Error = Error;
    type Draft<'a> = Widening<'a, Error>;

    const PLANNER: Planner = Planner::Scaling;

    fn follows(&self, limits: &Limits) -> Follows {
        if limits.smoothness_limit().is_some() { Follows::SmoothCurve } else { Follows::Curve }
    }

    /// From rest to rest its repair is the paper's own, a scale of the whole. That would change a moving end's speed,
    /// so there a wider margin takes its place.
    fn draft<'a>(&self, request: Request<'a>) -> Result<Self::Draft<'a>, Error> {
        let widest = if request.options.at_rest() == [true; 2] { FIRST_MARGIN } else { WIDEST_MARGIN };
        Widening::new(request, plan, FIRST_MARGIN, widest)
    }
}

fn plan(Request { path, limits, dynamics, options, watch, .. }: Request<'_>, margin: f64) -> Result<Trajectory, Error> {
    let planner = Synthesis::new(limits).with_dynamics(dynamics).with_speeds(options.start_speed, options.end_speed);
    planner.with_margin(margin).plan_under(path, watch)
}
