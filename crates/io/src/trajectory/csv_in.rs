//! Reading a table of samples: a time, positions, and perhaps velocities and accelerations.

use std::path::Path;

use kinetempo_trajectory::Axis;

use super::clock::{self, Clock};
use super::log::LogColumns;
use super::{JointTrajectory, StoredTrajectory};
use crate::path::units::Unit;
use crate::path::waypoints::{headed_axes, match_columns, own_axes, unit_of};
use crate::syntax::table::{Heading, Table, simplified};
use crate::syntax::words::quoted;
use crate::{Error, Units};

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

const KINDS: [&str; 3] = ["positions", "velocities", "accelerations"];

/// How a velocity's and an acceleration's unit may end.
const PER_TIME: [&[&str]; 2] = [&["s", "sec"], &["s2", "s^2", "s²", "s/s", "sec2", "sec^2"]];

/// A `log`'s names count if the table has such positions, so that the job can check other tables too.
pub(super) fn parse(
    text: &str,
    file: &Path,
    axes: Option<&[Axis]>,
    log: Option<&LogColumns>,
) -> Result<StoredTrajectory, Error> {
    let is_time = |heading: &Heading| clock::is_time(heading) || log.is_some_and(|log| log.may_be_time(heading));
    let table = Table::parse_with_clock(text, file, |column, heading| heading.map_or(column == 0, is_time))?;
    table.stray_row().map_or(Ok(()), Err)?;
    match log.and_then(|log| log.misfit(&table)) {
        Some(misfit) => read(&table, axes, None).map_err(|_| misfit),
        None => read(&table, axes, log),
    }
}

fn read(table: &Table, axes: Option<&[Axis]>, log: Option<&LogColumns>) -> Result<StoredTrajectory, Error> {
    let mut warnings = Vec::new();
    let (clock, groups) = match log {
        Some(log) => log.layout(table, axes.map(<[_]>::len))?,
        None if table.headings.is_empty() => by_position(table, axes, &mut warnings)?,
        None => by_heading(table, axes)?,
    };
    let groups = groups.map(|group| table.select(group));
    let in_order: Vec<usize> = (0..groups[0].columns.len()).collect();
    let (axes, positions) = match axes {
        Some(axes) => (axes.to_vec(), None),
        None if log.is_some() => (headed_axes(&groups[0], &in_order, Units::default())?, None),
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
            _ if log.is_some() => in_order.iter().copied().enumerate().collect(),
            Some(columns) if order == 0 => columns.iter().copied().enumerate().collect(),
            _ => ranked.iter().copied().zip(match_columns(group, &names, &mut warnings)?).collect(),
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
    warnings.extend(table.unapplied_unit(&applied, clock.ticks.or(Some(1))));
    warnings.dedup();
    JointTrajectory::new(axes, points).into_stored(&table.file, |row| Some(table.lines[row]), warnings)
}

/// The joints of a table of `positions` where nothing else names them, and their columns.
fn joints_of(positions: &Table, warnings: &mut Vec<String>) -> Result<(Vec<Axis>, Vec<usize>), Error> {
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
        warnings.push(positions.error(message).to_string());
    }
    own_axes(positions, Units::default(), warnings)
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

/// The clock; then, for each derivative, its columns, headed by their joints.
pub(super) type Layout = (Clock, [Vec<(usize, Heading)>; 3]);

fn by_position(table: &Table, axes: Option<&[Axis]>, warnings: &mut Vec<String>) -> Result<Layout, Error> {
    let count = table.columns.len() - 1;
    let Some(axes) = axes.filter(|axes| (1..=3).any(|orders| orders * axes.len() == count)) else {
        return Err(table.error("add a header: `time`, then each joint's name, NAME_velocity and NAME_acceleration"));
    };
    let kinds = KINDS[..count / axes.len()].join(", then all ");
    warnings
        .push(table.error(format!("there is no header, so the columns are taken as time, all {kinds}")).to_string());
    let group = |order: usize| {
        let columns = (1 + order * axes.len()..=count).zip(axes);
        columns
            .map(|(column, axis)| {
                (column, Heading { text: axis.name().to_owned(), name: axis.name().to_owned(), ..Heading::default() })
            })
            .collect()
    };
    Ok((Clock { column: 0, ticks: None }, [0, 1, 2].map(group)))
}

fn by_heading(table: &Table, axes: Option<&[Axis]>) -> Result<Layout, Error> {
    let names = || axes.unwrap_or_default().iter().map(Axis::name);
    let is_joint = |heading: &Heading| names().any(|name| name == heading.text || name == heading.name);
    let clock = Clock::find(table, is_joint)?;

    // A1, A2 and so on are axes, unless there are V1, V2 beside them.
    let has_v = table.headings.iter().any(|heading| numbered(&heading.name).is_some_and(|(symbol, _)| symbol == "v"));
    let mut groups: [Vec<(usize, Heading)>; 3] = Default::default();
    for (column, heading) in table.headings.iter().enumerate().filter(|(column, _)| *column != clock.column) {
        if is_joint(heading) {
            groups[0].push((column, heading.clone()));
        } else if !heading.is_bookkeeping() && !clock::is_time(heading) && !table.columns[column].is_text() {
            // Where a joint's whole name accounts for the heading, its ending is no unit.
            let whole = classified(&heading.text, has_v);
            let ((order, joint), unit) = match with_rate_unit(heading) {
                _ if names().any(|name| simplified(name) == simplified(&whole.1)) => (whole, None),
                (name, unit) => (classified(name, has_v), unit),
            };
            let Some(group) = groups.get_mut(order) else { continue };
            group.push((column, of_joint(table, column, order, joint, unit)?));
        }
    }
    Ok((clock, groups))
}

/// The heading of a `column` of derivatives of this `order`, with the joint's `name`, and units without the time.
pub(super) fn of_joint(
    table: &Table,
    column: usize,
    order: usize,
    name: String,
    unit: Option<String>,
) -> Result<Heading, Error> {
    let without_time = |unit: &String| match unit.split_once('/') {
        None => Ok(unit.clone()),
        Some((unit, per)) if order > 0 && PER_TIME[order - 1].contains(&per.trim()) => Ok(unit.to_owned()),
        Some(_) => {
            let (column, kind) = (table.column_name(column), KINDS[order]);
            Err(table.error(format!("column {column} is taken for {kind}, but has another unit; use seconds")))
        }
    };
    let (heading, unit) = (&table.headings[column], unit.as_ref().map(without_time).transpose()?);
    let row_units = heading.row_units.iter().map(without_time).collect::<Result<_, _>>()?;
    Ok(Heading { text: heading.text.clone(), name, unit, row_units })
}

/// A heading's name and unit, also where that ends it as in `a_vel_deg_s` or `a_vel_rad/s`.
pub(super) fn with_rate_unit(heading: &Heading) -> (&str, Option<String>) {
    let suffixed =
        heading.text.rsplit_once(['_', '/']).and_then(|(rest, per)| Some((rest.rsplit_once(['_', ' '])?, per)));
    match suffixed {
        Some(((name, unit), per))
            if Unit::named(unit).is_some() && (per.starts_with('s') || per.ends_with('s') || per == "min") =>
        {
            (name, Some(format!("{unit}/{per}")))
        }
        _ => (&heading.name, heading.unit.clone()),
    }
}

/// The symbol and the number of a name like `qd3`.
fn numbered(name: &str) -> Option<(String, u32)> {
    let name = simplified(name);
    let symbol = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((symbol.to_owned(), name[symbol.len()..].parse().ok()?))
}

/// Which derivative a column of this name holds, and of which joint.
fn classified(name: &str, has_v: bool) -> (usize, String) {
    const SEPARATORS: [char; 6] = ['_', ' ', '.', '/', ':', '-'];
    let order_of = |table: [&[&str]; 4], word: &str| table.iter().position(|words| words.contains(&word));
    if let Some((symbol, number)) = numbered(name).filter(|(symbol, _)| symbol != "a" || has_v)
        && let Some(order) = order_of(WORDS, &symbol).or(order_of(SYMBOLS, &symbol))
    {
        return (order, format!("q{number}"));
    }
    let splits = [name.rsplit_once(SEPARATORS), name.split_once(SEPARATORS).map(|(word, joint)| (joint, word))];
    let meaning = |(joint, word): (&str, &str)| Some((order_of(WORDS, &word.to_lowercase())?, joint.to_owned()));
    splits.into_iter().flatten().find_map(meaning).unwrap_or((0, name.to_owned()))
}
