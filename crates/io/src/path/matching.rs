//! The columns of some names: by their headings, or else by their order.

use crate::Error;
use crate::syntax::table::{Table, simplified};
use crate::syntax::words::{listed, quoted};
use crate::warning::Warning;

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

/// The column of each of `names`, if all have one.
pub(crate) fn all_named(table: &Table, names: &[&str]) -> Result<Option<Vec<usize>>, Error> {
    let named = names.iter().map(|name| column_named(table, name)).collect::<Result<Vec<_>, _>>()?;
    let Some(columns) = named.into_iter().collect::<Option<Vec<usize>>>() else { return Ok(None) };
    match repeated(&columns).map(|&column| table.column_name(column)) {
        Some(name) => Err(table.error(format!("column {name} fits two joints; spell their names exactly"))),
        None => Ok(Some(columns)),
    }
}

/// The column of each of `names`.
pub(crate) fn match_columns(table: &Table, names: &[&str], warnings: &mut Vec<Warning>) -> Result<Vec<usize>, Error> {
    if let Some(columns) = all_named(table, names)? {
        return Ok(columns);
    }
    let named = names.iter().map(|name| column_named(table, name)).collect::<Result<Vec<_>, _>>()?;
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
        let names = listed(names.iter().copied());
        warnings.push(table.error(format!("the header does not name {names}, so the columns are taken in that order")));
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
pub(crate) fn numbering(table: &Table, columns: &[usize]) -> Option<Vec<u32>> {
    let names: Vec<String> =
        columns.iter().map(|&column| Some(simplified(&table.headings.get(column)?.name))).collect::<Option<_>>()?;
    let word = names.first()?.trim_end_matches(|c: char| c.is_ascii_digit());
    let numbers: Vec<u32> = names.iter().map(|name| name.strip_prefix(word)?.parse().ok()).collect::<Option<_>>()?;
    repeated(&numbers).is_none().then_some(numbers)
}

/// The first of `items` that is equal to one before it.
pub(crate) fn repeated<T: PartialEq>(items: &[T]) -> Option<&T> {
    (1..items.len()).find(|&index| items[..index].contains(&items[index])).map(|index| &items[index])
}
