//! Waypoint files: which column is which joint, and in what unit.

use std::path::Path;

use kinetempo_trajectory::Axis;

use super::joints::{Picked, as_headed, logged_positions, pick};
use super::matching::value_columns;
use super::move_limits::{MoveLimit, check_unread, possible_limits};
use super::units::unit_of;
use crate::syntax::table::{Table, simplified};
use crate::syntax::text;
use crate::syntax::units::Unit;
use crate::syntax::words::quoted;
use crate::warning::{Warning, worded};
use crate::{Error, Units, size};

/// Rows of joint values in radians and metres, read from a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waypoints {
    /// The joints, in the order of each row's values.
    pub axes: Vec<Axis>,
    /// The waypoints.
    pub rows: Vec<Vec<f64>>,
    /// What was doubtful in the file, for showing to the user.
    pub warnings: Vec<String>,
    /// The units that the job or the header stated for any column.
    pub(crate) units: Units,
}

impl Waypoints {
    /// Reads a CSV file, or a table with another separator.
    ///
    /// Columns match `axes` by name, also with words around it, and by order where no name says otherwise. With no `axes`, every column but an
    /// index or a time is a joint, in the file's order.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, or leaves a column or a unit in doubt.
    pub fn read(file: impl AsRef<Path>, axes: Option<&[Axis]>, units: Units) -> Result<Self, Error> {
        Self::parse(&text::read(file.as_ref(), size::DATA_BYTES)?, file, axes, units)
    }

    /// Like [`Self::read`], from text. Errors name it as `file`.
    ///
    /// # Errors
    /// If the text is too large, malformed or ambiguous.
    pub fn parse(text: &str, file: impl AsRef<Path>, axes: Option<&[Axis]>, units: Units) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let read = Self::from_table(&Table::parse(text, file.as_ref())?, axes, units, &mut warnings)?;
        Ok(Self { warnings: worded(&warnings), ..read })
    }

    pub(crate) fn from_table(
        table: &Table,
        axes: Option<&[Axis]>,
        units: Units,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        const REMEDY: &str = "give limits in the job, since only a table of poses has them for each move";
        let names: Vec<&str> = axes.unwrap_or_default().iter().map(Axis::name).collect();
        // A column that states a limit must not pass for a joint either.
        let is_limit = |&column: &usize| is_surely_limit(table, column, &names);
        let others: Vec<usize> = (0..table.columns.len()).filter(|column| !is_limit(column)).collect();
        check_unread(table, &others, &names, REMEDY)?;
        let picked = match axes {
            Some(_) => pick(table, &names, 0, warnings)?,
            None => own_positions(table, warnings)?,
        };
        let columns: Vec<usize> = picked.iter().map(|(column, _)| *column).collect();
        let read = Self::from_columns(table, axes, picked, units, warnings)?;
        let read_names: Vec<&str> = read.axes.iter().map(Axis::name).collect();
        warnings.extend(check_unread(table, &columns, &read_names, REMEDY)?);
        for column in possible_limits(table, &names).into_iter().filter(|column| columns.contains(column)) {
            let message = format!("column {} could state a limit, but is read as a joint", table.column_name(column));
            warnings.push(table.error(message));
        }
        Ok(read)
    }

    /// The waypoints in the `picked` columns, which are in the order of `axes`, or else are joints of their own.
    pub(crate) fn from_columns(
        table: &Table,
        axes: Option<&[Axis]>,
        picked: Picked,
        units: Units,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let joints = table.select(picked);
        let axes = axes.map_or_else(|| headed_axes(&joints, units), |axes| Ok(axes.to_vec()))?;
        let mut rows = vec![Vec::with_capacity(axes.len()); table.lines.len()];
        let mut applied = Vec::new();
        for (column, axis) in axes.iter().enumerate() {
            let unit = unit_of(&joints, column, axis.name(), axis.slides(), units)?;
            applied.extend(unit);
            for (row, &value) in rows.iter_mut().zip(joints.numbers(column)?) {
                row.push(unit.map_or(value, |unit| unit.to_si(value)));
            }
        }
        warnings.extend(table.remarks.doubt(&table.file, &applied, None));
        let units = applied.into_iter().fold(Units::default(), Units::and);
        Ok(Self { axes, rows, warnings: Vec::new(), units })
    }
}

/// Whether `column` is headed as a limit on a move is, and by none of the joints `names`. A machine may have an axis
/// that is called its feed.
pub(crate) fn is_surely_limit(table: &Table, column: usize, names: &[&str]) -> bool {
    table.headings.get(column).is_some_and(|heading| {
        let is_called = |name: &&str| simplified(name) == simplified(&heading.name);
        MoveLimit::ALL.iter().any(|limit| limit.heads(heading)) && !names.iter().chain(&["feed"]).any(is_called)
    })
}

/// The columns of positions where no robot names the joints.
pub(crate) fn own_positions(table: &Table, warnings: &mut Vec<Warning>) -> Result<Picked, Error> {
    match logged_positions(table)? {
        Some(positions) => Ok(positions),
        None => Ok(as_headed(table, own_columns(table, warnings)?)),
    }
}

/// The columns that are joints when no robot names any.
pub(crate) fn own_columns(table: &Table, warnings: &mut Vec<Warning>) -> Result<Vec<usize>, Error> {
    let mut columns = value_columns(table);
    if !columns.is_sorted() {
        columns.sort_unstable();
        let message =
            "the columns are not in the order of their numbers; lists in the job follow the columns as they stand";
        warnings.push(table.error(message));
    }
    match columns[..] {
        [] => return Err(table.error("no column holds joint values")),
        [first, _, ..]
            if table.headings.is_empty()
                && table.lines.len() > 2
                && table.columns[first].counts_rows()
                && table.columns[first + 1..].iter().any(|column| column.has_fraction()) =>
        {
            return Err(table
                .error("the first column may be an index or a joint; add a header, or give a limit for each joint"));
        }
        _ => {}
    }
    Ok(columns)
}

/// A joint for each column, named by its heading.
pub(crate) fn headed_axes(table: &Table, units: Units) -> Result<Vec<Axis>, Error> {
    if table.columns.len() > size::JOINTS {
        let message = format!("the table has more than {} joints; name the columns to read in the job", size::JOINTS);
        return Err(Error::too_large(&table.file, None, message));
    }
    let mut axes: Vec<Axis> = Vec::new();
    for column in 0..table.columns.len() {
        let heading = table.headings.get(column).filter(|heading| !heading.name.is_empty());
        let name = heading.map_or_else(|| format!("joint_{}", column + 1), |heading| heading.name.clone());
        if axes.iter().any(|axis| axis.name() == name) {
            return Err(table.error(format!("several columns are named {}; keep one", quoted(&name))));
        }
        let unit =
            heading.and_then(|heading| Unit::named(heading.units(&name).next()?)).or(units.angle).or(units.length);
        axes.push(if unit.is_some_and(Unit::is_length) { Axis::sliding(name) } else { Axis::turning(name) });
    }
    Ok(axes)
}
