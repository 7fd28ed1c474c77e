//! What each column of a table of joints holds, by its heading: which derivative, and of which joint.

use super::name_columns;
use crate::Error;
use crate::syntax::table::{Heading, Table, numbered, simplified, words};

/// Words before or after a joint's name, by the derivative that they mean. The last are left unread.
const WORDS: [&[&str]; 4] = [
    &["positions", "position", "pos"],
    &["velocities", "velocity", "vel", "speed"],
    &["accelerations", "acceleration", "accel", "acc"],
    &["effort", "torque", "jerk"],
];

/// The same for symbols before a joint's number.
const SYMBOLS: [&[&str]; 4] =
    [&[], &["v", "qd", "dq", "qdot"], &["a", "qdd", "ddq", "qddot"], &["tau", "qddd", "dddq"]];

pub(crate) const KINDS: [&str; 3] = ["positions", "velocities", "accelerations"];

/// How a velocity's and an acceleration's unit may end.
const PER_TIME: [&[&str]; 2] = [&["s", "sec"], &["s2", "s^2", "s²", "s/s", "sec2", "sec^2"]];

/// A column of values.
pub(crate) struct Meaning {
    pub(crate) column: usize,
    /// Of the derivative. Beyond the acceleration, 3 stands for all that is not read.
    pub(crate) order: usize,
    /// With the joint's name alone as its name.
    pub(crate) heading: Heading,
}

/// The columns of values in a table of the joints `names`, which may be unknown.
pub(crate) fn meanings(table: &Table, names: &[&str]) -> Result<Vec<Meaning>, Error> {
    let in_cells = name_columns::joints(table)?;
    // A1, A2 and so on are axes, unless there are V1, V2 beside them.
    let has_v = table.headings.iter().any(|heading| numbered(&heading.name).is_some_and(|(symbol, _)| symbol == "v"));
    let meaning = |(column, heading): (usize, &Heading)| {
        let (order, heading) = if !in_cells.is_empty() {
            (order_of_array(&heading.name), Heading { name: in_cells[column].clone()?, ..heading.with_rate_unit() })
        } else if is_joint(heading, names) {
            (0, heading.clone())
        } else if heading.is_bookkeeping() || heading.is_time() || table.columns[column].is_text() {
            return None;
        } else {
            by_heading(heading, names, has_v)
        };
        Some(Meaning { column, order, heading })
    };
    Ok(table.headings.iter().enumerate().filter_map(meaning).collect())
}

pub(crate) fn is_joint(heading: &Heading, names: &[&str]) -> bool {
    names.iter().any(|&name| name == heading.text || name == heading.name)
}

/// Whether `word` names something else of a joint than its position.
pub(crate) fn is_rate(word: &str) -> bool {
    order_of(WORDS, word).is_some_and(|order| order > 0)
}

/// The `heading` of a `column` of derivatives of this `order`, with units that leave out the time.
pub(crate) fn without_time(table: &Table, column: usize, order: usize, heading: Heading) -> Result<Heading, Error> {
    let shortened = |unit: &String| match unit.split_once('/') {
        None => Ok(unit.clone()),
        Some((unit, per)) if order > 0 && PER_TIME[order - 1].contains(&per.trim().to_lowercase().as_str()) => {
            Ok(unit.to_owned())
        }
        Some(_) => {
            let (column, kind) = (table.column_name(column), KINDS[order]);
            Err(table.error(format!("column {column} is taken for {kind}, but has another unit; use seconds")))
        }
    };
    let unit = heading.unit.as_ref().map(shortened).transpose()?;
    let row_units = heading.row_units.iter().map(shortened).collect::<Result<_, _>>()?;
    Ok(Heading { unit, row_units, ..heading })
}

fn by_heading(heading: &Heading, names: &[&str], has_v: bool) -> (usize, Heading) {
    // Where a joint's whole name accounts for the heading, its ending is no unit.
    let (order, name) = classified(&heading.text, has_v);
    if names.iter().any(|own| simplified(own) == simplified(&name)) {
        return (order, Heading { name, unit: None, ..heading.clone() });
    }
    let heading = heading.with_rate_unit();
    let (order, name) = classified(&heading.name, has_v);
    (order, Heading { name, ..heading })
}

fn order_of(table: [&[&str]; 4], word: &str) -> Option<usize> {
    table.iter().position(|words| words.contains(&word))
}

/// The derivative in a column such as `field.velocity3`, whose joint is named in another column.
fn order_of_array(name: &str) -> usize {
    words(name).iter().rev().find_map(|word| order_of(WORDS, word).or(order_of(SYMBOLS, word))).unwrap_or(0)
}

/// Which derivative a column of this name holds, and of which joint.
fn classified(name: &str, has_v: bool) -> (usize, String) {
    const SEPARATORS: [char; 6] = ['_', ' ', '.', '/', ':', '-'];
    if let Some((symbol, number)) = numbered(name).filter(|(symbol, _)| symbol != "a" || has_v)
        && let Some(order) = order_of(WORDS, &symbol).or(order_of(SYMBOLS, &symbol))
    {
        return (order, format!("q{number}"));
    }
    let splits = [name.rsplit_once(SEPARATORS), name.split_once(SEPARATORS).map(|(word, joint)| (joint, word))];
    let meaning = |(joint, word): (&str, &str)| Some((order_of(WORDS, &word.to_lowercase())?, joint.to_owned()));
    splits.into_iter().flatten().find_map(meaning).unwrap_or((0, name.to_owned()))
}
