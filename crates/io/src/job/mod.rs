//! Job files.

mod limits;
mod planner;
mod robot;
mod route;
mod tool;

use std::path::{Path, PathBuf};

use kinetempo_trajectory::{Axis, Limits};
pub use route::Route;

use crate::document::{Document, Section};
use crate::{Error, Options, Robot, size, text};

/// A robot, its limits, a route and the choices about planning, as a job file states them.
#[derive(Clone, Debug)]
pub struct Job {
    robot: Robot,
    limits: Limits,
    route: Option<Route>,
    options: Options,
    notes: Notes,
}

/// What reading a job turns up besides its content.
#[derive(Clone, Debug, Default)]
struct Notes {
    files: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Job {
    /// Reads a job that has a `[path]`, and the files that it names.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::parse(&text::read(file, size::TOML_BYTES)?, file)
    }

    /// Like [`Self::read`], from text. Errors name it as `file`, and paths in it are relative to
    /// that.
    pub fn parse(text: &str, file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::build(text, file.as_ref(), None)
    }

    /// Reads a job's robot and limits, to check a motion of the joints `axes` against. The job needs
    /// no `[path]`, and `axes` stand in for a `[robot]` that it lacks.
    pub fn read_for_check(file: impl AsRef<Path>, axes: &[Axis]) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::build(&text::read(file, size::TOML_BYTES)?, file, Some(axes))
    }

    fn build(text: &str, file: &Path, checked_axes: Option<&[Axis]>) -> Result<Self, Error> {
        let document = Document::parse(text, file)?;
        let root = document.root(&["robot", "limits", "path", "planner"])?;
        let section = |name: &str, keys: &[&str]| root.read(name, |entry| entry.section(keys));
        let (robot_section, limits_section) = (section("robot", robot::KEYS)?, section("limits", &limits::keys())?);
        let (path_section, planner_section) =
            (section("path", &[route::KEYS, tool::KEYS].concat())?, section("planner", planner::KEYS)?);
        let options = planner::read(planner_section.as_ref(), path_section.as_ref())?;

        let mut notes = Notes { files: vec![file.to_owned()], warnings: Vec::new() };
        let described = robot_section.as_ref().map(|section| robot::read(section, &mut notes)).transpose()?;
        let (robot, route) = match checked_axes {
            Some(axes) => (described.unwrap_or_else(|| Robot::unmodelled(Limits::for_axes(axes.to_vec()))), None),
            None => {
                let section: Section<'_> =
                    path_section.ok_or_else(|| root.error("needs a [path] with `waypoints` or `poses`"))?;
                let joints = limits_section.as_ref().and_then(limits::joint_count);
                let (robot, route) = if section.get("poses").is_some() {
                    tool::read(&section, limits_section.as_ref(), described, &mut notes)?
                } else {
                    limits_section
                        .iter()
                        .try_for_each(|limits| limits.forbid(tool::LIMIT_KEYS, "applies only to a path of `poses`"))?;
                    route::read(&section, described, joints, &mut notes)?
                };
                (robot, Some(route))
            }
        };
        let limits = limits::read(limits_section.as_ref(), &robot, file, &mut notes)?;
        Ok(Self { robot, limits, route, options, notes })
    }

    /// The robot, with the job's gravity, payload and friction.
    pub fn robot(&self) -> &Robot {
        &self.robot
    }

    /// The limits: the job's own, over the limits file's, over the robot's.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Where to go; `None` if the job was read for a check.
    pub fn route(&self) -> Option<&Route> {
        self.route.as_ref()
    }

    /// The choices about planning.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The choices about planning, to change them.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// The job file, and every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.notes.files
    }

    /// What was doubtful in them, for showing to the user.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }
}
