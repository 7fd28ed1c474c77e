//! Which column is which joint's. Columns are taken by order only where no name speaks against it.

use super::headings::{KINDS, Meaning, meanings, without_time};
use super::matching::{all_named, match_columns, numbering, value_columns};
use super::name_columns;
use super::spelling::{contradiction, spelt_alike};
use crate::Error;
use crate::syntax::table::{Heading, Table, numbered};
use crate::syntax::words::quoted;
use crate::warning::Warning;

/// Some columns of a table, each under the heading that it has for its joint.
pub(crate) type Picked = Vec<(usize, Heading)>;

/// The columns of `table` with the derivatives of this `order` of the joints `names`. Where no heading says that it has
/// such derivatives, the plain columns do.
pub(crate) fn pick(table: &Table, names: &[&str], order: usize, warnings: &mut Vec<Warning>) -> Result<Picked, Error> {
    if table.headings.is_empty() {
        name_columns::check_order(table, names)?;
        return Ok(as_headed(table, match_columns(table, names, warnings)?));
    }
    if order == 0
        && let Some(columns) = all_named(table, names)?
    {
        return Ok(as_headed(table, columns));
    }
    let group = group_of(table, meanings(table, names)?, order)?;
    let selected = table.select(group.clone());
    check_cells(table, &selected, names)?;
    timeless(table, match_joints(&selected, names, warnings)?.into_iter().map(|index| group[index].clone()), order)
}

/// The positions of a table that has names in its cells, or rates beside them, and so is a log.
pub(crate) fn logged_positions(table: &Table) -> Result<Option<Picked>, Error> {
    let meanings = meanings(table, &[])?;
    let is_position = |name: &str| meanings.iter().any(|other| other.order == 0 && other.heading.name == name);
    let has_rates = meanings.iter().any(|it| it.order > 0 && is_position(&it.heading.name));
    if !has_rates && name_columns::joints(table)?.is_empty() {
        return Ok(None);
    }
    timeless(table, group_of(table, meanings, 0)?.into_iter(), 0).map(Some)
}

/// Refuses `table` if its cells name the joints, but its `positions` could only be read by order.
pub(crate) fn check_cells(table: &Table, positions: &Table, names: &[&str]) -> Result<(), Error> {
    let are_named = all_named(positions, names)?.is_some() || !name_columns::joints(table)?.is_empty();
    if are_named { Ok(()) } else { name_columns::check_order(table, names) }
}

pub(crate) fn as_headed(table: &Table, columns: Vec<usize>) -> Picked {
    columns.into_iter().map(|column| (column, table.headings.get(column).cloned().unwrap_or_default())).collect()
}

/// The column of each of the joints `names`, in a `table` of one kind of values.
pub(crate) fn match_joints(table: &Table, names: &[&str], warnings: &mut Vec<Warning>) -> Result<Vec<usize>, Error> {
    if let Some(columns) = all_named(table, names)? {
        return Ok(columns);
    }
    let labels: Vec<&str> = table.headings.iter().map(|heading| heading.name.as_str()).collect();
    let in_order = value_columns(table);
    let numbers = numbering(table, &in_order);
    if let Some(spelt) = spelt_alike(&labels, names) {
        if spelt.has_other_words && !(numbers.is_some() && spelt.labels == in_order) {
            let (column, name) = (table.column_name(spelt.labels[0]), quoted(names[0]));
            warnings.push(table.error(format!("column {column} is taken for {name}, and so on")));
        }
        return Ok(spelt.labels);
    }
    if numbers.is_some_and(|numbers| are_indices(table, &numbers, names)) {
        return Ok(in_order);
    }
    let columns = match_columns(table, names, warnings)?;
    match contradiction(&columns.iter().map(|&column| labels[column]).collect::<Vec<_>>(), names) {
        None => Ok(columns),
        Some((place, joint)) => Err(table.error(format!(
            "column {} seems to be {}, but stands in the place of {}; head each column with its joint's name",
            table.column_name(columns[place]),
            quoted(names[joint]),
            quoted(names[place])
        ))),
    }
}

/// Whether the headings' `numbers` count from 0 what `names` count from 1, and no heading is a joint's very name.
fn are_indices(table: &Table, numbers: &[u32], names: &[&str]) -> bool {
    numbers.iter().copied().eq((0..).take(names.len()))
        && names.iter().zip(1..).all(|(name, place)| numbered(name).is_some_and(|(_, number)| number == place))
        && table.headings.iter().all(|heading| !names.contains(&heading.text.as_str()))
}

fn group_of(table: &Table, meanings: Vec<Meaning>, order: usize) -> Result<Picked, Error> {
    // With nothing beside them, V1, V2 and so on are values, not velocities.
    let is_v = |it: &Meaning| numbered(&table.headings[it.column].name).is_some_and(|(symbol, _)| symbol == "v");
    let has = |order: usize| meanings.iter().any(|it| it.order == order);
    let Some(order) = [order, usize::from(meanings.iter().all(is_v))].into_iter().find(|&order| has(order)) else {
        return Err(table.error(format!("no column holds joint {}", KINDS.get(order).unwrap_or(&"values"))));
    };
    Ok(meanings.into_iter().filter(|it| it.order == order).map(|it| (it.column, it.heading)).collect())
}

/// The `columns` with no time in their units, if they are of an `order` that is ever converted.
fn timeless(table: &Table, columns: impl Iterator<Item = (usize, Heading)>, order: usize) -> Result<Picked, Error> {
    if order >= KINDS.len() {
        return Ok(columns.collect());
    }
    columns.map(|(column, heading)| Ok((column, without_time(table, column, order, heading)?))).collect()
}
