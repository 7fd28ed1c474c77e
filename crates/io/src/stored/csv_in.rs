//! Reading a table of samples: a time, positions, and perhaps velocities and accelerations.

use kinetempo_trajectory::Axis;

use super::{JointTrajectory, StoredTrajectory, clock};
use crate::table::{Heading, Table, simplified};
use crate::units::Unit;
use crate::{Error, Units, Waypoints};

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

pub(super) fn read(table: Table, axes: Option<&[Axis]>) -> Result<StoredTrajectory, Error> {
    let mut warnings = Vec::new();
    let (clock, groups) =
        if table.headings.is_empty() { by_position(&table, axes, &mut warnings)? } else { by_heading(&table, axes)? };
    let mut points = clock::points(&table, clock)?;
    let mut axes = axes.map(<[Axis]>::to_vec);
    for (order, group) in groups.into_iter().enumerate().filter(|(order, group)| *order == 0 || !group.is_empty()) {
        if let Some(joints) = axes.as_ref().map(Vec::len).filter(|&joints| joints != group.len()) {
            let (kind, found) = (KINDS[order], group.len());
            return Err(table.error(format!("there are {found} columns of {kind}, but {joints} joints")));
        }
        let values = Waypoints::from_table(&table.select(group), axes.as_deref(), Units::default())?;
        for (point, row) in points.iter_mut().zip(values.rows) {
            *[&mut point.positions, &mut point.velocities, &mut point.accelerations][order] = row;
        }
        warnings.extend(values.warnings);
        axes = Some(values.axes);
    }
    clock::check_against_velocities(&table, &points)?;
    warnings.dedup();
    let samples = JointTrajectory::new(axes.unwrap_or_default(), points);
    let trajectory = samples.checked(&table.file, |row| Some(table.lines[row]), &mut warnings)?;
    Ok(StoredTrajectory { axes: samples.axes, trajectory, warnings })
}

/// The time's column and its ticks in a second; then, for each derivative, its columns, headed by
/// their joints.
type Layout = ((usize, f64), [Vec<(usize, Heading)>; 3]);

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
                (column, Heading { text: axis.name().to_owned(), name: axis.name().to_owned(), unit: None })
            })
            .collect()
    };
    Ok(((0, 1.0), [0, 1, 2].map(group)))
}

fn by_heading(table: &Table, axes: Option<&[Axis]>) -> Result<Layout, Error> {
    let is_joint = |heading: &Heading| {
        axes.unwrap_or_default().iter().any(|axis| axis.name() == heading.text || axis.name() == heading.name)
    };
    let clock = clock::column(table)?;

    // A1, A2 and so on are axes, unless there are V1, V2 beside them.
    let has_v = table.headings.iter().any(|heading| numbered(&heading.name).is_some_and(|(symbol, _)| symbol == "v"));
    let mut groups: [Vec<(usize, Heading)>; 3] = Default::default();
    for (column, heading) in table.headings.iter().enumerate().filter(|(column, _)| *column != clock.0) {
        if is_joint(heading) {
            groups[0].push((column, heading.clone()));
        } else if !heading.is_bookkeeping() && clock::ticks(heading).is_none() && !table.columns[column].is_text() {
            let (name, unit) = with_rate_unit(heading);
            let (order, joint) = classified(name, has_v);
            let Some(group) = groups.get_mut(order) else { continue };
            let unit = match unit.as_deref().map(|unit| unit.split_once('/').unwrap_or((unit, ""))) {
                Some((unit, "")) => Some(unit.to_owned()),
                Some((unit, per)) if order > 0 && PER_TIME[order - 1].contains(&per.trim()) => Some(unit.to_owned()),
                Some(_) => {
                    let column = table.column_name(column);
                    return Err(table.error(format!(
                        "column {column} is taken for {}, but has another unit; use seconds",
                        KINDS[order]
                    )));
                }
                None => None,
            };
            group.push((column, Heading { text: heading.text.clone(), name: joint, unit }));
        }
    }
    // A rate with no unit of its own has that of the positions.
    let (positions, rates) = groups.split_at_mut(1);
    for (index, (_, rate)) in rates.iter_mut().flat_map(|group| group.iter_mut().enumerate()) {
        let position = positions[0].iter().find(|position| position.1.name == rate.name).or(positions[0].get(index));
        rate.unit = rate.unit.take().or(position.and_then(|position| position.1.unit.clone()));
    }
    Ok((clock, groups))
}

/// A heading's name and unit, also where that ends it as in `a_vel_deg_s` or `a_vel_rad/s`.
fn with_rate_unit(heading: &Heading) -> (&str, Option<String>) {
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
