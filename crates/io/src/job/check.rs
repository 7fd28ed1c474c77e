//! Reading a job together with a trajectory to check against it.

use std::path::Path;

use kinetempo_trajectory::{Limits, Trajectory};

use super::{Job, Notes, Sections, tool};
use crate::document::Document;
use crate::{Error, Robot, StoredTrajectory, size, text};

impl Job {
    /// Reads a job's robot and limits, and a `trajectory` with its joints in their order. The job needs
    /// no `[path]`. Without a `[robot]`, the joints are those of its waypoints, or else the trajectory's.
    pub fn read_for_check(file: impl AsRef<Path>, trajectory: impl AsRef<Path>) -> Result<(Self, Trajectory), Error> {
        let (file, stored_file) = (file.as_ref(), trajectory.as_ref());
        let text = text::read(file, size::TOML_BYTES)?;
        let document = Document::parse(&text, file)?;
        let sections = Sections::of(&document)?;
        let mut notes = Notes { files: vec![file.to_owned(), stored_file.to_owned()], warnings: Vec::new() };

        let (robot, stored) = match sections.described(&mut notes)? {
            Some(robot) => StoredTrajectory::read(stored_file, Some(robot.axes())).map(|stored| (robot, stored))?,
            None => {
                let stored = sections.without_robot(stored_file, &mut notes)?;
                (Robot::unmodelled(Limits::for_axes(stored.axes.clone())), stored)
            }
        };
        notes.warnings.extend(stored.warnings);
        for entry in tool::LIMIT_KEYS.iter().filter_map(|key| sections.limits.as_ref()?.get(key)) {
            entry.number()?;
            notes.warnings.push(entry.error("is not checked; only the joints' limits are").to_string());
        }
        if !robot.couplings.is_empty() {
            notes.warnings.push("it is not checked that mimic joints follow their leaders".to_owned());
        }
        Ok((sections.into_job(robot, None, file, notes)?, stored.trajectory))
    }
}

impl Sections<'_> {
    /// Lists of limits are in the order of the waypoints' columns, so where those share names with the
    /// trajectory's joints, they decide.
    fn without_robot(&self, file: &Path, notes: &mut Notes) -> Result<StoredTrajectory, Error> {
        let own = StoredTrajectory::read(file, None);
        let Some(path) = &self.path else { return own };
        let (robot, _) = self.route(path, None, notes)?;
        match own {
            Ok(own) if own.axes.iter().all(|own| robot.axes().iter().all(|axis| axis.name() != own.name())) => Ok(own),
            _ => StoredTrajectory::read(file, Some(robot.axes())),
        }
    }
}
