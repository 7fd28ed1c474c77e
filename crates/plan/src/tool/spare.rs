//! Looking for a faster spare motion than the default one.

use kinetempo_kinematics::Chain;
use kinetempo_toolpath::spare::{Attempt, Found, Spare};
use kinetempo_toolpath::{Note, Solution};

use crate::planners::Timer;
use crate::task::Task;
use crate::{Certified, Error, Planner, ToolPath, ToolRoute};

/// The share of an attempt that goes to its search.
const SEARCHING: f64 = 0.6;

/// In this order, until one has a motion. Beside a default motion, only the first two are made.
const ATTEMPTS: [Attempt; 6] = [
    Attempt { is_cautious: false, drift: 0 },
    Attempt { is_cautious: true, drift: 0 },
    Attempt { is_cautious: true, drift: 1 },
    Attempt { is_cautious: true, drift: -1 },
    Attempt { is_cautious: true, drift: 2 },
    Attempt { is_cautious: true, drift: -2 },
];

/// The faster of the `centered` motion, and one whose spare motion is optimised along one of `paths`.
pub(super) fn improve(
    task: &mut Task<'_>,
    timer: &dyn Timer,
    chain: &Chain,
    route: &ToolRoute,
    paths: &[ToolPath],
    centered: Result<(Planner, Certified), Error>,
    earlier_warnings: &[String],
) -> Result<(Planner, Certified), Error> {
    let to_beat = centered.as_ref().map_or(f64::INFINITY, |planned| planned.1.duration());
    let (whole, attempts) = (task.watch, &ATTEMPTS[..if centered.is_ok() { 2 } else { ATTEMPTS.len() }]);
    let tries = attempts.iter().flat_map(|attempt| paths.iter().map(move |path| (attempt, path)));
    for (index, (&attempt, path)) in (0..).zip(tries) {
        let (mut route, watch) = (route.clone(), whole.part(1.0 - 0.2_f64.powi(index), 1.0 - 0.2_f64.powi(index + 1)));
        route.path = path.clone();
        if to_beat == 0.0 || watch.tick_with_best(0.0, Some(to_beat).filter(|it| it.is_finite())).is_err() {
            break;
        }
        let Task { limits, dynamics, options, .. } = *task;
        let spare = Spare { chain, route: &route, limits, dynamics, options, watch: watch.part(0.0, SEARCHING) };
        let guide = match spare.search(attempt) {
            Ok(Found::Guide(guide)) => guide,
            Ok(Found::Nothing) => continue,
            Ok(Found::NoFreedom) => {
                task.warnings.push(Note::NoSpareFreedom.to_string());
                break;
            }
            Err(_) => break,
        };
        task.watch = watch.part(SEARCHING, 1.0);
        let solution = Solution::guided(chain, limits, &route, guide);
        match super::time(task, timer, &solution) {
            Ok(planned) if planned.1.duration() < to_beat => {
                task.warnings = earlier_warnings.to_vec();
                task.warnings.extend(solution.notes().iter().map(Note::to_string));
                return Ok(planned);
            }
            Ok(_) => break,
            Err(_) => {}
        }
    }
    centered
}
