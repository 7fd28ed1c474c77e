//! Telling the user what would make a motion far faster, or possible.

use kinetempo_paths::Shape;
use kinetempo_problem::{Course, Route, Watch};
use kinetempo_trajectory::Amount;

use crate::planners::BuiltIn;
use crate::{Cause, Error, Path, Planner, Problem, Redundancy};

/// Fewer points than this are not dense.
const FEWEST_POINTS: usize = 20;

/// The most points that are looked at.
const MOST_LOOKED_AT: usize = 2000;

/// A deviation is tiny up to this share of the path's extent.
const TINY: f64 = 0.01;

/// It is worth telling from this factor on the duration.
const FAR_FASTER: f64 = 1.5;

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

/// A warning, if `problem` has dense points and no deviation, and a tiny one takes far less than `duration`.
pub(crate) fn on_dense_points(problem: &Problem, duration: f64, watch: Watch<'_>) -> Option<String> {
    let (deviation, route, keys): (f64, Route, &str) = match problem.course() {
        Course::Path(path) => {
            let is_polyline = path.shape() == Shape::polyline(0.0);
            let points: Vec<&[f64]> =
                path.waypoints().filter(|_| is_polyline || path.shape() == Shape::Spline).collect();
            let deviation = worth_trying(&points, is_polyline)?;
            (
                deviation,
                Path::polyline(&points, deviation).ok()?.into(),
                if is_polyline { "" } else { "shape = \"polyline\" with " },
            )
        }
        Course::Tool(route) if route.deviations() == [0.0; 2] => {
            let points: Vec<&[f64]> =
                route.path.poses().iter().map(|pose| pose.translation.vector.as_slice()).collect();
            let mut route = (**route).clone();
            route.move_deviations.clear();
            route.max_deviation = worth_trying(&points, true)?;
            (route.max_deviation, route.into(), "")
        }
        Course::Tool(_) => return None,
    };
    let mut options = problem.options().clone();
    options.planner = options.planner.filter(|planner| matches!(planner, Planner::Reach | Planner::Smooth));
    let trial =
        Problem::new(problem.arm().clone(), problem.limits().clone(), route).ok()?.with_options(options).ok()?;
    let faster = crate::solve::run(&trial, &BuiltIn, watch).ok()?.duration();
    (duration > FAR_FASTER * faster).then(|| {
        format!(
            "the points are dense, and following them exactly takes {:.3}; {keys}max_deviation = {} would take {:.3}",
            Amount::new(duration, "s"),
            Amount::new(deviation, ""),
            Amount::new(faster, "s")
        )
    })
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
