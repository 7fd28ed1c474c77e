//! The curves that a polyline's deviation allows, and which of them are worth timing.

use kinetempo_paths::Shape;

use crate::task::Task;
use crate::{Follows, Path, Quantity};

/// A curve of more than so many pieces is left untimed if another has this many times fewer. The fit has fewer where
/// it has smoothed most corners away, and is then the faster. It has more where all corners are real, and then gains
/// little on a path that long.
const MANY_PIECES: usize = 250;
const FEWER: usize = 4;
const VERY_MANY_PIECES: usize = 50_000;

/// The share of the work on a polyline that goes to fitting.
pub(crate) const FITTING: f64 = 0.2;

/// Whether rounded or sharp corners with so many pieces are worth timing beside a fit with so many, and whether the fit is.
pub(crate) fn worth_timing(cornered: usize, fitted: usize) -> (bool, bool) {
    (cornered <= MANY_PIECES.max(FEWER * fitted), fitted <= VERY_MANY_PIECES.max(cornered))
}

/// Curves to time, and others for the case that none of those has a motion.
pub(crate) struct Curves<T> {
    pub(crate) first: Vec<T>,
    pub(crate) reserve: Vec<T>,
}

impl<T> Curves<T> {
    /// `cornered` are in order of preference, and `pieces` counts a curve's.
    pub(crate) fn new(mut cornered: Vec<T>, fitted: Option<T>, pieces: impl Fn(&T) -> usize) -> Self {
        match fitted.map(|fitted| (worth_timing(pieces(&cornered[0]), pieces(&fitted)), fitted)) {
            Some(((false, _), fitted)) => Self { first: vec![fitted], reserve: cornered },
            Some(((_, false), fitted)) => Self { first: cornered, reserve: vec![fitted] },
            Some((_, fitted)) => {
                cornered.insert(1, fitted);
                Self { first: cornered, reserve: Vec::new() }
            }
            None => Self { first: cornered, reserve: Vec::new() },
        }
    }
}

/// A polyline with a deviation has three: its rounded corners, the calmest curve, and a stop at each corner. So a
/// deviation never makes a motion slower or impossible.
pub(crate) fn allowed(task: &mut Task<'_>, path: &Path, follows: Follows) -> Curves<Path> {
    if !matches!(path.shape(), Shape::Polyline { max_deviation, .. } if max_deviation > 0.0) {
        return Curves::new(vec![path.clone()], None, |_| 0);
    }
    let rounded = if follows == Follows::SmoothCurve { path.with_smooth_blends() } else { path.clone() };
    let (watch, moving) = (task.watch.part(0.0, FITTING), task.at_rest().map(|rests| !rests));
    task.watch = task.watch.part(FITTING, 1.0);
    let is_open = follows != Follows::Waypoints && path.segments().len() > 1;
    let fitted = is_open.then(|| path.fitted(&ranges(task), moving, &|done| watch.tick(done).is_ok())).flatten();
    Curves::new(vec![rounded, path.with_sharp_corners()], fitted, |curve| curve.segments().len())
}

/// Each joint's range. A mimic joint and its leader get the same one, so that the fit keeps them in step.
fn ranges(task: &Task<'_>) -> Vec<(f64, f64)> {
    let own = |joint| task.limits.range(Quantity::Position, joint);
    let mut ranges: Vec<(f64, f64)> =
        (0..task.limits.joints()).map(own).map(|range| (range.lower(), range.upper())).collect();
    let moving = || task.couplings.iter().filter(|coupling| coupling.factor != 0.0);
    for coupling in moving() {
        let ((lower, upper), leader) = (ranges[coupling.follower], &mut ranges[coupling.leader]);
        let [from, to] = [lower, upper].map(|end| (end - coupling.offset) / coupling.factor);
        *leader = (leader.0.max(from.min(to)), leader.1.min(from.max(to)));
    }
    for coupling in moving() {
        let (lower, upper) = ranges[coupling.leader];
        let [from, to] = [lower, upper].map(|end| end * coupling.factor + coupling.offset);
        ranges[coupling.follower] = (from.min(to), from.max(to));
    }
    ranges
}
