//! The points that were given, the curve that was planned, and how much of the deviation lies between them.

use kinetempo_plot::{Error, Figure, Panel};
use kinetempo_problem::{Problem, Shape};
use kinetempo_trajectory::Amount;

use crate::charts::label;
use crate::samples::Samples;

/// The most given points that are drawn.
const MOST_DOTS: usize = 1500;

/// Each sample is compared with at most so many of the segments that are near it in time.
const MOST_SEGMENTS: usize = 64;

/// Gives the place of some joint positions.
type Placing<'a> = Box<dyn Fn(&[f64]) -> Vec<f64> + 'a>;

/// The route and the motion in one space: that of the joints, or of the tool's origin.
struct Space<'a> {
    points: Vec<Vec<f64>>,
    place: Placing<'a>,
    names: Vec<String>,
    deviation: Amount,
}

impl<'a> Space<'a> {
    fn of(problem: &'a Problem) -> Option<Self> {
        if let Some(path) = problem.path() {
            let deviation = if let Shape::Polyline { max_deviation, .. } = path.shape() { max_deviation } else { 0.0 };
            let (points, names) =
                (path.waypoints().map(<[f64]>::to_vec).collect(), problem.limits().axes().iter().map(label).collect());
            return Some(Self {
                points,
                place: Box::new(<[f64]>::to_vec),
                names,
                deviation: Amount::new(deviation, "rad"),
            });
        }
        let (route, chain) = (problem.tool_route()?, problem.arm().chain()?);
        let place = |joints: &[f64]| {
            chain.forward(joints).map_or(vec![f64::NAN; 3], |tip| tip.translation.vector.as_slice().to_vec())
        };
        // An arc's poses are no polyline to measure from.
        let deviation = if route.path.has_curved_moves() { 0.0 } else { route.max_deviation };
        Some(Self {
            points: route.path.poses().iter().map(|pose| pose.translation.vector.as_slice().to_vec()).collect(),
            place: Box::new(place),
            names: ["x (m)", "y (m)", "z (m)"].map(str::to_owned).to_vec(),
            deviation: Amount::new(deviation, "m"),
        })
    }

    /// The two coordinates along which the points spread most; the same twice if there is only one.
    fn widest(&self) -> [usize; 2] {
        let spread = |axis: &usize| {
            let values = self.points.iter().map(|point| point[*axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        let mut axes: Vec<usize> = (0..self.names.len()).collect();
        axes.sort_by(|a, b| spread(b).total_cmp(&spread(a)));
        [axes[0], axes[1.min(axes.len() - 1)]]
    }
}

/// The section, or nothing if the motion does not time the problem's points.
pub(crate) fn section(problem: &Problem, samples: &Samples<'_>) -> Result<String, Error> {
    let times = samples.motion.waypoint_times();
    let Some(space) = Space::of(problem).filter(|space| space.points.len() == times.len() && times.len() > 1) else {
        return Ok(String::new());
    };
    let curve: Vec<(f64, Vec<f64>)> =
        samples.states.iter().map(|state| (state.time, (space.place)(&state.position))).collect();
    let ([x, y], shown) = (space.widest(), || (0..times.len()).step_by(times.len().div_ceil(MOST_DOTS)));
    let plane = Panel::new("the route", &space.names[x], &space.names[y]).to_scale();
    let plane = plane.dots("given points", shown().map(|index| (space.points[index][x], space.points[index][y])));
    let mut panels = vec![plane.line("motion", curve.iter().map(|(_, at)| (at[x], at[y])))];

    let mut note = String::new();
    if space.deviation.value() > 0.0 {
        let percent = |distance: f64| 100.0 * distance / space.deviation.value();
        let miss = |index: usize| {
            let at = (space.place)(&samples.motion.derivative(0, times[index]).collect::<Vec<_>>());
            (times[index], percent(to_segment(&at, &space.points[index], &space.points[index])))
        };
        let stray = |(time, at): &(f64, Vec<f64>)| {
            let next = times.partition_point(|reached| reached <= time);
            let near = space.points[next.saturating_sub(MOST_SEGMENTS / 2).min(times.len() - 2)..]
                .windows(2)
                .take(MOST_SEGMENTS);
            (*time, percent(near.map(|ends| to_segment(at, &ends[0], &ends[1])).fold(f64::INFINITY, f64::min)))
        };
        let strays: Vec<(f64, f64)> = curve.iter().map(stray).collect();
        let most = (0..times.len()).map(miss).chain(strays.iter().copied()).fold(0.0, |most, point| point.1.max(most));
        note = format!(
            "<p class=\"note\">The motion uses {most:.0}% of its deviation of {}, as measured at samples.</p>\n",
            space.deviation
        );
        let used = Panel::new("the deviation that is used", "t (s)", "% of max_deviation").limit(100.0);
        panels.push(used.dots("from each given point", shown().map(miss)).line("from the segments", strays));
    }
    Ok(format!("<h2>The route</h2>\n{note}{}\n", Figure::new(panels.len(), panels).svg()?))
}

fn to_segment(point: &[f64], from: &[f64], to: &[f64]) -> f64 {
    let axes = || point.iter().zip(from).zip(to).map(|((point, from), to)| (point - from, to - from));
    let (along, square) = axes().fold((0.0, 0.0), |sums, (off, step)| (sums.0 + off * step, sums.1 + step * step));
    let share = if square > 0.0 { (along / square).clamp(0.0, 1.0) } else { 0.0 };
    axes().map(|(off, step)| (off - share * step).powi(2)).sum::<f64>().sqrt()
}
