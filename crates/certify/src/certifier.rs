use kinetempo_dynamics::Dynamics;
use kinetempo_geometry::Scene;
use kinetempo_trajectory::{End, Limits, Mismatch, Trajectory};

use crate::limits::Effort;
use crate::requirements::Requirements;
use crate::verdict::{Rejection, Verdict};

/// Proves trajectories within a set of limits.
#[derive(Clone, Copy, Debug)]
pub struct Certifier<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    scene: Option<&'a Scene>,
    ends: [End; 2],
    effort: Effort,
}

impl<'a> Certifier<'a> {
    /// A certifier for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, scene: None, ends: [End::Rest; 2], effort: Effort::default() }
    }

    /// Sets the model, which limits on torque, torque rate and voltage need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the scene in which the arm must hit nothing.
    #[must_use]
    pub fn with_scene(self, scene: &'a Scene) -> Self {
        Self { scene: Some(scene), ..self }
    }

    /// Says whether the arm stands still before the start and after the end; it does unless told
    /// otherwise. Such an end must join the standstill like any break, and the motors must be able
    /// to hold the arm there. Nothing is claimed beyond any other end.
    #[must_use]
    pub fn with_rest_at(self, start: bool, end: bool) -> Self {
        self.with_ends([start, end].map(|rests| if rests { End::Rest } else { End::Moving }))
    }

    /// Internal: like [`Self::with_rest_at`], where an end may also have an acceleration and no velocity.
    #[doc(hidden)]
    #[must_use]
    pub fn with_ends(self, ends: [End; 2]) -> Self {
        Self { ends, ..self }
    }

    /// Sets how many time cells a search may enclose before it gives up, beyond 32 for each piece.
    /// The default is 400,000, which takes under a second on a six-joint arm.
    #[must_use]
    pub fn with_budget(self, cells: usize) -> Self {
        Self { effort: Effort { budget: cells, ..self.effort }, ..self }
    }

    /// Sets how far bounds may lie beyond the true extremes, as a share of the limit, while the
    /// budget lasts. The default is 0.001. It has no bearing on what is proven.
    #[must_use]
    pub fn with_tightness(self, share: f64) -> Self {
        Self { effort: Effort { tightness: share.max(0.0), ..self.effort }, ..self }
    }

    /// Proves or refutes that `trajectory` keeps the limits.
    ///
    /// # Errors
    /// If the trajectory, the limits and the model differ in their number of joints, or a limit needs a model and
    /// there is none.
    pub fn certify(&self, trajectory: Trajectory) -> Result<Verdict, Mismatch> {
        self.requirements().prove_with(trajectory, self.effort)
    }

    /// Internal: as [`Requirements::prove_draft`].
    ///
    /// # Errors
    /// As [`Self::certify`].
    #[doc(hidden)]
    pub fn certify_draft(&self, trajectory: Trajectory, earlier: Option<Rejection>) -> Result<Verdict, Mismatch> {
        self.requirements().prove_draft(trajectory, self.effort, earlier)
    }

    /// Internal: what it proves.
    #[doc(hidden)]
    pub fn requirements(&self) -> Requirements {
        Requirements::new(self.limits.clone(), self.dynamics.cloned(), self.ends).with_scene(self.scene.cloned())
    }
}
