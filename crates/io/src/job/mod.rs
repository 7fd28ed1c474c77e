//! Job files.

pub(crate) mod check;
pub(crate) mod keywords;
mod limits;
pub(crate) mod named;
mod notes;
mod placement;
mod planner;
mod poses;
mod robot;
mod route;
mod scene;
mod source;
mod tool;
mod units;
mod unwrap;

use std::path::{Path, PathBuf};

use kinetempo_problem::Problem;
use kinetempo_trajectory::{Limits, Quantity};

use crate::syntax::document::{Document, Section};
use crate::syntax::text;
use crate::trajectory::log::LogColumns;
use crate::warning::worded;
use crate::{Error, Options, Robot, Route, size};
use notes::Notes;

/// A robot, its limits, a route and the choices about planning, as a job file states them.
#[derive(Clone, Debug)]
pub struct Job {
    robot: Robot,
    limits: Limits,
    route: Option<Route>,
    options: Options,
    notes: Notes,
    /// Those of the robot's description and then those of `notes`, in words.
    warnings: Vec<String>,
}

impl Job {
    /// Reads a job that has a `[path]`, and the files that it names.
    ///
    /// # Errors
    /// If the file cannot be read, is too large, or is malformed or ambiguous. The same holds for the files that it names.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::parse(&text::read(file, size::TOML_BYTES)?, file)
    }

    /// Like [`Self::read`], from text. Errors name it as `file`, and paths in it are relative to
    /// that.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn parse(text: &str, file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(&Document::parse(text, file.as_ref())?, None)
    }

    /// A `robot` that is given stands for the one that `[robot]` would name.
    fn of(document: &Document<'_>, robot: Option<&Robot>) -> Result<Self, Error> {
        let (file, sections) = (document.file(), Sections::of(document, robot)?);
        let mut notes = Notes { files: vec![file.to_owned()], ..Notes::default() };
        let described = sections.described(&|robot| sections.has_route_for(robot), &mut notes)?;
        let missing = || Error::invalid(file, None, "the job needs a [path] with `waypoints` or `poses`");
        let (robot, route) = sections.route(sections.path.as_ref().ok_or_else(missing)?, described, &mut notes)?;
        sections.into_job(robot, Some(route), file, notes)
    }

    /// Internal: only the robot of a job `file`, in its scene and with the warnings of both.
    ///
    /// # Errors
    /// As [`Self::read`].
    #[doc(hidden)]
    pub fn read_robot(file: &Path) -> Result<Robot, Error> {
        let text = text::read(file, size::TOML_BYTES)?;
        let document = Document::parse(&text, file)?;
        Sections::of(&document, None)?.only_robot(file).map(|(robot, warnings)| Robot { warnings, ..robot })
    }

    /// The problem that the job states; `None` if it was read for a check.
    pub fn problem(&self) -> Option<Result<Problem, kinetempo_problem::Error>> {
        let build = |route: &Route| {
            let route = match route {
                Route::Joints { waypoints, shape, .. } => kinetempo_paths::Path::new(waypoints, *shape)?.into(),
                other => other.clone(),
            };
            // The job's own warnings tell where its limits are looser than the description's.
            let arm = self.robot.arm.clone().with_limits(self.limits.clone())?;
            Problem::new(arm, self.limits.clone(), route)?.with_options(self.options.clone())
        };
        self.route.as_ref().map(build)
    }

    /// The robot, with the job's gravity, payload, friction and scene.
    pub fn robot(&self) -> &Robot {
        &self.robot
    }

    /// The limits: the job's own, over the limits file's, over the robot's. A path of poses holds those of the tool
    /// itself.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Internal: multiplies the limits on `quantity` by `factor`, as `limits.scale` does, and says whether there are any.
    ///
    /// # Errors
    /// As [`Limits::scaled`].
    #[doc(hidden)]
    pub fn scale(&mut self, quantity: Quantity, factor: f64) -> Result<bool, kinetempo_trajectory::Error> {
        let tool = if let Some(Route::Tool(route)) = &mut self.route { Some(&mut **route) } else { None };
        limits::scale(&mut self.limits, tool, quantity, factor)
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
        &self.warnings
    }
}

/// A job's tables, with their keys checked.
struct Sections<'a> {
    given: Option<&'a Robot>,
    robot: Option<Section<'a>>,
    limits: Option<Section<'a>>,
    path: Option<Section<'a>>,
    scene: Option<Section<'a>>,
    options: Options,
    log: Option<LogColumns>,
}

impl<'a> Sections<'a> {
    fn of(document: &'a Document<'a>, given: Option<&'a Robot>) -> Result<Self, Error> {
        let root = document.root(&["robot", "limits", "path", "planner", "check", "scene"])?;
        let section = |name: &str, keys: &[&str]| root.read(name, |entry| entry.section(keys));
        let robot = section("robot", &[robot::DESCRIBING, robot::CHANGING].concat())?;
        let limits = section("limits", &limits::keys())?;
        let path = section("path", &[route::KEYS, tool::KEYS].concat())?;
        let options = planner::read(section("planner", &planner::keys())?.as_ref(), path.as_ref())?;
        let log = section("check", LogColumns::KEYS)?.as_ref().map(LogColumns::read).transpose()?;
        Ok(Self { given, robot, limits, path, scene: section("scene", scene::KEYS)?, options, log })
    }

    /// With no `tip`, the chain has a gripper's finger only if the job's data `fits` such a robot.
    fn described(&self, fits: &dyn Fn(&Robot) -> bool, notes: &mut Notes) -> Result<Option<Robot>, Error> {
        match &self.robot {
            Some(section) => robot::read(section, self.given, fits, notes).map(Some),
            None => Ok(self.given.cloned()),
        }
    }

    fn has_route_for(&self, robot: &Robot) -> bool {
        let Some(path) = &self.path else { return false };
        route::names_last_joint(path, robot) || self.route(path, Some(robot.clone()), &mut Notes::default()).is_ok()
    }

    fn route(&self, path: &Section<'_>, described: Option<Robot>, notes: &mut Notes) -> Result<(Robot, Route), Error> {
        if path.get("poses").is_some() {
            path.forbid(&["columns"], "cannot stand beside `poses`")?;
            return tool::read(path, described, notes);
        }
        path.forbid(tool::KEYS, "applies only to a path of `poses`")?;
        route::read(path, described, self.limits.as_ref().and_then(limits::joint_count), notes)
    }

    fn into_job(mut self, robot: Robot, mut route: Option<Route>, file: &Path, mut notes: Notes) -> Result<Job, Error> {
        let tool = if let Some(Route::Tool(route)) = &mut route { Some(&mut **route) } else { None };
        let limits = limits::read(self.limits.as_ref(), &robot, tool, file, &mut notes)?;
        if let Some(path) = &self.path {
            planner::read_end_states(path, robot.axes(), &mut self.options, &mut notes)?;
        }
        if let (Some(path), Some(route)) = (&self.path, &route) {
            units::warn_of_si_keys(path, self.limits.as_ref(), route, &limits, &mut notes);
        }
        let (robot, warnings) = self.in_scene(robot, &mut notes)?;
        Ok(Job { robot, limits, route, options: self.options, notes, warnings })
    }

    fn only_robot(&self, file: &Path) -> Result<(Robot, Vec<String>), Error> {
        let mut notes = Notes::default();
        let robot = self.described(&|_| false, &mut notes)?;
        self.in_scene(robot.ok_or_else(|| Error::invalid(file, None, "the job has no [robot]"))?, &mut notes)
    }

    /// `robot` in the job's scene, and all warnings.
    fn in_scene(&self, robot: Robot, notes: &mut Notes) -> Result<(Robot, Vec<String>), Error> {
        let robot = match &self.scene {
            Some(section) => scene::read(section, robot, notes)?,
            None => robot,
        };
        // Whoever gives a robot has had its warnings.
        let of_the_robot = if self.given.is_some() { &[] } else { robot.warnings() };
        let warnings = [of_the_robot, &worded(&notes.warnings)].concat();
        Ok((robot, warnings))
    }
}
