//! A job's `[path]`.

use kinetempo_paths::{LARGEST_COORDINATE, Shape};
use kinetempo_trajectory::{Axis, Limits, Quantity};

use super::Notes;
use crate::document::{Entry, Section};
use crate::error::quoted;
use crate::table::Table;
use crate::{Error, Robot, ToolRoute, Units, Waypoints, size};

pub(super) const KEYS: &[&str] = &[
    "waypoints",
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

/// An angle beyond this many radians, well over two turns, is more likely one in degrees.
const SUSPICIOUS_ANGLE: f64 = 15.0;

/// How far a mimic joint's column may be from what its leader implies, in rad or m.
const COUPLING_TOLERANCE: f64 = 1e-4;

/// Where a job asks the robot to go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Route {
    /// Through joint values.
    #[non_exhaustive]
    Joints {
        /// The waypoints, in radians and metres.
        waypoints: Vec<Vec<f64>>,
        /// What the motion does between them.
        shape: Shape,
    },
    /// Through poses of the tip.
    Tool(Box<ToolRoute>),
}

/// The route, and the robot: the one `described`, or else one with the waypoints' joints, of which
/// the limits may say how many there are.
pub(super) fn read(
    section: &Section<'_>,
    described: Option<Robot>,
    joints: Option<usize>,
    notes: &mut Notes,
) -> Result<(Robot, Route), Error> {
    section.forbid(super::tool::KEYS, "applies only to a path of `poses`")?;
    let polyline = Shape::polyline(section.read("max_deviation", Entry::not_negative)?.unwrap_or(0.0));
    let shapes = [("spline", Shape::Spline), ("polyline", polyline), ("free", Shape::Free)];
    let shape = section.read("shape", |entry| entry.choice(&shapes))?.unwrap_or(Shape::Spline);
    if shape != polyline {
        section.forbid(&["max_deviation"], r#"applies only to shape = "polyline""#)?;
    }
    let (entry, units) = (section.require("waypoints")?, Units::read(section)?);
    let source = Source::read(&entry, notes)?;

    let mut waypoints = match &described {
        Some(robot) => for_robot(&source, &entry, robot, units)?,
        None => source.waypoints(&entry, source.unnamed_axes(joints, units).as_deref(), units)?,
    };
    if let Some(index) = waypoints.rows.iter().position(|row| row.iter().any(|value| value.abs() > LARGEST_COORDINATE))
    {
        return Err(entry.error(format!("has a value beyond ±{LARGEST_COORDINATE:e} in waypoint {}", index + 1)));
    }
    if let Some(robot) = described.as_ref().filter(|_| !waypoints.has_units) {
        check_magnitudes(&entry, robot, &waypoints.rows, notes)?;
    }
    notes.warnings.extend(waypoints.warnings);
    let robot = described.unwrap_or_else(|| Robot::unmodelled(Limits::for_axes(waypoints.axes)));
    super::unwrap::apply(section, &robot, &mut waypoints.rows, notes)?;
    for row in &mut waypoints.rows {
        robot.couplings.iter().for_each(|it| row[it.follower] = it.factor * row[it.leader] + it.offset);
    }
    Ok((robot, Route::Joints { waypoints: waypoints.rows, shape }))
}

/// Rows of numbers: in a file, or in the job itself.
pub(super) enum Source {
    File(Table),
    Inline(Vec<Vec<f64>>),
}

impl Source {
    pub(super) fn read(entry: &Entry<'_>, notes: &mut Notes) -> Result<Self, Error> {
        if entry.is_text() {
            let file = entry.path()?;
            notes.files.push(file.clone());
            return Ok(Self::File(Table::read(&file)?));
        }
        let rows = entry.list().map_err(|_| entry.error("must be a file name in quotes, or a list of rows"))?;
        let rows: Vec<Vec<f64>> = rows.map(|row| row.numbers()).collect::<Result<_, _>>()?;
        match rows.first().map(Vec::len) {
            None | Some(0) => Err(entry.error("is empty")),
            Some(width) if width > size::JOINTS => {
                Err(entry.error(format!("has more than {} values in a row", size::JOINTS)))
            }
            Some(_) => Ok(Self::Inline(rows)),
        }
    }

    /// Joints for rows that name none, if their number is known.
    fn unnamed_axes(&self, joints: Option<usize>, units: Units) -> Option<Vec<Axis>> {
        let count = match self {
            Self::File(table) => {
                joints.filter(|count| table.headings.is_empty() && (1..=size::JOINTS).contains(count))?
            }
            Self::Inline(rows) => rows[0].len(),
        };
        let axis = if units.length.is_some() && units.angle.is_none() { Axis::sliding } else { Axis::turning };
        Some((1..=count).map(|number| axis(format!("joint_{number}"))).collect())
    }

    fn waypoints(&self, entry: &Entry<'_>, axes: Option<&[Axis]>, units: Units) -> Result<Waypoints, Error> {
        let rows = match self {
            Self::File(table) => return Waypoints::from_table(table, axes, units),
            Self::Inline(rows) => rows,
        };
        let axes = axes.unwrap_or_default().to_vec();
        if let Some((index, row)) = entry.list()?.enumerate().find(|(index, _)| rows[*index].len() != axes.len()) {
            return Err(row.error(format!(
                "has {} values in waypoint {}, but there are {} joints",
                rows[index].len(),
                index + 1,
                axes.len()
            )));
        }
        let to_si =
            |row: &Vec<f64>| row.iter().zip(&axes).map(|(&value, axis)| units.to_si(axis.slides(), value)).collect();
        Ok(Waypoints {
            rows: rows.iter().map(to_si).collect(),
            axes,
            warnings: Vec::new(),
            has_units: units != Units::default(),
        })
    }
}

/// The waypoints of `robot`. Columns for mimic joints may be left out, and must agree if not.
fn for_robot(source: &Source, entry: &Entry<'_>, robot: &Robot, units: Units) -> Result<Waypoints, Error> {
    let axes = robot.axes();
    let (mut waypoints, stated) = match source.waypoints(entry, Some(axes), units) {
        Err(error) if !robot.couplings.is_empty() => {
            let is_driven = |joint: &usize| robot.couplings.iter().all(|coupling| coupling.follower != *joint);
            let driven: Vec<Axis> = (0..axes.len()).filter(is_driven).map(|joint| axes[joint].clone()).collect();
            let mut waypoints = source.waypoints(entry, Some(&driven), units).map_err(|_| error)?;
            for row in &mut waypoints.rows {
                (0..axes.len()).filter(|joint| !is_driven(joint)).for_each(|joint| row.insert(joint, 0.0));
            }
            (waypoints, false)
        }
        all => (all?, true),
    };
    for (index, row) in waypoints.rows.iter_mut().enumerate() {
        for coupling in &robot.couplings {
            let implied = coupling.factor * row[coupling.leader] + coupling.offset;
            let given = std::mem::replace(&mut row[coupling.follower], implied);
            if stated && !((given - implied).abs() <= COUPLING_TOLERANCE) {
                let (follower, leader) = (quoted(axes[coupling.follower].name()), quoted(axes[coupling.leader].name()));
                return Err(entry.error(format!(
                    "has {follower} at {given} in waypoint {}, but it mimics {leader} and is at {implied}",
                    index + 1
                )));
            }
        }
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
    notes.warnings.extend(suspect.map(|warning| warning.to_string()));
    Ok(())
}
