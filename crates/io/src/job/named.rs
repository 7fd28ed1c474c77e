//! Values that another language gives with names: a mapping or a series for the joints, or a frame of columns.

use std::path::Path;

use kinetempo_trajectory::{Axis, PerJoint};

use super::notes::Notes;
use crate::path::headings::KINDS;
use crate::path::joints::{Picked, pick};
use crate::path::matching::{column_named, repeated};
use crate::path::move_limits::check_unread;
use crate::path::spelling::joint_meant;
use crate::path::units::unit_of;
use crate::path::waypoints::{headed_axes, own_positions};
use crate::syntax::document::{Document, Entry};
use crate::syntax::table::{Heading, Table, simplified};
use crate::syntax::units::Unit;
use crate::syntax::value::{Content, Value};
use crate::syntax::words::{listed, quoted};
use crate::warning::worded;
use crate::{Error, Units};

/// The order of what is no position, velocity or acceleration.
pub(super) const OTHER: usize = KINDS.len();

/// The values of a list in the order of `axes`, in SI units. They are derivatives of this `order`, in these `units`
/// unless their labels state one.
pub(super) fn in_order<'a>(
    entry: &Entry<'a>,
    axes: &[Axis],
    order: usize,
    units: Units,
    notes: &mut Notes,
    number: fn(&Entry<'a>) -> Result<f64, Error>,
) -> Result<Vec<f64>, Error> {
    let Some(named) = entry.named() else {
        let to_si = |(joint, value)| axes.get(joint).map_or(value, |axis: &Axis| units.to_si(axis.slides(), value));
        let values: Vec<f64> = entry.list()?.map(|entry| number(&entry)).collect::<Result<_, _>>()?;
        return Ok(values.into_iter().enumerate().map(to_si).collect());
    };
    let (labels, cells): (Vec<&str>, Vec<String>) = named.iter().map(|(label, it)| (*label, it.cell())).unzip();
    // `inf` removes a limit, and is no word.
    let cells = cells.into_iter().map(|cell| if cell.parse::<f64>().is_ok() { "0".to_owned() } else { cell });
    let table = Table::of_cells(entry.key(), &labels, std::iter::once(cells.collect()))?;
    let picked = pick_once(&table, axes, order, notes)?;
    let joints = table.select(picked.clone());
    let names: Vec<&str> = axes.iter().map(Axis::name).collect();
    let mut values = Vec::new();
    for (joint, (axis, (column, heading))) in axes.iter().zip(&picked).enumerate() {
        let is_named = column_named(&joints, axis.name())?.is_some() || joint_meant(&heading.name, &names).is_some();
        if entry.is_table() && !is_named {
            return Err(entry.error(format!("lacks {}; it must name {}", quoted(axis.name()), listed(names))));
        }
        let unit = match order {
            OTHER => require_si(&joints, joint, axis).map(|()| None)?,
            _ => unit_of(&joints, joint, axis.name(), axis.slides(), units)?,
        };
        let value = number(&named[*column].1)?;
        values.push(unit.map_or(value, |unit| unit.to_si(value)));
    }
    Ok(values)
}

/// One number for all of `axes`, or one for each.
pub(super) fn per_joint(entry: &Entry<'_>, axes: &[Axis], order: usize, notes: &mut Notes) -> Result<PerJoint, Error> {
    match entry.named() {
        Some(_) => Ok(in_order(entry, axes, order, Units::default(), notes, Entry::number)?.into()),
        None => entry.per_joint(),
    }
}

/// The table of a frame, of a single row with names, or of rows that all have the same names.
pub(super) fn table(entry: &Entry<'_>) -> Result<Option<Table>, Error> {
    let Some(named) = entry.named() else { return table_of_rows(entry) };
    let labels: Vec<&str> = named.iter().map(|(label, _)| *label).collect();
    if named.iter().any(|(_, column)| !column.is_list()) {
        let row = named.iter().map(|(_, value)| value.cell()).collect();
        return Table::of_cells(entry.key(), &labels, std::iter::once(row)).map(Some);
    }
    let mut columns = named.iter().map(|(_, column)| column.list()).collect::<Result<Vec<_>, _>>()?;
    let count = columns.first().map_or(0, ExactSizeIterator::len);
    if columns.iter().any(|column| column.len() != count) {
        return Err(entry.error("has columns of different lengths"));
    }
    let rows = (0..count).map(|_| columns.iter_mut().filter_map(|column| Some(column.next()?.cell())).collect());
    Table::of_cells(entry.key(), &labels, rows).map(Some)
}

fn table_of_rows(entry: &Entry<'_>) -> Result<Option<Table>, Error> {
    let rows = entry.list().ok().and_then(|rows| rows.map(|row| row.named()).collect::<Option<Vec<_>>>());
    let Some(rows) = rows.filter(|rows| !rows.is_empty()) else { return Ok(None) };
    let labels: Vec<&str> = rows[0].iter().map(|(label, _)| *label).collect();
    if repeated(&labels).is_some() {
        return Ok(None);
    }
    let cells = |row: &Vec<(&str, Entry<'_>)>| {
        let cell = |label: &&str| Some(row.iter().find(|(own, _)| own == label)?.1.cell());
        labels.iter().map(cell).collect::<Option<Vec<_>>>().filter(|_| row.len() == labels.len())
    };
    let rows = rows.iter().map(cells).collect::<Option<Vec<_>>>();
    rows.map(|rows| Table::of_cells(entry.key(), &labels, rows.into_iter())).transpose()
}

/// The columns of `axes`. Labels that are not the joints' names go by order, so each must keep its place in one job.
pub(super) fn pick_once(table: &Table, axes: &[Axis], order: usize, notes: &mut Notes) -> Result<Picked, Error> {
    let (names, mut warnings): (Vec<&str>, _) = (axes.iter().map(Axis::name).collect(), Vec::new());
    let picked = pick(table, &names, order, &mut warnings)?;
    for (joint, (_, heading)) in picked.iter().enumerate() {
        let label = simplified(&heading.name);
        match notes.labels.iter().find(|(known, _)| *known == label) {
            Some(&(_, other)) if other != joint => {
                let (label, remedy) = (quoted(&heading.text), "give them all in one order");
                return Err(table.error(format!("{label} has another place than in the other values; {remedy}")));
            }
            Some(_) => {}
            None => notes.labels.push((label, joint)),
        }
    }
    warnings.retain(|warning| !notes.warnings.contains(warning));
    notes.warnings.extend(warnings);
    Ok(picked)
}

/// Refuses a label that states another unit than an SI one, for a value that is not converted.
fn require_si(table: &Table, column: usize, axis: &Axis) -> Result<(), Error> {
    let is_si = |unit: &&str| {
        let (above, per) = unit.split_once('/').unwrap_or((unit, "s"));
        let is_other = ["nm", "n", "v", "ohm", "h"].contains(&simplified(above).as_str());
        (is_other || Unit::named(above).is_some_and(Unit::is_si)) && !per.contains('m')
    };
    match table.headings[column].units(axis.name()).find(|unit| !is_si(unit)) {
        Some(unit) => Err(table.error(format!("{} is in {}; use SI units", table.column_name(column), quoted(unit)))),
        None => Ok(()),
    }
}

/// Internal: rows of joint values that were given with names.
#[derive(Clone, Debug)]
pub struct NamedRows {
    /// In SI units and the joints' order, one row after another.
    pub values: Vec<f64>,
    /// What was doubtful.
    pub warnings: Vec<String>,
    pub(super) axes: Vec<Axis>,
    /// Whether the columns stood in the joints' order.
    pub(super) were_in_order: bool,
}

impl NamedRows {
    /// Reads `value`, which messages call `key`, as the derivatives of this `order` of the joints `names`. Waypoints may
    /// have no column that could state a limit.
    ///
    /// # Errors
    /// If it has no names, or they do not fit the joints.
    pub fn read(key: &str, value: Value, names: &[&str], order: usize) -> Result<Self, Error> {
        let root = Content::Table(vec![(key.to_owned(), value)]).into();
        let document = Document::of(&root, Path::new(""));
        let entry = document.root(&[key])?.require(key)?;
        let axes: Vec<Axis> = names.iter().copied().map(Axis::turning).collect();
        let mut notes = Notes::default();
        let rows = Self::of(&entry, Some(&axes), order.min(2), &mut notes)?;
        let rows = rows.ok_or_else(|| entry.error("must have the same names in every row"))?;
        Ok(Self { warnings: worded(&notes.warnings), ..rows })
    }

    /// `None` if `entry` has no names. Without `axes`, its columns are the joints.
    pub(super) fn of(
        entry: &Entry<'_>,
        axes: Option<&[Axis]>,
        order: usize,
        notes: &mut Notes,
    ) -> Result<Option<Self>, Error> {
        let Some(table) = table(entry)? else { return Ok(None) };
        let picked = match axes {
            Some(axes) => pick_once(&table, axes, order, notes)?,
            None => own_positions(&table, &mut notes.warnings)?,
        };
        let columns: Vec<usize> = picked.iter().map(|(column, _)| *column).collect();
        let joints = table.select(picked);
        let axes = axes.map_or_else(|| headed_axes(&joints, Units::default()), |axes| Ok(axes.to_vec()))?;
        if entry.key() == "waypoints" {
            let names: Vec<&str> = axes.iter().map(Axis::name).collect();
            notes.warnings.extend(check_unread(&table, &columns, &names, "change the limits by themselves")?);
        }
        let mut values = vec![0.0; axes.len() * table.lines.len()];
        for (joint, axis) in axes.iter().enumerate() {
            let is_length = is_length(&joints.headings[joint], axis);
            let unit = unit_of(&joints, joint, axis.name(), is_length, Units::default())?;
            for (row, &value) in values.chunks_mut(axes.len()).zip(joints.numbers(joint)?) {
                row[joint] = unit.map_or(value, |unit| unit.to_si(value));
            }
        }
        Ok(Some(Self { values, warnings: Vec::new(), axes, were_in_order: columns.is_sorted() }))
    }
}

/// A caller may know only a joint's name, so its unit says whether it slides.
fn is_length(heading: &Heading, axis: &Axis) -> bool {
    axis.slides() || heading.units(axis.name()).next().and_then(Unit::named).is_some_and(Unit::is_length)
}
