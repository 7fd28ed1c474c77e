//! Writing a motion to the files that were asked for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use kinetempo::io::{self, StagedFile};
use kinetempo::report::Report;
use kinetempo::{Certified, ControllerMotion, Job, Motion, PointFormat};

use crate::arguments::Outputs;
use crate::failure::{Failure, about, printable};
use crate::summary::seconds;

/// In an output's name, this stands for the job file's name without its extension.
const PLACEHOLDER: &str = "{job}";

/// A slow-down for the controller's sake is reported above this share.
const NOTABLE_SLOW_DOWN: f64 = 0.005;

/// A point's time is within this many seconds of the instant that it stands for.
const ON_THE_CLOCK: f64 = 2e-9;

/// The time between the samples of a table, in seconds, unless another is asked for.
const DT: f64 = 0.001;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Csv,
    Yaml,
    Html,
}

/// Destinations whose formats are known, so that a slip shows before any planning.
pub struct Destinations<'a> {
    files: Vec<(PathBuf, Format)>,
    outputs: &'a Outputs,
    job: &'a Job,
}

/// What there is to say of the written files.
#[derive(Default)]
pub struct Written {
    /// Those that take longer than the motion itself, with their durations.
    slower: Vec<(PathBuf, f64)>,
    /// For showing to the user.
    pub warnings: Vec<String>,
}

impl Written {
    /// A line for each that is slower than `duration` as that is printed.
    pub(crate) fn lines(&self, duration: f64) -> String {
        let shown = self.slower.iter().filter(|(_, own)| seconds(*own) != seconds(duration));
        shown
            .map(|(file, own)| format!("          {} in {}\n", seconds(*own), printable(&file.to_string_lossy())))
            .collect()
    }

    /// Adds them to a summary, if there are any.
    pub(crate) fn add_to(&self, object: &mut serde_json::Value) {
        for (file, duration) in &self.slower {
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
    ///
    /// # Errors
    /// If one is, or has an unknown extension.
    pub fn new(outputs: &'a Outputs, job: &'a Job) -> Result<Self> {
        let files = names(outputs, &job.files()[0]);
        let inputs: Vec<PathBuf> = job.files().iter().filter_map(|input| input.canonicalize().ok()).collect();
        if let Some(file) = files.iter().find(|file| file.canonicalize().is_ok_and(|file| inputs.contains(&file))) {
            bail!("{}: this is one of the inputs; choose another name for the output", file.display());
        }
        let files = files.into_iter().map(|file| format_of(&file).map(|format| (file, format)));
        Ok(Self { files: files.collect::<Result<_>>()?, outputs, job })
    }

    /// A warning for each flag that no file has a use for.
    pub fn idle_flags(&self) -> Vec<String> {
        let (outputs, has) = (self.outputs, |format: Format| self.files.iter().any(|file| file.1 == format));
        let (csv, yaml) = (has(Format::Csv), has(Format::Yaml));
        let flags = [
            ("--dt", outputs.dt.is_some() && !csv, "without a .csv; --period sets the times of a .yaml"),
            ("--dt", outputs.dt.is_some() && csv && outputs.period.is_some(), "beside --period"),
            ("--max-points", outputs.max_points.is_some() && !csv && !yaml, "without a .yaml or a .csv"),
            ("--period", outputs.period.is_some() && !csv && !yaml, "without a .yaml or a .csv"),
            ("--decimals", outputs.decimals.is_some() && !csv && !yaml, "without a .yaml or a .csv"),
            ("--effort", outputs.effort && !yaml, "without a .yaml"),
            ("--effort-without-gravity", outputs.effort_without_gravity && !yaml, "without a .yaml"),
            ("--goal", outputs.goal && !yaml, "without a .yaml"),
        ];
        flags.iter().filter(|flag| flag.1).map(|(flag, _, why)| format!("{flag} has no effect {why}")).collect()
    }

    /// Writes all files, or none. `planned` is the same motion, if it was planned here. The report shows `warnings`
    /// besides the job's own.
    ///
    /// # Errors
    /// If no points are found for a file, or writing fails.
    pub fn write(&self, motion: &Certified, planned: Option<&Motion>, warnings: &[String]) -> Result<Written, Failure> {
        let (axes, mut staged, mut written) = (motion.limits().axes(), Vec::new(), Written::default());
        for (file, format) in &self.files {
            staged.push(match format {
                Format::Json => StagedFile::write(file, |out| io::write_json(out, axes, motion)),
                Format::Csv if self.point_format(false) == PointFormat::default() => {
                    StagedFile::write(file, |out| io::write_csv(out, axes, motion, self.outputs.dt.unwrap_or(DT)))
                }
                Format::Csv | Format::Yaml => {
                    let points = self.points(motion, planned, file, *format == Format::Csv, &mut written.warnings)?;
                    let (message, duration) = (points.message(), points.rebuilt().duration());
                    written.slower.extend((duration > motion.duration()).then(|| (file.clone(), duration)));
                    StagedFile::write(file, |out| match format {
                        Format::Csv => message.write_csv(out),
                        _ if self.outputs.goal => message.write_goal_yaml(out),
                        _ => message.write_yaml(out),
                    })
                }
                Format::Html => StagedFile::write(file, |out| self.report(motion, planned, warnings).write(out)),
            }?);
        }
        staged.into_iter().try_for_each(StagedFile::commit)?;
        Ok(written)
    }

    /// The report on `motion`.
    pub fn report<'b>(&'b self, motion: &'b Certified, planned: Option<&'b Motion>, warnings: &[String]) -> Report<'b> {
        let (title, robot) = (self.job.files()[0].file_name().unwrap_or("Motion".as_ref()), self.job.robot());
        let report =
            Report::new(title.to_string_lossy(), motion).with_chain(robot.chain()).with_dynamics(robot.dynamics());
        report.with_problem(planned.map(Motion::problem)).with_warnings(self.job.warnings()).with_warnings(warnings)
    }

    /// What the flags ask of a `table` or of a message.
    fn point_format(&self, table: bool) -> PointFormat {
        let (outputs, mut format) = (self.outputs, PointFormat::default());
        let dt = outputs.dt.filter(|_| table).map(|dt| Duration::from_nanos((dt * 1e9).round() as u64));
        (format.max_points, format.period) = (outputs.max_points.map(|most| most as usize), outputs.period.or(dt));
        (format.decimals, format.table) = (outputs.decimals, table);
        format
    }

    /// The points of `motion` for a `file`, which may be a `table`.
    ///
    /// # Errors
    /// If none are found, or an effort is asked for and the robot has no masses.
    pub fn points(
        &self,
        motion: &Certified,
        planned: Option<&Motion>,
        file: &Path,
        table: bool,
        warnings: &mut Vec<String>,
    ) -> Result<ControllerMotion, Failure> {
        let (robot, problem) = (self.job.robot(), planned.and_then(Motion::origin));
        let fitted = ControllerMotion::fitted(robot, motion, problem, &self.point_format(table));
        let fitted = fitted.map_err(|error| Failure::of(file, &error))?;
        let rebuilt = fitted.rebuilt().duration();
        if fitted.is_replanned() {
            warnings.push(about(file, "it is planned again with a small reserve, to leave its points room"));
        }
        if rebuilt > motion.duration() * (1.0 + NOTABLE_SLOW_DOWN) {
            let why = "since the curve through its points would pass a limit or leave the path at full speed";
            warnings.push(about(file, format!("it takes {}, {why}", seconds(rebuilt))));
        }
        let since = fitted.rebuilt().requirements().limits_hold_from();
        if since > motion.requirements().limits_hold_from() + ON_THE_CLOCK {
            warnings.push(about(file, format!("in these points, the new limits hold from {} on", seconds(since))));
        }
        let with_effort = match self.outputs {
            _ if table => return Ok(fitted),
            Outputs { effort_without_gravity: true, .. } => fitted.with_effort_without_gravity(robot),
            Outputs { effort: true, .. } => fitted.with_effort(robot),
            _ => return Ok(fitted),
        };
        let why = robot.missing_dynamics().unwrap_or_default();
        Ok(with_effort.with_context(|| format!("--effort needs the robot's inertias, but {why}"))?)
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
