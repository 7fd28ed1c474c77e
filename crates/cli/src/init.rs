//! `kinetempo init`.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use kinetempo::io::{LimitsFile, StagedFile};
use kinetempo::trajectory::Interval;
use kinetempo::{Limits, Quantity, Robot};

use crate::arguments::{Init, RobotFile};
use crate::description::Description;
use crate::failure::{Failure, print, warn};

pub(crate) fn run(arguments: &Init) -> Result<(), Failure> {
    let description = Description::read(&arguments.robot)?;
    let robot = description.robot(arguments.robot.tip.as_deref())?;
    warn(robot.warnings());
    let folder = arguments.output.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let file = arguments.limits.clone().or_else(|| found_limits(&description, &arguments.robot.robot, &robot));
    let mut warnings = Vec::new();
    let limits = match &file {
        Some(file) => LimitsFile::read(file)?.apply(robot.limits(), &mut warnings)?,
        None => robot.limits(),
    };
    let named = file.map(|file| from_folder(&file, folder));
    let limits_table = limits_table(&limits, robot.dynamics().is_some(), named, &mut warnings);
    warn(&warnings);
    let job = [robot_table(&description, &arguments.robot, folder), limits_table, path_table(&limits)].concat();
    match &arguments.output {
        Some(file) if file.exists() => {
            Err(anyhow!("{}: it exists already; choose another name", file.display()).into())
        }
        Some(file) => Ok(StagedFile::write(file, |out| out.write_all(job.as_bytes()))?.commit()?),
        None => print(&job),
    }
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

fn limits_table(limits: &Limits, has_dynamics: bool, file: Option<String>, warnings: &mut Vec<String>) -> String {
    let mut table = "\n[limits]\n# One number for all joints, or one for each; inf removes a limit.\n\
                     # Keys here override the limits file, which overrides the robot's description.\n"
        .to_owned();
    table += &file.map_or("# file = \"joint_limits.yaml\"\n".to_owned(), |file| format!("file = {file}\n"));
    let ends = |quantity| (0..limits.joints()).map(|joint| limits.range(quantity, joint).upper()).collect::<Vec<_>>();
    let all_limited = |quantity| ends(quantity).iter().all(|end| end.is_finite());
    for quantity in [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque] {
        let key = quantity.key();
        table += &match limits.is_limited(quantity) {
            true if quantity == Quantity::Torque && !has_dynamics => {
                format!("{key} = inf  # the description has torque limits, but not the inertias to keep them\n")
            }
            true => format!("# {key} = {:?}  # as described\n", ends(quantity)),
            false => format!("# {key} = inf\n"),
        };
    }
    if !(all_limited(Quantity::Acceleration) || (all_limited(Quantity::Torque) && has_dynamics)) {
        table += "\n# NOT THIS ARM'S LIMIT. It stands in only for joints that have no acceleration limit from above,\n\
                  # and every plan warns while it does. Give the real ones before the arm moves.\n\
                  placeholder_acceleration = 1.0\n";
        warnings.push(
            "the arm's acceleration limits are not known, so the job has a placeholder; replace it, or give --limits"
                .to_owned(),
        );
    }
    table
}

/// A short move near the middle of each joint's range.
fn path_table(limits: &Limits) -> String {
    let value = |range: Interval, side: f64| match range.upper() - range.lower() {
        width if width.is_finite() => 0.5 * (range.lower() + range.upper()) + side * (0.1 * width).min(0.3),
        _ => (0.3 * side).max(range.lower()).min(range.upper()),
    };
    let row = |side: f64| {
        let rounded = |range: Interval| ((value(range, side) * 1e3).round() / 1e3).clamp(range.lower(), range.upper());
        (0..limits.joints()).map(|joint| rounded(limits.range(Quantity::Position, joint))).collect::<Vec<_>>()
    };
    let names: Vec<String> = limits.axes().iter().map(|axis| quoted(axis.name())).collect();
    format!(
        "\n[path]\n# An example, not checked for collisions. Put your own rows here, or a CSV file's name.\n\
         # Columns: {}\nwaypoints = [\n  {:?},\n  {:?},\n]\n\
         shape = \"spline\"  # or \"polyline\", with max_deviation; or \"free\"\n\n\
         # [planner]\n# name = \"reach\"  # by default, the path and the limits choose\n",
        names.join(", "),
        row(-1.0),
        row(1.0),
    )
}
