//! A job's `waypoints`: rows, some columns of a table, or the positions of a ROS message.

use kinetempo_trajectory::Axis;

use super::source::Source;
use super::{named, notes::Notes};
use crate::path::columns::Columns;
use crate::path::headings::meanings;
use crate::path::joints::Picked;
use crate::path::matching::column_named;
use crate::path::waypoints::is_surely_limit;
use crate::syntax::document::{Entry, Section};
use crate::syntax::table::Table;
use crate::syntax::text;
use crate::syntax::units::Unit;
use crate::syntax::words::{listed, quoted};
use crate::trajectory::ros_in;
use crate::{Error, Units, Waypoints, size};

/// A joint that a message has besides the chain's may move by this much, in rad or m.
const STANDSTILL: f64 = 1e-4;

pub(super) enum JointRows {
    Plain(Source),
    Picked(Table, Columns),
    /// The joints' names, and the positions at each point.
    Message(Vec<String>, Vec<Vec<f64>>),
}

impl JointRows {
    pub(super) fn read(section: &Section<'_>, entry: &Entry<'_>, notes: &mut Notes) -> Result<Self, Error> {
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
        match (Source::read(entry, notes)?, section.get("columns")) {
            (source, None) => Ok(Self::Plain(source)),
            (Source::File(table), Some(columns)) => Ok(Self::Picked(table, Columns::read(&columns)?)),
            (_, Some(columns)) => Err(columns.error(ONLY_TABLES)),
        }
    }

    /// Whether a table has a column that is headed by this joint.
    pub(super) fn has_column(&self, axis: &Axis) -> bool {
        let Self::Plain(Source::File(table)) = self else { return false };
        let meanings = meanings(table, &[axis.name()]).unwrap_or_default();
        let positions = meanings.into_iter().filter(|it| it.order == 0).map(|it| (it.column, it.heading)).collect();
        [table, &table.select(positions)].iter().any(|table| !matches!(column_named(table, axis.name()), Ok(None)))
    }

    /// Notes which of `axes` each column of a frame stands for.
    pub(super) fn note_labels(&self, entry: &Entry<'_>, axes: &[Axis], notes: &mut Notes) {
        let mut own = Notes::default();
        if let Self::Plain(Source::File(table)) = self
            && !entry.is_text()
            && named::pick_once(table, axes, 0, &mut own).is_ok()
        {
            notes.labels.extend(own.labels);
        }
    }

    /// The waypoints where no robot names the joints, of which the limits may say how many there are.
    pub(super) fn on_their_own(
        &self,
        entry: &Entry<'_>,
        joints: Option<usize>,
        units: Units,
    ) -> Result<Waypoints, Error> {
        match self {
            Self::Plain(source) => source.waypoints(entry, source.unnamed_axes(joints, units).as_deref(), units),
            Self::Picked(table, columns) => from_log(table, columns, None, units),
            Self::Message(names, _) => self.of(entry, &names.iter().map(Axis::turning).collect::<Vec<_>>(), units),
        }
    }

    /// The waypoints of `axes`.
    pub(super) fn of(&self, entry: &Entry<'_>, axes: &[Axis], units: Units) -> Result<Waypoints, Error> {
        match self {
            Self::Plain(source) => source.waypoints(entry, Some(axes), units),
            Self::Picked(table, columns) => from_log(table, columns, Some(axes), units),
            Self::Message(..) if [false, true].iter().any(|&is_length| units.to_si(is_length, 1.0) != 1.0) => {
                Err(entry.error("is a ROS message, which is in radians and metres; leave the job's units out"))
            }
            Self::Message(names, rows) => from_message(entry, names, rows, axes),
        }
    }
}

fn from_log(table: &Table, columns: &Columns, axes: Option<&[Axis]>, units: Units) -> Result<Waypoints, Error> {
    let (names, mut warnings): (Vec<&str>, _) = (axes.unwrap_or_default().iter().map(Axis::name).collect(), Vec::new());
    let picked: Picked = columns.pick(table, &names, &mut warnings)?;
    let is_unread = |column: &usize| picked.iter().all(|(own, _)| own != column);
    for column in (0..table.columns.len()).filter(is_unread).filter(|&column| is_surely_limit(table, column, &names)) {
        let message = format!("column {} could state a limit, but is not among `columns`", table.column_name(column));
        warnings.push(table.error(message).to_string());
    }
    let read = Waypoints::from_columns(table, axes, picked, units)?;
    Ok(Waypoints { warnings: [warnings, read.warnings].concat(), ..read })
}

fn from_message(entry: &Entry<'_>, names: &[String], rows: &[Vec<f64>], axes: &[Axis]) -> Result<Waypoints, Error> {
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
    let rows = rows.iter().map(|row| columns.iter().map(|&column| row[column]).collect()).collect();
    Ok(Waypoints { axes: axes.to_vec(), rows, warnings: Vec::new(), units: Units::default().and(Unit::Radian) })
}
