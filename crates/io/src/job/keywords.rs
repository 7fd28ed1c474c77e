//! Internal: a job that another language states, as its keys with no tables around them.

use std::path::Path;

use kinetempo_trajectory::{Limits, Trajectory};

use super::check::Samples;
use super::{Job, Notes, Sections, limits, planner, robot, route, scene, tool};
use crate::syntax::document::Document;
use crate::syntax::value::{Content, Value};
use crate::syntax::words::{quoted, suggestion};
use crate::trajectory::log::LogColumns;
use crate::warning::worded;
use crate::{Error, Robot};

/// The tables of a job, each with the key that a single value under its name stands for.
const TABLES: [(&str, &str); 6] = [
    ("robot", "file"),
    ("limits", "file"),
    ("path", "waypoints"),
    ("planner", "name"),
    ("check", "time"),
    ("scene", "file"),
];

/// A job's values in their tables.
#[derive(Clone, Debug)]
pub struct Keywords(Value);

impl Keywords {
    /// Sorts `keywords` into the tables that have such keys. One may also be a whole table. `robot` and `limits` may name
    /// a file, `robot` a built-in model too, and `planner` a planner.
    ///
    /// # Errors
    /// If one is unknown, or is given twice.
    pub fn new(keywords: Vec<(String, Value)>) -> Result<Self, Error> {
        let refused = |key: &str, why: &str| Error::invalid(Path::new(""), None, format!("{} {why}", quoted(key)));
        let mut tables = [const { Vec::new() }; TABLES.len()];
        // Even an empty scene turns the clearance on.
        let has_scene = keywords.iter().any(|(key, _)| key == "scene");
        let known = [
            [robot::DESCRIBING, robot::CHANGING].concat(),
            limits::keys(),
            [route::KEYS, tool::KEYS].concat(),
            planner::keys(),
            LogColumns::KEYS.to_vec(),
            scene::KEYS.to_vec(),
        ];
        let known = || known.iter().enumerate().flat_map(|(table, keys)| keys.iter().map(move |&key| (key, table)));
        let mut root = Vec::new();
        for (key, value) in keywords {
            let (table, entries) = match (TABLES.iter().position(|table| table.0 == key), value.content) {
                (Some(table), Content::Table(entries)) => (table, entries),
                (Some(0), Content::Text(name)) if Robot::BUILT_IN.contains(&name.as_str()) => {
                    (0, vec![("model".to_owned(), Content::Text(name).into())])
                }
                (Some(table), content) => (table, vec![(TABLES[table].1.to_owned(), content.into())]),
                (None, content) if key == "format" => {
                    root.push((key, content.into()));
                    continue;
                }
                (None, _) if key == "file" => {
                    return Err(refused(
                        &key,
                        "could be the robot's, the limits' or the scene's; give it as `robot`, `limits` or `scene`",
                    ));
                }
                (None, content) => match known().find(|known| known.0 == key) {
                    Some((_, table)) => (table, vec![(key, content.into())]),
                    None => {
                        let all = known().map(|known| known.0).chain(TABLES.map(|table| table.0));
                        return Err(refused(&key, &format!("is not a known key; {}", suggestion(&key, all))));
                    }
                },
            };
            for (key, value) in entries {
                if tables[table].iter().any(|(own, _)| *own == key) {
                    return Err(refused(&key, "is given twice"));
                }
                tables[table].push((key, value));
            }
        }
        let filled = TABLES
            .iter()
            .zip(tables)
            .filter(|(table, entries)| !entries.is_empty() || (has_scene && table.0 == "scene"));
        root.extend(filled.map(|(table, entries)| (table.0.to_owned(), Content::Table(entries).into())));
        Ok(Self(Content::Table(root).into()))
    }

    /// The tables.
    pub fn value(&self) -> &Value {
        &self.0
    }

    /// The job, for a `robot` if one is given. Its paths are relative to the folder of `file`, which may be empty.
    ///
    /// # Errors
    /// As [`Job::read`].
    pub fn job(&self, robot: Option<&Robot>, file: &Path) -> Result<Job, Error> {
        Job::of(&Document::of(&self.0, file), robot)
    }

    /// The job, and the trajectory to check against it.
    ///
    /// # Errors
    /// As [`Job::read_for_check`].
    pub fn for_check(&self, robot: Option<&Robot>, samples: Samples<'_>) -> Result<(Job, Trajectory), Error> {
        Job::with_samples(&Document::of(&self.0, Path::new("")), robot, samples)
    }

    /// `robot` in the scene of these keys, and the warnings about that. Paths are as for [`Self::job`].
    ///
    /// # Errors
    /// If a key is malformed or is not one of a scene, or a file is faulty.
    pub fn around(&self, robot: &Robot, file: &Path) -> Result<(Robot, Vec<String>), Error> {
        let document = Document::of(&self.0, file);
        document.root(&["scene"])?;
        Sections::of(&document, Some(robot))?.only_robot(file)
    }

    /// The `limits` of `robot` with these keys over them, and the warnings about that.
    ///
    /// # Errors
    /// If a key is malformed, or is not one of the limits.
    pub fn over(&self, limits: Limits, robot: &Robot) -> Result<(Limits, Vec<String>), Error> {
        let (document, mut robot, mut notes) = (Document::of(&self.0, Path::new("")), robot.clone(), Notes::default());
        document.root(&["limits"])?;
        robot.set_limits(limits);
        let sections = Sections::of(&document, None)?;
        let limits = limits::read(sections.limits.as_ref(), &robot, None, document.file(), &mut notes)?;
        Ok((limits, worded(&notes.warnings)))
    }
}
