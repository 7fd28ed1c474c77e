//! A job's `[path]` of poses.

use kinetempo_paths::{Move, ToolPath};
use kinetempo_trajectory::Axis;
use nalgebra::{Isometry3, UnitQuaternion};

use super::Notes;
use super::robot::require_tip;
use super::source::Source;
use crate::path::waypoints::{column_named, match_columns, unit_of, value_columns};
use crate::syntax::document::{Entry, Section};
use crate::syntax::table::Table;
use crate::syntax::words::{quoted, suggestion};
use crate::{Error, Robot, Route, ToolRoute, Units};

pub(super) const KEYS: &[&str] = &[
    "poses",
    "start",
    "moves",
    "position_tolerance",
    "rotation_tolerance",
    "max_rotation_deviation",
    "prescribe",
    "change_branch_at",
    "out_of_reach",
];

const COLUMNS: [&str; 7] = ["x", "y", "z", "qx", "qy", "qz", "qw"];

const MOVES: &[(&str, Move)] = &[("line", Move::Line), ("arc", Move::Arc), ("parabola", Move::Parabola)];

/// How far a quaternion's length may be from 1. More is a mix-up of columns, not rounding.
const QUATERNION_TOLERANCE: f64 = 0.01;

/// A pose this many metres from the base, and ten times beyond the arm's length, is in millimetres.
const SUSPICIOUS_DISTANCE: f64 = 20.0;

pub(super) fn read(section: &Section<'_>, robot: Option<Robot>, notes: &mut Notes) -> Result<(Robot, Route), Error> {
    let (entry, units) = (section.require("poses")?, Units::read(section)?);
    section.forbid(&["waypoints", "shape", "unwrap"], "cannot stand beside `poses`")?;
    let robot = robot.ok_or_else(|| entry.error("needs a [robot]"))?;
    require_tip(&robot, &entry)?;
    if !robot.arm.couplings().is_empty() {
        return entry.blame(Err(kinetempo_problem::Error::CoupledToolPath));
    }

    let rows = match Source::read(&entry, notes)? {
        Source::File(table) => table_rows(&table, units, notes)?,
        Source::Inline(mut rows) => {
            rows.iter_mut()
                .flat_map(|row| row.iter_mut().take(3))
                .for_each(|length| *length = units.to_si(true, *length));
            rows
        }
    };
    let poses = poses(&entry, &rows, &robot)?;
    let path = match section.get("moves") {
        Some(moves) => moves.blame(ToolPath::new(
            &poses,
            &moves.list()?.map(|kind| kind.choice(MOVES)).collect::<Result<Vec<_>, _>>()?,
        ))?,
        None => entry.blame(ToolPath::lines(&poses))?,
    };

    let start = section.require("start")?;
    let values = start.numbers()?;
    if values.len() != robot.axes().len() {
        return Err(start.error(format!("has {} values, but there are {} joints", values.len(), robot.axes().len())));
    }
    let mut route = ToolRoute::new(
        path,
        values.iter().zip(robot.axes()).map(|(&value, axis)| units.to_si(axis.slides(), value)).collect(),
    );
    route.with_orientation = rows[0].len() == COLUMNS.len();
    read_choices(section, &mut route)?;
    route.max_deviation = section.read("max_deviation", Entry::not_negative)?.unwrap_or(0.0);
    route.max_rotation_deviation = section.read("max_rotation_deviation", Entry::not_negative)?;
    if !route.with_orientation {
        section.forbid(&["max_rotation_deviation"], "applies only to poses that have an orientation")?;
    }
    let [position, rotation] = route.deviations();
    route.path = entry.blame(route.path.rounded_within(position, rotation))?;
    route.prescribed =
        section.read("prescribe", |entry| prescribed(entry, robot.axes(), poses.len(), units))?.unwrap_or_default();
    Ok((robot, Route::Tool(Box::new(route))))
}

fn read_choices(section: &Section<'_>, route: &mut ToolRoute) -> Result<(), Error> {
    let above_zero = |entry: &Entry<'_>| {
        Some(entry.number()?).filter(|&value| value > 0.0).ok_or_else(|| entry.error("must be above zero"))
    };
    let numbers =
        [("position_tolerance", &mut route.position_tolerance), ("rotation_tolerance", &mut route.rotation_tolerance)];
    for (key, value) in numbers {
        *value = section.read(key, above_zero)?.unwrap_or(*value);
    }
    route.project =
        section.read("out_of_reach", |entry| entry.choice(&[("refuse", false), ("project", true)]))?.unwrap_or(false);
    let inner = 2..route.path.poses().len() as u64;
    let index = |entry: Entry<'_>| match entry.whole()? {
        number if inner.contains(&number) => Ok(number as usize - 1),
        _ => Err(entry.error("must list poses between the first and the last, counted from 1")),
    };
    route.branch_changes =
        section.read("change_branch_at", |entry| entry.list()?.map(index).collect())?.unwrap_or_default();
    Ok(())
}

fn table_rows(table: &Table, units: Units, notes: &mut Notes) -> Result<Vec<Vec<f64>>, Error> {
    let named = |name| Ok::<_, Error>(column_named(table, name)?.is_some());
    let has_orientation = named("qw")? || value_columns(table).len() > 3 + usize::from(table.headings.is_empty());
    let names = &COLUMNS[..if has_orientation { 7 } else { 3 }];
    let (mut rows, mut applied) = (vec![Vec::new(); table.lines.len()], Vec::from_iter(units.angle));
    for (index, column) in match_columns(table, names, &mut notes.warnings)?.into_iter().enumerate() {
        let unit = if index < 3 { unit_of(table, column, names[index], true, units)? } else { None };
        applied.extend(unit);
        rows.iter_mut()
            .zip(table.numbers(column)?)
            .for_each(|(row, &value)| row.push(unit.map_or(value, |unit| unit.to_si(value))));
    }
    notes
        .warnings
        .extend(table.stray_row().map(|row| row.to_string()).or_else(|| table.unapplied_unit(&applied, None)));
    Ok(rows)
}

fn poses(entry: &Entry<'_>, rows: &[Vec<f64>], robot: &Robot) -> Result<Vec<Isometry3<f64>>, Error> {
    let joints = robot.chain().map_or(&[][..], |chain| chain.joints());
    let length: f64 = joints
        .iter()
        .flat_map(|joint| [joint.origin(), joint.link_offset()])
        .map(|pose| pose.translation.vector.norm())
        .sum();
    let farthest =
        if joints.iter().any(|joint| joint.slides()) { f64::INFINITY } else { SUSPICIOUS_DISTANCE.max(10.0 * length) };
    let pose = |(row, number): (&Vec<f64>, usize)| {
        let pose = match row[..] {
            _ if row.len() != rows[0].len() => {
                return Err(entry.error(format!(
                    "has {} values in pose {number}, but {} in pose 1",
                    row.len(),
                    rows[0].len()
                )));
            }
            [x, y, z] => Isometry3::translation(x, y, z),
            [x, y, z, i, j, k, w] if ((i * i + j * j + k * k + w * w).sqrt() - 1.0).abs() <= QUATERNION_TOLERANCE => {
                Isometry3::from_parts([x, y, z].into(), UnitQuaternion::new_normalize([i, j, k, w].into()))
            }
            [_, _, _, _, _, _, _] => {
                return Err(entry.error(format!(
                    "has a quaternion in pose {number} whose length is not 1; the order is x, y, z, qx, qy, qz, qw"
                )));
            }
            _ => {
                return Err(entry.error(format!(
                    "has {} values in a pose, but needs x, y, z, qx, qy, qz, qw, or only x, y, z",
                    row.len()
                )));
            }
        };
        if pose.translation.vector.norm() > farthest {
            let distance = pose.translation.vector.norm();
            return Err(entry.error(format!("has pose {number} out of reach at {distance:.0} from the base, which looks like millimetres; if it is, add length_unit = \"mm\" to [path]")));
        }
        Ok(pose)
    };
    rows.iter().zip(1..).map(pose).collect()
}

/// A table of joint names, each with one value for all poses or a list of one for each.
fn prescribed(entry: &Entry<'_>, axes: &[Axis], poses: usize, units: Units) -> Result<Vec<(usize, Vec<f64>)>, Error> {
    let of_joint = |(name, entry): (&str, Entry<'_>)| {
        let Some(joint) = axes.iter().position(|axis| axis.name() == name) else {
            return Err(entry.error(format!(
                "is wrong: there is no joint {}; {}",
                quoted(name),
                suggestion(name, axes.iter().map(Axis::name))
            )));
        };
        let values = if entry.list().is_ok() { entry.numbers()? } else { vec![entry.finite()?; poses] };
        if values.len() != poses {
            return Err(entry.error(format!("has {} values, but there are {poses} poses", values.len())));
        }
        Ok((joint, values.into_iter().map(|value| units.to_si(axes[joint].slides(), value)).collect()))
    };
    entry.open()?.entries().map(of_joint).collect()
}
