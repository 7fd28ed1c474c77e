//! A job's `[planner]`, and what its `[path]` says of the ends.

use std::time::Duration;

use kinetempo_paths::EndState;
use kinetempo_trajectory::Axis;

use super::{named, notes::Notes};
use crate::syntax::document::{Entry, Section};
use crate::{Error, Options, Planner, Units};

/// The keys for any planner, and those that tune some.
pub(super) fn keys() -> Vec<&'static str> {
    let mut keys: Vec<&str> = Planner::ALL.iter().flat_map(|planner| planner.keys()).copied().collect();
    keys.sort_unstable();
    keys.dedup();
    [&["name", "duration"], &keys[..]].concat()
}

pub(super) fn read(planner: Option<&Section<'_>>, path: Option<&Section<'_>>) -> Result<Options, Error> {
    let mut options = planner.map_or_else(|| Ok(Options::default()), choices)?;
    if let Some(section) = path {
        (options.start_speed, options.start_acceleration) = end(section, "start")?;
        (options.end_speed, options.end_acceleration) = end(section, "end")?;
    }
    Ok(options)
}

fn choices(section: &Section<'_>) -> Result<Options, Error> {
    let names: Vec<_> = Planner::ALL.iter().map(|&planner| (planner.name(), planner)).collect();
    let planner = section.read("name", |entry| entry.choice(&names))?;
    // A free path may choose `via` by itself.
    for owner in [Planner::Via, Planner::Blend, Planner::Proximate]
        .into_iter()
        .filter(|&owner| planner.unwrap_or(Planner::Via) != owner)
    {
        let is_shared = |key: &&str| planner.is_some_and(|planner| planner.keys().contains(key));
        let keys: Vec<&str> = owner.keys().iter().copied().filter(|key| !is_shared(key)).collect();
        section.forbid(&keys, &format!("applies only to name = \"{owner}\""))?;
    }
    if section.get("k").is_none() {
        section.forbid(&["weight"], "applies only with `k`")?;
    }
    let at_most = |most: f64, read: fn(&Entry<'_>) -> Result<f64, Error>| {
        move |entry: &Entry<'_>| {
            Some(read(entry)?)
                .filter(|&value| value <= most)
                .ok_or_else(|| entry.error(format!("must be at most {most}")))
        }
    };
    let mut options = Options::default();
    options.planner = planner;
    options.tolerance = section.read("tolerance", Entry::positive)?;
    options.seed = section.read("seed", Entry::whole)?.unwrap_or(0);
    options.min_interval = section.read("min_interval", Entry::positive)?;
    options.max_interval = section.read("max_interval", Entry::positive)?;
    options.max_evaluations =
        section.read("max_evaluations", Entry::whole)?.map(|count| usize::try_from(count).unwrap_or(usize::MAX));
    options.max_time =
        section.read("max_seconds", at_most(1e9, |entry| entry.positive()))?.map(Duration::from_secs_f64);
    options.k = section.read("k", at_most(0.5, |entry| entry.positive()))?;
    options.weight = section.read("weight", at_most(1.0, |entry| entry.not_negative()))?;
    options.ellipsoid = section.read("ellipsoid", Entry::flag)?.unwrap_or(false);
    options.duration = section.read("duration", at_most(1e9, |entry| entry.positive()))?;
    options.is_seeded = section.get("seed").is_some();
    Ok(options)
}

/// The speed and its rate at the `start` or the `end`.
fn end(section: &Section<'_>, end: &str) -> Result<(f64, Option<f64>), Error> {
    let [speed, velocity, acceleration] = ["speed", "velocity", "acceleration"].map(|what| format!("{end}_{what}"));
    if section.get(&velocity).is_some() {
        section.forbid(&[&speed], &format!("cannot stand beside `{velocity}`; keep one"))?;
    }
    let gain = section.get(&acceleration).and_then(|entry| entry.finite().ok());
    Ok((section.read(&speed, Entry::not_negative)?.unwrap_or(0.0), gain))
}

/// Adds to `options` what `path` says of each of `axes` at the ends.
pub(super) fn read_end_states(
    path: &Section<'_>,
    axes: &[Axis],
    options: &mut Options,
    notes: &mut Notes,
) -> Result<(), Error> {
    let mut list = |key: String, order: usize| match path.get(&key).filter(|it| order == 1 || it.finite().is_err()) {
        Some(entry) => named::in_order(&entry, axes, order, Units::default(), notes, Entry::finite),
        None => Ok(Vec::new()),
    };
    for (end, state) in [("start", &mut options.start), ("end", &mut options.end)] {
        let velocity = list(format!("{end}_velocity"), 1)?;
        *state = EndState { velocity, acceleration: list(format!("{end}_acceleration"), 2)? };
    }
    Ok(())
}
