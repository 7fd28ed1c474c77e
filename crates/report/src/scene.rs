//! The arm among its obstacles at the closest approach, and the clearance over time.

use kinetempo_certify::{Approach, Certified, Clearance, Scene};
use kinetempo_plot::{Error, Figure, Panel};
use kinetempo_trajectory::Amount;

use crate::html::escaped;

/// The instants at which the clearance and the tip's path are drawn.
const STEPS: usize = 300;

/// A view's side in pixels, and the room around the motion as a share of its size.
const SIDE: f64 = 292.0;
const ROOM: f64 = 0.15;

/// The most obstacles in a view.
const MOST_DRAWN: usize = 1000;

/// Each view's title, and the axes of the root frame that point right and up in it.
const VIEWS: [(&str, [usize; 2]); 3] = [
    ("from above: x right, y up", [0, 1]),
    ("from the side: x right, z up", [0, 2]),
    ("from the front: y right, z up", [1, 2]),
];

/// The section, or a note if the motion has no scene.
pub(crate) fn section(motion: &Certified) -> Result<String, Error> {
    let (Some(scene), Some(clearance)) = (motion.requirements().scene(), motion.clearance()) else {
        return Ok("<p class=\"note\">There is no scene, so nothing is proven of contacts.</p>\n".to_owned());
    };
    let Some(closest) = both(clearance).into_iter().flatten().next() else {
        return Ok("<p class=\"note\">The scene has no pair of bodies to check.</p>\n".to_owned());
    };
    let sentence = |(approach, what): (Option<&Approach>, &str)| {
        let Approach { distance, bodies: [first, second], time, .. } = approach?;
        let (distance, time) = (Amount::new(1e3 * distance, "mm").rounded_down(3), Amount::new(*time, "s"));
        let [first, second] = [first, second].map(|name| escaped(name));
        Some(format!(
            "The arm stays at least <b>{distance:.3}</b> from {what}: <i>{first}</i> is nearest to <i>{second}</i>, at {time:.3}. "
        ))
    };
    let proven: String = both(clearance).into_iter().zip(["the obstacles", "itself"]).filter_map(sentence).collect();
    let mut times: Vec<f64> = (0..=STEPS).map(|step| motion.duration() * step as f64 / STEPS as f64).collect();
    times.extend(both(clearance).into_iter().flatten().map(|approach| approach.time));
    times.sort_by(f64::total_cmp);
    let positions: Vec<Vec<f64>> = times.iter().map(|&time| motion.derivative(0, time).collect()).collect();
    Ok(format!(
        "<h2>Clearance</h2>\n<p>{proven}</p>\n<div>{}</div>\n<p class=\"note\">The arm at its closest approach, which the ring \
         marks, and faintly at its start and end. The line is its tip's path. Point at a body for its name.</p>\n{}\n",
        views(scene, &positions, &motion.at(closest.time).position, closest).unwrap_or_default(),
        over_time(scene, &times, &positions)?,
    ))
}

fn both(clearance: &Clearance) -> [Option<&Approach>; 2] {
    [clearance.from_obstacles.as_ref(), clearance.from_itself.as_ref()]
}

fn over_time(scene: &Scene, times: &[f64], positions: &[Vec<f64>]) -> Result<String, Error> {
    let found: Vec<Clearance> =
        positions.iter().map(|position| scene.clearance_at(position).unwrap_or_default()).collect();
    let mut panel = Panel::new("clearance", "t (s)", "mm").limit(0.0);
    for (kind, label) in
        ["from the obstacles", "from itself"].into_iter().enumerate().filter(|it| both(&found[0])[it.0].is_some())
    {
        let point = |(&time, clearance): (&f64, &Clearance)| Some((time, 1e3 * both(clearance)[kind]?.distance));
        panel = panel.line(label, times.iter().zip(&found).filter_map(point)).limit(1e3 * scene.clearances()[kind]);
    }
    Figure::new(1, [panel]).svg()
}

/// A cube of the root frame, which each view shows from one side.
struct Window {
    center: [f64; 3],
    side: f64,
}

impl Window {
    /// The least one with room around these coordinates, each after its axis.
    fn around(coordinates: impl Iterator<Item = (usize, f64)>) -> Self {
        let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
        coordinates.for_each(|(axis, value)| (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value)));
        let size = (0..3).map(|axis| high[axis] - low[axis]).fold(1e-6, f64::max);
        Self { center: [0, 1, 2].map(|axis| low[axis].midpoint(high[axis])), side: size * (1.0 + 2.0 * ROOM) }
    }

    fn pixel(&self, axes: [usize; 2], [x, y]: [f64; 2]) -> [f64; 2] {
        [x - self.center[axes[0]], self.center[axes[1]] - y].map(|offset| SIDE * (0.5 + offset / self.side))
    }

    fn listed(&self, axes: [usize; 2], points: &[[f64; 2]]) -> String {
        points.iter().map(|&point| self.pixel(axes, point)).map(|[x, y]| format!("{x:.1},{y:.1} ")).collect()
    }

    fn shows(&self, axes: [usize; 2], polygon: &[[f64; 2]]) -> bool {
        let reaches = |axis: usize, sign: f64| {
            polygon.iter().any(|it| sign * (it[axis] - self.center[axes[axis]]) < 0.5 * self.side)
        };
        reaches(0, 1.0) && reaches(0, -1.0) && reaches(1, 1.0) && reaches(1, -1.0)
    }
}

/// The three views of the motion through `positions`, with the arm at `position`.
fn views(scene: &Scene, positions: &[Vec<f64>], position: &[f64], closest: &Approach) -> Option<String> {
    let tip_at = |position: &Vec<f64>| Some(<[f64; 3]>::from(scene.chain().forward(position).ok()?.translation.vector));
    let tips: Vec<[f64; 3]> = positions.iter().map(tip_at).collect::<Option<_>>()?;
    let shown = [&positions[0][..], &positions[positions.len() - 1], position];
    let mut coordinates: Vec<(usize, f64)> =
        tips.iter().chain(&closest.points).flat_map(|it| [0, 1, 2].map(|axis| (axis, it[axis]))).collect();
    for (position, axes) in shown.iter().flat_map(|position| [[0, 1], [1, 2]].map(|axes| (position, axes))) {
        let arm = scene.outlines(position, axes, 0.0).ok()?.into_iter().filter(|outline| !outline.is_obstacle);
        coordinates
            .extend(arm.flat_map(|outline| outline.polygons).flatten().flat_map(|point| axes.into_iter().zip(point)));
    }
    let window = Window::around(coordinates.into_iter());

    let view = |(title, axes): (&str, [usize; 2])| {
        // The nearest obstacle is drawn once more, so that the arm does not hide it.
        let drawn = |position: &[f64], of_obstacles: bool, only: Option<&str>| -> Option<String> {
            let outlines = scene.outlines(position, axes, 4.0 * window.side).ok()?.into_iter();
            let wanted =
                outlines.filter(|it| it.is_obstacle == of_obstacles && only.is_none_or(|name| name == it.name));
            let seen = wanted.filter(|it| it.polygons.iter().any(|it| window.shows(axes, it)));
            // All polygons turn the same way, so one path fills their union evenly.
            let path = |polygons: &[Vec<[f64; 2]>]| {
                polygons.iter().map(|it| format!("M{}z", window.listed(axes, it))).collect::<String>()
            };
            Some(
                seen.take(MOST_DRAWN)
                    .map(|it| format!("<path d=\"{}\"><title>{}</title></path>", path(&it.polygons), escaped(it.name)))
                    .collect(),
            )
        };
        let flat = |point: &[f64; 3]| axes.map(|axis| point[axis]);
        let [x, y] =
            window.pixel(axes, flat(&[0, 1, 2].map(|axis| closest.points[0][axis].midpoint(closest.points[1][axis]))));
        Some(format!(
            r##"<svg role="img" width="{SIDE}" height="{SIDE}" style="border:1px solid #ccc;margin:2px" stroke-linejoin="round">
<g fill="#0072b2" opacity="0.14">{}{}</g>
<g fill="#8a8a8a" fill-opacity="0.22" stroke="#6a6a6a" stroke-width="0.5">{}</g>
<g fill="#3c93c5" stroke="#1d76a8" stroke-width="0.4" opacity="0.9">{}</g>
<g fill="#c00" fill-opacity="0.08" stroke="#a33" stroke-width="0.6">{}</g>
<g fill="none" stroke="#d55e00"><polyline points="{}" stroke-width="1.2"/><polyline points="{}" stroke="#c00" stroke-width="2"/>
<circle cx="{x:.1}" cy="{y:.1}" r="8" stroke="#c00" stroke-width="2"/></g>
<text x="6" y="16" font-size="12">{title}</text></svg>"##,
            drawn(shown[0], false, None)?,
            drawn(shown[1], false, None)?,
            drawn(position, true, None)?,
            drawn(position, false, None)?,
            drawn(position, true, Some(&closest.bodies[1]))?,
            window.listed(axes, &Vec::from_iter(tips.iter().map(flat))),
            window.listed(axes, &closest.points.each_ref().map(flat)),
        ))
    };
    VIEWS.into_iter().map(view).collect()
}
