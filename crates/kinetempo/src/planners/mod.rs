//! Choosing a planner, and running it until its result is certified.

#[cfg(feature = "blend")]
mod blend;
#[cfg(feature = "proximate")]
mod proximate;
#[cfg(feature = "reach")]
mod reach;
#[cfg(feature = "scaling")]
mod scaling;
#[cfg(feature = "smooth")]
mod smooth;
#[cfg(feature = "via")]
mod via;

use crate::paths::Shape;
use crate::task::Task;
use crate::{Certified, Error, Motion, Path, Planner};

/// A free path with more waypoints than this goes to the proximate planner by default, since the via
/// planner would take more than a few seconds.
const MOST_VIA_POINTS: usize = 30;

pub(crate) fn run(task: &mut Task<'_>, path: &Path) -> Result<Motion, Error> {
    let planner = task.options.planner.unwrap_or_else(|| choose(task, path));
    match run_planner(planner, task, path) {
        Ok(certified) => Ok(Motion { certified, planner, work: task.work, warnings: Vec::new() }),
        // A smooth curve may swing out of range, or to where the arm cannot be held. The straight
        // segments are one more of the curves that a free path allows.
        Err(error) if task.options.planner.is_none() && path.shape() == Shape::Free && !error.is_bad_input() => {
            run(task, &path.with_sharp_corners()).map_err(|_| error)
        }
        Err(error) => Err(error),
    }
}

fn choose(task: &Task<'_>, path: &Path) -> Planner {
    let options = task.options;
    let (smooth, free) = (task.limits.smoothness_limit().is_some(), path.shape() == Shape::Free);
    let needs_via = !(options.start.is_rest() && options.end.is_rest());
    // In order of preference: each planner, whether it suits, and whether it is built in.
    let candidates = [
        (Planner::Via, free && (needs_via || path.waypoints().len() <= MOST_VIA_POINTS), cfg!(feature = "via")),
        (Planner::Proximate, free && !smooth, cfg!(feature = "proximate")),
        (Planner::Reach, !smooth, cfg!(feature = "reach")),
        (Planner::Smooth, true, cfg!(feature = "smooth")),
        (Planner::Scaling, true, cfg!(feature = "scaling")),
    ];
    let mut suitable = candidates.into_iter().filter(|candidate| candidate.1);
    suitable.clone().find(|candidate| candidate.2).or(suitable.next()).map_or(Planner::Reach, |candidate| candidate.0)
}

fn run_planner(planner: Planner, task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    let options = task.options;
    if planner != Planner::Via && !(options.start.is_rest() && options.end.is_rest()) {
        let reason = "takes a speed along the path at each end, not joint velocities; those need a free path and the via planner";
        return Err(Error::unsuitable(planner, reason));
    }
    match planner {
        #[cfg(feature = "reach")]
        Planner::Reach => reach::plan(task, path),
        #[cfg(feature = "scaling")]
        Planner::Scaling => scaling::plan(task, path),
        #[cfg(feature = "via")]
        Planner::Via => via::plan(task, path),
        #[cfg(feature = "blend")]
        Planner::Blend => blend::plan(task, path),
        #[cfg(feature = "proximate")]
        Planner::Proximate => proximate::plan(task, path),
        #[cfg(feature = "smooth")]
        Planner::Smooth => smooth::plan(task, path),
        Planner::Pivot => Err(Error::unsuitable(planner, "follows the tool, so it needs a path of `poses`")),
        _ => Err(Error::unsuitable(planner, format!("is not built in; turn on the Cargo feature `{planner}`"))),
    }
}

/// Plans `path`, and for a rounded polyline also the same with a stop at each corner, so that
/// rounding never makes a motion slower or impossible. `plan` gets a duration to beat, and returns
/// `None` without proving anything if it cannot.
#[cfg(any(feature = "reach", feature = "smooth", feature = "scaling", feature = "blend"))]
fn blended_or_sharp(
    task: &mut Task<'_>,
    path: &Path,
    plan: impl Fn(&mut Task<'_>, &Path, f64) -> Result<Option<Certified>, Error>,
) -> Result<Certified, Error> {
    let own = plan(task, path, f64::INFINITY).and_then(|own| own.ok_or(crate::trajectory::Error::BadBreak(1).into()));
    if !matches!(path.shape(), Shape::Polyline { max_deviation, .. } if max_deviation > 0.0) {
        return own;
    }
    let to_beat = own.as_ref().map_or(f64::INFINITY, |own| own.duration());
    match plan(task, &path.with_sharp_corners(), to_beat) {
        Ok(Some(sharp)) if sharp.duration() < to_beat => Ok(sharp),
        _ => own,
    }
}
