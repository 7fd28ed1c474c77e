//! What Python's `yaml.dump` writes of ROS messages, read as plain data. No tag makes anything run.

use std::path::Path;
use std::rc::Rc;

use super::tagged::{self, Content, Node, STANDARD};
use super::words::quoted;
use super::yaml::Yaml;
use crate::Error;

/// ROS 1 dumps a message as a list of its fields. These are their names, by class.
const FIELDS: [(&str, &[&str]); 7] = [
    ("MultiDOFJointTrajectoryPoint", &["transforms", "velocities", "accelerations", "time_from_start"]),
    ("DisplayTrajectory", &["model_id", "trajectory", "trajectory_start"]),
    ("RobotTrajectory", &["joint_trajectory", "multi_dof_joint_trajectory"]),
    ("JointTrajectory", &["header", "joint_names", "points"]),
    ("MultiDOFJointTrajectory", &["header", "joint_names", "points"]),
    ("JointTrajectoryPoint", &["positions", "velocities", "accelerations", "effort", "time_from_start"]),
    ("Duration", &["secs", "nsecs"]),
];

pub(crate) fn has_python_tags(text: &str) -> bool {
    text.contains("!!python/") || text.contains("2002:python/")
}

/// The document as if the message had been echoed.
pub(crate) fn parse(text: &str, file: &Path) -> Result<Yaml, Error> {
    let top = tagged::parse(text, file)?.ok_or_else(|| Error::invalid(file, None, "the file is empty"))?;
    data(&top, file)
}

fn data(node: &Node, file: &Path) -> Result<Yaml, Error> {
    let tag = node.tag.strip_prefix(STANDARD).unwrap_or(&node.tag);
    let value = match (&node.content, tag) {
        (Content::List(items), _) => Yaml::List(items.iter().map(|item| data(item, file)).collect::<Result<_, _>>()?),
        (Content::Map(items), _) => map(items, file)?,
        (Content::Plain(text), "" | "int" | "float" | "null" | "python/long" | "python/int" | "python/float") => {
            match text.parse() {
                Ok(number) if text.contains(|c: char| c.is_ascii_digit()) => Yaml::Number(number),
                _ if ["", "~", "null"].contains(&text.as_str()) => Yaml::Null,
                _ => Yaml::Text(text.clone()),
            }
        }
        (Content::Plain(text) | Content::Quoted(text), _) => Yaml::Text(text.clone()),
    };
    match tag.strip_prefix("python/object") {
        Some(class) => Ok(object(class.rsplit(['.', ':']).next().unwrap_or_default(), value)),
        None if tag.starts_with('!') => {
            Err(Error::invalid(file, node.line, format!("the tag {} cannot stand beside Python's", quoted(tag))))
        }
        None => Ok(value),
    }
}

fn map(items: &[Rc<Node>], file: &Path) -> Result<Yaml, Error> {
    let (mut entries, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for pair in items.chunks_exact(2) {
        match &pair[0].content {
            Content::Plain(key) | Content::Quoted(key) if seen.insert(key) => {
                entries.push((key.clone(), data(&pair[1], file)?));
            }
            _ => return Err(Error::invalid(file, pair[0].line, "this key stands twice, or is not a word")),
        }
    }
    Ok(Yaml::Map(entries))
}

/// The data of an instance of `class`. What is not understood becomes text, which no reader takes for a number.
fn object(class: &str, dumped: Yaml) -> Yaml {
    let unknown = || Yaml::Text(format!("a Python {class}"));
    let state = match dumped {
        _ if class == "dtype" => return dumped,
        Yaml::Map(mut entries) => match entries.iter().position(|entry| ["state", "dictitems"].contains(&&*entry.0)) {
            Some(at) => entries.swap_remove(at).1,
            None => Yaml::Map(entries),
        },
        other => other,
    };
    // ROS 2 has an underscore before each field.
    let fields = |entries: Vec<(String, Yaml)>| {
        let entries = entries.into_iter().map(|(key, value)| (key.trim_start_matches('_').to_owned(), value));
        Yaml::Map(entries.filter(|entry| entry.0 != "check_fields").collect())
    };
    let mut items = match state {
        _ if class == "RobotState" => return Yaml::Null,
        Yaml::Map(entries) => return fields(entries),
        Yaml::List(items) => items,
        _ => return unknown(),
    };
    let names = FIELDS.iter().find(|known| known.0 == class).map(|known| known.1);
    match (class, &mut items[..], names) {
        (_, [Yaml::Null, Yaml::Map(slots)], _) => fields(std::mem::take(slots)),
        ("array", [Yaml::Text(_), Yaml::List(values)], _) => Yaml::List(std::mem::take(values)),
        ("array", [Yaml::Text(_)], _) | ("OrderedDict", [], _) => Yaml::Null,
        ("OrderedDict", [Yaml::List(pairs)], _) => ordered(std::mem::take(pairs)).unwrap_or_else(unknown),
        ("scalar", [kind, Yaml::Text(bytes)], _) => {
            floats(kind, bytes).and_then(|mut all| all.pop()).unwrap_or_else(unknown)
        }
        ("_reconstruct", [_, Yaml::List(shape), kind, _, Yaml::Text(bytes)], _) if shape.len() == 1 => {
            floats(kind, bytes).map_or_else(unknown, Yaml::List)
        }
        (_, values, Some(names)) if values.len() == names.len() => {
            Yaml::Map(names.iter().map(|&name| name.to_owned()).zip(items).collect())
        }
        // Some other message, such as an action's goal, may hold a trajectory.
        (_, _, None) if class.starts_with(char::is_uppercase) => {
            Yaml::Map(items.into_iter().map(|item| (format!("a field of {class}"), item)).collect())
        }
        _ => unknown(),
    }
}

fn ordered(pairs: Vec<Yaml>) -> Option<Yaml> {
    let entry = |pair| match pair {
        Yaml::List(pair) => match <[Yaml; 2]>::try_from(pair) {
            Ok([Yaml::Text(key), value]) => Some((key, value)),
            _ => None,
        },
        _ => None,
    };
    pairs.into_iter().map(entry).collect::<Option<_>>().map(Yaml::Map)
}

/// NumPy's numbers, if their `kind` is a little-endian float64.
fn floats(kind: &Yaml, base64: &str) -> Option<Vec<Yaml>> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let has = |key: &str, at: usize, text: &str| kind.items(key).get(at) == Some(&Yaml::Text(text.to_owned()));
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0, 0);
    for digit in base64.trim_end().trim_end_matches('=').bytes().filter(|byte| !byte.is_ascii_whitespace()) {
        (bits, count) = (bits << 6 | DIGITS.iter().position(|&known| known == digit)?, count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    let (whole, rest) = bytes.as_chunks();
    (has("args", 0, "f8") && has("state", 1, "<") && rest.is_empty())
        .then(|| whole.iter().map(|&bytes| Yaml::Number(f64::from_le_bytes(bytes))).collect())
}
