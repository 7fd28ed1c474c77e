//! This planner in the loop that proves and repairs.

use kinetempo_problem::{Follows, Method, Planner, Request, Shape, Widening};

use crate::{Blend, Error, Limits, Trajectory};

/// The margin of the first try, and the most that repairs widen it to.
const FIRST_MARGIN: f64 = 5e-4;
const WIDEST_MARGIN: f64 = 0.5;

/// Internal: this planner, set up from a request.
pub struct Plugin;

impl Method for Plugin {
    type Error = Error;
    type Draft<'a> = Widening<'a, Error>;

    const PLANNER: Planner = Planner::Blend;

    fn follows(&self, _: &Limits) -> Follows {
        Follows::Waypoints
    }

    fn objection(&self, request: &Request<'_>) -> Option<&'static str> {
        request.objection_to_end_states().or(match request.path.shape() {
            Shape::Polyline { max_deviation, .. } if max_deviation > 0.0 && request.options.k.is_some() => {
                Some("cannot keep `max_deviation` with a given `k`; leave out one of them")
            }
            Shape::Polyline { .. } if request.options.at_rest() == [true; 2] => None,
            Shape::Polyline { .. } => Some("plans only from rest to rest"),
            _ => Some("moves on straight segments, so it needs shape = \"polyline\""),
        })
    }

    fn draft<'a>(&self, request: Request<'a>) -> Result<Self::Draft<'a>, Error> {
        Widening::new(request, plan, FIRST_MARGIN, WIDEST_MARGIN)
    }
}

fn plan(Request { path, limits, dynamics, options, watch, .. }: Request<'_>, margin: f64) -> Result<Trajectory, Error> {
    let planner =
        Blend::new(limits).with_dynamics(dynamics).with_fraction(options.k).with_weight(options.weight.unwrap_or(1.0));
    Ok(planner.with_margin(margin).plan_under(path, watch)?.into_trajectory())
}
