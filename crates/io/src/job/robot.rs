//! A job's `[robot]`.

use kinetempo_dynamics::{Inertia, Uncertainty};

use super::notes::Notes;
use super::placement::placement;
use crate::robot::dh::read_inertia;
use crate::robot::source::is_xacro;
use crate::syntax::document::{Entry, Section};
use crate::syntax::words::listed;
use crate::{Error, Robot, Units, Urdf, XacroOptions};

/// In metres.
const LONGEST_TOOL: f64 = 5.0;

/// The keys that say which robot it is, and those that change it.
pub(super) const DESCRIBING: &[&str] = &["file", "model", "tip", "packages", "arguments", "srdf", "other_joints"];
pub(super) const CHANGING: &[&str] = &["gravity", "payload", "mass_tolerance", "tool", "friction", "rotor_inertia"];

pub(super) fn read(
    section: &Section<'_>,
    given: Option<&Robot>,
    fits: &dyn Fn(&Robot) -> bool,
    notes: &mut Notes,
) -> Result<Robot, Error> {
    let mut robot = match given {
        Some(robot) => {
            section.forbid(DESCRIBING, "cannot change a robot that is already read").map(|()| robot.clone())?
        }
        None => described(section, fits, notes)?,
    };

    if let Some(entry) = section.get("gravity") {
        robot = entry.blame(robot.with_gravity(entry.array::<3>()?))?;
    }
    if let Some(entry) = section.get("tool") {
        require_tip(&robot, &entry)?;
        let offset = placement(&entry, Units::default())?;
        if offset.translation.vector.norm() > LONGEST_TOOL {
            return Err(entry.error("is in metres, but looks like millimetres"));
        }
        robot.arm = entry.blame(robot.arm.with_tool_offset(offset))?;
    }
    let mut uncertainty = Uncertainty::default();
    if let Some(entry) = section.get("payload") {
        require_tip(&robot, &entry)?;
        robot = robot.with_payload(payload(&entry, &mut uncertainty)?);
    }
    if let Some(entry) = section.get("mass_tolerance") {
        uncertainty.mass = at_most_one(&entry, "is a share of each mass, so 10% is 0.1, and it must be at most 1")?;
    }
    robot = section.blame(robot.with_uncertainty(uncertainty))?;
    if let Some(entry) = switched_on(section, "friction")? {
        let has_none = robot.drives.iter().all(|drive| drive.viscous == 0.0 && drive.coulomb == 0.0);
        notes.warnings.extend(has_none.then(|| entry.error("is true, but the description states none")));
        robot = robot.with_stated_friction();
    }
    if let Some(entry) = switched_on(section, "rotor_inertia")? {
        let has_none = robot.drives.iter().all(|drive| drive.rotor_inertia == 0.0);
        notes.warnings.extend(has_none.then(|| entry.error("is true, but no extension tag states any")));
        robot = robot.with_stated_rotor_inertia();
    }
    Ok(robot)
}

fn switched_on<'a>(section: &Section<'a>, key: &str) -> Result<Option<Entry<'a>>, Error> {
    Ok(section.read(key, Entry::flag)?.filter(|&is_on| is_on).and(section.get(key)))
}

/// The heaviest payload. How far the real one may be from it goes into `uncertainty`.
fn payload(entry: &Entry<'_>, uncertainty: &mut Uncertainty) -> Result<Inertia, Error> {
    let section = entry.section(&["mass", "center", "inertia", "center_tolerance"])?;
    if let Some(entry) = section.get("center_tolerance") {
        uncertainty.payload_center = at_most_one(&entry, "is in metres, and must be at most 1")?;
    }
    let mass = section.require("mass")?;
    if mass.is_list() {
        return Err(mass.error("must be a number, or a range as { min = …, max = … }"));
    } else if !mass.is_table() {
        return read_inertia(&section, mass.not_negative()?);
    }
    let range = mass.section(&["min", "max"])?;
    let (least, most) = (range.require("min")?.not_negative()?, range.require("max")?.not_negative()?);
    if least > most {
        return Err(mass.error(format!("has a `min` of {least}, which is above its `max` of {most}")));
    }
    // Rounded up, so that the lightest payload is among those that are proven.
    uncertainty.payload_mass =
        if least < most { ((most - least) / most * (1.0 + 2.0 * f64::EPSILON)).min(1.0) } else { 0.0 };
    read_inertia(&section, most)
}

fn at_most_one(entry: &Entry<'_>, rule: &str) -> Result<f64, Error> {
    Some(entry.not_negative()?).filter(|&value| value <= 1.0).ok_or_else(|| entry.error(rule))
}

/// Refuses `entry`, which is given in the tip's frame, if there is doubt which frame that is.
pub(super) fn require_tip(robot: &Robot, entry: &Entry<'_>) -> Result<(), Error> {
    match listed(robot.possible_tips.iter().map(String::as_str)).as_str() {
        "" => Ok(()),
        tips => Err(entry.error(format!("refers to the tip, so set `robot.tip` to one of {tips}"))),
    }
}

fn described(section: &Section<'_>, fits: &dyn Fn(&Robot) -> bool, notes: &mut Notes) -> Result<Robot, Error> {
    const URDF_KEYS: &[&str] = &["tip", "packages", "arguments", "srdf", "other_joints"];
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
    let srdf = section.read("srdf", Entry::path)?;
    if !is_xacro(&file) && !srdf.as_deref().is_some_and(is_xacro) {
        section.forbid(&["arguments"], "applies only to a .xacro file")?;
    }
    let mut urdf = Urdf::read(file, &xacro_options(section)?)?;
    urdf.srdf = srdf;
    for (name, entry) in section.read("other_joints", Entry::open)?.iter().flat_map(Section::entries) {
        urdf = urdf.with_other_joint(name, entry.finite()?)?;
    }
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
