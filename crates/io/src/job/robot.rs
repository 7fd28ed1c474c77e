//! A job's `[robot]`.

use super::Notes;
use crate::robot::read_inertia;
use crate::robot::urdf::is_xacro;
use crate::syntax::document::{Entry, Section};
use crate::syntax::words::listed;
use crate::{Error, Robot, Urdf, XacroOptions};

pub(super) const KEYS: &[&str] =
    &["file", "model", "tip", "gravity", "payload", "friction", "rotor_inertia", "packages", "arguments"];

pub(super) fn read(section: &Section<'_>, fits: &dyn Fn(&Robot) -> bool, notes: &mut Notes) -> Result<Robot, Error> {
    let mut robot = described(section, fits, notes)?;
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

fn described(section: &Section<'_>, fits: &dyn Fn(&Robot) -> bool, notes: &mut Notes) -> Result<Robot, Error> {
    const URDF_KEYS: &[&str] = &["tip", "packages", "arguments"];
    const ONLY_URDF: &str = "applies only to a URDF";
    let file = match (section.get("file"), section.get("model")) {
        (Some(file), None) => file.path()?,
        (None, Some(model)) => {
            section.forbid(URDF_KEYS, ONLY_URDF)?;
            let name = model.choice(&Robot::BUILT_IN.iter().map(|&name| (name, name)).collect::<Vec<_>>())?;
            return Robot::built_in(name).ok_or_else(|| model.error("is not built in"));
        }
        _ => return Err(section.error("needs either `file` or `model`")),
    };
    notes.files.push(file.clone());
    if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        section.forbid(URDF_KEYS, ONLY_URDF)?;
        return Robot::from_dh_table(file);
    }
    if !is_xacro(&file) {
        section.forbid(&["packages", "arguments"], "applies only to a .xacro file")?;
    }
    let urdf = Urdf::read(file, &xacro_options(section)?)?;
    notes.files.extend_from_slice(&urdf.included);
    urdf.robot_for_job(section.read("tip", Entry::text)?, fits)
}

fn xacro_options(section: &Section<'_>) -> Result<XacroOptions, Error> {
    let mut options = XacroOptions::default();
    for (name, entry) in section.read("packages", Entry::open)?.iter().flat_map(Section::entries) {
        options.packages.insert(name.to_owned(), entry.path()?);
    }
    for (name, entry) in section.read("arguments", Entry::open)?.iter().flat_map(Section::entries) {
        let plain = entry.flag().map(|flag| flag.to_string()).or_else(|_| entry.number().map(|it| it.to_string()));
        options.arguments.insert(name.to_owned(), plain.or_else(|_| entry.text().map(str::to_owned))?);
    }
    Ok(options)
}
