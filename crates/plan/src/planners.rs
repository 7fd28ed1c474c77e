//! The built-in planners, and choosing among them.

use kinetempo_paths::Shape;
use kinetempo_trajectory::Measure;

use crate::task::Task;
use crate::{Certified, Error, Follows, Method, Path, Planner};

/// The most waypoints of a free path that go to the via planner and to the direct one by default. With more, each would
/// take more than a few seconds. The second is for up to seven joints, with no limit on the drives.
const MOST_VIA_POINTS: usize = 30;
const MOST_DIRECT_POINTS: usize = 1000;

/// The one list of the built-in planners. Lloyd's own timing is not in it, since it times no joint path.
fn built_in(planner: Planner) -> Option<&'static dyn Timer> {
    match planner {
        #[cfg(feature = "reach")]
        Planner::Reach => Some(&Given(&kinetempo_reach::Plugin)),
        #[cfg(feature = "scaling")]
        Planner::Scaling => Some(&Given(&kinetempo_scaling::Plugin)),
        #[cfg(feature = "via")]
        Planner::Via => Some(&Given(&kinetempo_via::Plugin)),
        #[cfg(feature = "blend")]
        Planner::Blend => Some(&Given(&kinetempo_blend::Plugin)),
        #[cfg(feature = "proximate")]
        Planner::Proximate => Some(&Given(&kinetempo_proximate::Plugin)),
        #[cfg(feature = "smooth")]
        Planner::Smooth => Some(&Given(&kinetempo_smooth::Plugin)),
        #[cfg(feature = "direct")]
        Planner::Direct => Some(&crate::open::Open),
        _ => None,
    }
}

/// Whatever turns a joint path into a certified motion.
pub(crate) trait Timer {
    /// The planner that was asked for, if any, and what it keeps to.
    fn asked(&self, task: &Task<'_>) -> (Option<Planner>, Follows);

    fn time(&self, task: &mut Task<'_>, path: &Path) -> Result<(Planner, Certified), Error>;
}

/// One given planner.
pub(crate) struct Given<'a, M>(pub(crate) &'a M);

impl<M: Method> Timer for Given<'_, M>
where
    Error: From<M::Error>,
{
    fn asked(&self, task: &Task<'_>) -> (Option<Planner>, Follows) {
        (Some(M::PLANNER), self.0.follows(task.limits))
    }

    fn time(&self, task: &mut Task<'_>, path: &Path) -> Result<(Planner, Certified), Error> {
        if let Some(reason) = self.0.objection(&task.request(path)) {
            return Err(Error::unsuitable(M::PLANNER, reason));
        }
        let curves = crate::curves::allowed(task, path, self.0.follows(task.limits));
        Ok((M::PLANNER, task.fastest(self.0, &curves)?))
    }
}

/// The planner that the options name, or else the one that suits the path and the limits.
pub(crate) struct BuiltIn;

impl Timer for BuiltIn {
    fn asked(&self, task: &Task<'_>) -> (Option<Planner>, Follows) {
        match task.options.planner.and_then(built_in) {
            Some(timer) => timer.asked(task),
            None => (task.options.planner, if needs_smoothness(task) { Follows::SmoothCurve } else { Follows::Curve }),
        }
    }

    fn time(&self, task: &mut Task<'_>, path: &Path) -> Result<(Planner, Certified), Error> {
        let planner = task.options.planner.unwrap_or_else(|| choose(task, path));
        match timer_of(planner)?.time(task, path) {
            Err(error) if planner == Planner::Direct => match built_in(Planner::Via) {
                // Its search is global, and may find a way where a local one does not.
                Some(via) if task.options.planner.is_none() && is_worth_a_global_search(&error, path) => {
                    via.time(task, path).map_err(|_| error)
                }
                _ => Err(error),
            },
            // A smooth curve may swing out of range, or to where the arm cannot be held. The straight
            // segments are one more of the curves that a free path allows.
            Err(error) if task.options.planner.is_none() && path.shape() == Shape::Free && !error.is_bad_input() => {
                self.time(task, &path.with_sharp_corners()).map_err(|_| error)
            }
            planned => planned,
        }
    }
}

fn timer_of(planner: Planner) -> Result<&'static dyn Timer, Error> {
    built_in(planner).ok_or_else(|| match planner {
        Planner::Pivot => Error::unsuitable(planner, "follows the tool, so it needs a path of `poses`"),
        Planner::Outside => Error::unsuitable(planner, "must be given to `solve_with`"),
        _ => Error::unsuitable(planner, format!("is not built in; turn on the Cargo feature `{planner}`")),
    })
}

/// Of the planners that follow a curve, only the smooth one takes more than a speed at an end.
fn needs_smoothness(task: &Task<'_>) -> bool {
    task.limits.smoothness_limit().is_some() || task.options.has_end_states()
}

fn is_worth_a_global_search(error: &Error, path: &Path) -> bool {
    path.waypoints().len() <= MOST_VIA_POINTS && !matches!(error, Error::Constraints(_) | Error::TooShort { .. })
}

/// The fastest motion on `path` as it is, or on what its deviation allows.
pub(crate) fn along_the_path(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    let planner =
        first_built_in([(Planner::Reach, !needs_smoothness(task)), (Planner::Smooth, true), (Planner::Scaling, true)]);
    Ok(timer_of(planner)?.time(task, path)?.1)
}

fn choose(task: &Task<'_>, path: &Path) -> Planner {
    let (smooth, free, options) = (needs_smoothness(task), path.shape() == Shape::Free, task.options);
    let has_drives = task.limits.each().any(|limit| matches!(limit.measure, Measure::Drive(_)));
    let has_states = options.has_end_states();
    let takes = |most: usize| free && (has_states || path.waypoints().len() <= most);
    let slowness = (task.limits.joints() as f64 / 7.0).powi(3).max(1.0) * if has_drives { 4.0 } else { 1.0 };
    let most_direct = MOST_VIA_POINTS.max((MOST_DIRECT_POINTS as f64 / slowness) as usize);
    let tunes_via = options.keys().any(|key| Planner::Via.keys().contains(&key));
    first_built_in([
        (Planner::Via, tunes_via && takes(MOST_VIA_POINTS)),
        (Planner::Direct, takes(most_direct)),
        (Planner::Via, takes(MOST_VIA_POINTS)),
        (Planner::Proximate, free && !smooth),
        (Planner::Reach, !smooth),
        (Planner::Smooth, true),
        (Planner::Scaling, true),
    ])
}

/// Of `candidates` in order of preference, the first that suits and is built in, or else the first that suits.
fn first_built_in<const COUNT: usize>(candidates: [(Planner, bool); COUNT]) -> Planner {
    let mut suitable = candidates.into_iter().filter_map(|(planner, suits)| suits.then_some(planner));
    suitable.clone().find(|&planner| built_in(planner).is_some()).or(suitable.next()).unwrap_or(Planner::Reach)
}
