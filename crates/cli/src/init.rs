//! `kinetempo init`.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use kinetempo::io::{LimitsFile, StagedFile};
use kinetempo::{Arm, Job, Limits, Quantity, Robot};

use crate::arguments::{Init, RobotFile};
use crate::description::Description;
use crate::failure::{Failure, print, warn};

/// How many places are tried for the example, since an arm may be too weak for some.
const POSES: usize = 24;

pub(crate) fn run(arguments: &Init) -> Result<(), Failure> {
    let description = Description::read(&arguments.robot)?;
    let robot = description.robot(arguments.robot.tip.as_deref().or(description.flange()))?;
    warn(robot.warnings());
    let folder = arguments.output.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let file = arguments.limits.clone().or_else(|| found_limits(&description, &arguments.robot.robot, &robot));
    let mut warnings = Vec::new();
    let limits = match &file {
        Some(file) => LimitsFile::read(file)?.apply(robot.limits(), &mut warnings)?,
        None => robot.limits(),
    };
    let named = file.map(|file| from_folder(&file, folder));
    warn(&warnings);
    let start = robot_table(&description, &arguments.robot, folder);
    let job = first_that_plans(&arguments.robot.robot, folder, &robot, &limits, |stand_ins, pose| {
        [start.as_str(), &limits_table(&limits, named.as_deref(), stand_ins), &path_table(&robot, &limits, pose)]
            .concat()
    })?;
    match &arguments.output {
        Some(file) if file.exists() => {
            Err(anyhow!("{}: it exists already; choose another name", file.display()).into())
        }
        Some(file) => Ok(StagedFile::write(file, |out| out.write_all(job.as_bytes()))?.commit()?),
        None => print(&job),
    }
}

/// What a job has in place of limits that are unknown or cannot be kept.
#[derive(Clone, Copy)]
struct StandIns {
    placeholder: bool,
    /// Why the torque limits are removed, if they are.
    without_torque: Option<&'static str>,
}

/// The job that `write` gives for the first example that plans, with as few stand-ins as will do.
fn first_that_plans(
    description: &Path,
    folder: &Path,
    robot: &Robot,
    limits: &Limits,
    write: impl Fn(StandIns, usize) -> String,
) -> Result<String, Failure> {
    const NO_INERTIAS: &str = "the description has torque limits, but not the inertias to keep them";
    const TOO_WEAK: &str =
        "NOT THIS ARM'S LIMIT: with the described masses and torque limits, no example could be planned";
    let all_limited = |quantity| (0..limits.joints()).all(|joint| limits.range(quantity, joint).upper().is_finite());
    let (has_torques, is_open) = (limits.is_limited(Quantity::Torque), !all_limited(Quantity::Acceleration));
    let with = |placeholder, without_torque| StandIns { placeholder, without_torque };
    let mut choices = match (has_torques, robot.dynamics()) {
        (false, _) => vec![with(is_open, None)],
        (true, None) => vec![with(is_open, Some(NO_INERTIAS))],
        (true, Some(_)) => vec![with(is_open, None), with(is_open, Some(TOO_WEAK))],
    };
    if is_open && all_limited(Quantity::Torque) && robot.dynamics().is_some() {
        choices.insert(0, with(false, None));
    }
    let mut first_error = None;
    for (stand_ins, pose) in choices.into_iter().flat_map(|choice| (0..POSES).map(move |pose| (choice, pose))) {
        let text = write(stand_ins, pose);
        let Some(problem) = Job::parse(&text, folder.join("job.toml"))?.problem() else { continue };
        if let Err(error) = problem.map_err(kinetempo::Error::from).and_then(|problem| kinetempo::solve(&problem)) {
            first_error.get_or_insert(error);
            continue;
        }
        if let Some(error) = first_error.filter(|_| stand_ins.without_torque == Some(TOO_WEAK)) {
            warn(&[format!("the job has no torque limits, since no example plans with them: {error}")]);
        }
        if stand_ins.placeholder {
            let warning = "the arm's acceleration limits are not known, so the job has a placeholder; \
                           replace it, or give --limits";
            warn(&[warning.to_owned()]);
        }
        return Ok(text);
    }
    let why = first_error.map(|error| error.to_string()).unwrap_or_default();
    Err(Failure::Impossible(anyhow!("{}: no example could be planned for it: {why}", description.display())))
}

/// The one limits file that is plainly this robot's. Others that could be are only mentioned.
fn found_limits(description: &Description, file: &Path, robot: &Robot) -> Option<PathBuf> {
    if matches!(description, Description::BuiltIn(_)) {
        return None;
    }
    let (its_own, others) = crate::limits_file::near(file, robot);
    if let [only] = &its_own[..] {
        warn(&[format!("the job takes its limits from {}; if that is another arm's, give --limits", only.display())]);
        return Some(only.clone());
    }
    let candidates: Vec<_> = its_own.iter().chain(&others).map(|file| file.to_string_lossy()).collect();
    if !candidates.is_empty() {
        warn(&[format!(
            "no limits file is used; if one of these is this arm's, give it as --limits: {}",
            candidates.join(", ")
        )]);
    }
    None
}

/// A TOML string. JSON's escapes are TOML's too, but JSON leaves DEL as it is.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// `path` as a job in `folder` must name it.
fn from_folder(path: &Path, folder: &Path) -> String {
    let whole = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let named: PathBuf = match path.strip_prefix(folder) {
        Ok(inside) if folder.is_absolute() || path.is_relative() => inside.to_owned(),
        _ => whole(path).strip_prefix(whole(&folder.join("."))).map_or_else(|_| whole(path), Path::to_owned),
    };
    quoted(&named.to_string_lossy())
}

fn robot_table(description: &Description, arguments: &RobotFile, folder: &Path) -> String {
    let mut table =
        "# Units are SI, angles are in radians, and paths are relative to this file.\n\n[robot]\n".to_owned();
    table += &match description {
        Description::BuiltIn(_) => format!("model = {}\n", quoted(&arguments.robot.to_string_lossy())),
        _ => format!("file = {}\n", from_folder(&arguments.robot, folder)),
    };
    if let Some(tip) = &arguments.tip {
        table += &format!("tip = {}\n", quoted(tip));
    } else if let Some(flange) = description.flange() {
        table += &format!("tip = {}  # any link; this one leaves the fingers out\n", quoted(flange));
    } else if let Some(tips) = description.chain_ends().first() {
        let tips: Vec<String> = tips.iter().map(|tip| quoted(tip)).collect();
        table += &format!("# tip = {}  # any link; the chain ends at {}\n", tips[tips.len() - 1], tips.join(", "));
    }
    for (name, value) in &arguments.arg {
        table += &format!("arguments.{} = {}\n", quoted(name), quoted(value));
    }
    for (name, package) in &arguments.package {
        table += &format!("packages.{} = {}\n", quoted(name), from_folder(Path::new(package), folder));
    }
    table
        + "# gravity = [0.0, 0.0, -9.81]                          # in the root link's frame\n\
           # payload = { mass = 1.0, center = [0.0, 0.0, 0.05] }  # in the tip's frame\n\
           # friction = true                                      # use the description's damping and friction\n"
}

fn limits_table(limits: &Limits, file: Option<&str>, stand_ins: StandIns) -> String {
    let mut table = "\n[limits]\n# One number for all joints, or one for each; inf removes a limit.\n\
                     # Keys here override the limits file, which overrides the robot's description.\n"
        .to_owned();
    table += &file.map_or("# file = \"joint_limits.yaml\"\n".to_owned(), |file| format!("file = {file}\n"));
    let ends = |quantity| (0..limits.joints()).map(|joint| limits.range(quantity, joint).upper()).collect::<Vec<_>>();
    for quantity in [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque] {
        let key = quantity.key();
        table += &match stand_ins.without_torque {
            Some(why) if quantity == Quantity::Torque => format!("{key} = inf  # {why}\n"),
            _ if limits.is_limited(quantity) => format!("# {key} = {:?}  # as described\n", ends(quantity)),
            _ => format!("# {key} = inf\n"),
        };
    }
    if stand_ins.placeholder {
        table += "\n# NOT THIS ARM'S LIMIT. It stands in only for joints that have no acceleration limit from above,\n\
                  # and every plan warns while it does. Give the real ones before the arm moves.\n\
                  placeholder_acceleration = 1.0\n";
    }
    table
}

/// A short move of the driven joints. The first `pose` is the middle of their ranges, and the others are scattered.
fn path_table(robot: &Robot, limits: &Limits, pose: usize) -> String {
    let (ranges, driven) = (Arm::from(robot).usable_ranges(limits), robot.driven_joints());
    let value = |joint: usize, side: f64| {
        let (lower, upper) = ranges[joint];
        let width = if (upper - lower).is_finite() { upper - lower } else { std::f64::consts::TAU };
        let middle = 0.5 * (lower + upper);
        let middle = if middle.is_finite() { middle } else { 0.0_f64.max(lower + 0.5).min(upper - 0.5) };
        let scatter = (0.5 + pose as f64 * (2.0 + joint as f64).sqrt().sqrt()).fract() - 0.5;
        let value = middle + 0.8 * scatter * width.min(std::f64::consts::TAU) + side * (0.1 * width).min(0.3);
        ((value * 1e3).round() / 1e3 + 0.0).max(lower).min(upper)
    };
    let row = |side: f64| driven.iter().map(|&joint| value(joint, side)).collect::<Vec<_>>();
    let names: Vec<String> = driven.iter().map(|&joint| quoted(limits.axes()[joint].name())).collect();
    format!(
        "\n[path]\n# An example, not checked for collisions. Put your own rows here, or a CSV file's name.\n\
         # Columns: {}\nwaypoints = [\n  {:?},\n  {:?},\n]\n\
         shape = \"spline\"  # or \"polyline\", with max_deviation; or \"free\"\n\n\
         # [planner]\n# name = \"reach\"  # by default, the path and the limits choose\n\n\
         # [scene]  # proves that the arm hits neither itself nor these\n\
         # obstacles = [{{ name = \"floor\", plane = [0, 0, 1] }}]\n",
        names.join(", "),
        row(-1.0),
        row(1.0),
    )
}
