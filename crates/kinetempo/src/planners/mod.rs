//! Choosing a planner, and running it until its result is certified.

#[cfg(feature = "reach")]
mod reach;

use crate::task::Task;
use crate::{Certified, Error, Path, Planner};

pub(crate) fn choose(_task: &Task<'_>, _path: &Path) -> Planner {
    Planner::Reach
}

pub(crate) fn run(planner: Planner, task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    match planner {
        #[cfg(feature = "reach")]
        Planner::Reach => reach::plan(task, path),
        _ => Err(Error::unsuitable(planner, format!("is not built in; turn on the Cargo feature `{planner}`"))),
    }
}
