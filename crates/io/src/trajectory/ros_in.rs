//! Reading a ROS 1 or ROS 2 `JointTrajectory`, alone or inside another message, such as an action goal or
//! MoveIt's `RobotTrajectory` and `DisplayTrajectory`.

use std::path::Path;
use std::time::Duration;

use kinetempo_trajectory::{Axis, Point};

use super::points::{JointTrajectory, StoredTrajectory, check_count};
use crate::syntax::table::billionths;
use crate::syntax::words::{quoted, suggestion};
use crate::syntax::yaml::Yaml;
use crate::syntax::{pickled, text};
use crate::{Error, size};

const POINT_KEYS: [&str; 5] = ["positions", "velocities", "accelerations", "effort", "time_from_start"];

/// Where MoveIt keeps a robot's state, whose parts have `joint_names` too.
const STATE_KEYS: [&str; 3] = ["trajectory_start", "start_state", "robot_state"];

/// The joints' names, and each point's positions. Nothing is asked of the times.
pub(crate) fn positions(text: &str, file: &Path) -> Result<(Vec<String>, Vec<Vec<f64>>), Error> {
    let document = document(text, file)?;
    let (names, message) = message(&document, file)?;
    let rows = each_point(message, file, |entry| values(entry, "positions", names.len()))?;
    Ok((names, rows))
}

fn document(text: &str, file: &Path) -> Result<Yaml, Error> {
    text::check_size(file, text.len() as u64, size::YAML_TRAJECTORY_BYTES)?;
    if pickled::has_python_tags(text) { pickled::parse(text, file) } else { Yaml::parse(text, file) }
}

/// The one trajectory in `document`, and its joints' names.
fn message<'a>(document: &'a Yaml, file: &Path) -> Result<(Vec<String>, &'a Yaml), Error> {
    let invalid = |message: &str| Error::invalid(file, None, message);
    let mut messages = Vec::new();
    collect(document, &mut messages).map_err(invalid)?;
    let message = match messages[..] {
        [message] => message,
        [] => return Err(invalid("there is no list of `joint_names`, so this is not a JointTrajectory")),
        _ => return Err(invalid("it holds several trajectories; keep one")),
    };
    let name = |item: &Yaml| match item {
        Yaml::Text(name) => Ok(name.clone()),
        other => Err(invalid(&format!("`joint_names` has {other} for a name; put it in quotes"))),
    };
    let names: Vec<String> = message.items("joint_names").iter().map(name).collect::<Result<_, _>>()?;
    super::names::check_names(&names, file).map(|()| (names, message))
}

fn collect<'a>(value: &'a Yaml, messages: &mut Vec<&'a Yaml>) -> Result<(), &'static str> {
    if !value.items("joint_names").is_empty() {
        messages.push(value);
        return Ok(());
    }
    if let Yaml::List(items) = value {
        return items.iter().try_for_each(|item| collect(item, messages));
    }
    for (key, inner) in value.entries().iter().filter(|entry| !STATE_KEYS.contains(&entry.0.as_str())) {
        if key != "multi_dof_joint_trajectory" {
            collect(inner, messages)?;
        } else if inner.items("points").windows(2).any(|pair| pair[0].get("transforms") != pair[1].get("transforms")) {
            return Err(
                "its `multi_dof_joint_trajectory` moves a floating or planar joint, but an arm needs a fixed base",
            );
        }
    }
    Ok(())
}

fn each_point<T>(message: &Yaml, file: &Path, read: impl Fn(&Yaml) -> Result<T, String>) -> Result<Vec<T>, Error> {
    let points = message.items("points");
    check_count(points.len(), file)?;
    let read = |(index, entry): (usize, &Yaml)| {
        let point = check_keys(entry, &POINT_KEYS).and_then(|()| read(entry));
        point.map_err(|why| Error::invalid(file, None, format!("point {index} {why}")))
    };
    (1..).zip(points).map(read).collect()
}

pub(super) fn parse(text: &str, file: &Path) -> Result<StoredTrajectory, Error> {
    let invalid = |message: String| Error::invalid(file, None, message);
    let document = document(text, file)?;
    let (names, message) = message(&document, file)?;
    let points = each_point(message, file, |entry| point(entry, names.len()))?;
    let mut warnings = Vec::new();
    if let Some(first) = points.first().filter(|first| !first.time_from_start.is_zero()) {
        let time = first.time_from_start.as_secs_f64();
        let message = format!("the first point is at {time} s; the way to it is not checked, and times count from it");
        warnings.push(invalid(message));
    }
    if message.items("points").iter().any(|point| !point.items("effort").is_empty()) {
        warnings.push(invalid("its `effort` is not read; the torques that are checked are the model's".to_owned()));
    }
    JointTrajectory::new(names.iter().map(Axis::turning).collect(), points).into_stored(file, |_| None, warnings)
}

fn values(point: &Yaml, key: &str, joints: usize) -> Result<Vec<f64>, String> {
    let items = match point.get(key) {
        Some(Yaml::List(items)) if items.len() == joints || (items.is_empty() && key != "positions") => items,
        None if key != "positions" => return Ok(Vec::new()),
        _ => return Err(format!("needs a list of {joints} numbers for `{key}`")),
    };
    let finite = |item: &Yaml| item.number().filter(|number| number.is_finite());
    items
        .iter()
        .map(|item| finite(item).ok_or_else(|| format!("has {item} in `{key}`, which is no finite number")))
        .collect()
}

fn point(entry: &Yaml, joints: usize) -> Result<Point, String> {
    let list = |key: &str| values(entry, key, joints);
    let mut point = Point::default();
    (point.positions, point.velocities, point.accelerations) =
        (list("positions")?, list("velocities")?, list("accelerations")?);
    point.time_from_start = time(entry.get("time_from_start").ok_or("has no `time_from_start`")?)?;
    Ok(point)
}

/// `ros2 topic echo` cuts long lists short with `...`, which must not pass for the whole.
fn check_keys(entry: &Yaml, known: &[&str]) -> Result<(), String> {
    if !matches!(entry, Yaml::Map(_)) {
        return Err(format!("is {entry}; if it was echoed from a topic, use --full-length"));
    }
    match entry.entries().iter().find(|(key, _)| !known.contains(&key.as_str())) {
        Some((key, _)) => Err(format!("has the key {}; {}", quoted(key), suggestion(key, known.iter().copied()))),
        None => Ok(()),
    }
}

fn time(entry: &Yaml) -> Result<Duration, String> {
    let part = |keys: [&str; 2]| keys.iter().find_map(|key| entry.get(key)).map_or(Some(0.0), Yaml::number);
    let parts = match entry {
        Yaml::Map(_) => {
            check_keys(entry, &["sec", "nanosec", "secs", "nsecs"])?;
            part(["sec", "secs"]).zip(part(["nanosec", "nsecs"]))
        }
        _ => entry.number().zip(Some(0.0)),
    };
    let sum = |(seconds, nanoseconds): (f64, f64)| {
        // The shortest decimal is the one in the file, and has the nanoseconds of an epoch stamp that its bits lack.
        let whole = u64::try_from(billionths(&seconds.to_string())?).ok()?;
        Duration::from_nanos(whole).checked_add(Duration::try_from_secs_f64(nanoseconds / 1e9).ok()?)
    };
    parts
        .and_then(sum)
        .ok_or_else(|| "needs a `time_from_start` of `sec` and `nanosec` that are not negative".to_owned())
}
