//! Writing a motion to the files that were asked for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use kinetempo::io::{self, StagedFile};
use kinetempo::report::Report;
use kinetempo::{Certified, ControllerMotion, Job, Problem};

use crate::arguments::Outputs;
use crate::failure::{Failure, printable, warn};
use crate::summary::seconds;

/// In an output's name, this stands for the job file's name without its extension.
const PLACEHOLDER: &str = "{job}";

/// A slow-down for the controller's sake is reported above this share.
const NOTABLE_SLOW_DOWN: f64 = 0.005;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Csv,
    Yaml,
    Html,
}

/// Destinations whose formats are known, so that a slip shows before any planning.
pub(crate) struct Destinations<'a> {
    files: Vec<(PathBuf, Format)>,
    outputs: &'a Outputs,
    job: &'a Job,
}

/// The written files that take longer than the motion itself, with their durations.
#[derive(Default)]
pub(crate) struct Slower(Vec<(PathBuf, f64)>);

impl Slower {
    /// A line for each that is slower than `duration` as that is printed.
    pub(crate) fn lines(&self, duration: f64) -> String {
        let shown = self.0.iter().filter(|(_, own)| seconds(*own) != seconds(duration));
        shown
            .map(|(file, own)| format!("          {} in {}\n", seconds(*own), printable(&file.to_string_lossy())))
            .collect()
    }

    /// Adds them to a summary, if there are any.
    pub(crate) fn add_to(&self, object: &mut serde_json::Value) {
        for (file, duration) in &self.0 {
            object["output_durations"][&*file.to_string_lossy()] = (*duration).into();
        }
    }
}

/// The outputs' names for the job in `job_file`.
pub(crate) fn names(outputs: &Outputs, job_file: &Path) -> Vec<PathBuf> {
    let stem = job_file.file_stem().unwrap_or_default().to_string_lossy();
    let name = |file: &PathBuf| file.to_str().map_or(file.clone(), |name| name.replace(PLACEHOLDER, &stem).into());
    outputs.output.iter().map(name).collect()
}

impl<'a> Destinations<'a> {
    /// No output may be one of the job's inputs.
    pub(crate) fn new(outputs: &'a Outputs, job: &'a Job) -> Result<Self> {
        let files = names(outputs, &job.files()[0]);
        let inputs: Vec<PathBuf> = job.files().iter().filter_map(|input| input.canonicalize().ok()).collect();
        if let Some(file) = files.iter().find(|file| file.canonicalize().is_ok_and(|file| inputs.contains(&file))) {
            bail!("{}: this is one of the inputs; choose another name for the output", file.display());
        }
        let files = files.into_iter().map(|file| format_of(&file).map(|format| (file, format)));
        Ok(Self { files: files.collect::<Result<_>>()?, outputs, job })
    }

    /// Writes all files, or none. The report shows `warnings` besides the job's own.
    pub(crate) fn write(
        &self,
        motion: &Certified,
        problem: Option<&Problem>,
        warnings: &[String],
    ) -> Result<Slower, Failure> {
        let (axes, robot) = (motion.limits().axes(), self.job.robot());
        let (mut staged, mut slower) = (Vec::new(), Vec::new());
        for (file, format) in &self.files {
            staged.push(match format {
                Format::Json => StagedFile::write(file, |out| io::write_json(out, axes, motion)),
                Format::Csv => StagedFile::write(file, |out| io::write_csv(out, axes, motion, self.outputs.dt)),
                Format::Yaml => {
                    let for_controller = self.for_controller(motion, file)?;
                    let duration = for_controller.rebuilt().duration();
                    slower.extend((duration > motion.duration()).then(|| (file.clone(), duration)));
                    StagedFile::write(file, |out| for_controller.message().write_yaml(out))
                }
                Format::Html => {
                    let title = self.job.files()[0].file_name().unwrap_or_default().to_string_lossy();
                    let report = Report::new(title, motion).with_chain(robot.chain()).with_dynamics(robot.dynamics());
                    let report =
                        report.with_problem(problem).with_warnings(self.job.warnings()).with_warnings(warnings);
                    StagedFile::write(file, |out| report.write(out))
                }
            }?);
        }
        staged.into_iter().try_for_each(StagedFile::commit)?;
        Ok(Slower(slower))
    }

    fn for_controller(&self, motion: &Certified, file: &Path) -> Result<ControllerMotion, Failure> {
        let robot = self.job.robot();
        let fitted = ControllerMotion::new(robot, motion).map_err(|error| Failure::of(file, &error))?;
        let (planned, rebuilt) = (motion.duration(), fitted.rebuilt().duration());
        if rebuilt > planned * (1.0 + NOTABLE_SLOW_DOWN) {
            warn(&[format!(
                "{}: it takes {}, since the controller's polynomials would pass a limit at full speed",
                file.display(),
                seconds(rebuilt)
            )]);
        }
        if !self.outputs.effort {
            return Ok(fitted);
        }
        let why = robot.missing_dynamics().unwrap_or_default();
        Ok(fitted.with_effort(robot).with_context(|| format!("--effort needs the robot's inertias, but {why}"))?)
    }
}

fn format_of(file: &Path) -> Result<Format> {
    match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "json" => Ok(Format::Json),
        "csv" => Ok(Format::Csv),
        "yaml" | "yml" => Ok(Format::Yaml),
        "html" | "htm" => Ok(Format::Html),
        _ => Err(anyhow!("{}: the extension picks the format: .json, .csv, .yaml or .html", file.display())),
    }
}
