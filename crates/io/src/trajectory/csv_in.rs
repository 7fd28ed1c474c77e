//! Reading a table of samples: a time, positions, and perhaps velocities and accelerations.

use std::path::Path;

use kinetempo_trajectory::Axis;

use super::clock::Clock;
use super::log::{Layout, LogColumns};
use super::points::{JointTrajectory, StoredTrajectory};
use crate::path::headings::{KINDS, Meaning, is_joint, meanings, without_time};
use crate::path::joints::{Picked, as_headed, check_cells, match_joints};
use crate::path::units::unit_of;
use crate::path::waypoints::{headed_axes, own_columns};
use crate::syntax::table::{Heading, Table, numbered};
use crate::syntax::units::Unit;
use crate::syntax::words::quoted;
use crate::warning::Warning;
use crate::{Error, Units};

/// A `log`'s names count if the table has such positions, so that the job can check other tables too.
pub(super) fn parse(
    text: &str,
    file: &Path,
    axes: Option<&[Axis]>,
    log: Option<&LogColumns>,
) -> Result<StoredTrajectory, Error> {
    let is_time = |heading: &Heading| heading.is_time() || log.is_some_and(|log| log.may_be_time(heading));
    let table = Table::parse_with_clock(text, file, |column, heading| heading.map_or(column == 0, is_time))?;
    table.remarks.stray_row(file).map_or(Ok(()), Err)?;
    match log.and_then(|log| log.misfit(&table)) {
        Some(misfit) => read(&table, axes, None).map_err(|_| misfit),
        None => read(&table, axes, log),
    }
}

fn read(table: &Table, axes: Option<&[Axis]>, log: Option<&LogColumns>) -> Result<StoredTrajectory, Error> {
    let mut warnings = Vec::new();
    let given: Vec<&str> = axes.unwrap_or_default().iter().map(Axis::name).collect();
    let (clock, groups) = match log {
        Some(log) => log.layout(table, &given, &mut warnings)?,
        None if table.headings.is_empty() => by_position(table, axes, &mut warnings)?,
        None => by_heading(table, &given)?,
    };
    let groups = groups.map(|group| table.select(group));
    if log.is_none() {
        check_cells(table, &groups[0], &given)?;
    }
    let (axes, positions) = match axes {
        Some(axes) => (axes.to_vec(), None),
        None if log.is_some() => (headed_axes(&groups[0], Units::default())?, None),
        None => joints_of(&groups[0], &mut warnings).map(|(axes, columns)| (axes, Some(columns)))?,
    };
    // Columns of rates that match by number alone follow the joints' numbers, wherever those stand.
    let ranked = if positions.is_some() { by_number(&axes) } else { (0..axes.len()).collect() };
    let names: Vec<&str> = ranked.iter().map(|&joint| axes[joint].name()).collect();

    let mut points = clock.points(table)?;
    let (mut position_units, mut applied) = (vec![None; axes.len()], Vec::new());
    for (order, group) in groups.iter().enumerate().filter(|(order, group)| *order == 0 || !group.columns.is_empty()) {
        if group.columns.len() != axes.len() {
            let (kind, found, joints) = (KINDS[order], group.columns.len(), axes.len());
            let hint = if found > joints { "; name those to read under [check] in the job" } else { "" };
            return Err(table.error(format!("there are {found} columns of {kind}, but {joints} joints{hint}")));
        }
        let mut columns: Vec<(usize, usize)> = match &positions {
            _ if log.is_some() => (0..axes.len()).enumerate().collect(),
            Some(columns) if order == 0 => columns.iter().copied().enumerate().collect(),
            _ => ranked.iter().copied().zip(match_joints(group, &names, &mut warnings)?).collect(),
        };
        columns.sort_unstable();
        for (joint, column) in columns {
            // A rate with no unit of its own has that of the position.
            let stated = unit_of(group, column, axes[joint].name(), axes[joint].slides(), Units::default())?;
            let unit = stated.or(position_units[joint]);
            if order == 0 {
                position_units[joint] = unit;
            }
            applied.extend(unit);
            for (point, &value) in points.iter_mut().zip(group.numbers(column)?) {
                [&mut point.positions, &mut point.velocities, &mut point.accelerations][order]
                    .push(unit.map_or(value, |unit: Unit| unit.to_si(value)));
            }
        }
    }
    warnings.extend(clock.check(table, &points)?);
    warnings.extend(table.remarks.doubt(&table.file, &applied, clock.ticks.or(Some(1))));
    warnings.dedup();
    JointTrajectory::new(axes, points).into_stored(&table.file, |row| Some(table.lines[row]), warnings)
}

/// The joints of a table of `positions` where nothing else names them, and their columns.
fn joints_of(positions: &Table, warnings: &mut Vec<Warning>) -> Result<(Vec<Axis>, Vec<usize>), Error> {
    let shrinks = |heading: &&Heading| {
        let unit =
            heading.unit.as_deref().filter(|_| heading.text.ends_with(char::is_alphabetic)).and_then(Unit::named);
        unit.is_some_and(|unit| unit.to_si(1.0) < 1.0)
    };
    if let Some(Heading { text, name, .. }) = positions.headings.iter().find(shrinks) {
        let message = format!(
            "the end of {} is taken for the unit of a joint {}; if it is part of the name, give the job a [robot]",
            quoted(text),
            quoted(name)
        );
        warnings.push(positions.error(message));
    }
    let columns = own_columns(positions, warnings)?;
    Ok((headed_axes(&positions.select(as_headed(positions, columns.clone())), Units::default())?, columns))
}

/// The indices of `axes` in the order of the numbers that end their names, or as they are.
fn by_number(axes: &[Axis]) -> Vec<usize> {
    let mut joints: Vec<usize> = (0..axes.len()).collect();
    if let Some(numbers) = axes.iter().map(|axis| numbered(axis.name())).collect::<Option<Vec<_>>>()
        && numbers.iter().all(|(symbol, _)| *symbol == numbers[0].0)
    {
        joints.sort_by_key(|&joint| numbers[joint].1);
    }
    joints
}

fn by_position(table: &Table, axes: Option<&[Axis]>, warnings: &mut Vec<Warning>) -> Result<Layout, Error> {
    let count = table.columns.len() - 1;
    let Some(axes) = axes.filter(|axes| (1..=3).any(|orders| orders * axes.len() == count)) else {
        return Err(table.error("add a header: `time`, then each joint's name, NAME_velocity and NAME_acceleration"));
    };
    let kinds = KINDS[..count / axes.len()].join(", then all ");
    warnings.push(table.error(format!("there is no header, so the columns are taken as time, all {kinds}")));
    let group = |order: usize| {
        let heading = |name: &str| Heading { text: name.to_owned(), name: name.to_owned(), ..Heading::default() };
        (1 + order * axes.len()..=count).zip(axes.iter().map(Axis::name).map(heading)).collect()
    };
    Ok((Clock { column: 0, ticks: None }, [0, 1, 2].map(group)))
}

fn by_heading(table: &Table, names: &[&str]) -> Result<Layout, Error> {
    let clock = Clock::find(table, |heading| is_joint(heading, names))?;
    let mut groups: [Picked; 3] = Default::default();
    for Meaning { column, order, heading } in meanings(table, names)? {
        if let Some(group) = groups.get_mut(order).filter(|_| column != clock.column) {
            group.push((column, without_time(table, column, order, heading)?));
        }
    }
    Ok((clock, groups))
}
