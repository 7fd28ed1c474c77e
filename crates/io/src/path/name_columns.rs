//! Logs of a `JointState`, in which the joints' names are cells: `name0` says whose value `position0` is.

use std::collections::BTreeMap;

use crate::Error;
use crate::syntax::table::{Table, numbered, simplified, words};
use crate::syntax::words::listed;

/// For each column the joint that the cells name for it, if they do. It is empty if they name none.
pub(crate) fn joints(table: &Table) -> Result<Vec<Option<String>>, Error> {
    let mut joints = vec![None; table.columns.len()];
    let arrays = arrays(table);
    let Some((sources, names)) = names(table, &arrays) else { return Ok(Vec::new()) };
    for array in arrays.iter().filter(|array| array.len() == names.len() && !table.columns[array[0]].is_text()) {
        array.iter().zip(&names).for_each(|(&column, &name)| joints[column] = Some(name.to_owned()));
    }
    if joints.iter().all(Option::is_none) {
        return Ok(Vec::new());
    }
    match sources.iter().filter_map(|&column| table.columns[column].other_text()).min() {
        Some(row) => {
            let message = "the row names other joints than the first, or in another order; keep the rows of one kind";
            Err(Error::invalid(&table.file, table.lines[row], message))
        }
        None => Ok(joints),
    }
}

/// Refuses to read `table` by order if its first row has some of `names` in another one, or if it has columns for them
/// that do not bear the order out.
pub(crate) fn check_order(table: &Table, names: &[&str]) -> Result<(), Error> {
    let spelt = table.columns.iter().filter_map(|column| column.first_text()).flat_map(items);
    let spelt: Vec<&str> = spelt.filter(|item| names.contains(item)).collect();
    let is_in_order = spelt.is_sorted_by_key(|item| names.iter().position(|name| name == item));
    let has_columns = (0..table.headings.len())
        .any(|column| is_for_names(table, column) && numbered(&table.headings[column].name).is_some());
    if spelt == names || (is_in_order && !has_columns) {
        return Ok(());
    }
    let message = format!(
        "the row names the joints [{}], but it is not clear which values are theirs; head as many names name0, name1, … \
         as values position0, position1, …",
        listed(spelt)
    );
    Err(Error::invalid(&table.file, table.lines[0], message))
}

/// The columns that share a stem, in the order of their numbers.
fn arrays(table: &Table) -> Vec<Vec<usize>> {
    let mut arrays: BTreeMap<String, Vec<(u32, usize)>> = BTreeMap::new();
    for (column, heading) in table.headings.iter().enumerate().filter(|it| !table.columns[it.0].is_blank()) {
        if let Some((stem, number)) = numbered(&heading.with_rate_unit().name) {
            arrays.entry(stem).or_default().push((number, column));
        }
    }
    arrays.values_mut().for_each(|array| array.sort_unstable());
    arrays.into_values().map(|array| array.into_iter().map(|(_, column)| column).collect()).collect()
}

/// The columns with the joints' names, and those names: one in each, or all in one as `['a', 'b']`.
fn names<'a>(table: &'a Table, arrays: &[Vec<usize>]) -> Option<(Vec<usize>, Vec<&'a str>)> {
    let cell = |column: usize| table.columns[column].first_text().filter(|_| is_for_names(table, column));
    let in_columns = arrays.iter().find_map(|array| {
        let names = array.iter().map(|&column| cell(column).filter(|name| !simplified(name).is_empty()));
        Some((array.clone(), names.collect::<Option<_>>()?))
    });
    let as_list = |column| Some((vec![column], items(cell(column).filter(|it| it.starts_with(['[', '(']))?).collect()));
    in_columns.or_else(|| (0..table.headings.len()).find_map(as_list))
}

fn is_for_names(table: &Table, column: usize) -> bool {
    let last_word = words(&table.headings[column].name).into_iter().rfind(|word| word.parse::<u32>().is_err());
    last_word.is_some_and(|word| word.trim_end_matches('s').ends_with("name"))
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(|c: char| c.is_whitespace() || "[]()'\",;|".contains(c)).filter(|item| !item.is_empty())
}
