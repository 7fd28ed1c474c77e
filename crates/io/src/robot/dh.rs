//! A robot as a Denavit-Hartenberg table in TOML.

use std::path::Path;

use kinetempo_dynamics::{Dynamics, Inertia};
use kinetempo_kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_trajectory::Quantity;
use nalgebra::{Isometry3, Matrix3, UnitQuaternion, Vector3};

use super::Drive;
use super::described::Robot;
use crate::syntax::document::{Document, Entry, Section};
use crate::syntax::text;
use crate::syntax::words::quoted;
use crate::{Error, Units, size};

/// The keys of a joint: where it is, what it moves, and its limits.
const JOINT_KEYS: [&[&str]; 3] = [
    &["name", "type", "a", "alpha", "d", "theta"],
    &["mass", "center", "inertia", "rotor_inertia", "damping", "friction"],
    &["position", "velocity", "acceleration", "jerk", "torque", "torque_rate"],
];

const KINDS: &[(&str, JointKind)] =
    &[("revolute", JointKind::Revolute), ("continuous", JointKind::Continuous), ("prismatic", JointKind::Prismatic)];

const BUILT_IN: [(&str, &str); 2] =
    [("puma560", include_str!("../../models/puma560.toml")), ("two_link", include_str!("../../models/two_link.toml"))];

impl Robot {
    /// The names that [`Self::built_in`] takes.
    pub const BUILT_IN: &[&str] = &[BUILT_IN[0].0, BUILT_IN[1].0];

    /// The robot of a Denavit-Hartenberg table in TOML.
    ///
    /// # Errors
    /// If the file cannot be read, is too large, or is malformed or ambiguous.
    pub fn from_dh_table(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        parse(&text::read(file, size::TOML_BYTES)?, file)
    }

    /// The PUMA 560, with the masses and torque limits that Guarino Lo Bianco and Piazzi use.
    pub fn puma560() -> Self {
        Self::built_in("puma560").expect("the model is built in")
    }

    /// Valášek's planar arm of two 0.5 m links, with gravity along −y.
    pub fn two_link() -> Self {
        Self::built_in("two_link").expect("the model is built in")
    }

    /// The built-in model of this name.
    pub fn built_in(name: &str) -> Option<Self> {
        let (name, table) = BUILT_IN.into_iter().find(|model| model.0 == name)?;
        Some(parse(table, Path::new(name)).expect("the built-in tables are valid"))
    }
}

fn parse(text: &str, file: &Path) -> Result<Robot, Error> {
    let document = Document::parse(text, file)?;
    let root = document.root(&["name", "convention", "angle_unit", "gravity", "tip", "joint"])?;
    root.read("name", Entry::text)?;
    let units = Units::read(&root)?;
    let modified = root.require("convention")?.choice(&[("standard", false), ("modified", true)])?;
    let list = root.require("joint")?;
    if list.list()?.len() > size::JOINTS {
        return Err(list.error(format!("has more than {} entries", size::JOINTS)));
    }
    let rows = list.list()?.map(|entry| entry.section(&JOINT_KEYS.concat())).collect::<Result<Vec<_>, _>>()?;

    let joints =
        rows.iter().enumerate().map(|(index, row)| joint(row, index, modified, units)).collect::<Result<_, _>>()?;
    let tip = root.read("tip", |entry| tip(entry, units))?.unwrap_or_default();
    let chain = list.blame(Chain::new(joints).and_then(|chain| chain.with_tip(tip)))?;

    let mut robot = Robot::from(chain.clone());
    let (mut links, mut rotors) = (Vec::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let optional = |key| Ok::<_, Error>(row.read(key, Entry::not_negative)?.unwrap_or(0.0));
        robot.drives[index] =
            Drive { viscous: optional("damping")?, coulomb: optional("friction")?, rotor_inertia: 0.0 };
        rotors.push(optional("rotor_inertia")?);
        links.push(row.read("mass", |mass| read_inertia(row, mass.not_negative()?))?);
        add_limits(&mut robot, row, index, units)?;
    }
    let gravity = root.read("gravity", Entry::array::<3>)?;
    let model = match links.iter().position(Option::is_none) {
        Some(index) => Err(format!(
            "{} in {} has no `mass`, so its inertia is unknown",
            quoted(chain.joints()[index].name()),
            file.display()
        )),
        None => {
            let model = Dynamics::new(chain, links.into_iter().flatten().collect())
                .and_then(|model| model.with_rotor_inertia(&rotors));
            Ok(list.blame(model.and_then(|model| gravity.into_iter().try_fold(model, Dynamics::with_gravity)))?)
        }
    };
    Ok(Robot { arm: robot.arm.with_model(model), ..robot })
}

fn joint(row: &Section<'_>, index: usize, modified: bool, units: Units) -> Result<Joint, Error> {
    let name = row.read("name", Entry::text)?.map_or_else(|| format!("joint_{}", index + 1), str::to_owned);
    let kind = row.read("type", |entry| entry.choice(KINDS))?.unwrap_or(JointKind::Revolute);
    let length = |key| Ok::<_, Error>(row.read(key, Entry::finite)?.unwrap_or(0.0));
    let angle = |key| {
        let value = units.to_si(false, length(key)?);
        if value.abs() > 7.0 {
            return Err(row.require(key)?.error(r#"is more than a turn; if it is in degrees, add angle_unit = "deg""#));
        }
        Ok(value)
    };
    let dh = Dh { a: length("a")?, alpha: angle("alpha")?, d: length("d")?, theta: angle("theta")? };
    row.blame(if modified { Joint::modified_dh(name, kind, dh) } else { Joint::standard_dh(name, kind, dh) })
}

fn tip(entry: &Entry<'_>, units: Units) -> Result<Isometry3<f64>, Error> {
    let section = entry.section(&["xyz", "rpy"])?;
    let xyz = section.read("xyz", Entry::array::<3>)?.unwrap_or_default();
    let [roll, pitch, yaw] =
        section.read("rpy", Entry::array::<3>)?.unwrap_or_default().map(|angle| units.to_si(false, angle));
    Ok(Isometry3::from_parts(xyz.into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw)))
}

fn add_limits(robot: &mut Robot, row: &Section<'_>, joint: usize, units: Units) -> Result<(), Error> {
    let slides = robot.axes()[joint].slides();
    for &quantity in Quantity::ALL {
        let Some(entry) = row.get(quantity.key()) else { continue };
        let range = match entry.list() {
            Ok(ends) if ends.len() == 2 => ends.map(|end| end.number()).collect::<Result<_, _>>()?,
            _ if quantity == Quantity::Position => return Err(entry.error("must be [lower, upper]")),
            _ => entry.number().map(|limit| vec![-limit, limit])?,
        };
        let to_si = |value| if quantity.derivative_order().is_some() { units.to_si(slides, value) } else { value };
        entry.blame(robot.set_range(quantity, joint, to_si(range[0]), to_si(range[1])))?;
    }
    Ok(())
}

/// A body of this `mass`, from the keys `center` and `inertia`.
pub(crate) fn read_inertia(section: &Section<'_>, mass: f64) -> Result<Inertia, Error> {
    let center = section.read("center", Entry::array::<3>)?.unwrap_or_default();
    let tensor = section.read("inertia", |entry| match entry.numbers()?[..] {
        [xx, yy, zz] => Ok(Matrix3::from_diagonal(&Vector3::new(xx, yy, zz))),
        [xx, yy, zz, xy, xz, yz] => Ok(Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz)),
        _ => Err(entry.error("must be [ixx, iyy, izz] or [ixx, iyy, izz, ixy, ixz, iyz]")),
    })?;
    section.blame(Inertia::new(mass, center, tensor.unwrap_or_default()))
}
