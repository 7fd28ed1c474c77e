//! `kinetempo init`.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use kinetempo::io::StagedFile;
use kinetempo::trajectory::Interval;
use kinetempo::{Quantity, Robot};

use crate::arguments::{Init, RobotFile};
use crate::description::Description;
use crate::failure::{Failure, print, warn};

pub(crate) fn run(arguments: &Init) -> Result<(), Failure> {
    let description = Description::read(&arguments.robot)?;
    let robot = description.robot(arguments.robot.tip.as_deref())?;
    warn(robot.warnings());
    let folder = arguments.output.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let job = [robot_table(&description, &arguments.robot, folder), limits_table(&robot), path_table(&robot)].concat();
    match &arguments.output {
        Some(file) if file.exists() => {
            Err(anyhow!("{}: it exists already; choose another name", file.display()).into())
        }
        Some(file) => Ok(StagedFile::write(file, |out| out.write_all(job.as_bytes()))?.commit()?),
        None => print(&job),
    }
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
        _ => whole(path),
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

fn limits_table(robot: &Robot) -> String {
    let limits = robot.limits();
    let mut table = "\n[limits]\n# One number for all joints, or one for each; inf removes a limit.\n\
                     # Keys here override the limits file, which overrides the robot's description.\n\
                     # file = \"joint_limits.yaml\"\n"
        .to_owned();
    let ends = |quantity| (0..limits.joints()).map(|joint| limits.range(quantity, joint).upper()).collect::<Vec<_>>();
    let all_limited = |quantity| ends(quantity).iter().all(|end| end.is_finite());
    let torque_bounds_it = all_limited(Quantity::Torque) && robot.dynamics().is_some();
    for quantity in [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque] {
        let key = quantity.key();
        table += &match quantity {
            Quantity::Acceleration if !all_limited(quantity) && !torque_bounds_it => {
                let ends: Vec<f64> =
                    ends(quantity).iter().map(|&end| if end.is_finite() { end } else { 1.0 }).collect();
                format!("{key} = {ends:?}  # 1.0 is a placeholder: put your arm's own limits here\n")
            }
            Quantity::Torque if limits.is_limited(quantity) && robot.dynamics().is_none() => {
                format!("{key} = inf  # the description has torque limits, but not the inertias to keep them\n")
            }
            _ if limits.is_limited(quantity) => format!("# {key} = {:?}  # as described\n", ends(quantity)),
            _ => format!("# {key} = inf\n"),
        };
    }
    table
}

/// A short move near the middle of each joint's range.
fn path_table(robot: &Robot) -> String {
    let limits = robot.limits();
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
