//! The curve that is left of a motion, as a path that can be timed afresh.

use kinetempo_numeric::polynomial;
use kinetempo_paths::Path;
use kinetempo_trajectory::Trajectory;

/// What is left of a segment is rounding below this share of it.
const SLIVER: f64 = 1e-10;

/// Slower than this, a motion is at rest.
const STILL: f64 = 1e-9;

/// The nodes of Gauss's rule of five points on −1..1, with their weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];

/// A path in parts: each segment's length and cubics, and the knots that are corners.
#[derive(Default)]
struct Parts {
    lengths: Vec<f64>,
    cubics: Vec<[f64; 4]>,
    corners: Vec<usize>,
}

impl Parts {
    /// Adds what lies beyond `offset` of a segment, and says whether anything does.
    fn push(&mut self, length: f64, offset: f64, cubics: impl Iterator<Item = [f64; 4]>, is_corner: bool) -> bool {
        let is_left = length - offset > SLIVER * length;
        if is_left {
            self.corners.extend((is_corner && !self.lengths.is_empty()).then_some(self.lengths.len()));
            self.lengths.push(length - offset);
            self.cubics.extend(cubics.map(|mut cubic| {
                polynomial::substitute(&mut cubic, offset, 1.0);
                cubic
            }));
        }
        is_left
    }

    /// The path, with a waypoint at its start and one at each of `locations`.
    fn path(self, locations: impl Iterator<Item = (usize, f64)>) -> Option<Path> {
        let locations = std::iter::once((0, 0.0)).chain(locations).collect();
        (!self.lengths.is_empty()).then(|| Path::from_cubics(self.lengths, self.cubics, self.corners, locations))
    }
}

/// What is left of `motion` after `time`, with the last `waypoints` of its own, if it is cubic. Its time is the parameter.
pub(super) fn of_cubic(motion: &Trajectory, time: f64, waypoints: usize) -> Option<Path> {
    let (first, breaks, mut parts) = (motion.piece_at(time), motion.breaks(), Parts::default());
    // For each piece from the first on, the segment that it is or comes before, and its offset.
    let mut segments = Vec::new();
    for piece in first..motion.pieces() {
        let own = || (0..motion.joints()).map(move |joint| motion.coefficients(piece, joint));
        if own().any(|terms| terms.iter().skip(4).any(|&term| term != 0.0)) {
            return None;
        }
        let (segment, offset) = (parts.lengths.len(), (time - breaks[piece]).max(0.0));
        let cubics = own().map(|terms| std::array::from_fn(|power| terms.get(power).copied().unwrap_or(0.0)));
        let moves = own().any(|terms| terms[1..].iter().any(|&term| term != 0.0));
        let is_corner = motion.derivative_in(piece, 1, 0.0).all(|velocity| velocity.abs() <= STILL);
        let is_kept = moves && parts.push(breaks[piece + 1] - breaks[piece], offset, cubics, is_corner);
        segments.push((segment, if is_kept { offset } else { f64::INFINITY }));
    }
    let (times, count) = (motion.waypoint_times(), parts.lengths.len());
    parts.path(times[times.len().saturating_sub(waypoints)..].iter().map(|&reached| {
        let piece = motion.piece_at(reached).max(first);
        let (segment, offset) = segments[piece - first];
        if reached >= motion.duration() { (count, 0.0) } else { (segment, (reached - breaks[piece] - offset).max(0.0)) }
    }))
}

/// The same for a `motion` that follows `curve` to its end.
pub(super) fn of_curve(curve: &Path, motion: &Trajectory, time: f64, waypoints: usize) -> Option<Path> {
    let (first, offset) = locate(curve, motion, time)?;
    let (mut parts, mut skipped) = (Parts::default(), first);
    for (index, segment) in curve.segments().enumerate().skip(first) {
        let is_corner = curve.corners().binary_search(&index).is_ok();
        let offset = if index == first { offset } else { 0.0 };
        skipped += usize::from(!parts.push(segment.length, offset, segment.cubics.iter().copied(), is_corner));
    }
    let locations = curve.waypoint_locations();
    parts.path(locations[locations.len().saturating_sub(waypoints)..].iter().map(|&(knot, own)| {
        match knot.checked_sub(skipped) {
            Some(0) if skipped == first => (0, (own - offset).max(0.0)),
            Some(knot) => (knot, own),
            None => (0, 0.0),
        }
    }))
}

/// The segment and the offset at which `motion` is at `time`. The way that is left tells it on a curve that crosses
/// itself, and Newton's method then finds the exact place.
fn locate(curve: &Path, motion: &Trajectory, time: f64) -> Option<(usize, f64)> {
    let way_in = |piece: usize| {
        let [start, end] = [0, 1].map(|end| motion.breaks()[piece + end]);
        integral([(time - start).max(0.0), end - start], 1, |at| norm(motion.derivative_in(piece, 1, at)))
    };
    let mut left: f64 = (motion.piece_at(time)..motion.pieces()).map(way_in).sum();
    let (mut index, mut segments) = (curve.segments().len().checked_sub(1)?, curve.segments().rev());
    let way_from = |index: usize, offset: f64| {
        let segment = curve.segment(index);
        integral([offset, segment.length], if segment.is_straight() { 4 } else { 16 }, |at| segment.tangent_norm(at))
    };
    while segments.next().is_some() && index > 0 && way_from(index, 0.0) < left {
        (left, index) = (left - way_from(index, 0.0), index - 1);
    }
    let mut range = [0.0, curve.segment(index).length];
    for _ in 0..30 {
        let middle = range[0].midpoint(range[1]);
        range[usize::from(way_from(index, middle) < left)] = middle;
    }
    let (position, mut offset): (Vec<f64>, f64) = (motion.derivative(0, time).collect(), range[0]);
    for _ in 0..40 {
        let segment = curve.segment(index);
        let misses = || segment.derivative(0, offset).zip(&position).map(|(own, wanted)| wanted - own);
        if norm(misses()) <= 1e-13 * (1.0 + norm(position.iter().copied())) {
            break;
        }
        let ahead: f64 = misses().zip(segment.derivative(1, offset)).map(|(miss, slope)| miss * slope).sum();
        let moved = offset + ahead / segment.tangent_norm(offset).powi(2).max(f64::MIN_POSITIVE);
        (index, offset) = match () {
            () if moved < 0.0 && offset == 0.0 && index > 0 => (index - 1, curve.segment(index - 1).length),
            () if moved > segment.length && offset == segment.length && index + 1 < curve.segments().len() => {
                (index + 1, 0.0)
            }
            () => (index, moved.clamp(0.0, segment.length)),
        };
    }
    Some((index, offset))
}

pub(super) fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

fn integral([from, to]: [f64; 2], parts: u32, value: impl Fn(f64) -> f64) -> f64 {
    let half = 0.5 * (to - from) / f64::from(parts);
    let nodes = (0..parts).flat_map(|part| GAUSS.map(|(node, weight)| (f64::from(2 * part + 1) + node, weight)));
    half * nodes.map(|(node, weight)| weight * value(from + half * node)).sum::<f64>()
}
