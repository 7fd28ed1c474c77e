//! Choosing a planner, and running it until its result is certified.

#[cfg(feature = "reach")]
mod reach;
#[cfg(feature = "scaling")]
mod scaling;

use crate::task::Task;
use crate::{Certified, Error, Path, Planner};

pub(crate) fn choose(_task: &Task<'_>, _path: &Path) -> Planner {
    Planner::Reach
}

pub(crate) fn run(planner: Planner, task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    match planner {
        #[cfg(feature = "reach")]
        Planner::Reach => reach::plan(task, path),
        #[cfg(feature = "scaling")]
        Planner::Scaling => scaling::plan(task, path),
        _ => Err(Error::unsuitable(planner, format!("is not built in; turn on the Cargo feature `{planner}`"))),
    }
}

/// Plans `path`, and for a rounded polyline also the same with a stop at each corner, so that
/// rounding never makes a motion slower or impossible. `plan` gets a duration to beat, and returns
/// `None` without proving anything if it cannot.
#[cfg(any(feature = "reach", feature = "scaling"))]
fn blended_or_sharp(
    task: &mut Task<'_>,
    path: &Path,
    plan: impl Fn(&mut Task<'_>, &Path, f64) -> Result<Option<Certified>, Error>,
) -> Result<Certified, Error> {
    let own = plan(task, path, f64::INFINITY).and_then(|own| own.ok_or(crate::trajectory::Error::BadBreak(1).into()));
    if !matches!(path.shape(), crate::paths::Shape::Polyline { max_deviation, .. } if max_deviation > 0.0) {
        return own;
    }
    let to_beat = own.as_ref().map_or(f64::INFINITY, |own| own.duration());
    match plan(task, &path.with_sharp_corners(), to_beat) {
        Ok(Some(sharp)) if sharp.duration() < to_beat => Ok(sharp),
        _ => own,
    }
}
