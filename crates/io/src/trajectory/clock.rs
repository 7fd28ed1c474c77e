//! The time column of a table of samples. Read in too large a unit, it would make any motion look safe.

use std::time::Duration;

use kinetempo_trajectory::Point;

use crate::Error;
use crate::syntax::table::{Heading, Table, simplified};
use crate::syntax::units::ticks_named;
use crate::syntax::words::quoted;
use crate::warning::Warning;

/// No date is this many seconds after 1970, but recent ones are more milliseconds.
const LATEST: i128 = 100_000_000_000;

/// From so many rows on, velocities that would carry the joints this many times as far as they go are a slip in the
/// units.
const ROWS_FOR_MISMATCH: usize = 10;
const MISMATCH: f64 = 20.0;

/// A typical step below this is in seconds. In milliseconds it would be sampling at over 20 kHz.
const SURELY_SECONDS: f64 = 0.05;

const REMEDY: &str = "if the time is not in seconds, head it like `time (ms)`";

/// The column of times.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) column: usize,
    /// How many of its units make a second, if the table says.
    pub(super) ticks: Option<u32>,
}

impl Clock {
    /// Of several times, only a `time_from_start` is beyond doubt. Columns that `is_joint` names are no times.
    pub(super) fn find(table: &Table, is_joint: impl Fn(&Heading) -> bool) -> Result<Self, Error> {
        let mut clocks: Vec<_> = table.headings.iter().enumerate().filter(|(_, heading)| heading.is_time()).collect();
        if clocks.len() > 1 {
            clocks.retain(|(_, heading)| !is_joint(heading));
        }
        if clocks.len() > 1 {
            clocks.retain(|(_, heading)| simplified(&heading.name).starts_with("timefromstart"));
        }
        let [(column, _)] = clocks[..] else {
            return Err(table.error("a trajectory needs just one column headed `time`, in s, ms, us or ns"));
        };
        Self::in_column(table, column)
    }

    /// The clock in `column`, whatever that is headed.
    pub(super) fn in_column(table: &Table, column: usize) -> Result<Self, Error> {
        let heading = &table.headings[column];
        let last_word = heading.name.rsplit(['_', ' ', '.', '/']).next().filter(|word| ticks_named(word).is_some());
        let in_name = heading.time_unit().or(last_word.map(str::to_owned));
        let (in_name, mut ticks) = (in_name.filter(|unit| !unit.is_empty()), None);
        for unit in in_name.as_deref().into_iter().chain(heading.units("")) {
            let why = match ticks_named(unit) {
                None => "; use s, ms, us or ns",
                stated if ticks.is_some() && ticks != stated => ", but its header also states another; make them agree",
                stated => {
                    ticks = stated;
                    continue;
                }
            };
            return Err(table.error(format!("the time has the unit {}{why}", quoted(unit))));
        }
        Ok(Self { column, ticks })
    }

    /// A point with only its time for each row. Stamps are subtracted exactly, and then rounded to nanoseconds.
    pub(super) fn points(self, table: &Table) -> Result<Vec<Point>, Error> {
        table.numbers(self.column)?;
        let (stamps, ticks) = (table.columns[self.column].billionths(), i128::from(self.ticks.unwrap_or(1)));
        if stamps.first().is_none_or(|first| first / ticks / 1_000_000_000 > LATEST) {
            return Err(Error::invalid(&table.file, table.lines[0], format!("the time is too large; {REMEDY}")));
        }
        let point = |(row, &line): (usize, &usize)| {
            let since = stamps.get(row).and_then(|stamp| stamp.checked_sub(stamps[0])?.checked_add(ticks / 2));
            let nanoseconds = since.and_then(|since| u64::try_from(since.div_euclid(ticks)).ok());
            let refusal = || Error::invalid(&table.file, line, "the time is before the first row's, or far too late");
            let mut point = Point::default();
            point.time_from_start = Duration::from_nanos(nanoseconds.ok_or_else(refusal)?);
            Ok(point)
        };
        table.lines.iter().enumerate().map(point).collect()
    }

    /// Refuses times that the velocities contradict, and gives a warning for ones that may be milliseconds.
    pub(super) fn check(self, table: &Table, points: &[Point]) -> Result<Option<Warning>, Error> {
        let (mut moved, mut carried, mut steps) = (0.0, 0.0, Vec::with_capacity(points.len()));
        for pair in points.windows(2) {
            let step = pair[1].time_from_start.saturating_sub(pair[0].time_from_start).as_secs_f64();
            moved += pair[0].positions.iter().zip(&pair[1].positions).map(|(from, to)| (to - from).abs()).sum::<f64>();
            carried += pair[0].velocities.iter().map(|velocity| velocity.abs() * step).sum::<f64>();
            steps.push(step);
        }
        if points.len() >= ROWS_FOR_MISMATCH && moved > 0.0 && carried > MISMATCH * moved {
            return Err(table.error(format!("the velocities are far too large for the positions and times; {REMEDY}")));
        }
        steps.sort_by(f64::total_cmp);
        let typical = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
        // Velocities that fit the times would do so per millisecond too, but such a log has whole steps.
        let borne_out = typical < 1.0 && (0.5 * moved..2.0 * moved).contains(&carried);
        let message =
            "the time has no unit and is read as seconds, but could be milliseconds; head it `time (s)` or `time (ms)`";
        Ok((self.ticks.is_none() && typical >= SURELY_SECONDS && !borne_out).then(|| table.error(message)))
    }
}
