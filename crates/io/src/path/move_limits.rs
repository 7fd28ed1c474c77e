//! Columns that limit the move to their row, or could. Each is read, refused or warned of.

use super::headings::{Meaning, meanings};
use super::name_columns;
use super::spelling::joint_meant;
use crate::Error;
use crate::syntax::table::{Heading, Table, numbered, simplified, words};
use crate::syntax::units::{Unit, ticks_named};
use crate::syntax::words::{listed, nearest, quoted};
use crate::warning::Warning;

/// A word that has one of these in it, or is one misspelt, speaks of a limit.
const STEMS: [&str; 13] = [
    "speed",
    "velocity",
    "feedrate",
    "accel",
    "acceleration",
    "decel",
    "deviation",
    "tolerance",
    "blend",
    "radius",
    "rounding",
    "override",
    "limit",
];

/// So do these, which are too short to be known within other words or misspelt.
const SHORT_WORDS: [&str; 14] =
    ["vel", "spd", "feed", "acc", "jerk", "torque", "dev", "tol", "zone", "cnt", "max", "min", "vmax", "amax"];

/// With one of these, a column is of something that was recorded, or that is not the arm.
const OTHER_THINGS: [&str; 5] = ["actual", "measured", "spindle", "wire", "gripper"];

/// What a table of poses can limit for each move.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MoveLimit {
    Speed,
    Deviation,
}

impl MoveLimit {
    pub(crate) const ALL: [Self; 2] = [Self::Speed, Self::Deviation];

    /// Its headings, simplified. Only the first, which is the job's key, may go without a unit.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Speed => &[
                "toolspeed",
                "tcpspeed",
                "maxspeed",
                "speed",
                "toolvelocity",
                "tcpvelocity",
                "maxvelocity",
                "velocity",
                "vel",
                "feedrate",
                "feed",
            ],
            Self::Deviation => &["maxdeviation", "deviation"],
        }
    }

    fn units(self) -> &'static str {
        if self == Self::Speed { "m/s, mm/s or mm/min" } else { "m or mm" }
    }

    /// How many metres, or metres a second, the `unit` is.
    fn factor(self, unit: &str) -> Option<f64> {
        let (length, time) = if self == Self::Speed { unit.split_once('/')? } else { (unit, "s") };
        let seconds = if time.trim().eq_ignore_ascii_case("min") { 60.0 } else { 1.0 / f64::from(ticks_named(time)?) };
        Some(Unit::named(length).filter(|unit| unit.is_length())?.to_si(1.0) / seconds)
    }

    pub(crate) fn heads(self, heading: &Heading) -> bool {
        let heading = heading.with_rate_unit();
        let name = simplified(&heading.name);
        // G-code's F and a plain v are speeds only by their units.
        let has_speed_unit = heading.units("").any(|unit| Self::Speed.factor(unit).is_some());
        self.names().contains(&name.as_str()) || (self == Self::Speed && has_speed_unit && (name == "f" || name == "v"))
    }

    fn column(self, table: &Table) -> Result<Option<usize>, Error> {
        let has_it = |&column: &usize| self.heads(&table.headings[column]);
        match (0..table.headings.len()).filter(has_it).collect::<Vec<_>>()[..] {
            [first, second, ..] => {
                let [first, second] = [first, second].map(|column| table.column_name(column));
                Err(table.error(format!("columns {first} and {second} state the same limit; keep one")))
            }
            ref columns => Ok(columns.first().copied()),
        }
    }

    /// Its value for each move in SI units, or none. The job's key needs no unit if the poses are `in_metres`.
    pub(crate) fn read(self, table: &Table, in_metres: bool) -> Result<Vec<f64>, Error> {
        let Some(column) = self.column(table)? else { return Ok(Vec::new()) };
        let (name, heading, units) = (table.column_name(column), table.headings[column].with_rate_unit(), self.units());
        let unknown = |unit| table.error(format!("column {name} has the unit {}; use {units}", quoted(unit)));
        let factors = heading.units("").map(|unit| self.factor(unit).ok_or_else(|| unknown(unit)));
        let mut factors = factors.collect::<Result<Vec<_>, _>>()?;
        factors.dedup();
        let factor = match factors[..] {
            [factor] => factor,
            [] if in_metres && simplified(&heading.name) == self.names()[0] => 1.0,
            _ => {
                let remedy = format!("give one in its heading, in brackets: {units}");
                return Err(table.error(format!("the unit of column {name} is in doubt; {remedy}")));
            }
        };
        // No move ends at the first row.
        let values = table.numbers_below_first(column)?;
        match values.iter().position(|&value| value < 0.0 || (self == Self::Speed && value == 0.0)) {
            Some(row) => {
                Err(Error::invalid(&table.file, table.lines[row + 1], format!("column {name} must be above zero")))
            }
            None => Ok(values.iter().map(|value| value * factor).collect()),
        }
    }
}

/// Refuses a column that is not among those `read` and could state a limit, with this `remedy`. Any other one that has
/// numbers gets a warning. The joints are `names`.
pub(crate) fn check_unread(
    table: &Table,
    read: &[usize],
    names: &[&str],
    remedy: &str,
) -> Result<Option<Warning>, Error> {
    let unread: Vec<usize> = stated(table).filter(|column| !read.contains(column)).collect();
    // F and v are usual for speeds, but also for axes. They count only here, where they are known to be no axes.
    let is_letter = |column: usize| ["f", "v"].contains(&simplified(&table.headings[column].name).as_str());
    let limits = possible_limits(table, names);
    if let Some(&column) = unread.iter().find(|&&column| limits.contains(&column) || is_letter(column)) {
        let name = table.column_name(column);
        let message = format!(
            "column {name} could state a limit, but is not read; {remedy}, or start its heading with `note` to leave it out"
        );
        return Err(table.error(message));
    }
    let with_numbers = unread.iter().filter(|&&column| !table.columns[column].has_no_number());
    let headings = listed(with_numbers.map(|&column| table.headings[column].text.as_str()));
    Ok((!headings.is_empty()).then(|| table.error(format!("these columns are not read: {headings}"))))
}

/// The columns that could state a limit, in a table of poses or of the joints `names`.
pub(crate) fn possible_limits(table: &Table, names: &[&str]) -> Vec<usize> {
    let meanings = meanings(table, names).unwrap_or_default();
    let in_cells = name_columns::joints(table).unwrap_or_default();
    let is_position = |name: &str| meanings.iter().any(|other| other.order == 0 && other.heading.name == name);
    let is_logged_rate = |column: usize| {
        let has_position = |it: &Meaning| it.column == column && it.order > 0 && is_position(&it.heading.name);
        let is_named = in_cells.get(column).is_some_and(Option::is_some);
        is_named || meanings.iter().any(has_position) || joint_meant(&table.headings[column].name, names).is_some()
    };
    let could_limit = |&column: &usize| {
        let heading = table.headings[column].with_rate_unit();
        let words = words(&heading.name);
        let is_bound = words.iter().any(|word| ["max", "min", "limit"].contains(&word.as_str()));
        let is_component = numbered(&heading.name).is_some()
            || words.last().is_some_and(|word| ["x", "y", "z", "vx", "vy", "vz"].contains(&word.as_str()));
        let is_other = words.iter().any(|word| OTHER_THINGS.contains(&word.as_str()));
        let speaks_of_limit = words.iter().any(|word| is_of_limit(word))
            || heading.units("").any(|unit| MoveLimit::Speed.factor(unit).is_some());
        let is_joint = names.iter().any(|name| simplified(name) == words.concat());
        let is_known = MoveLimit::ALL.iter().any(|limit| limit.heads(&heading));
        !is_joint
            && (is_known || (speaks_of_limit && !is_other && (is_bound || !is_component && !is_logged_rate(column))))
    };
    stated(table).filter(could_limit).collect()
}

/// The columns that say anything but which row it is.
fn stated(table: &Table) -> impl Iterator<Item = usize> {
    (0..table.headings.len()).filter(|&column| {
        let heading = &table.headings[column];
        let is_of_header = words(&heading.name).iter().any(|word| word == "header");
        !(heading.is_bookkeeping() || heading.is_time() || is_of_header || table.columns[column].is_blank())
    })
}

fn is_of_limit(word: &str) -> bool {
    let is_misspelt = nearest(word, STEMS.into_iter().chain(["toolspeed", "maxdeviation"])).is_some();
    SHORT_WORDS.contains(&word) || STEMS.iter().any(|stem| word.contains(stem)) || is_misspelt
}
