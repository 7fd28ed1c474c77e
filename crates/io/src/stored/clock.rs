//! The time column of a table of samples. Read in too large a unit, it would make any motion look safe.

use std::time::Duration;

use super::Point;
use crate::Error;
use crate::table::{Heading, TIME_UNITS, Table, simplified};

const NAMES: [&str; 6] = ["timefromstart", "timestamp", "seconds", "stamp", "time", "t"];

/// No date is this many seconds after 1970, but recent ones are more milliseconds.
const LATEST: f64 = 1e11;

/// From so many rows on, velocities that would carry the joints this many times as far as they go are a
/// slip in the units.
const MISMATCH: (usize, f64) = (10, 20.0);

const REMEDY: &str = "if the time is not in seconds, head it like `time (ms)`";

/// How many of a column's units make a second, if it is a time.
pub(super) fn ticks(heading: &Heading) -> Option<f64> {
    let name = simplified(&heading.name);
    let stated = heading.unit.as_deref().map(simplified).unwrap_or_default();
    let mut units = NAMES.iter().filter_map(|word| name.strip_prefix(word)).map(|rest| rest.to_owned() + &stated);
    units.find_map(|unit| TIME_UNITS.iter().find(|known| known.0 == unit || unit.is_empty())).map(|known| known.1)
}

/// The time's column and its ticks. Of several, only a `time_from_start` is beyond doubt.
pub(super) fn column(table: &Table) -> Result<(usize, f64), Error> {
    let headings = table.headings.iter().enumerate();
    let mut clocks: Vec<_> = headings.filter_map(|(column, heading)| Some((column, ticks(heading)?))).collect();
    if clocks.len() > 1 {
        clocks.retain(|clock| simplified(&table.headings[clock.0].name).starts_with(NAMES[0]));
    }
    match clocks[..] {
        [clock] => Ok(clock),
        _ => Err(table.error("a trajectory needs just one column headed `time`, in s, ms, us or ns")),
    }
}

/// A point with only its time for each row.
pub(super) fn points(table: &Table, (column, ticks): (usize, f64)) -> Result<Vec<Point>, Error> {
    let times = table.numbers(column)?;
    if times[0] / ticks > LATEST {
        return Err(Error::invalid(&table.file, table.lines[0], format!("the time is too large; {REMEDY}")));
    }
    let point = |(time, &line): (&f64, &usize)| match Duration::try_from_secs_f64((time - times[0]) / ticks) {
        Ok(time_from_start) => Ok(Point { time_from_start, ..Point::default() }),
        Err(_) => Err(Error::invalid(&table.file, line, "the time is before the first row's, or far too late")),
    };
    times.iter().zip(&table.lines).map(point).collect()
}

pub(super) fn check_against_velocities(table: &Table, points: &[Point]) -> Result<(), Error> {
    let (mut moved, mut carried) = (0.0, 0.0);
    for pair in points.windows(2) {
        let step = pair[1].time_from_start.saturating_sub(pair[0].time_from_start).as_secs_f64();
        moved += pair[0].positions.iter().zip(&pair[1].positions).map(|(from, to)| (to - from).abs()).sum::<f64>();
        carried += pair[0].velocities.iter().map(|velocity| velocity.abs() * step).sum::<f64>();
    }
    if points.len() >= MISMATCH.0 && moved > 0.0 && carried > MISMATCH.1 * moved {
        return Err(table.error(format!("the velocities are far too large for the positions and times; {REMEDY}")));
    }
    Ok(())
}
