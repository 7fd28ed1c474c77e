//! A job's `[robot]`.

use super::Notes;
use crate::document::{Entry, Section};
use crate::error::listed;
use crate::robot::read_inertia;
use crate::{Error, Robot};

pub(super) const KEYS: &[&str] = &["file", "model", "tip", "gravity", "payload", "friction", "rotor_inertia"];

pub(super) fn read(section: &Section<'_>, notes: &mut Notes) -> Result<Robot, Error> {
    let mut robot = described(section, notes)?;
    notes.warnings.extend_from_slice(robot.warnings());

    if let Some(entry) = section.get("gravity") {
        robot = entry.blame(robot.with_gravity(entry.array::<3>()?))?;
    }
    if let Some(entry) = section.get("payload") {
        require_tip(&robot, &entry)?;
        robot = robot.with_payload(read_inertia(&entry.section(&["mass", "center", "inertia"])?)?);
    }
    if section.read("friction", Entry::flag)? == Some(true) {
        if robot.drives.iter().all(|drive| drive.viscous == 0.0 && drive.coulomb == 0.0) {
            notes
                .warnings
                .push(section.require("friction")?.error("is true, but the description states none").to_string());
        }
        robot = robot.with_stated_friction();
    }
    if section.read("rotor_inertia", Entry::flag)? == Some(true) {
        if robot.drives.iter().all(|drive| drive.rotor_inertia == 0.0) {
            notes
                .warnings
                .push(section.require("rotor_inertia")?.error("is true, but no extension tag states any").to_string());
        }
        robot = robot.with_stated_rotor_inertia();
    }
    Ok(robot)
}

/// Refuses `entry`, which is given in the tip's frame, if there is doubt which frame that is.
pub(super) fn require_tip(robot: &Robot, entry: &Entry<'_>) -> Result<(), Error> {
    if robot.possible_tips.is_empty() {
        return Ok(());
    }
    Err(entry.error(format!(
        "refers to the tip, so set `robot.tip` to one of {}",
        listed(robot.possible_tips.iter().map(String::as_str))
    )))
}

fn described(section: &Section<'_>, notes: &mut Notes) -> Result<Robot, Error> {
    const ONLY_URDF: &str = "applies only to a URDF";
    let file = match (section.get("file"), section.get("model")) {
        (Some(file), None) => file.path()?,
        (None, Some(model)) => {
            section.forbid(&["tip"], ONLY_URDF)?;
            let name = model.choice(&Robot::BUILT_IN.iter().map(|&name| (name, name)).collect::<Vec<_>>())?;
            return Robot::built_in(name).ok_or_else(|| model.error("is not built in"));
        }
        _ => return Err(section.error("needs either `file` or `model`")),
    };
    notes.files.push(file.clone());
    if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        section.forbid(&["tip"], ONLY_URDF)?;
        return Robot::from_dh_table(file);
    }
    Robot::from_urdf(file, section.read("tip", Entry::text)?)
}
