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

/// The calmest curve bends least, but its bending may change abruptly where it touches the tube. So under a limit on
/// jerk, a fit within this share of the deviation is timed too, unless the first has more than so many pieces.
pub(crate) const CLOSER: f64 = 0.5;
const MOST_PIECES_FOR_CLOSER: usize = 2_000;

/// The share of the work on a polyline that goes to fitting.
pub(crate) const FITTING: f64 = 0.2;

/// Curves to time, and others for the case that none of those has a motion.
pub(crate) struct Curves<T> {
    pub(crate) first: Vec<T>,
    pub(crate) reserve: Vec<T>,
}

impl<T> Curves<T> {
    pub(crate) fn only(curve: T) -> Self {
        Self { first: vec![curve], reserve: Vec::new() }
    }

    /// Sorts the three by how many `pieces` they have. The sharp one is timed only up to `most_stops`.
    pub(crate) fn among(
        rounded: T,
        fitted: Option<T>,
        sharp: Option<T>,
        most_stops: usize,
        pieces: impl Fn(&T) -> usize,
    ) -> Self {
        let (of_rounded, of_fitted) = (pieces(&rounded), fitted.as_ref().map_or(usize::MAX, &pieces));
        let most = MANY_PIECES.max(of_rounded.min(of_fitted).saturating_mul(FEWER));
        let mut curves = Self { first: Vec::new(), reserve: Vec::new() };
        for (curve, most) in
            [(Some(rounded), most), (fitted, VERY_MANY_PIECES.max(of_rounded)), (sharp, most.min(most_stops))]
        {
            let is_timed = curve.as_ref().is_some_and(|curve| pieces(curve) <= most);
            if is_timed { &mut curves.first } else { &mut curves.reserve }.extend(curve);
        }
        curves
    }

    pub(crate) fn with(mut self, curve: Option<T>) -> Self {
        self.first.extend(curve);
        self
    }

    /// Adds the curve through the real corners alone, if noise hides those: it then has far fewer `pieces` than each
    /// of the others. It is timed only up to `most_stops`.
    pub(crate) fn with_straightened(
        mut self,
        curve: Option<T>,
        most_stops: usize,
        pieces: impl Fn(&T) -> usize,
    ) -> Self {
        let fewest = self.first.iter().chain(&self.reserve).map(&pieces).min().unwrap_or(0);
        self.first.extend(curve.filter(|curve| pieces(curve) <= most_stops.min(fewest / 2)));
        self
    }
}

/// Whether a [closer](CLOSER) fit is worth timing beside one of so many `pieces`.
pub(crate) fn wants_closer(task: &Task<'_>, pieces: Option<usize>) -> bool {
    task.limits.smoothness_limit().is_some() && pieces.is_some_and(|pieces| pieces <= MOST_PIECES_FOR_CLOSER)
}

/// A polyline with a deviation has four: its rounded corners, the calmest curve, a stop at each corner, and a stop at each
/// real one. So a deviation never makes a motion slower or impossible.
pub(crate) fn allowed(task: &mut Task<'_>, path: &Path, follows: Follows) -> Curves<Path> {
    if !matches!(path.shape(), Shape::Polyline { max_deviation, .. } if max_deviation > 0.0) {
        return Curves::only(path.clone());
    }
    let rounded = if follows == Follows::SmoothCurve { path.with_smooth_blends() } else { path.clone() };
    let (watch, moving) = (task.watch.part(0.0, FITTING), task.at_rest().map(|rests| !rests));
    task.watch = task.watch.part(FITTING, 1.0);
    let is_open = follows != Follows::Waypoints && path.segments().len() > 1;
    let fit = |share: f64| path.fitted(share, &ranges(task), moving, &|done| watch.tick(done).is_ok());
    let (fitted, pieces) = (is_open.then(|| fit(1.0)).flatten(), |curve: &Path| curve.segments().len());
    let closer = wants_closer(task, fitted.as_ref().map(pieces)).then(|| fit(CLOSER)).flatten();
    let straightened = (is_open && moving == [false; 2]).then(|| path.straightened()).flatten();
    Curves::among(rounded, fitted, Some(path.with_sharp_corners()), usize::MAX, pieces)
        .with_straightened(straightened, usize::MAX, pieces)
        .with(closer)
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
