//! A job's `[planner]`.

use crate::document::{Entry, Section};
use crate::{Error, Options, Planner};

pub(super) const KEYS: &[&str] = &["name", "tolerance"];

pub(super) fn read(planner: Option<&Section<'_>>, path: Option<&Section<'_>>) -> Result<Options, Error> {
    let mut options = Options::default();
    if let Some(section) = planner {
        let names: Vec<_> = Planner::ALL.iter().map(|&planner| (planner.name(), planner)).collect();
        options.planner = section.read("name", |entry| entry.choice(&names))?;
        options.tolerance = section.read("tolerance", Entry::positive)?;
    }
    if let Some(section) = path {
        options.start_speed = section.read("start_speed", Entry::not_negative)?.unwrap_or(0.0);
        options.end_speed = section.read("end_speed", Entry::not_negative)?.unwrap_or(0.0);
    }
    Ok(options)
}
