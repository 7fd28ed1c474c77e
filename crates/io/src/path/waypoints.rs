//! Waypoint files: which column is which joint, and in what unit.

use std::path::Path;

use kinetempo_trajectory::Axis;

use crate::path::units::Unit;
use crate::syntax::table::{Table, simplified};
use crate::syntax::words::{listed, quoted};
use crate::{Error, ErrorKind, Units, size};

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
    /// Whether the job or the header stated the unit of any column.
    pub(crate) has_units: bool,
}

impl Waypoints {
    /// Reads a CSV file, or a table with another separator.
    ///
    /// Columns match `axes` by name, and otherwise by order. With no `axes`, every column but an
    /// index or a time is a joint, in the file's order.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, or leaves a column or a unit in doubt.
    pub fn read(file: impl AsRef<Path>, axes: Option<&[Axis]>, units: Units) -> Result<Self, Error> {
        Self::from_table(&Table::read(file.as_ref())?, axes, units)
    }

    /// Like [`Self::read`], from text. Errors name it as `file`.
    ///
    /// # Errors
    /// If the text is too large, malformed or ambiguous.
    pub fn parse(text: &str, file: impl AsRef<Path>, axes: Option<&[Axis]>, units: Units) -> Result<Self, Error> {
        Self::from_table(&Table::parse(text, file.as_ref())?, axes, units)
    }

    pub(crate) fn from_table(table: &Table, axes: Option<&[Axis]>, units: Units) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let (axes, columns) = match axes {
            Some(axes) => {
                (axes.to_vec(), match_columns(table, &axes.iter().map(Axis::name).collect::<Vec<_>>(), &mut warnings)?)
            }
            None => own_axes(table, units, &mut warnings)?,
        };
        let read = Self::from_columns(table, Some(&axes), columns, units)?;
        Ok(Self { warnings: [warnings, read.warnings].concat(), ..read })
    }

    /// The waypoints in `columns`, which are in the order of `axes`, or else are joints of their own.
    pub(crate) fn from_columns(
        table: &Table,
        axes: Option<&[Axis]>,
        columns: Vec<usize>,
        units: Units,
    ) -> Result<Self, Error> {
        let axes = axes.map_or_else(|| headed_axes(table, &columns, units), |axes| Ok(axes.to_vec()))?;
        let mut rows = vec![Vec::with_capacity(axes.len()); table.lines.len()];
        let mut applied = Vec::new();
        for (axis, &column) in axes.iter().zip(&columns) {
            let unit = unit_of(table, column, axis.name(), axis.slides(), units)?;
            applied.extend(unit);
            for (row, &value) in rows.iter_mut().zip(table.numbers(column)?) {
                row.push(unit.map_or(value, |unit| unit.to_si(value)));
            }
        }
        let warning = table.stray_row().map(|row| row.to_string()).or_else(|| table.unapplied_unit(&applied, None));
        Ok(Self { axes, rows, warnings: Vec::from_iter(warning), has_units: !applied.is_empty() })
    }
}

/// The column whose heading is `name`: exactly, or else but for its unit, case and separators.
pub(crate) fn column_named(table: &Table, name: &str) -> Result<Option<usize>, Error> {
    let simple = simplified(name);
    let columns = || table.headings.iter().enumerate();
    let exact: Vec<usize> =
        columns().filter(|(_, heading)| heading.text == name || heading.name == name).map(|found| found.0).collect();
    let alike = columns().filter(|(_, heading)| {
        !simple.is_empty() && [&heading.text, &heading.name].iter().any(|text| simplified(text) == simple)
    });
    match if exact.is_empty() { alike.map(|found| found.0).collect() } else { exact }[..] {
        [] => Ok(None),
        [column] => Ok(Some(column)),
        _ => Err(table.error(format!("several columns are named {}; keep one", quoted(name)))),
    }
}

/// The column of each of `names`.
pub(crate) fn match_columns(table: &Table, names: &[&str], warnings: &mut Vec<String>) -> Result<Vec<usize>, Error> {
    let named = names.iter().map(|name| column_named(table, name)).collect::<Result<Vec<_>, _>>()?;
    if let Some(columns) = named.iter().copied().collect::<Option<Vec<usize>>>() {
        return match (1..columns.len()).find(|&index| columns[..index].contains(&columns[index])) {
            Some(index) => Err(table.error(format!(
                "column {} fits two joints; spell their names exactly",
                table.column_name(columns[index])
            ))),
            None => Ok(columns),
        };
    }
    let mut columns = value_columns(table);
    // An index can be told from a joint only because there is one column too many.
    if table.headings.is_empty()
        && columns.len() == names.len() + 1
        && names.len() > 1
        && table.columns[columns[0]].counts_rows()
    {
        columns.remove(0);
    }
    let in_place = named.iter().zip(&columns).all(|(named, column)| named.is_none_or(|named| named == *column));
    let some_named = named.iter().any(Option::is_some);
    if some_named && !(in_place && columns.len() == names.len()) {
        let missing = names.iter().zip(&named).filter(|(_, column)| column.is_none()).map(|(name, _)| *name);
        return Err(
            table.error(format!("the header names some of the columns that are needed, but not {}", listed(missing)))
        );
    }
    if columns.len() != names.len() {
        let (found, needed, names) = (columns.len(), names.len(), listed(names.iter().copied()));
        let hint = if found > needed { ", or for waypoints name them in the job's `columns`" } else { "" };
        return Err(table
            .error(format!("there are {found} columns of values, but {needed} are needed; head them {names}{hint}")));
    }
    if !table.headings.is_empty() && (some_named || numbering(table, &columns).is_none()) {
        warnings.push(
            table
                .error(format!(
                    "the header does not name {}, so the columns are taken in that order",
                    listed(names.iter().copied())
                ))
                .to_string(),
        );
    }
    Ok(columns)
}

/// The columns that hold values, in the order of their numbers if they are headed like `q1`, `q2`.
pub(crate) fn value_columns(table: &Table) -> Vec<usize> {
    let is_value = |&column: &usize| match table.headings.get(column) {
        Some(heading) => !heading.is_bookkeeping(),
        None => !table.columns[column].has_no_number(),
    };
    let columns: Vec<usize> = (0..table.columns.len()).filter(is_value).collect();
    match numbering(table, &columns) {
        Some(numbers) => {
            let mut pairs: Vec<_> = numbers.into_iter().zip(columns).collect();
            pairs.sort_unstable();
            pairs.into_iter().map(|pair| pair.1).collect()
        }
        None => columns,
    }
}

/// Each column's number, if all are headed by one word and different numbers.
fn numbering(table: &Table, columns: &[usize]) -> Option<Vec<u32>> {
    let names: Vec<String> =
        columns.iter().map(|&column| Some(simplified(&table.headings.get(column)?.name))).collect::<Option<_>>()?;
    let word = names.first()?.trim_end_matches(|c: char| c.is_ascii_digit());
    let numbers: Vec<u32> = names.iter().map(|name| name.strip_prefix(word)?.parse().ok()).collect::<Option<_>>()?;
    (1..numbers.len()).all(|index| !numbers[..index].contains(&numbers[index])).then_some(numbers)
}

/// The joints that a table stands for when no robot names them.
pub(crate) fn own_axes(
    table: &Table,
    units: Units,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Axis>, Vec<usize>), Error> {
    let mut columns = value_columns(table);
    if !columns.is_sorted() {
        columns.sort_unstable();
        let message =
            "the columns are not in the order of their numbers; lists in the job follow the columns as they stand";
        warnings.push(table.error(message).to_string());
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
    Ok((headed_axes(table, &columns, units)?, columns))
}

/// A joint for each of `columns`, named by its heading.
pub(crate) fn headed_axes(table: &Table, columns: &[usize], units: Units) -> Result<Vec<Axis>, Error> {
    if columns.len() > size::JOINTS {
        let message = format!("the table has more than {} joints; name the columns to read in the job", size::JOINTS);
        return Err(Error::new(ErrorKind::TooLarge, &table.file, None, message));
    }
    let mut axes: Vec<Axis> = Vec::new();
    for (index, &column) in columns.iter().enumerate() {
        let heading = table.headings.get(column);
        let name = heading.map_or_else(|| format!("joint_{}", index + 1), |heading| heading.name.clone());
        if axes.iter().any(|axis| axis.name() == name) {
            return Err(table.error(format!("several columns are named {}; keep one", quoted(&name))));
        }
        let unit =
            heading.and_then(|heading| Unit::named(heading.units(&name).next()?)).or(units.angle).or(units.length);
        axes.push(if unit.is_some_and(Unit::is_length) { Axis::sliding(name) } else { Axis::turning(name) });
    }
    Ok(axes)
}

/// The unit of the column that holds `name`, from its heading, a row of units or the job, which must all agree.
pub(crate) fn unit_of(
    table: &Table,
    column: usize,
    name: &str,
    is_length: bool,
    units: Units,
) -> Result<Option<Unit>, Error> {
    let (mut agreed, mut source) = (units.stated(is_length), "the job");
    for text in table.headings.get(column).into_iter().flat_map(|heading| heading.units(name)) {
        let refuse = |why: String| {
            Err(table.error(format!("column {} has the unit {}{why}", table.column_name(column), quoted(text))))
        };
        match Unit::named(text) {
            None => return refuse("; use rad, deg, m, cm, mm or in".to_owned()),
            Some(unit) if unit.is_length() != is_length => {
                return refuse(format!(", but must be {}", if is_length { "a length" } else { "an angle" }));
            }
            Some(unit) if agreed.is_some_and(|agreed| agreed != unit) => {
                return refuse(format!(", but {source} states another; make them agree"));
            }
            unit => (agreed, source) = (unit, "its header also"),
        }
    }
    Ok(agreed)
}
