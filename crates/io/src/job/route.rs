//! A job's `[path]`.

use kinetempo_paths::{LARGEST_COORDINATE, Place, Shape};
use kinetempo_trajectory::{Axis, Limits, Quantity};

use super::notes::Notes;
use super::source::Source;
use super::units::SUSPICIOUS_ANGLE;
use crate::syntax::document::{Entry, Section};
use crate::syntax::words::quoted;
use crate::{Error, Robot, Route, Units, Waypoints};

pub(super) const KEYS: &[&str] = &[
    "waypoints",
    "columns",
    "shape",
    "unwrap",
    "max_deviation",
    "angle_unit",
    "length_unit",
    "start_speed",
    "end_speed",
    "start_velocity",
    "end_velocity",
    "start_acceleration",
    "end_acceleration",
];

/// The route, and the robot: the one `described`, or else one with the waypoints' joints, of which
/// the limits may say how many there are.
pub(super) fn read(
    section: &Section<'_>,
    described: Option<Robot>,
    joints: Option<usize>,
    notes: &mut Notes,
) -> Result<(Robot, Route), Error> {
    let polyline = Shape::polyline(section.read("max_deviation", Entry::not_negative)?.unwrap_or(0.0));
    let shapes = [("spline", Shape::Spline), ("polyline", polyline), ("free", Shape::Free)];
    let shape = section.read("shape", |entry| entry.choice(&shapes))?.unwrap_or(Shape::Spline);
    if shape != polyline {
        section.forbid(&["max_deviation"], r#"applies only to shape = "polyline""#)?;
    }
    let (entry, units) = (section.require("waypoints")?, Units::read(section)?);
    let source = Source::of_joints(section, &entry, notes)?;

    // Only the last reading counts, so only its warnings do.
    let mut warnings = Vec::new();
    let mut read = |axes: Option<&[Axis]>| {
        warnings.clear();
        source.waypoints(&entry, axes, units, &mut warnings)
    };
    let mut waypoints = match &described {
        Some(robot) => for_robot(&mut |axes| read(Some(axes)), &entry, robot)?,
        None => read(source.own_axes(joints, units).as_deref())?,
    };
    if let Some(index) = waypoints.rows.iter().position(|row| row.iter().any(|value| value.abs() > LARGEST_COORDINATE))
    {
        return Err(entry.error(format!("has a value beyond ±{LARGEST_COORDINATE:e} in waypoint {}", index + 1)));
    }
    if let Some(robot) = described.as_ref().filter(|_| waypoints.units == Units::default()) {
        check_magnitudes(&entry, robot, &waypoints.rows, notes)?;
    }
    source.note_labels(&entry, &waypoints.axes, notes);
    notes.warnings.extend(warnings);
    notes.units = waypoints.units;
    let robot = described.unwrap_or_else(|| Robot::unmodelled(Limits::for_axes(waypoints.axes)));
    super::unwrap::apply(section, &robot, &mut waypoints.rows, notes)?;
    waypoints.rows.iter_mut().for_each(|row| robot.arm.couple(row));
    Ok((robot, Route::joints(waypoints.rows, shape)))
}

/// Whether the waypoints have a column for the last driven joint of `robot`, whatever else is wrong with them.
pub(super) fn names_last_joint(section: &Section<'_>, robot: &Robot) -> bool {
    let rows = section.require("waypoints").and_then(|entry| Source::of_joints(section, &entry, &mut Notes::default()));
    rows.is_ok_and(|rows| robot.driven_axes().last().is_some_and(|axis| rows.has_column(axis)))
}

/// The waypoints of `robot`. Columns for mimic joints may be left out, and must agree if not.
fn for_robot(
    read: &mut dyn FnMut(&[Axis]) -> Result<Waypoints, Error>,
    entry: &Entry<'_>,
    robot: &Robot,
) -> Result<Waypoints, Error> {
    let axes = robot.axes();
    let (mut waypoints, stated) = match read(axes) {
        Err(error) if !robot.arm.couplings().is_empty() => {
            let mut waypoints = read(&robot.driven_axes()).map_err(|_| error)?;
            let driven = robot.driven_joints();
            for row in &mut waypoints.rows {
                (0..axes.len()).filter(|joint| !driven.contains(joint)).for_each(|joint| row.insert(joint, 0.0));
            }
            (waypoints, false)
        }
        all => (all?, true),
    };
    for (index, row) in waypoints.rows.iter_mut().enumerate() {
        if stated {
            entry.blame(robot.arm.check_coupled(0, row, || Place::at_waypoint(index)))?;
        }
        robot.arm.couple(row);
    }
    Ok(waypoints)
}

/// Points out values that make sense only as degrees or millimetres.
fn check_magnitudes(entry: &Entry<'_>, robot: &Robot, rows: &[Vec<f64>], notes: &mut Notes) -> Result<(), Error> {
    let smaller = Units::default().with_degrees().with_millimetres();
    let limits = robot.limits();
    let mut suspect: Option<Error> = None;
    for (joint, axis) in limits.axes().iter().enumerate() {
        let range = limits.range(Quantity::Position, joint);
        let (index, value) = rows
            .iter()
            .map(|row| row[joint])
            .enumerate()
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .unwrap_or_default();
        let (unit, remedy) =
            if axis.slides() { ("millimetres", r#"length_unit = "mm""#) } else { ("degrees", r#"angle_unit = "deg""#) };
        let message = || {
            entry.error(format!(
                "has {} at {value} in waypoint {}, which looks like {unit}; if it is, add {remedy} to [path]",
                quoted(axis.name()),
                index + 1
            ))
        };
        let (large, outside) = (value.abs() > SUSPICIOUS_ANGLE, !range.contains(value));
        if large && outside && range.contains(smaller.to_si(axis.slides(), value)) {
            return Err(message());
        }
        if !axis.slides() && (large || (outside && value.abs() > std::f64::consts::TAU)) && suspect.is_none() {
            suspect = Some(message());
        }
    }
    notes.warnings.extend(suspect);
    Ok(())
}
