use std::sync::Arc;

use crate::replan::Script;
use crate::{Certified, Path, Planner, Problem};

/// A planned motion, proven within its limits. It dereferences to [`Certified`], and through that to
/// the [`Trajectory`](crate::Trajectory).
#[derive(Clone, Debug)]
pub struct Motion {
    pub(crate) certified: Certified,
    pub(crate) problem: Problem,
    pub(crate) planner: Planner,
    pub(crate) work: Work,
    pub(crate) warnings: Vec<String>,
    /// The curve that it follows, if a planner was given that.
    pub(crate) curve: Option<Path>,
    /// What it is made of, if it has been changed under way.
    pub(crate) script: Option<Arc<Script>>,
}

/// What planning took, in counts that are the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The time cells that all proofs enclosed.
    pub proof_cells: usize,
    /// How often a failed proof led to planning again.
    pub repairs: usize,
    /// Whether the last repair, slowing the whole motion down, was needed.
    pub slowed_down: bool,
}

impl Motion {
    /// The problem that it solves, and is proven against. After a change under way, it has the newest limits and waypoints.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Internal: the problem, if solving that again gives this motion.
    #[doc(hidden)]
    pub fn origin(&self) -> Option<&Problem> {
        (self.script.is_none() && self.planner != Planner::Outside).then_some(&self.problem)
    }

    /// The planner that made it.
    pub fn planner(&self) -> Planner {
        self.planner
    }

    /// What planning took.
    pub fn work(&self) -> Work {
        self.work
    }

    /// What the user should know of it, such as a singularity that it runs through.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The trajectory and its certificate.
    pub fn into_certified(self) -> Certified {
        self.certified
    }
}

impl std::ops::Deref for Motion {
    type Target = Certified;

    fn deref(&self) -> &Certified {
        &self.certified
    }
}
