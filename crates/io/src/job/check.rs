//! Reading a job together with a trajectory to check against it.

use std::path::Path;

use kinetempo_trajectory::{Axis, Limits, Trajectory};

use super::named::NamedRows;
use super::source::Source;
use super::{Job, Notes, Route, Sections};
use crate::path::headings::KINDS;
use crate::path::move_limits::{MoveLimit, possible_limits};
use crate::path::spelling::{are_counted, contradiction};
use crate::syntax::document::{Document, Entry};
use crate::syntax::text;
use crate::syntax::value::Value;
use crate::trajectory::Parser;
use crate::{Error, Robot, StoredTrajectory, size};

/// How near a lone point must be to the start of the job's path, in rad or m.
const SAME_PLACE: f64 = 1e-4;

/// Internal: a trajectory that is to be checked.
#[derive(Clone, Copy, Debug)]
pub enum Samples<'a> {
    /// In a file.
    File(&'a Path),
    /// As the text of a `.json`.
    Json(&'a str),
    /// As numbers.
    Arrays {
        /// In seconds.
        times: &'a [f64],
        /// The positions, velocities and accelerations, one row after another. The last two may be empty.
        values: [&'a [f64]; 3],
    },
    /// As rows, of which some have names.
    Named {
        /// In seconds.
        times: &'a [f64],
        /// A table of the `positions`, `velocities` and perhaps `accelerations`.
        values: &'a Value,
    },
}

impl<'a> Samples<'a> {
    /// What messages call it.
    pub fn file(self) -> &'a Path {
        match self {
            Self::File(file) => file,
            Self::Json(_) => Path::new("trajectory.json"),
            Self::Arrays { .. } | Self::Named { .. } => Path::new(""),
        }
    }
}

impl Job {
    /// Reads a job's robot and limits, and a `trajectory` with its joints in their order. The job needs
    /// no `[path]`. Without a `[robot]`, the joints are those of its waypoints, or else the trajectory's.
    ///
    /// # Errors
    /// If a file is faulty, the two name different joints, or the trajectory is a lone point that the arm is not known
    /// to be at.
    pub fn read_for_check(file: impl AsRef<Path>, trajectory: impl AsRef<Path>) -> Result<(Self, Trajectory), Error> {
        Self::read_with_samples(file.as_ref(), Samples::File(trajectory.as_ref()))
    }

    /// Internal: the same for a trajectory in any form.
    #[doc(hidden)]
    pub fn read_with_samples(file: &Path, samples: Samples<'_>) -> Result<(Self, Trajectory), Error> {
        Self::with_samples(&Document::parse(&text::read(file, size::TOML_BYTES)?, file)?, None, samples)
    }

    pub(super) fn with_samples(
        document: &Document<'_>,
        robot: Option<&Robot>,
        samples: Samples<'_>,
    ) -> Result<(Self, Trajectory), Error> {
        let (file, stored_file, sections) = (document.file(), samples.file(), Sections::of(document, robot)?);
        let mut notes =
            Notes { files: vec![file.to_owned(), stored_file.to_owned()], is_for_check: true, ..Notes::default() };

        let text = if let Samples::File(file) = samples { text::read(file, size::DATA_BYTES)? } else { String::new() };
        let parse = |axes: Option<&[Axis]>| match samples {
            Samples::File(file) => StoredTrajectory::parse_log(&text, file, axes, sections.log.as_ref()),
            Samples::Json(text) => StoredTrajectory::parse_log(text, stored_file, axes, None),
            Samples::Arrays { times, values } => StoredTrajectory::of_arrays(axes, times, values),
            Samples::Named { times, values } => of_named(axes, times, values),
        };
        let stored_for = |robot: &Robot| StoredTrajectory::for_robot(robot, stored_file, &parse);
        let described = sections.described(&|robot| stored_for(robot).is_ok(), &mut notes)?;
        let (robot, stored) = match described.clone() {
            Some(robot) => stored_for(&robot).map(|stored| (robot, stored))?,
            None => {
                let stored = sections.without_robot(&parse, &mut notes)?;
                (Robot::unmodelled(Limits::for_axes(stored.axes.clone())), stored)
            }
        };
        if stored.lone_point.is_some_and(|time| !time.is_zero() || !sections.starts_at(described, &stored.trajectory)) {
            let message = "it has only one point, and nothing says where the arm comes from; put the arm's present state before it, at time 0";
            return Err(Error::invalid(stored_file, None, message));
        }
        notes.warnings.extend(stored.doubts);
        let has_path = sections.path.as_ref().is_some_and(|path| path.get("waypoints").or(path.get("poses")).is_some());
        notes.unchecked.extend(has_path.then_some("path"));
        sections.note_limit_columns(&robot, &mut notes);
        Ok((sections.into_job(robot, None, file, notes)?, stored.trajectory))
    }

    /// Internal: the keys of what the job states, but was not read for a check.
    #[doc(hidden)]
    pub fn unchecked(&self) -> &[&'static str] {
        &self.notes.unchecked
    }
}

/// The curve through `values` at these `times`. Rows with no names must leave no doubt about their order.
fn of_named(axes: Option<&[Axis]>, times: &[f64], values: &Value) -> Result<StoredTrajectory, Error> {
    let document = Document::of(values, Path::new(""));
    let section = document.root(&KINDS)?;
    let (mut axes, mut notes) = (axes.map(<[_]>::to_vec), Notes::default());
    let mut values = [const { Vec::new() }; 3];
    let (mut are_in_order, mut unnamed) = (true, None::<Entry<'_>>);
    for (order, entry) in KINDS.iter().enumerate().filter_map(|(order, key)| Some((order, section.get(key)?))) {
        if let Some(rows) = NamedRows::of(&entry, axes.as_deref(), order, &mut notes)? {
            are_in_order &= rows.were_in_order;
            values[order] = rows.values;
            axes = Some(rows.axes);
        } else {
            values[order] = entry.rows().ok_or_else(|| entry.error("must be rows"))??.concat();
            unnamed = unnamed.or(values[order].iter().any(|&value| value != 0.0).then_some(entry));
        }
    }
    if let Some(entry) = unnamed.filter(|_| !are_in_order) {
        return Err(
            entry.error("has no names, and the named columns are not in the joints' order; name its columns too")
        );
    }
    let mut stored = StoredTrajectory::of_arrays(axes.as_deref(), times, values.each_ref().map(Vec::as_slice))?;
    stored.doubts.extend(notes.warnings);
    Ok(stored)
}

impl Sections<'_> {
    /// Notes the limits in the columns of the path's table, which a check of the limits alone leaves out. That check
    /// does not need the table, so its faults do not count.
    fn note_limit_columns(&self, robot: &Robot, notes: &mut Notes) {
        let entry = self.path.as_ref().and_then(|path| path.get("poses").or(path.get("waypoints")));
        let Some(Ok(Source::Table(table, _))) = entry.map(|entry| Source::read(&entry, &mut Notes::default())) else {
            return;
        };
        let is_picked = self.path.as_ref().is_some_and(|path| path.get("columns").is_some());
        for column in possible_limits(&table, &robot.axes().iter().map(Axis::name).collect::<Vec<_>>()) {
            if MoveLimit::Speed.heads(&table.headings[column]) {
                notes.leave_unchecked("move_speeds");
            } else if !MoveLimit::Deviation.heads(&table.headings[column]) && !is_picked {
                let message = format!("column {} could state a limit, and is not checked", table.column_name(column));
                notes.warnings.push(table.error(message));
            }
        }
    }

    /// Whether the job's own path says that the arm is where `trajectory` starts.
    fn starts_at(&self, described: Option<Robot>, trajectory: &Trajectory) -> bool {
        let first = match self.path.as_ref().map(|path| self.route(path, described, &mut Notes::default())) {
            Some(Ok((_, Route::Joints { mut waypoints, .. }))) => waypoints.swap_remove(0),
            Some(Ok((_, Route::Tool(route)))) => route.start,
            _ => return false,
        };
        first.len() == trajectory.joints()
            && trajectory.derivative(0, 0.0).zip(first).all(|(is, said)| (is - said).abs() <= SAME_PLACE)
    }

    /// Lists of limits are in the order of the waypoints' columns, so where those share names with the
    /// trajectory's joints, they decide.
    fn without_robot(&self, parse: Parser<'_>, notes: &mut Notes) -> Result<StoredTrajectory, Error> {
        let own = parse(None);
        let Some(path) = &self.path else { return own };
        let (robot, _) = self.route(path, None, notes)?;
        let names: Vec<&str> = robot.axes().iter().map(Axis::name).collect();
        let are_unrelated = |own: Vec<&str>| {
            own.iter().all(|own| !names.contains(own)) && (are_counted(&names) || contradiction(&own, &names).is_none())
        };
        match own {
            Ok(own) if are_unrelated(own.axes.iter().map(Axis::name).collect()) => Ok(own),
            _ => parse(Some(robot.axes())),
        }
    }
}
