//! The `joint_limits.yaml` of Franka's descriptions, which has a URDF's `<limit>` for each joint.

use std::path::Path;

use kinetempo_trajectory::Axis;

use crate::Error;
use crate::syntax::words::{listed, nearest, quoted};
use crate::syntax::yaml::Yaml;
use crate::warning::Warning;

/// Franka's name for velocity limits that shrink towards the ends of a joint's range, in this file and in a URDF.
pub(super) const NEAR_THE_ENDS: &str = "position_based_velocity_limits";

/// Each key under `limit`, with the prefix and the word of MoveIt's key for the same.
const KEYS: [(&str, &str, &str); 6] = [
    ("lower", "min", "position"),
    ("upper", "max", "position"),
    ("velocity", "max", "velocity"),
    ("acceleration", "max", "acceleration"),
    ("jerk", "max", "jerk"),
    ("effort", "max", "effort"),
];

pub(super) fn is_its_layout(document: &Yaml) -> bool {
    document.entries().iter().any(|(_, joint)| matches!(joint.get("limit"), Some(Yaml::Map(_))))
}

pub(super) fn near_the_ends_warning(file: &Path) -> Warning {
    let remedy = "keep away from the ends of the joints' ranges, where the arm allows less speed";
    Warning::invalid(file, None, format!("`{NEAR_THE_ENDS}` are not applied, so {remedy}"))
}

/// The joints' entries in MoveIt's layout.
pub(super) fn entries(document: &Yaml, file: &Path, warnings: &mut Vec<Warning>) -> Result<Vec<(String, Yaml)>, Error> {
    let mut joints = Vec::new();
    for (name, joint) in document.entries().iter().filter(|entry| matches!(entry.1, Yaml::Map(_))) {
        let error =
            |key: &str, why: &str| Error::invalid(file, None, format!("{} of {}: {why}", quoted(key), quoted(name)));
        let Some(Yaml::Map(limit)) = joint.get("limit") else {
            return Err(error("limit", "it is missing, or has no keys such as `velocity`"));
        };
        let mut values = Vec::new();
        for (key, value) in limit {
            let Some((_, end, word)) = KEYS.iter().find(|known| known.0 == key) else {
                match nearest(key, KEYS.map(|known| known.0)) {
                    Some(meant) => {
                        return Err(error(key, &format!("this is not a known key; did you mean `{meant}`?")));
                    }
                    None => warnings.push(error(key, "this key is not known, and is ignored")),
                }
                continue;
            };
            let number = value.number().ok_or_else(|| error(key, &format!("must be a number, but is {value}")))?;
            // As in a URDF, a rate of zero is unknown.
            if number != 0.0 || *word == "position" {
                values.push((format!("{end}_{word}"), Yaml::Number(number)));
                values.push((format!("has_{word}_limits"), Yaml::Flag(true)));
            }
        }
        for (key, _) in joint.entries().iter().filter(|entry| entry.0 != "limit") {
            let ignored = || error(key, "this key is not known, and is ignored");
            let warning = if key == NEAR_THE_ENDS { near_the_ends_warning(file) } else { ignored() };
            warnings.extend((!warnings.contains(&warning)).then_some(warning));
        }
        joints.push((name.clone(), Yaml::Map(values)));
    }
    Ok(joints)
}

/// What stands before the file's names in the robot's, as `fr3_` before `joint1`: the one that fits the most joints.
pub(super) fn prefix<'a>(entries: &[(String, Yaml)], axes: &'a [Axis], file: &Path) -> Result<&'a str, Error> {
    let mut found: Vec<&str> = Vec::new();
    for axis in axes {
        let prefixes = entries.iter().filter_map(|entry| axis.name().strip_suffix(entry.0.trim()));
        found.extend(prefixes.filter(|prefix| prefix.is_empty() || prefix.ends_with(['_', '/'])));
    }
    found.sort_unstable();
    let most = found.chunk_by(PartialEq::eq).map(<[_]>::len).max();
    let commonest = found.chunk_by(PartialEq::eq).filter(|same| Some(same.len()) == most);
    match commonest.map(|same| same[0]).collect::<Vec<_>>()[..] {
        [] | ["", ..] => Ok(""),
        [prefix] => Ok(prefix),
        ref several => {
            let message = format!("its names fit the joints that start with each of {}", listed(several.to_vec()));
            Err(Error::invalid(file, None, message + "; spell them out"))
        }
    }
}
