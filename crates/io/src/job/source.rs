//! Where a job's waypoints or poses are.

use kinetempo_trajectory::Axis;

use super::{named, notes::Notes};
use crate::path::columns::Columns;
use crate::path::headings::meanings;
use crate::path::matching::column_named;
use crate::path::waypoints::is_surely_limit;
use crate::syntax::document::{Entry, Section};
use crate::syntax::table::Table;
use crate::syntax::text;
use crate::syntax::units::Unit;
use crate::syntax::words::{listed, quoted};
use crate::trajectory::ros_in;
use crate::warning::Warning;
use crate::{Error, Units, Waypoints, size};

/// A joint that a message has besides the chain's may move by this much, in rad or m.
const STANDSTILL: f64 = 1e-4;

/// Rows of numbers.
pub(super) enum Source {
    /// In a file or a frame, of which the job may name the columns to read.
    Table(Table, Option<Columns>),
    /// In the job itself.
    Inline(Vec<Vec<f64>>),
    /// In a ROS message: the joints' names, and the positions at each point.
    Message(Vec<String>, Vec<Vec<f64>>),
}

impl Source {
    /// A whole table, or rows in the job.
    pub(super) fn read(entry: &Entry<'_>, notes: &mut Notes) -> Result<Self, Error> {
        if entry.is_text() {
            let file = entry.path()?;
            notes.files.push(file.clone());
            return Ok(Self::Table(Table::read(&file)?, None));
        }
        if let Some(table) = named::table(entry)? {
            return Ok(Self::Table(table, None));
        }
        let rows = entry.rows().ok_or_else(|| entry.error("must be a file name in quotes, or a list of rows"))??;
        if rows.len() > size::ROWS {
            return Err(entry.error(format!("has more than {} rows", size::ROWS)));
        }
        match rows.first().map(Vec::len) {
            None | Some(0) => Err(entry.error("is empty")),
            Some(width) if width > size::JOINTS => {
                Err(entry.error(format!("has more than {} values in a row", size::JOINTS)))
            }
            Some(_) => Ok(Self::Inline(rows)),
        }
    }

    /// The same for the waypoints of `section`, which may also be some columns of a table, or a message.
    pub(super) fn of_joints(section: &Section<'_>, entry: &Entry<'_>, notes: &mut Notes) -> Result<Self, Error> {
        const ONLY_TABLES: &str = "applies only where `waypoints` names a table";
        let is_message = |file: &std::path::PathBuf| {
            file.extension().is_some_and(|own| ["yaml", "yml", "json"].iter().any(|it| own.eq_ignore_ascii_case(it)))
        };
        if let Some(file) = entry.path().ok().filter(is_message) {
            section.forbid(&["columns"], ONLY_TABLES)?;
            let (names, rows) = ros_in::positions(&text::read(&file, size::YAML_TRAJECTORY_BYTES)?, &file)?;
            notes.files.push(file);
            return Ok(Self::Message(names, rows));
        }
        match Self::read(entry, notes)? {
            Self::Table(table, _) => Ok(Self::Table(table, section.read("columns", Columns::read)?)),
            inline => section.forbid(&["columns"], ONLY_TABLES).map(|()| inline),
        }
    }

    /// Whether a table has a column that is headed by this joint.
    pub(super) fn has_column(&self, axis: &Axis) -> bool {
        let Self::Table(table, None) = self else { return false };
        let meanings = meanings(table, &[axis.name()]).unwrap_or_default();
        let positions = meanings.into_iter().filter(|it| it.order == 0).map(|it| (it.column, it.heading)).collect();
        [table, &table.select(positions)].iter().any(|table| !matches!(column_named(table, axis.name()), Ok(None)))
    }

    /// Notes which of `axes` each column of a frame stands for.
    pub(super) fn note_labels(&self, entry: &Entry<'_>, axes: &[Axis], notes: &mut Notes) {
        let mut own = Notes::default();
        if let Self::Table(table, None) = self
            && !entry.is_text()
            && named::pick_once(table, axes, 0, &mut own).is_ok()
        {
            notes.labels.extend(own.labels);
        }
    }

    /// The joints where no robot names them, unless a table's header is to. The limits may say how many there are.
    pub(super) fn own_axes(&self, joints: Option<usize>, units: Units) -> Option<Vec<Axis>> {
        let count = match self {
            Self::Table(table, None) if table.headings.is_empty() => {
                joints.filter(|it| (1..=size::JOINTS).contains(it))?
            }
            Self::Table(..) => return None,
            Self::Inline(rows) => rows[0].len(),
            Self::Message(names, _) => return Some(names.iter().map(Axis::turning).collect()),
        };
        let axis = if units.length.is_some() && units.angle.is_none() { Axis::sliding } else { Axis::turning };
        Some((1..=count).map(|number| axis(format!("joint_{number}"))).collect())
    }

    /// The waypoints of `axes`, which only a table can do without.
    pub(super) fn waypoints(
        &self,
        entry: &Entry<'_>,
        axes: Option<&[Axis]>,
        units: Units,
        warnings: &mut Vec<Warning>,
    ) -> Result<Waypoints, Error> {
        let given = axes.unwrap_or_default();
        let (rows, units) = match self {
            Self::Table(table, None) => return Waypoints::from_table(table, axes, units, warnings),
            Self::Table(table, Some(columns)) => return from_log(table, columns, axes, units, warnings),
            Self::Inline(rows) => (in_si(entry, rows, given, units, warnings)?, units),
            Self::Message(..) if [false, true].iter().any(|&is_length| units.to_si(is_length, 1.0) != 1.0) => {
                return Err(entry.error("is a ROS message, which is in radians and metres; leave the job's units out"));
            }
            Self::Message(names, rows) => {
                (from_message(entry, names, rows, given)?, Units::default().and(Unit::Radian))
            }
        };
        Ok(Waypoints { axes: given.to_vec(), rows, warnings: Vec::new(), units })
    }
}

/// The plain `rows` of `entry` in SI units. One that has labels is put in the order of `axes`.
fn in_si(
    entry: &Entry<'_>,
    rows: &[Vec<f64>],
    axes: &[Axis],
    units: Units,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Vec<f64>>, Error> {
    if let Some(index) = rows.iter().position(|row| row.len() != axes.len()) {
        let (found, waypoint, joints) = (rows[index].len(), index + 1, axes.len());
        let message = format!("has {found} values in waypoint {waypoint}, but there are {joints} joints");
        return Err(entry.item(index).error(message));
    }
    let (mut given, mut notes) = (entry.list().into_iter().flatten(), Notes::default());
    let in_si = |row: &Vec<f64>| match given.next().filter(|row| row.named().is_some()) {
        Some(row) => named::in_order(&row, axes, 0, units, &mut notes, Entry::finite),
        None => Ok(row.iter().zip(axes).map(|(&value, axis)| units.to_si(axis.slides(), value)).collect()),
    };
    let rows = rows.iter().map(in_si).collect();
    warnings.extend(notes.warnings);
    rows
}

fn from_log(
    table: &Table,
    columns: &Columns,
    axes: Option<&[Axis]>,
    units: Units,
    warnings: &mut Vec<Warning>,
) -> Result<Waypoints, Error> {
    let names: Vec<&str> = axes.unwrap_or_default().iter().map(Axis::name).collect();
    let picked = columns.pick(table, &names, warnings)?;
    let is_unread = |column: &usize| picked.iter().all(|(own, _)| own != column);
    for column in (0..table.columns.len()).filter(is_unread).filter(|&column| is_surely_limit(table, column, &names)) {
        let message = format!("column {} could state a limit, but is not among `columns`", table.column_name(column));
        warnings.push(table.error(message));
    }
    Waypoints::from_columns(table, axes, picked, units, warnings)
}

fn from_message(entry: &Entry<'_>, names: &[String], rows: &[Vec<f64>], axes: &[Axis]) -> Result<Vec<Vec<f64>>, Error> {
    let column = |axis: &Axis| names.iter().position(|name| name == axis.name());
    let Some(columns) = axes.iter().map(column).collect::<Option<Vec<usize>>>() else {
        let missing = listed(axes.iter().filter(|axis| column(axis).is_none()).map(Axis::name));
        return Err(
            entry.error(format!("lacks {missing}; its joints are {}", listed(names.iter().map(String::as_str))))
        );
    };
    let moves = |&column: &usize| rows.iter().any(|row| (row[column] - rows[0][column]).abs() > STANDSTILL);
    if let Some(other) = (0..names.len()).filter(|column| !columns.contains(column)).find(moves) {
        let name = quoted(&names[other]);
        return Err(
            entry.error(format!("also moves {name}, which is not on the chain; set `robot.tip` to a link beyond it"))
        );
    }
    Ok(rows.iter().map(|row| columns.iter().map(|&column| row[column]).collect()).collect())
}
