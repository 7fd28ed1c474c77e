//! A job's `[check]`, which names the columns of a wide log.

use super::clock::Clock;
use super::csv_in::{Layout, of_joint, with_rate_unit};
use crate::Error;
use crate::path::columns::{self, Columns};
use crate::syntax::document::{Entry, Section};
use crate::syntax::table::{Heading, Table, simplified};

pub(crate) struct LogColumns {
    time: Option<String>,
    positions: Columns,
    /// The velocities and the accelerations.
    rates: [Option<Columns>; 2],
}

impl LogColumns {
    pub(crate) const KEYS: &[&str] = &["time", "positions", "velocities", "accelerations"];

    pub(crate) fn read(section: &Section<'_>) -> Result<Self, Error> {
        Ok(Self {
            time: section.read("time", Entry::text)?.map(str::to_owned),
            positions: Columns::read(&section.require("positions")?)?,
            rates: [section.read("velocities", Columns::read)?, section.read("accelerations", Columns::read)?],
        })
    }

    pub(super) fn may_be_time(&self, heading: &Heading) -> bool {
        let is_it =
            |name: &String| [&heading.text, &heading.name].iter().any(|own| simplified(own) == simplified(name));
        self.time.as_ref().is_some_and(is_it)
    }

    /// Why the names do not fit `table`, which then may be an ordinary one.
    pub(super) fn misfit(&self, table: &Table) -> Option<Error> {
        self.positions.find(table).err()
    }

    /// Each group's columns are in the joints' order.
    pub(super) fn layout(&self, table: &Table, joints: Option<usize>) -> Result<Layout, Error> {
        let clock = match &self.time {
            Some(name) => Clock::in_column(table, columns::one(table, name)?)?,
            None => Clock::find(table, |_| false)?,
        };
        let joints = joints.map_or_else(|| self.positions.find(table).map(|columns| columns.len()), Ok)?;
        let (mut groups, mut taken): ([Vec<(usize, Heading)>; 3], _) = (Default::default(), vec![clock.column]);
        let named = [Some(&self.positions), self.rates[0].as_ref(), self.rates[1].as_ref()];
        for (order, columns) in named.into_iter().enumerate() {
            for column in columns.map_or(Ok(Vec::new()), |columns| columns.find_for(table, joints))? {
                if taken.contains(&column) {
                    return Err(table.error(format!("the job names column {} twice", table.column_name(column))));
                }
                taken.push(column);
                let (name, unit) = with_rate_unit(&table.headings[column]);
                groups[order].push((column, of_joint(table, column, order, name.to_owned(), unit)?));
            }
        }
        Ok((clock, groups))
    }
}
