use kinetempo_constraints::{Constraints, Error as PathError};
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::Path;
use kinetempo_problem::Watch;
use kinetempo_trajectory::Limits;

use crate::{Error, Profile, grid, parabolas};

/// Time-optimal timing by reachability analysis (Pham and Pham, 2018).
///
/// A backward pass finds, at each grid point, the highest speed from which the end can still be
/// reached. A forward pass then accelerates as hard as that allows. It departs from the paper in
/// these ways:
///
/// - Limits hold over each whole span of the grid, not only at its points.
/// - ṡ² is a parabola on each span, bowed so that s̈ follows the limit that decides there. It is a line on a path with
///   straight segments under kinematic limits, and wherever parabolas find no profile.
/// - Rows that would let a greedy pass stall are replaced by slightly stricter ones, so the result
///   is the fastest on its grid, and only the top of each controllable set is needed.
/// - The grid has a point on every knot, and is refined where that buys time.
/// - Viscous friction and back-EMF are linearised about the previous pass until it settles.
/// - An uncertain model's rows are those of the loads that are worst on the previous pass, until none is worse.
#[derive(Clone, Copy, Debug)]
pub struct Reach<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    speeds: [f64; 2],
    tolerance: f64,
}

impl<'a> Reach<'a> {
    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, speeds: [0.0; 2], tolerance: 2e-3 }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the speeds along the path at its start and its end, as Euclidean norms of the joint
    /// velocity.
    #[must_use]
    pub fn with_speeds(self, start: f64, end: f64) -> Self {
        Self { speeds: [start, end], ..self }
    }

    /// Sets the share of the duration that the grid may cost, by the planner's own estimate. The
    /// default is 0.002. Work grows with its inverse, or for parabolas with the root of that, up to a grid of 9 million
    /// points divided by the number of joints.
    #[must_use]
    pub fn with_tolerance(self, share: f64) -> Self {
        Self { tolerance: share, ..self }
    }

    /// The fastest timing of `path`.
    ///
    /// # Errors
    /// If the input is malformed, or no timing of the path keeps the limits.
    pub fn plan(&self, path: &'a Path) -> Result<Profile<'a>, Error> {
        self.plan_under(path, Watch::default())
    }

    pub(crate) fn plan_under(&self, path: &'a Path, watch: Watch<'_>) -> Result<Profile<'a>, Error> {
        if !(self.tolerance >= 0.0) {
            return Err(PathError::BadOption("tolerance").into());
        }
        let constraints = Constraints::new(path, self.limits, self.dynamics).map_err(PathError::from)?;
        let ends = constraints.check(self.speeds)?.map(|speed| speed * speed);
        if let Some((quantity, _)) = self.limits.smoothness_limit().filter(|_| path.segments().len() > 0) {
            return Err(Error::NeedsSmoothness(quantity));
        }
        if parabolas::suit(&constraints)
            && let Some((spans, solution)) = parabolas::solve(&constraints, ends, self.tolerance, watch)?
        {
            return Ok(Profile { constraints, spans, solution, ends });
        }
        let spans = grid::initial(&constraints, ends, &grid::FIRST_GRID);
        Profile::solve(constraints, spans, ends, self.tolerance, watch)
    }
}
