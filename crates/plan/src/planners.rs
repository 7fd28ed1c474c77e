//! The built-in planners, and which of them suits a problem.

use kinetempo_paths::Shape;
use kinetempo_problem::{Follows, Limits, Method, Planner, Problem, Request};
use kinetempo_trajectory::Measure;

use crate::error::Error;
use crate::repair::{Proof, Prover};

/// The most waypoints of a free path that go to the via planner and to the direct one by default. With more, each would
/// take more than a few seconds. The second is for up to seven joints, with no limit on the drives.
pub(crate) const MOST_VIA_POINTS: usize = 30;
const MOST_DIRECT_POINTS: usize = 1000;

/// The share of the work on a curve that goes to its first draft. The rest is for the proof.
const DRAFTING: f64 = 0.7;

/// The one list of the built-in planners. Lloyd's own timing is not in it, since it times no joint path.
pub(crate) fn timer(planner: Planner) -> Result<&'static dyn Timer, Error> {
    match planner {
        #[cfg(feature = "reach")]
        Planner::Reach => Ok(&kinetempo_reach::Plugin),
        #[cfg(feature = "scaling")]
        Planner::Scaling => Ok(&kinetempo_scaling::Plugin),
        #[cfg(feature = "via")]
        Planner::Via => Ok(&kinetempo_via::Plugin),
        #[cfg(feature = "blend")]
        Planner::Blend => Ok(&kinetempo_blend::Plugin),
        #[cfg(feature = "proximate")]
        Planner::Proximate => Ok(&kinetempo_proximate::Plugin),
        #[cfg(feature = "smooth")]
        Planner::Smooth => Ok(&kinetempo_smooth::Plugin),
        #[cfg(feature = "direct")]
        Planner::Direct => {
            Ok(&kinetempo_direct::Plugin { guess: None, duration: None, deadline: None, couplings: &[] })
        }
        Planner::Pivot => Err(Error::unsuitable(planner, "follows the tool, so it needs a path of `poses`")),
        Planner::Outside => Err(Error::unsuitable(planner, "must be given to `solve_with`")),
        _ => Err(Error::unsuitable(planner, format!("is not built in; turn on the Cargo feature `{planner}`"))),
    }
}

/// A [`Method`] of any type.
pub(crate) trait Timer {
    fn planner(&self) -> Planner;
    fn follows(&self, limits: &Limits) -> Follows;
    fn objection(&self, request: &Request<'_>) -> Option<&'static str>;

    /// Drafts `request`, and has the draft proven and repaired.
    fn time(&self, request: Request<'_>, prover: &mut Prover<'_>) -> Result<Proof, Error>;
}

impl<M: Method> Timer for M
where
    Error: From<M::Error>,
{
    fn planner(&self) -> Planner {
        M::PLANNER
    }

    fn follows(&self, limits: &Limits) -> Follows {
        Method::follows(self, limits)
    }

    fn objection(&self, request: &Request<'_>) -> Option<&'static str> {
        Method::objection(self, request)
    }

    fn time(&self, mut request: Request<'_>, prover: &mut Prover<'_>) -> Result<Proof, Error> {
        let (watch, has_own_curve) = (request.watch, Method::follows(self, request.limits) == Follows::Waypoints);
        request.watch = watch.part(0.0, DRAFTING);
        prover.with_repairs(self.draft(request)?, has_own_curve, watch.part(DRAFTING, 1.0))
    }
}

/// The planner for `problem`, if none is asked for.
pub(crate) fn choose(problem: &Problem) -> Planner {
    let Some(path) = problem.path().filter(|path| path.shape() == Shape::Free) else { return along_a_curve(problem) };
    let (limits, options) = (problem.limits(), problem.options());
    let has_drives = limits.each().any(|limit| matches!(limit.measure, Measure::Drive(_)));
    let slowness = (limits.joints() as f64 / 7.0).powi(3).max(1.0) * if has_drives { 4.0 } else { 1.0 };
    let most_direct = MOST_VIA_POINTS.max((MOST_DIRECT_POINTS as f64 / slowness) as usize);
    let takes = |most: usize| options.has_end_states() || path.waypoints().len() <= most;
    let tunes_via = options.keys().any(|key| Planner::Via.keys().contains(&key));
    first_built_in(&[
        (Planner::Via, tunes_via && takes(MOST_VIA_POINTS)),
        (Planner::Direct, takes(most_direct)),
        (Planner::Via, takes(MOST_VIA_POINTS)),
        (Planner::Proximate, !needs_smoothness(problem)),
        (along_a_curve(problem), true),
    ])
}

/// The planner that finds the fastest timing of a given curve.
pub(crate) fn along_a_curve(problem: &Problem) -> Planner {
    first_built_in(&[(Planner::Reach, !needs_smoothness(problem)), (Planner::Smooth, true), (Planner::Scaling, true)])
}

/// Of the planners that follow a curve, only the smooth one takes more than a speed at an end.
fn needs_smoothness(problem: &Problem) -> bool {
    problem.limits().smoothness_limit().is_some() || problem.options().has_end_states()
}

/// Of `planners` in order of preference, the first that suits and is built in, or else the first that suits.
fn first_built_in(planners: &[(Planner, bool)]) -> Planner {
    let mut suitable = planners.iter().filter_map(|&(planner, suits)| suits.then_some(planner));
    suitable.clone().find(|&planner| timer(planner).is_ok()).or(suitable.next()).unwrap_or(Planner::Reach)
}
