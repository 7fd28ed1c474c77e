use std::sync::Arc;

use kinetempo_certify::Certified;
use kinetempo_changes::Script;
use kinetempo_problem::{Path, Planner, Problem, Trajectory};

use crate::attempt::{Attempt, explained};
use crate::error::Error;
use crate::repair::Work;
use crate::warning::Warning;

/// A planned motion, proven to meet its problem. It dereferences to [`Certified`], and through that to
/// the [`Trajectory`](crate::Trajectory).
#[derive(Clone, Debug)]
pub struct Motion {
    pub(crate) certified: Certified,
    pub(crate) problem: Problem,
    pub(crate) planner: Planner,
    pub(crate) work: Work,
    /// What was tried, and the index of the winner.
    pub(crate) attempts: (Vec<Attempt>, usize),
    pub(crate) notes: Vec<Warning>,
    /// The problem's warnings and then `notes`, in words.
    pub(crate) warnings: Vec<String>,
    /// The curve that it follows, if a planner was given that.
    pub(crate) curve: Option<Path>,
    /// What it is made of, if it has been changed under way.
    pub(crate) script: Option<Arc<Script>>,
}

impl Motion {
    pub(crate) fn with_notes(self, notes: Vec<Warning>) -> Self {
        let warnings = self.problem.warnings().iter().cloned().chain(notes.iter().map(Warning::to_string)).collect();
        Self { notes, warnings, ..self }
    }

    /// Internal: another `trajectory` in the place of this one, such as one that an earlier release has planned for the
    /// same problem.
    ///
    /// # Errors
    /// Unless it is proven to meet all that this one does.
    #[doc(hidden)]
    pub fn replaced_by(&self, trajectory: Trajectory) -> Result<Self, Error> {
        let certified = self.requirements().prove(trajectory)?.proven()?;
        Ok(Self { certified, curve: None, script: None, ..self.clone() })
    }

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

    /// What was tried, and why this motion has won, in a line each. The wording is for people, and may change.
    pub fn explanation(&self) -> String {
        explained(&self.attempts.0, self.attempts.1)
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
