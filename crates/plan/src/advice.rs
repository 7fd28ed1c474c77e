//! Telling the user what would make a motion far faster, or possible.

use kinetempo_paths::Shape;
use kinetempo_problem::{Course, Problem, Redundancy, Trajectory};
use kinetempo_trajectory::Quantity;

use crate::diagnosis::Cause;
use crate::error::Error;
use crate::warning::Warning;

/// Fewer points than this are not dense.
const FEWEST_POINTS: usize = 20;

/// The most points that are looked at.
const MOST_LOOKED_AT: usize = 2000;

/// A deviation is tiny up to this share of the path's extent.
const TINY: f64 = 0.01;

/// It is worth telling from this factor on the duration.
const FAR_FASTER: f64 = 1.5;

/// Over so many points, their roughness hardly changes the velocity, and the bends of their curve still do.
const STRIDE: usize = 8;

/// Noise has fourth differences 3.4 times its second ones, and a smooth curve has far smaller ones.
const ROUGH: f64 = 1.5;

/// Internal: what to try after `problem` was refused with `error`, if anything is known to help.
pub fn suggestion(problem: &Problem, error: &Error) -> Option<&'static str> {
    let route =
        problem.tool_route().filter(|route| route.redundancy == Redundancy::Centered && !route.steers_joints())?;
    let needed = if route.with_orientation { 6 - usize::from(route.free_axis.is_some()) } else { 3 };
    let is_planar = |chain: &kinetempo_kinematics::Chain| {
        chain
            .jacobian(&route.start)
            .is_ok_and(|it| !route.with_orientation && it.rows(0, 3).rank(1e-9) < route.start.len())
    };
    let has_spare =
        route.start.len() > needed || (route.start.len() > 2 && problem.arm().chain().is_some_and(is_planar));
    let diagnosis = error.diagnosis();
    let is_at_start = diagnosis.place.is_some_and(|place| (place.waypoint, place.fraction) == (0, 0.0));
    let may_help = matches!(diagnosis.cause, Cause::OutOfRange | Cause::CannotHold | Cause::Singular);
    (has_spare && may_help && !is_at_start)
        .then_some("the arm has spare freedom, and redundancy = \"fastest\" may find a way round")
}

/// A warning, if `problem` has dense points and no deviation, and a tiny one would make `motion` far faster.
pub(crate) fn on_dense_points(problem: &Problem, motion: &Trajectory) -> Option<Warning> {
    let (points, is_spline): (Vec<&[f64]>, bool) = match problem.course() {
        Course::Path(path) if [Shape::Spline, Shape::polyline(0.0)].contains(&path.shape()) => {
            (path.waypoints().collect(), path.shape() == Shape::Spline)
        }
        Course::Tool(route) if route.deviations() == [0.0; 2] => {
            (route.path.poses().iter().map(|pose| pose.translation.vector.as_slice()).collect(), false)
        }
        _ => return None,
    };
    let deviation = worth_trying(&points, !is_spline)?;
    let of_move = |(index, pair): (usize, &[&[f64]])| distance(pair[0], pair[1]) / problem.limits().move_speed(index);
    let of_the_tool = points.windows(2).enumerate().filter(|_| problem.tool_route().is_some()).map(of_move).sum();
    is_held_back(problem, motion, of_the_tool).then(|| Warning::DensePoints {
        duration: motion.duration(),
        deviation,
        is_spline,
    })
}

/// Whether `motion` could be far faster if it ran past its waypoints, judged by its mean velocity over each few of them.
/// The limits on speed must leave room, the tool's with the time that it needs for `cruising`. And nearly all of its
/// acceleration must go into the points' roughness, so that the curve itself could take the square of that factor.
fn is_held_back(problem: &Problem, motion: &Trajectory, cruising: f64) -> bool {
    let at = |order: usize, time: f64| motion.derivative(order, time).collect::<Vec<f64>>();
    let mut times: Vec<f64> =
        motion.waypoint_times().iter().copied().step_by(STRIDE).chain([motion.duration()]).collect();
    times.dedup();
    let (mut of_the_joints, mut velocities) = (0.0, vec![at(1, 0.0)]);
    for ends in times.windows(2) {
        let way: Vec<f64> = at(0, ends[1]).iter().zip(at(0, ends[0])).map(|(to, from)| to - from).collect();
        let each = way.iter().enumerate().map(|(joint, &way)| problem.limits().share(Quantity::Velocity, joint, way));
        of_the_joints += each.fold(0.0, f64::max);
        velocities.push(way.iter().map(|way| way / (ends[1] - ends[0])).collect());
    }
    velocities.push(at(1, motion.duration()));
    let change = |velocities: &[Vec<f64>]| velocities.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum::<f64>();
    let own: Vec<Vec<f64>> = motion.breaks().iter().map(|&time| at(1, time)).collect();
    motion.duration() > FAR_FASTER * cruising.max(of_the_joints)
        && change(&own) > 2.0 * FAR_FASTER.powi(2) * change(&velocities)
}

fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (to - from).powi(2)).sum::<f64>().sqrt()
}

/// A round deviation that covers the points' roughness, if that is tiny. Points on a smooth curve need one only if the
/// motion `stops` at each.
fn worth_trying(points: &[&[f64]], stops: bool) -> Option<f64> {
    if points.len() < FEWEST_POINTS {
        return None;
    }
    let windows = || points.windows(5).step_by(points.len().div_ceil(MOST_LOOKED_AT));
    let combined = |window: &[&[f64]], weights: [f64; 5]| {
        let of_axis = |axis: usize| (0..5).map(|k| weights[k] * window[k][axis]).sum::<f64>().powi(2);
        (0..window[0].len()).map(of_axis).sum::<f64>().sqrt()
    };
    let usual = |size: &dyn Fn(&[&[f64]]) -> f64| {
        let mut sizes: Vec<f64> = windows().map(size).collect();
        let rank = sizes.len() * 9 / 10;
        *sizes.select_nth_unstable_by(rank, f64::total_cmp).1
    };
    let [second, fourth] = [[0.0, 1.0, -2.0, 1.0, 0.0], [1.0, -4.0, 6.0, -4.0, 1.0]]
        .map(|weights| usual(&|window| combined(window, weights)));
    if !(stops || fourth > ROUGH * second) {
        return None;
    }
    // How far a point is from the chord of its neighbours, however unevenly they are spaced.
    let off_chord = usual(&|window| {
        let [before, after, chord] =
            [[0.0, -1.0, 1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 1.0, 0.0], [0.0, -1.0, 0.0, 1.0, 0.0]]
                .map(|it| combined(window, it));
        let share =
            (0.5 + 0.5 * (before * before - after * after) / (chord * chord).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        combined(window, [0.0, share - 1.0, 1.0, -share, 0.0])
    });
    let extent = windows()
        .map(|window| combined(&[window[0], points[0], points[0], points[0], points[0]], [1.0, -1.0, 0.0, 0.0, 0.0]))
        .fold(0.0, f64::max);
    let wanted = (2.0 * off_chord).max(1e-6 * extent);
    let decade = 10f64.powf(wanted.log10().floor());
    [1.0, 2.0, 5.0, 10.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|&round| round >= wanted)
        .filter(|&round| round > 0.0 && round <= TINY * extent)
}
