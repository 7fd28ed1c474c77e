//! The columns that a job names in a wide table.

use crate::syntax::document::Entry;
use crate::syntax::table::{Heading, Table, simplified};
use crate::syntax::words::{quoted, suggestion};
use crate::warning::Warning;
use crate::{Error, size};

use super::joints::{Picked, match_joints};
use super::matching::{column_named, repeated};
use super::name_columns;
use super::spelling::contradiction;

/// A column for each joint, in the joints' order.
#[derive(Clone)]
pub(crate) enum Columns {
    Listed(Vec<String>),
    /// Those that are headed by this and a number, as `actual_q_0` and so on.
    Numbered(String),
}

impl Columns {
    pub(crate) fn read(entry: &Entry<'_>) -> Result<Self, Error> {
        if let Ok(stem) = entry.text() {
            return Ok(Self::Numbered(stem.to_owned()));
        }
        match entry.list() {
            Ok(names) if (1..=size::JOINTS).contains(&names.len()) => {
                names.map(|name| name.text().map(str::to_owned)).collect::<Result<_, _>>().map(Self::Listed)
            }
            _ => Err(entry.error(r#"must list a heading for each joint, or be what they start with, as "actual_q""#)),
        }
    }

    /// The indices in `table`.
    pub(crate) fn find(&self, table: &Table) -> Result<Vec<usize>, Error> {
        let columns = match self {
            Self::Listed(names) => names.iter().map(|name| one(table, name)).collect::<Result<_, _>>()?,
            Self::Numbered(stem) => numbered(table, stem)?,
        };
        check_once(table, &columns).map(|()| columns)
    }

    /// The columns of the joints `names`, or of joints of their own if there are none. Where the table's cells name the
    /// joints, those names decide.
    pub(crate) fn pick(&self, table: &Table, names: &[&str], warnings: &mut Vec<Warning>) -> Result<Picked, Error> {
        let (columns, in_cells) = (self.find(table)?, name_columns::joints(table)?);
        let joint_of = |column: usize| in_cells.get(column).cloned().flatten();
        let is_named = columns.iter().all(|&column| joint_of(column).is_some());
        let headed = |&column: &usize| {
            let heading = table.headings[column].with_rate_unit();
            (column, Heading { name: joint_of(column).unwrap_or(heading.name), ..heading })
        };
        let picked: Picked = columns.iter().map(headed).collect();
        if names.is_empty() {
            return Ok(picked);
        }
        if is_named && matches!(self, Self::Numbered(_)) {
            let order = match_joints(&table.select(picked.clone()), names, warnings)?;
            return Ok(order.into_iter().map(|index| picked[index].clone()).collect());
        }
        if columns.len() != names.len() {
            let (found, first, joints) = (columns.len(), table.column_name(columns[0]), names.len());
            let message = format!("the job names {found} columns, from {first} on, but there are {joints} joints");
            return Err(table.error(message));
        }
        if !is_named {
            name_columns::check_order(table, names)?;
        }
        let labels: Vec<&str> = picked.iter().map(|(_, heading)| heading.name.as_str()).collect();
        // An array's number is an index, which says nothing of a joint with that number in its name.
        if let Some((place, joint)) = contradiction(&labels, names).filter(|_| matches!(self, Self::Listed(_))) {
            let [listed, meant] = [place, joint].map(|joint| quoted(names[joint]));
            let column = table.column_name(columns[place]);
            let doubt = table.error(format!("the job lists column {column} for {listed}, but it seems to be {meant}"));
            // A heading may be wrong, and the job's list there to put that right. A logged name is not.
            if is_named {
                return Err(doubt);
            }
            warnings.push(doubt);
        }
        Ok(picked)
    }
}

/// Refuses a column that stands twice among those that the job names.
pub(crate) fn check_once(table: &Table, columns: &[usize]) -> Result<(), Error> {
    let twice = repeated(columns).map(|&column| table.column_name(column));
    twice.map_or(Ok(()), |name| Err(table.error(format!("the job names column {name} twice"))))
}

/// The column that the job calls `name`.
pub(crate) fn one(table: &Table, name: &str) -> Result<usize, Error> {
    column_named(table, name)?.ok_or_else(|| missing(table, &quoted(name), name))
}

fn missing(table: &Table, what: &str, like: &str) -> Error {
    let headings = table.headings.iter().map(|heading| heading.text.as_str());
    let remedy = if table.headings.is_empty() { "it has no header".to_owned() } else { suggestion(like, headings) };
    table.error(format!("no column is headed {what}, as the job has it; {remedy}"))
}

fn numbered(table: &Table, stem: &str) -> Result<Vec<usize>, Error> {
    let simple = simplified(stem);
    let number = |column: usize| simplified(&table.headings[column].name).strip_prefix(&simple)?.parse::<u32>().ok();
    let mut found: Vec<(u32, usize)> = (0..table.headings.len()).filter_map(|it| Some((number(it)?, it))).collect();
    found.sort_unstable();
    if let Some(pair) = found.windows(2).find(|pair| pair[1].0 - pair[0].0 != 1) {
        let [first, second] = [0, 1].map(|index| table.column_name(pair[index].1));
        return Err(
            table.error(format!("the number of column {second} does not follow that of {first}; list the headings"))
        );
    }
    if found.is_empty() {
        return Err(missing(table, &format!("{} and a number", quoted(stem)), &format!("{stem}_0")));
    }
    Ok(found.into_iter().map(|(_, column)| column).collect())
}
