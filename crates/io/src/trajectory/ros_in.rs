//! Reading a ROS 1 or ROS 2 `JointTrajectory`, alone or inside an action goal.

use std::path::Path;
use std::time::Duration;

use kinetempo_trajectory::Axis;

use super::{JointTrajectory, Point, StoredTrajectory};
use crate::syntax::table::billionths;
use crate::syntax::text;
use crate::syntax::words::{quoted, suggestion};
use crate::syntax::yaml::Yaml;
use crate::{Error, size};

const POINT_KEYS: [&str; 5] = ["positions", "velocities", "accelerations", "effort", "time_from_start"];

pub(super) fn parse(text: &str, file: &Path) -> Result<StoredTrajectory, Error> {
    text::check_size(file, text.len() as u64, size::YAML_TRAJECTORY_BYTES)?;
    let invalid = |message: String| Error::invalid(file, None, message);
    let document = Yaml::parse(text, file)?;
    let mut messages = document.maps_with("joint_names");
    messages.retain(|message| !message.items("joint_names").is_empty());
    let message = match messages[..] {
        [message] => message,
        [] => return Err(invalid("there is no list of `joint_names`, so this is not a JointTrajectory".to_owned())),
        _ => return Err(invalid("it holds several trajectories; keep one".to_owned())),
    };
    let name = |item: &Yaml| match item {
        Yaml::Text(name) => Ok(name.clone()),
        other => Err(invalid(format!("`joint_names` has {other} for a name; put it in quotes"))),
    };
    let names: Vec<String> = message.items("joint_names").iter().map(name).collect::<Result<_, _>>()?;
    let read = |(index, entry)| point(entry, names.len()).map_err(|why| invalid(format!("point {index} {why}")));
    let points: Vec<Point> = (1..).zip(message.items("points")).map(read).collect::<Result<_, _>>()?;
    let mut warnings = Vec::new();
    if let Some(first) = points.first().filter(|first| !first.time_from_start.is_zero()) {
        let time = first.time_from_start.as_secs_f64();
        let message = format!("the first point is at {time} s; the way to it is not checked, and times count from it");
        warnings.push(invalid(message).to_string());
    }
    if message.items("points").iter().any(|point| !point.items("effort").is_empty()) {
        warnings.push(
            invalid("its `effort` is not read; the torques that are checked are the model's".to_owned()).to_string(),
        );
    }
    JointTrajectory::new(names.iter().map(Axis::turning).collect(), points).into_stored(file, |_| None, warnings)
}

fn point(entry: &Yaml, joints: usize) -> Result<Point, String> {
    check_keys(entry, &POINT_KEYS)?;
    let list = |key: &str| {
        let items = match entry.get(key) {
            Some(Yaml::List(items)) if items.len() == joints || (items.is_empty() && key != "positions") => items,
            None if key != "positions" => return Ok(Vec::new()),
            _ => return Err(format!("needs a list of {joints} numbers for `{key}`")),
        };
        let finite = |item: &Yaml| item.number().filter(|number| number.is_finite());
        items
            .iter()
            .map(|item| finite(item).ok_or(format!("has {item} in `{key}`, which is no finite number")))
            .collect()
    };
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
