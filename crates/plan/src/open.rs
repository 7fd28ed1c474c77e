//! Planning where the curve is open: first motions that are easy to find, and then the search for the best.

use std::time::Instant;

use kinetempo_direct::Plugin;
use kinetempo_paths::Shape;
use kinetempo_realtime::Exact;
use kinetempo_trajectory::{Interval, Quantity};

use crate::planners::{Timer, along_the_path};
use crate::task::Task;
use crate::{Certified, Draft, Error, Follows, Method, Path, Planner};

/// The share of the work that goes to the first motion, and to that and the search together.
const FIRST: f64 = 0.15;
const SEARCHING: f64 = 0.9;

/// The direct planner. Each step keeps the best certified motion so far, so a later one can only gain.
pub(crate) struct Open;

impl Timer for Open {
    fn asked(&self, _: &Task<'_>) -> (Option<Planner>, Follows) {
        (Some(Planner::Direct), Follows::Waypoints)
    }

    fn time(&self, task: &mut Task<'_>, path: &Path) -> Result<(Planner, Certified), Error> {
        if !matches!(path.shape(), Shape::Free | Shape::Polyline { .. }) {
            let reason = "chooses the curve, so it needs shape = \"free\", or \"polyline\" with a max_deviation";
            return Err(Error::unsuitable(Planner::Direct, reason));
        }
        let (whole, deadline) = (task.watch, task.options.max_time.and_then(|time| Instant::now().checked_add(time)));
        let search = Plugin { guess: None, duration: None, deadline, couplings: task.couplings };
        let share = if task.options.duration.is_some() { 0.5 } else { 1.0 };
        task.watch = whole.part(0.0, share);
        let planned = fastest(task, path, search).and_then(|fastest| {
            task.watch = whole.part(share, 1.0);
            calmest(task, path, search, fastest)
        });
        task.watch = whole;
        Ok((Planner::Direct, planned?))
    }
}

fn fastest(task: &mut Task<'_>, path: &Path, search: Plugin<'_>) -> Result<Certified, Error> {
    let (whole, is_free) = (task.watch, path.shape() == Shape::Free);
    let stopping = Exact { duration: None, couplings: task.couplings };
    let mut best = Best::default();
    let only_ends = is_free && path.waypoints().len() <= 2;
    let stays = path.length() == 0.0 && task.at_rest() == [true; 2];
    if only_ends && !stays && can_be_exact(task, path) {
        // Nothing is faster under the kinematic limits alone, so nothing is under more.
        match exactly(task, &stopping, path) {
            Err(error) if is_final(&error) => return Err(error),
            Ok(motion) => return Ok(motion),
            Err(_) => {}
        }
    }

    task.watch = whole.part(0.0, FIRST);
    if !task.options.has_end_states() || !is_free {
        best.offer(along_the_path(task, path));
    }
    if path.shape() == Shape::polyline(0.0) || best.duration() == 0.0 {
        return best.into_result();
    }
    let has_stopped = is_free && !only_ends && best.motion.is_none() && !whole.is_cancelled();
    if has_stopped {
        stop_at_each(task, &stopping, path, &mut best);
    }

    task.watch = whole.part(FIRST, SEARCHING);
    let guess = best.motion.as_ref().filter(|_| !has_stopped).map(|motion| motion.trajectory());
    let found = improve(task, &Plugin { guess, ..search }, path, best.duration());
    match found {
        // It speaks of every curve, and the first error of only one.
        Err(error) if best.error.is_none() || !error.is_bad_input() || is_final(&error) => best.error = Some(error),
        Ok(Some(motion)) => best.offer(Ok(motion)),
        Ok(None) | Err(_) => {}
    }
    task.watch = whole.part(SEARCHING, 1.0);
    if is_free && !has_stopped && !only_ends && !whole.is_cancelled() {
        stop_at_each(task, &stopping, path, &mut best);
    }
    best.into_result()
}

/// The motion of the least effort in the duration that is asked for, or else `fastest`, for slowing down.
fn calmest(task: &mut Task<'_>, path: &Path, search: Plugin<'_>, fastest: Certified) -> Result<Certified, Error> {
    let duration = task.options.duration;
    if duration.is_none_or(|duration| duration <= fastest.duration()) || path.shape() == Shape::polyline(0.0) {
        return Ok(fastest);
    }
    let guess = Some(fastest.trajectory());
    let found = improve(task, &Plugin { guess, duration, ..search }, path, f64::INFINITY);
    match found {
        Ok(Some(motion)) if Some(motion.duration()) == duration => Ok(motion),
        _ if task.at_rest() == [true; 2] => Ok(fastest),
        _ if path.shape() == Shape::Free && can_be_exact(task, path) => {
            exactly(task, &Exact { duration, couplings: task.couplings }, path)
                .map_err(|error| found.err().unwrap_or(error))
        }
        _ => found.map(|_| fastest),
    }
}

/// The certified result of the search, unless it takes `to_beat` or longer.
fn improve(task: &mut Task<'_>, search: &Plugin<'_>, path: &Path, to_beat: f64) -> Result<Option<Certified>, Error> {
    task.watch.tick_with_best(0.0, Some(to_beat).filter(|it| it.is_finite()))?;
    let draft = search.draft(task.request(path))?;
    if draft.spans().sum::<f64>() >= to_beat {
        return Ok(None);
    }
    task.prove_with_repairs(draft, task.watch.part(1.0, 1.0)).map(Some)
}

/// Offers the motion that stops at each waypoint, unless the kinematic limits alone make that too slow.
fn stop_at_each(task: &mut Task<'_>, stopping: &Exact<'_>, path: &Path, best: &mut Best) {
    let sharp = path.with_sharp_corners();
    // The straight segments run through a waypoint that is no corner, and so may be faster still.
    let stops_at_all = sharp.corners().len() + 2 >= path.waypoints().len();
    let is_slower = stopping.plan(task.request(path)).is_ok_and(|motion| motion.duration() >= best.duration());
    let exact = (!is_slower && can_be_exact(task, path)).then(|| exactly(task, stopping, path).ok()).flatten();
    let is_settled = stops_at_all && (is_slower || exact.is_some());
    exact.into_iter().for_each(|motion| best.offer(Ok(motion)));
    if !is_settled && task.at_rest() == [true; 2] {
        best.offer(along_the_path(task, &sharp));
    }
}

fn exactly(task: &mut Task<'_>, exact: &Exact<'_>, path: &Path) -> Result<Certified, Error> {
    let trajectory = exact.plan(task.request(path))?;
    Ok(task.prove(trajectory)??)
}

/// Whether the exact profiles have the accelerations that are given at the ends. A joint with no jerk limit would
/// leave its own at once.
fn can_be_exact(task: &Task<'_>, path: &Path) -> bool {
    let has_jerk_limit = |joint| task.limits.range(Quantity::Jerk, joint) != Interval::ALL;
    if (0..task.limits.joints()).all(has_jerk_limit) {
        return true;
    }
    let Ok(ends) = task.request(path).end_states() else { return true };
    ends.iter()
        .flat_map(|end| end.acceleration.iter().enumerate())
        .all(|(joint, &acceleration)| acceleration == 0.0 || has_jerk_limit(joint))
}

/// Whether `error` rules out every curve.
fn is_final(error: &Error) -> bool {
    use kinetempo_constraints::Error::Unbounded;
    matches!(error, Error::Constraints(error) if !matches!(error, Unbounded { .. }))
}

/// The fastest motion so far, and why the first try had none.
#[derive(Default)]
struct Best {
    motion: Option<Certified>,
    error: Option<Error>,
}

impl Best {
    fn duration(&self) -> f64 {
        self.motion.as_ref().map_or(f64::INFINITY, |motion| motion.duration())
    }

    fn offer(&mut self, planned: Result<Certified, Error>) {
        match planned {
            Ok(motion) if motion.duration() < self.duration() => self.motion = Some(motion),
            Ok(_) => {}
            Err(error) => drop(self.error.get_or_insert(error)),
        }
    }

    fn into_result(self) -> Result<Certified, Error> {
        self.motion.ok_or_else(|| self.error.unwrap_or_else(Error::cancelled))
    }
}
