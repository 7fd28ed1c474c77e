//! A job's `[check]`, which names the columns of a wide log.

use super::clock::Clock;
use crate::Error;
use crate::path::columns::{self, Columns};
use crate::path::headings::without_time;
use crate::path::joints::Picked;
use crate::syntax::document::{Entry, Section};
use crate::syntax::table::{Heading, Table, simplified};
use crate::warning::Warning;

/// The clock; then, for each derivative, its columns, headed by their joints.
pub(super) type Layout = (Clock, [Picked; 3]);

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

    /// Each group's columns are in the order of the joints `names`, or else of the positions.
    pub(super) fn layout(&self, table: &Table, names: &[&str], warnings: &mut Vec<Warning>) -> Result<Layout, Error> {
        let clock = match &self.time {
            Some(name) => Clock::in_column(table, columns::one(table, name)?)?,
            None => Clock::find(table, |_| false)?,
        };
        let own = self.positions.pick(table, &[], warnings)?;
        let own: Vec<&str> = own.iter().map(|(_, heading)| heading.name.as_str()).collect();
        let names = if names.is_empty() { &own } else { names };
        let (mut groups, mut taken): ([Picked; 3], _) = (Default::default(), vec![clock.column]);
        let named = [Some(&self.positions), self.rates[0].as_ref(), self.rates[1].as_ref()];
        for (order, columns) in named.into_iter().enumerate() {
            for (column, heading) in columns.map_or(Ok(Vec::new()), |columns| columns.pick(table, names, warnings))? {
                taken.push(column);
                columns::check_once(table, &taken)?;
                groups[order].push((column, without_time(table, column, order, heading)?));
            }
        }
        Ok((clock, groups))
    }
}
