//! URDF: the links and joints as written. [`chain`] turns them into a robot.
//!
//! A value that is missing stays missing, and one that is not a finite number is an error.

mod chain;
pub(crate) mod collision;
mod control;
mod file;
mod flange;
mod held;
pub(crate) mod shape;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use kinetempo_dynamics::Inertia;
use kinetempo_kinematics::JointKind;
use kinetempo_trajectory::Quantity;
use nalgebra::{Isometry3, Matrix3, Vector3};

use crate::robot::{Drive, franka, source::XacroOptions};
use crate::syntax::text;
use crate::syntax::words::{listed, quoted, suggestion};
use crate::syntax::xml::{self, Element};
use crate::warning::Warning;
use crate::{Error, size};
use collision::{Collision, collisions, origin};

/// A tree of links, of which each serial chain can be a [`Robot`](crate::Robot).
#[derive(Clone, Debug)]
pub struct Urdf {
    /// What messages call it, and the file itself.
    pub(crate) file: PathBuf,
    pub(crate) source: PathBuf,
    /// What it was read with. Its meshes are in the same packages.
    pub(crate) options: XacroOptions,
    pub(crate) srdf: Option<PathBuf>,
    /// The files that xacro included.
    pub(crate) included: Vec<PathBuf>,
    /// What xacro has warned of, and what else is doubtful in the file as a whole.
    of_xacro: Vec<String>,
    warnings: Vec<Warning>,
    links: Vec<Link>,
    joints: Vec<Joint>,
    /// The links' indices, each after its parent.
    order: Vec<usize>,
}

#[derive(Clone, Debug)]
struct Link {
    name: String,
    /// `None` without an `<inertial>`; an error if that is no possible body.
    inertia: Option<Result<Inertia, String>>,
    has_geometry: bool,
    /// A fault in them is no reason to refuse a job without a scene.
    collisions: Result<Vec<Collision>, Error>,
    /// The joint that carries it.
    joint: Option<usize>,
    children: Vec<usize>,
}

impl Link {
    fn has_shape(&self) -> bool {
        self.collisions.as_ref().is_ok_and(|collisions| !collisions.is_empty())
    }
}

/// Where a link sits once all joints off the chain are locked: on which of the chain's links, if
/// not on the base, and at what pose in its frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mount {
    pub(crate) body: Option<usize>,
    pub(crate) pose: Isometry3<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mobility {
    Fixed,
    OneAxis(JointKind),
    SeveralAxes,
}

#[derive(Clone, Debug)]
struct Joint {
    name: String,
    line: usize,
    mobility: Mobility,
    parent: usize,
    child: usize,
    origin: Isometry3<f64>,
    axis: Vector3<f64>,
    position: (f64, f64),
    limits: Vec<(Quantity, f64)>,
    clamps: Vec<control::Clamp>,
    /// What is doubtful, to be told if the joint is on the chain.
    warnings: Vec<Warning>,
    drive: Drive,
    /// The leader's name, the factor and the offset.
    mimic: Option<(String, f64, f64)>,
    /// Where it is held off the chain, if that was said.
    value: Option<f64>,
}

const TYPES: &[(&str, Mobility)] = &[
    ("revolute", Mobility::OneAxis(JointKind::Revolute)),
    ("continuous", Mobility::OneAxis(JointKind::Continuous)),
    ("prismatic", Mobility::OneAxis(JointKind::Prismatic)),
    ("fixed", Mobility::Fixed),
    ("floating", Mobility::SeveralAxes),
    ("planar", Mobility::SeveralAxes),
];

/// The attributes of `<limit>` that bound a rate. Deceleration counts as acceleration, the lower of
/// the two deciding.
const RATES: [(&str, Quantity); 5] = [
    ("velocity", Quantity::Velocity),
    ("acceleration", Quantity::Acceleration),
    ("deceleration", Quantity::Acceleration),
    ("jerk", Quantity::Jerk),
    ("effort", Quantity::Torque),
];

impl Urdf {
    /// Reads text such as a `robot_description` parameter. Errors name it as `file`.
    ///
    /// # Errors
    /// If the text is too large, or is no valid URDF.
    pub fn parse(text: &str, file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        text::check_size(file, text.len() as u64, size::URDF_BYTES)?;
        xml::parse(text, file, |robot| {
            if robot.name() != "robot" {
                return Err(robot.error(other_format(robot.name())));
            }
            if let Some(element) = robot.first_xacro() {
                return Err(element.error("is xacro that has not been expanded; give the file the extension .xacro"));
            }
            let mut description = Self {
                file: file.to_owned(),
                source: file.to_owned(),
                options: XacroOptions::default(),
                srdf: None,
                included: Vec::new(),
                of_xacro: Vec::new(),
                warnings: Vec::new(),
                links: Vec::new(),
                joints: Vec::new(),
                order: Vec::new(),
            };
            let (mut links, mut joints) = (HashMap::new(), HashMap::new());
            for element in robot.children("link") {
                if links.insert(element.require("name")?, description.links.len()).is_some() {
                    return Err(element.error("is defined twice"));
                }
                description.links.push(link(element)?);
            }
            for element in robot.children("joint") {
                let (index, joint) = (description.joints.len(), joint(element, &links)?);
                if joints.insert(element.require("name")?, index).is_some() {
                    return Err(element.error("is defined twice"));
                }
                if description.links[joint.child].joint.replace(index).is_some() {
                    return Err(element.error("gives its child a second parent; a URDF must be a tree"));
                }
                description.links[joint.parent].children.push(joint.child);
                description.joints.push(joint);
            }
            for transmission in robot.children("transmission") {
                if let Some(&joint) = transmission.child("joint").and_then(|joint| joints.get(joint.attribute("name")?))
                {
                    description.joints[joint].drive.rotor_inertia = rotor_inertia(transmission)?;
                }
            }
            for element in robot.children("ros2_control").flat_map(|system| system.children("joint")) {
                if let Some(&joint) = element.attribute("name").and_then(|name| joints.get(name)) {
                    description.joints[joint].clamps.extend(control::clamps(element));
                }
            }
            if robot.children("joint").any(|joint| joint.child(franka::NEAR_THE_ENDS).is_some()) {
                description.warnings.push(franka::near_the_ends_warning(file));
            }
            description.order = description.parents_first()?;
            Ok(description)
        })
    }

    fn parents_first(&self) -> Result<Vec<usize>, Error> {
        let invalid = |message: &str| Err(Error::invalid(&self.file, None, message));
        let mut order: Vec<usize> = (0..self.links.len()).filter(|&link| self.links[link].joint.is_none()).collect();
        if order.len() > 1 {
            let names = listed(order.iter().map(|&link| self.links[link].name.as_str()));
            return invalid(&format!("only the root link may have no parent joint, but {names} have none"));
        }
        let mut next = 0;
        while let Some(&link) = order.get(next) {
            order.extend(&self.links[link].children);
            next += 1;
        }
        match self.links.len() {
            0 => invalid("the robot has no <link>"),
            count if count > order.len() => invalid("some joints form a loop; a URDF must be a tree"),
            _ => Ok(order),
        }
    }
}

/// What a file is whose top element has this `name`.
fn other_format(name: &str) -> &'static str {
    match name {
        "mujoco" | "mujocoinclude" => {
            "is the top element of MJCF, MuJoCo's format, which is not read. Use the maker's URDF, or convert the file \
             with a tool such as the Python package mjcf-urdf-simple-converter; then check its masses, and give the \
             limits in the job, since converters make them up"
        }
        "sdf" => "is the top element of SDFormat, Gazebo's format, which is not read; use the URDF of the robot",
        _ => "is the top element, but a URDF starts with <robot>",
    }
}

fn link(element: Element<'_>) -> Result<Link, Error> {
    Ok(Link {
        name: element.require("name")?.to_owned(),
        inertia: element.child("inertial").map(inertia).transpose()?,
        has_geometry: element.child("visual").or(element.child("collision")).is_some(),
        collisions: collisions(element),
        joint: None,
        children: Vec::new(),
    })
}

/// An impossible body is no reason to refuse a job without torque limits, so it is the inner error.
fn inertia(inertial: Element<'_>) -> Result<Result<Inertia, String>, Error> {
    let Some(mass) = inertial.child("mass") else { return Ok(Err("its <inertial> has no <mass>".to_owned())) };
    let mass = mass.required_number("value")?;
    let tensor = match inertial.child("inertia") {
        Some(tensor) => {
            let [xx, yy, zz] = ["ixx", "iyy", "izz"].map(|name| tensor.required_number(name));
            let [xy, xz, yz] = ["ixy", "ixz", "iyz"].map(|name| tensor.number(name).map(Option::unwrap_or_default));
            let (xy, xz, yz) = (xy?, xz?, yz?);
            Matrix3::new(xx?, xy, xz, xy, yy?, yz, xz, yz, zz?)
        }
        None if mass == 0.0 => Matrix3::zeros(),
        None => return Ok(Err("its <inertial> has no <inertia>".to_owned())),
    };
    let frame = origin(inertial)?;
    Ok(Inertia::new(mass, Vector3::zeros(), tensor)
        .map(|body| body.transformed(&frame))
        .map_err(|error| error.to_string()))
}

fn joint(element: Element<'_>, links: &HashMap<&str, usize>) -> Result<Joint, Error> {
    let kind = element.require("type")?;
    let Some(&(_, mobility)) = TYPES.iter().find(|known| known.0.eq_ignore_ascii_case(kind.trim())) else {
        let remedy = suggestion(kind, TYPES.iter().map(|known| known.0));
        return Err(element.error(format!("has the type {}; {remedy}", quoted(kind))));
    };
    let link = |role: &str| {
        let reference = element.child(role).ok_or_else(|| element.error(format!("has no <{role}>")))?;
        let name = reference.require("link")?;
        links
            .get(name)
            .copied()
            .ok_or_else(|| reference.error(format!("names the link {}, which is not defined", quoted(name))))
    };
    let mut joint = Joint {
        name: element.require("name")?.to_owned(),
        line: element.line(),
        mobility,
        parent: link("parent")?,
        child: link("child")?,
        origin: origin(element)?,
        axis: Vector3::x(),
        position: (f64::NEG_INFINITY, f64::INFINITY),
        limits: Vec::new(),
        clamps: Vec::new(),
        warnings: Vec::new(),
        drive: Drive::default(),
        mimic: None,
        value: None,
    };
    if let Mobility::OneAxis(kind) = mobility {
        read_motion(element, kind, &mut joint)?;
    }
    Ok(joint)
}

fn read_motion(element: Element<'_>, kind: JointKind, joint: &mut Joint) -> Result<(), Error> {
    if let Some(axis) = element.child("axis") {
        joint.axis = axis.numbers::<3>("xyz")?.ok_or_else(|| axis.error("needs the attribute xyz"))?.into();
    }
    if let Some(limit) = element.child("limit") {
        limit.check_spelling(&[&RATES.map(|rate| rate.0)[..], &["lower", "upper"]].concat())?;
        for (name, quantity) in RATES {
            // Zero means unknown. To a simulator so does a negative value, but MoveIt drops the sign of a rate.
            let Some(value) = limit.bound(name)?.filter(|&value| value != 0.0) else { continue };
            let is_kept = value > 0.0 || quantity != Quantity::Torque;
            joint.limits.extend(is_kept.then_some((quantity, value.abs())));
            if value < 0.0 {
                let meaning = if is_kept { format!("±{}", -value) } else { "no limit".to_owned() };
                joint
                    .warnings
                    .push(limit.error(format!("has a negative {name} of {value}, which is taken as {meaning}")));
            }
        }
        if kind != JointKind::Continuous {
            // As the specification has it, an end that is left out beside the other is zero.
            let ends = (limit.bound("lower")?, limit.bound("upper")?);
            if ends != (None, None) {
                joint.position = (ends.0.unwrap_or(0.0), ends.1.unwrap_or(0.0));
            }
        }
    }
    if let Some(soft) = element.child("safety_controller").filter(|_| kind != JointKind::Continuous) {
        // Exporters write 0 and 0 for "no soft limits".
        let (lower, upper) = (soft.bound("soft_lower_limit")?, soft.bound("soft_upper_limit")?);
        if (lower, upper) != (Some(0.0), Some(0.0)) {
            let (hard_lower, hard_upper) = joint.position;
            joint.position = (hard_lower.max(lower.unwrap_or(hard_lower)), hard_upper.min(upper.unwrap_or(hard_upper)));
        }
    }
    if let Some(dynamics) = element.child("dynamics") {
        joint.drive.viscous = dynamics.not_negative("damping")?.unwrap_or(0.0);
        joint.drive.coulomb = dynamics.not_negative("friction")?.unwrap_or(0.0);
    }
    if let Some(mimic) = element.child("mimic") {
        let (factor, offset) = (mimic.number("multiplier")?.unwrap_or(1.0), mimic.number("offset")?.unwrap_or(0.0));
        joint.mimic = Some((mimic.require("joint")?.to_owned(), factor, offset));
    }
    Ok(())
}

/// The rotor's inertia as its joint feels it, from Drake's extension tags.
fn rotor_inertia(transmission: Element<'_>) -> Result<f64, Error> {
    let value = |name: &str| match transmission.child("actuator").and_then(|actuator| actuator.child(name)) {
        Some(tag) => tag.not_negative("value"),
        None => Ok(None),
    };
    let reflected = value("rotor_inertia")?.unwrap_or(0.0) * value("gear_ratio")?.unwrap_or(1.0).powi(2);
    if reflected.is_finite() { Ok(reflected) } else { Err(transmission.error("has a rotor inertia that is too large")) }
}
