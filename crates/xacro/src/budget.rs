//! The limit on an expansion's work, since macros can ask for any amount.

use std::time::{Duration, Instant};

use kinetempo_syntax::size;

use crate::fault::Outcome;

/// The budget bounds the work, but not the wait for a file system.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);

/// Work is counted in bytes handled. Visiting an element or a part of an expression counts as this many.
pub(crate) const STEP: usize = 128;

/// Room for a URDF of the largest size.
const MOST_WORK: usize = 16 * size::URDF_BYTES as usize;

/// Elements, macros and expressions within each other. ROS's own runs out of stack before this.
const MOST_DEPTH: usize = 1000;

pub(crate) struct Budget {
    work: usize,
    depth: usize,
    start: Instant,
}

impl Budget {
    pub(crate) fn new() -> Self {
        Self { work: 0, depth: 0, start: Instant::now() }
    }

    pub(crate) fn spend(&mut self, work: usize) -> Outcome<()> {
        self.work = self.work.saturating_add(work);
        if self.is_exhausted() { Err("it takes more work than any robot's description should".into()) } else { Ok(()) }
    }

    /// Goes one level down. [`Self::leave`] must follow, unless this fails.
    pub(crate) fn enter(&mut self) -> Outcome<()> {
        // Once nobody waits for the result, the thread must not run on.
        self.spend(if self.start.elapsed() > PATIENCE { usize::MAX } else { STEP })?;
        if self.depth == MOST_DEPTH {
            self.work = usize::MAX;
            return Err(format!("it is nested more than {MOST_DEPTH} deep; does a macro or file use itself?").into());
        }
        self.depth += 1;
        Ok(())
    }

    pub(crate) fn leave(&mut self) {
        self.depth -= 1;
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.work > MOST_WORK
    }
}
