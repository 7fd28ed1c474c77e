//! Making room for the points of a motion that uses all of its route's deviation, or cannot be slowed at its start.

use kinetempo_certify::Certified;
use kinetempo_paths::{Path, Shape};
use kinetempo_problem::{Course, Problem, Route};
use kinetempo_trajectory::{End, Quantity, Trajectory};

use crate::error::Error;
use crate::format::PointFormat;
use crate::grid::{self, Start};
use crate::proof::{FURTHEST, Fitted};

/// A slow-down by this share is not worth planning again.
const ACCEPTABLE: f64 = 0.015;

/// The most that a motion is slowed by for its points, as a share of its duration.
const MOST_SLACK: f64 = 9.0;

/// The problem that a motion solves, and a way to solve others like it.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    /// The problem.
    pub problem: &'a Problem,
    /// The solution of a problem, if one is found.
    pub solve: fn(&Problem) -> Option<Trajectory>,
}

/// What is held back in a further plan.
struct Reserve {
    of_deviations: f64,
    of_tolerances: f64,
    /// Only a moving start needs this: a share of the pace, as which each limit is lowered.
    of_pace: f64,
}

const SMALL: Reserve = Reserve { of_deviations: 0.02, of_tolerances: 0.6, of_pace: 0.008 };
const MEDIUM: Reserve = Reserve { of_deviations: 0.15, of_tolerances: 0.9, of_pace: 0.04 };
const LARGE: Reserve = Reserve { of_deviations: 0.5, of_tolerances: 0.9, of_pace: 0.1 };

/// In order: what is held back, and the most that the plan is slowed by. A slow-down without bounds is tried only while
/// there are no points at all, and the last row is the only one for a motion that cannot be planned again.
const TRIES: [(Option<Reserve>, f64); 6] = [
    (None, ACCEPTABLE),
    (Some(SMALL), 4.0 * ACCEPTABLE),
    (Some(MEDIUM), 4.0 * ACCEPTABLE),
    (Some(LARGE), 4.0 * ACCEPTABLE),
    (Some(LARGE), MOST_SLACK),
    (None, MOST_SLACK),
];

/// The points of `motion` on a grid; or where that is slow or fails, those of a plan that holds something back.
pub(super) fn fit(motion: &Certified, origin: Option<Origin<'_>>, format: &PointFormat) -> Result<Fitted, Error> {
    let starts: &[Start] =
        if motion.ends()[0] == End::Rest { &[Start::Eased] } else { &[Start::Eased, Start::Leading] };
    let origin = origin.filter(|origin| starts.len() > 1 || nearer(origin.problem, &SMALL).is_some());
    let acceptable = motion.duration() * (1.0 + ACCEPTABLE) + grid::delay(format);
    let mut best = Err(Error::NoPoints(String::new()));
    for (reserve, most_slack) in &TRIES[if origin.is_some() { 0 } else { TRIES.len() - 1 }..] {
        if Fitted::duration(&best) <= acceptable || (best.is_ok() && *most_slack == MOST_SLACK) {
            break;
        }
        let plan = origin.zip(reserve.as_ref()).map(|(origin, reserve)| replanned(motion, origin, reserve));
        let Some(plan) = plan.as_ref().map_or(Some(motion), Option::as_ref) else { continue };
        for &start in starts {
            if Fitted::duration(&best) > acceptable {
                let fitted = grid::fit(plan, format, *most_slack, start);
                best = Fitted::faster(fitted.map(|it| Fitted { is_replanned: reserve.is_some(), ..it }), best);
            }
        }
    }
    best
}

/// A solution of `problem` with a `reserve`, proven against all that `motion` is.
fn replanned(motion: &Certified, Origin { problem, solve }: Origin<'_>, reserve: &Reserve) -> Option<Certified> {
    let (options, mut lowered) = (problem.options().clone(), problem.limits().clone());
    let mut problem = nearer(problem, reserve).map_or(Ok(problem.clone()), |route| problem.with_route(route)).ok()?;
    if motion.ends()[0] != End::Rest {
        for &quantity in Quantity::ALL.iter().chain(Quantity::OF_THE_TOOL).filter(|&&it| it != Quantity::Position) {
            let own = lowered.each().filter(|limit| limit.quantity == quantity);
            let order = own.map(|limit| limit.measure.order()).max().unwrap_or(0);
            // A limit that the start is given to be on has to stay.
            let at_start =
                motion.derivative(order, 0.0).enumerate().map(|(joint, value)| lowered.share(quantity, joint, value));
            let least = if quantity == Quantity::Velocity { at_start.fold(0.0, f64::max).min(1.0) } else { 0.0 };
            lowered = lowered.scaled(quantity, (1.0 - reserve.of_pace).powi(order as i32).max(least)).ok()?;
        }
        problem = problem.with_limits(lowered).ok()?;
    }
    let planned = solve(&problem.with_options(options).ok()?)?;
    motion.requirements().prove(planned).ok()?.proven().ok()
}

/// The route of `problem` with a `reserve` held back, if it has a deviation or a tolerance.
fn nearer(problem: &Problem, reserve: &Reserve) -> Option<Route> {
    // Points never need more room than they may leave the planned curve by.
    let lessen = |deviation: &mut f64| *deviation -= (reserve.of_deviations * *deviation).min(FURTHEST);
    match problem.course() {
        Course::Path(path) => match path.shape() {
            Shape::Polyline { mut max_deviation, .. } if max_deviation > 0.0 => {
                lessen(&mut max_deviation);
                Some(Path::polyline(&path.waypoints().collect::<Vec<_>>(), max_deviation).ok()?.into())
            }
            _ => None,
        },
        Course::Tool(route) => {
            let mut route = (**route).clone();
            let rotation = route.max_rotation_deviation.iter_mut();
            rotation.chain(&mut route.move_deviations).chain([&mut route.max_deviation]).for_each(lessen);
            route.position_tolerance *= 1.0 - reserve.of_tolerances;
            route.rotation_tolerance *= 1.0 - reserve.of_tolerances;
            Some(route.into())
        }
    }
}
