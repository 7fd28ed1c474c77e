//! A problem, with what follows from it before anything is planned.

use std::time::Instant;

use kinetempo_certify::Requirements;
use kinetempo_paths::Shape;
use kinetempo_problem::{Follows, Limits, Options, Path, Planner, Problem, Redundancy, Request, Watch};

use crate::error::Error;
use crate::planners::{self, Timer};
use crate::requirements;

pub(crate) struct Task<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) limits: &'a Limits,
    pub(crate) options: &'a Options,
    /// What each draft is proven against.
    pub(crate) required: Requirements,
    /// The planner that was asked for, or else the one that suits the problem.
    pub(crate) planner: Planner,
    /// The caller's own planner, which is then the only one.
    outside: Option<&'a dyn Timer>,
    /// When a search ends with the best that it has.
    pub(crate) deadline: Option<Instant>,
}

impl<'a> Task<'a> {
    /// # Errors
    /// If the planner cannot serve the problem.
    pub(crate) fn new(problem: &'a Problem, outside: Option<&'a dyn Timer>) -> Result<Self, Error> {
        let options = problem.options();
        let planner = outside.map(Timer::planner).or(options.planner).unwrap_or_else(|| planners::choose(problem));
        let task = Self {
            problem,
            limits: problem.limits(),
            options,
            required: requirements::for_planner(problem, planner),
            planner,
            outside,
            deadline: options.max_time.and_then(|time| Instant::now().checked_add(time)),
        };
        match task.objection()? {
            Some((planner, reason)) => Err(Error::unsuitable(planner, reason)),
            None => Ok(task),
        }
    }

    fn objection(&self) -> Result<Option<(Planner, &'static str)>, Error> {
        let own = |reason| (self.planner, reason);
        let Some(path) = self.problem.path() else { return Ok(self.objection_to_poses()) };
        let timer = self.outside.map_or_else(|| planners::timer(self.planner), Ok)?;
        if self.is_direct() && !matches!(path.shape(), Shape::Free | Shape::Polyline { .. }) {
            return Ok(Some(own(
                "chooses the curve, so it needs shape = \"free\", or \"polyline\" with a max_deviation",
            )));
        }
        Ok(timer.objection(&self.request(path, Watch::default())).filter(|_| !self.is_direct()).map(own))
    }

    fn objection_to_poses(&self) -> Option<(Planner, &'static str)> {
        let route = self.problem.tool_route()?;
        let is_fastest = route.redundancy == Redundancy::Fastest;
        Some(match () {
            () if !cfg!(feature = "pivot") => {
                (Planner::Pivot, "is needed for a tool path; turn on the Cargo feature `pivot`")
            }
            () if self.is_direct() || self.follows() == Follows::Waypoints => {
                (self.planner, "does not keep to a curve, so it cannot follow a tool path")
            }
            () if is_fastest && route.steers_joints() => (
                Planner::Direct,
                "chooses the spare motion with redundancy = \"fastest\", so leave out `prescribe`, `change_branch_at` and `out_of_reach`",
            ),
            () if is_fastest && !cfg!(feature = "direct") => {
                (Planner::Direct, "is needed for the fastest spare motion; turn on the Cargo feature `direct`")
            }
            () => return None,
        })
    }

    /// What times the route's curves. `direct` times none itself, and starts from the fastest timing of one.
    pub(crate) fn timer(&self) -> Result<&'a dyn Timer, Error> {
        let planner = if self.is_direct() { planners::along_a_curve(self.problem) } else { self.planner };
        self.outside.map_or_else(|| planners::timer(planner), Ok)
    }

    pub(crate) fn follows(&self) -> Follows {
        self.timer().map_or(Follows::Curve, |timer| timer.follows(self.limits))
    }

    pub(crate) fn request<'b>(&'b self, path: &'b Path, watch: Watch<'b>) -> Request<'b> {
        Request::new(path, self.limits, self.problem.arm().dynamics(), self.options, watch)
    }

    pub(crate) fn is_direct(&self) -> bool {
        self.planner == Planner::Direct && self.outside.is_none()
    }

    /// Whether the choice of planner is ours, so that another may be tried.
    pub(crate) fn may_choose(&self) -> bool {
        self.options.planner.is_none() && self.outside.is_none()
    }

    pub(crate) fn is_from_rest_to_rest(&self) -> bool {
        self.options.at_rest() == [true; 2]
    }

    /// The path, if any curve through its waypoints will do.
    pub(crate) fn free_path(&self) -> Option<&'a Path> {
        self.problem.path().filter(|path| path.shape() == Shape::Free)
    }

    /// Whether the route has a deviation.
    pub(crate) fn has_room(&self) -> bool {
        let has_room =
            |path: &Path| matches!(path.shape(), Shape::Polyline { max_deviation, .. } if max_deviation > 0.0);
        self.problem.path().is_some_and(has_room)
            || self.problem.tool_route().is_some_and(|it| it.deviations() != [0.0; 2])
    }

    pub(crate) fn uses_spare_freedom(&self) -> bool {
        self.problem.tool_route().is_some_and(|route| route.redundancy == Redundancy::Fastest)
    }
}
