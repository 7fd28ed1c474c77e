//! The curve that is left of a motion, as a path that can be timed afresh.

use std::ops::Range;

use kinetempo_certify::tolerance;
use kinetempo_numeric::{bisect, polynomial};
use kinetempo_paths::Path;
use kinetempo_trajectory::Trajectory;
use nalgebra::DVector;

/// So short a way at the end of a part is rounding, in rad or m. A position may jump by ten times as much.
const SLIVER: f64 = 0.1 * tolerance::POSITION_JUMP;

/// Slower than this, a motion is at rest.
pub(super) const STILL: f64 = 1e-9;

/// The nodes of Gauss's rule of five points on −1..1, with their weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];

/// A motion from its start, or from where it leaves for new waypoints, up to where it next does.
#[derive(Clone, Debug)]
pub(super) struct Leg {
    /// The curve that it follows from its start, if that is known.
    pub(super) curve: Option<Path>,
    /// How many waypoints the motion has passed at its start.
    pub(super) after: usize,
}

/// A segment's index, and an offset into it.
type Location = (usize, f64);

impl Leg {
    /// That of `motion`, on the `curve` that its planner was given, or else on its own if that is straight or cubic.
    pub(super) fn of(motion: &Trajectory, curve: Option<&Path>, after: usize) -> Self {
        Self { curve: curve.cloned().or_else(|| of_line(motion)).or_else(|| of_cubic(motion)), after }
    }

    /// The part of the curve that `motion`, which is on it from the time `start`, covers `from` a time `until` another.
    /// Its waypoints are its start, the motion's `waypoints`, and its end if the curve is left there. `None` if it has no
    /// length.
    pub(super) fn part(
        &self,
        motion: &Trajectory,
        [start, from]: [f64; 2],
        until: Option<f64>,
        waypoints: Range<usize>,
    ) -> Option<Path> {
        let (curve, is_left) = (self.curve.as_ref()?, until.is_some());
        let from = locate(curve, motion, start..from)?;
        let until = until.map_or(Some((curve.segments().len(), 0.0)), |until| locate(curve, motion, start..until))?;
        let (mut lengths, mut cubics, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        // For each segment from the first on, the one of the part that it is or comes before, and its offset.
        let mut places = Vec::new();
        for (index, segment) in curve.segments().enumerate().take(until.0 + 1).skip(from.0) {
            let offset = if index == from.0 { from.1 } else { 0.0 };
            let length = if index == until.0 { until.1 } else { segment.length } - offset;
            let is_inner = index > from.0 && index < until.0.min(curve.segments().len() - 1);
            let is_kept = is_inner || integral([offset, offset + length], 1, |at| segment.tangent_norm(at)) > SLIVER;
            places.push((lengths.len(), if is_kept { offset } else { f64::INFINITY }));
            if is_kept {
                let is_corner = !lengths.is_empty() && curve.corners().binary_search(&index).is_ok();
                corners.extend(is_corner.then_some(lengths.len()));
                lengths.push(length);
                cubics.extend(segment.cubics.iter().copied().map(|mut cubic| {
                    polynomial::substitute(&mut cubic, offset, 1.0);
                    cubic
                }));
            }
        }
        let end = (lengths.len(), 0.0);
        let location = |index: usize| match curve.waypoint_locations().get(index + 1 - self.after) {
            Some(&own) if own <= from => (0, 0.0),
            Some(&(knot, own)) if (knot, own) < until => {
                (places[knot - from.0].0, (own - places[knot - from.0].1).max(0.0))
            }
            _ => end,
        };
        let locations = [(0, 0.0)].into_iter().chain(waypoints.map(location)).chain(is_left.then_some(end)).collect();
        (!lengths.is_empty()).then(|| Path::from_cubics(lengths, cubics, corners, locations))
    }
}

/// The line that `motion` runs to and fro on, if there is one.
fn of_line(motion: &Trajectory) -> Option<Path> {
    let terms = (0..motion.pieces()).flat_map(|piece| {
        let seconds = motion.breaks()[piece + 1] - motion.breaks()[piece];
        let of_power =
            move |power| DVector::from_fn(motion.joints(), |joint, _| motion.coefficients(piece, joint)[power]);
        (1..=motion.degree()).map(move |power| of_power(power) * seconds.powi(power as i32))
    });
    let unit = terms.clone().max_by(|a, b| a.norm().total_cmp(&b.norm()))?.try_normalize(SLIVER)?;
    terms.into_iter().all(|term| (&term - &unit * unit.dot(&term)).norm() <= 0.01 * SLIVER).then_some(())?;
    let mut times = motion.waypoint_times().to_vec();
    for (piece, ends) in motion.breaks().windows(2).enumerate() {
        let turns = polynomial::roots(motion.coefficients(piece, unit.iamax()), 1, 0.0, ends[1] - ends[0]);
        let rests = (norm(motion.derivative_in(piece, 1, 0.0)) <= STILL).then_some(0.0);
        times.extend(turns.chain(rests).map(|elapsed| ends[0] + elapsed));
    }
    times.extend([0.0, motion.duration()]);
    times.sort_by(f64::total_cmp);
    let line = Path::polyline(&times.iter().map(|&time| motion.at(time).position).collect::<Vec<_>>(), 0.0).ok()?;
    let location = |reached: &f64| line.waypoint_locations()[times.partition_point(|time| time < reached)];
    Some(line.with_waypoints_at(motion.waypoint_times().iter().map(location).collect()))
}

/// The curve of `motion`, if that is cubic. Its time is the parameter.
fn of_cubic(motion: &Trajectory) -> Option<Path> {
    let (breaks, mut lengths, mut cubics, mut corners) = (motion.breaks(), Vec::new(), Vec::new(), Vec::new());
    // For each piece, the segment that it is or comes before, and its start.
    let mut places = Vec::new();
    for piece in 0..motion.pieces() {
        let own = || (0..motion.joints()).map(move |joint| motion.coefficients(piece, joint));
        if own().any(|terms| terms.iter().skip(4).any(|&term| term != 0.0)) {
            return None;
        }
        let moves = breaks[piece + 1] > breaks[piece] && own().any(|terms| terms[1..].iter().any(|&term| term != 0.0));
        places.push((lengths.len(), if moves { breaks[piece] } else { f64::INFINITY }));
        if moves {
            let is_corner = !lengths.is_empty() && norm(motion.derivative_in(piece, 1, 0.0)) <= STILL;
            corners.extend(is_corner.then_some(lengths.len()));
            lengths.push(breaks[piece + 1] - breaks[piece]);
            cubics.extend(own().map(|terms| std::array::from_fn(|power| terms.get(power).copied().unwrap_or(0.0))));
        }
    }
    let location = |&reached: &f64| match places[motion.piece_at(reached)] {
        _ if reached >= motion.duration() => (lengths.len(), 0.0),
        (segment, start) => (segment, (reached - start).max(0.0)),
    };
    let locations = motion.waypoint_times().iter().map(location).collect();
    if lengths.is_empty() {
        return Path::spline(&[motion.at(0.0).position]).ok();
    }
    Some(Path::from_cubics(lengths, cubics, corners, locations))
}

/// Where `motion` is after it has followed `curve` `during` a time. The way tells that on a curve that crosses itself, and
/// Newton's method then finds the exact place.
fn locate(curve: &Path, motion: &Trajectory, during: Range<f64>) -> Option<Location> {
    let way_in = |piece: usize| {
        let ends = [0, 1].map(|end| motion.breaks()[piece + end].clamp(during.start, during.end));
        integral(ends, 1, |time| norm(motion.derivative_in(piece, 1, time - motion.breaks()[piece])))
    };
    let mut way: f64 = (motion.piece_at(during.start)..=motion.piece_at(during.end)).map(way_in).sum();
    let (mut index, last) = (0, curve.segments().len().checked_sub(1)?);
    let way_to = |index: usize, offset: f64| {
        let segment = curve.segment(index);
        integral([0.0, offset], if segment.is_straight() { 4 } else { 16 }, |at| segment.tangent_norm(at))
    };
    while let Some(whole) = Some(way_to(index, curve.segment(index).length)).filter(|&it| it < way && index < last) {
        (way, index) = (way - whole, index + 1);
    }
    let range = bisect([0.0, curve.segment(index).length], 30, |offset| way_to(index, offset) < way);
    let (position, mut offset): (Vec<f64>, f64) = (motion.derivative(0, during.end).collect(), range[0]);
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
            () if moved > segment.length && offset == segment.length && index < last => (index + 1, 0.0),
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
