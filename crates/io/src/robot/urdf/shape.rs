//! The links' `<collision>` elements, and where each link sits while the chain moves.

use std::collections::HashMap;

use kinetempo_geometry::{Follower, Scene, Solid};
use kinetempo_kinematics::JointKind;
use nalgebra::Isometry3;

use super::{Joint, Mobility, Mount, Urdf, origin};
use crate::Error;
use crate::syntax::words::{listed, quoted};
use crate::syntax::xml::Element;
use crate::warning::Warning;

#[derive(Clone, Debug)]
pub(crate) struct Collision {
    pub(crate) line: usize,
    pub(crate) origin: Isometry3<f64>,
    pub(crate) geometry: Geometry,
}

#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    Primitive(Solid),
    /// Its address and its scale.
    Mesh(String, [f64; 3]),
}

pub(crate) struct Shapes<'a> {
    /// By the link's name. A body is a frame of the scene.
    pub(crate) mounts: HashMap<&'a str, Mount>,
    /// Each after its link's name.
    pub(crate) collisions: Vec<(&'a str, &'a Collision)>,
}

/// Those of a `link`, with one for each shape.
pub(super) fn collisions(link: Element<'_>) -> Result<Vec<Collision>, Error> {
    let mut collisions = Vec::new();
    for collision in link.children("collision") {
        let shapes = collision.children("geometry").flat_map(|it| it.node.children().filter(|node| node.is_element()));
        let before = collisions.len();
        for shape in shapes.map(|node| collision.at(node)) {
            collisions.push(Collision { line: shape.line(), origin: origin(collision)?, geometry: geometry(shape)? });
        }
        if collisions.len() == before {
            return Err(collision.error("has no <geometry> with a shape"));
        }
    }
    Ok(collisions)
}

fn geometry(shape: Element<'_>) -> Result<Geometry, Error> {
    let number = |name: &str| shape.required_number(name);
    let solid = match shape.name() {
        "box" => Solid::cuboid(shape.numbers("size")?.ok_or_else(|| shape.error("needs the attribute size"))?),
        "sphere" => Solid::sphere(number("radius")?),
        "cylinder" => Solid::cylinder(number("radius")?, number("length")?),
        "capsule" => Solid::capsule(number("radius")?, number("length")?),
        "mesh" => {
            shape.check_spelling(&["filename", "scale"])?;
            let uniform = shape.number("scale").map(|scale| [scale.unwrap_or(1.0); 3]);
            let scale = uniform.or_else(|_| shape.numbers("scale").map(Option::unwrap_or_default))?;
            return Ok(Geometry::Mesh(shape.require("filename")?.to_owned(), scale));
        }
        _ => return Err(shape.error("is no box, cylinder, sphere, capsule or mesh, so it cannot be checked")),
    };
    solid.map(Geometry::Primitive).map_err(|error| shape.error(format!("is wrong: {error}")))
}

impl Urdf {
    /// The links' shapes and places, for the chain of `scene`. That gets a frame for each joint that mimics one of the
    /// chain. A joint off the chain that has no value of its own takes the one that is `stated`.
    pub(crate) fn shapes(
        &self,
        scene: &mut Scene,
        stated: &[(String, f64)],
        warnings: &mut Vec<Warning>,
    ) -> Result<Shapes<'_>, Error> {
        let chain: Vec<String> = scene.chain().joints().iter().map(|joint| joint.name().to_owned()).collect();
        let on_chain = |joint: &Joint| chain.iter().position(|name| *name == joint.name);
        let (mut mounts, mut unset) = (vec![Mount::default(); self.links.len()], Vec::new());
        let has_shape = self.shaped_branches();
        for joint in self.order.iter().filter_map(|&link| self.carrier(link)) {
            let (parent, slides) = (mounts[joint.parent], joint.mobility == Mobility::OneAxis(JointKind::Prismatic));
            let (leader, factor, offset) = self.driver(joint, &|joint| on_chain(joint).is_some());
            mounts[joint.child] = match (on_chain(joint), on_chain(leader)) {
                (Some(index), _) => Mount { body: Some(index), ..Mount::default() },
                (None, Some(leader)) => {
                    let (origin, axis) = (parent.pose * joint.origin, joint.axis);
                    let follower = Follower { parent: parent.body, origin, axis, slides, leader, factor, offset };
                    Mount { body: Some(scene.add_follower(&follower)), ..Mount::default() }
                }
                (None, None) => {
                    let value = leader.value.or(stated.iter().find(|it| it.0 == leader.name).map(|it| it.1));
                    let is_unset = value.is_none() && joint.mobility != Mobility::Fixed && has_shape[joint.child];
                    unset.extend(Some(leader.name.as_str()).filter(|name| is_unset && !unset.contains(name)));
                    Mount { pose: parent.pose * joint.pose_at(factor * value.unwrap_or(0.0) + offset), ..parent }
                }
            };
        }
        if !unset.is_empty() {
            let message = format!(
                "the shapes are checked with {} at 0; give the true values under `other_joints`",
                listed(unset)
            );
            warnings.push(Warning::invalid(&self.file, None, message));
        }
        let mut collisions = Vec::new();
        for link in &self.links {
            collisions
                .extend(link.collisions.as_ref().map_err(Error::clone)?.iter().map(|it| (link.name.as_str(), it)));
        }
        warnings.extend(self.shapeless(&mounts));
        Ok(Shapes { mounts: self.links.iter().map(|link| link.name.as_str()).zip(mounts).collect(), collisions })
    }

    /// For each link, whether it or one that it carries has a shape.
    fn shaped_branches(&self) -> Vec<bool> {
        let mut has_shape = vec![false; self.links.len()];
        for &link in self.order.iter().rev() {
            has_shape[link] = self.links[link].has_shape() || self.links[link].children.iter().any(|&it| has_shape[it]);
        }
        has_shape
    }

    /// A warning of the links that have something to look at but no shape, and of those that move with no shape at all.
    fn shapeless(&self, mounts: &[Mount]) -> Option<Warning> {
        let links = || self.links.iter().zip(mounts);
        let shaped: std::collections::HashSet<_> =
            links().filter(|(link, _)| link.has_shape()).map(|it| it.1.body).collect();
        let lacking = links().filter(|(link, mount)| {
            !link.has_shape() && (link.has_geometry || (mount.body.is_some() && !shaped.contains(&mount.body)))
        });
        let names = listed(lacking.map(|(link, _)| link.name.as_str()));
        let message = format!("nothing is proven of the clearance of {names}, for want of a <collision>");
        (!names.is_empty()).then(|| Warning::invalid(&self.file, None, message))
    }

    /// The joint that drives `joint`, which is at the factor times that, plus the offset. The search along the mimic joints
    /// ends at one that is on the chain or has a value.
    pub(super) fn driver<'a>(
        &'a self,
        joint: &'a Joint,
        is_on_chain: &dyn Fn(&Joint) -> bool,
    ) -> (&'a Joint, f64, f64) {
        let (mut driver, mut factor, mut offset) = (joint, 1.0, 0.0);
        for _ in 0..crate::size::NESTING {
            if is_on_chain(driver) || driver.value.is_some() || driver.mobility == Mobility::Fixed {
                break;
            }
            let led =
                driver.mimic.as_ref().and_then(|(name, gear, shift)| Some((self.joint_named(name)?, *gear, *shift)));
            // A joint on the chain that mimics this one moves it all the same.
            let leading = |other: &'a Joint| {
                let (name, gear, shift) = other.mimic.as_ref()?;
                (*name == driver.name && *gear != 0.0 && is_on_chain(other)).then(|| (other, 1.0 / gear, -shift / gear))
            };
            let Some((next, gear, shift)) = led.or_else(|| self.joints.iter().find_map(leading)) else { break };
            (driver, factor, offset) = (next, factor * gear, factor * shift + offset);
        }
        (driver, factor, offset)
    }

    fn joint_named(&self, name: &str) -> Option<&Joint> {
        self.joints.iter().find(|joint| joint.name == name)
    }

    pub(crate) fn has_joint(&self, name: &str) -> bool {
        self.joint_named(name).is_some()
    }

    /// Names the SRDF, which says which pairs of links are never checked. It is read with the [scene](crate::Robot::read_scene).
    #[must_use]
    pub fn with_srdf(self, file: impl Into<std::path::PathBuf>) -> Self {
        Self { srdf: Some(file.into()), ..self }
    }

    /// Holds a joint that is off the chain, such as a finger's, at `value` and not at zero. Joints that mimic it follow.
    ///
    /// # Errors
    /// Unless that is a joint with one axis, and the value is within ±10⁶.
    pub fn with_other_joint(mut self, name: &str, value: f64) -> Result<Self, Error> {
        let is_movable =
            |joint: &Joint| matches!(joint.mobility, Mobility::OneAxis(_)) && joint.axis.norm().is_normal();
        let Some(index) = self.joints.iter().position(|joint| joint.name == name && is_movable(joint)) else {
            let names = self.joints.iter().filter(|joint| is_movable(joint)).map(|joint| joint.name.as_str());
            let remedy = crate::syntax::words::suggestion(name, names);
            return Err(Error::invalid(
                &self.file,
                None,
                format!("there is no movable joint {}; {remedy}", quoted(name)),
            ));
        };
        let (joint, (lower, upper)) = (&self.joints[index], self.joints[index].position);
        let about = |what: String| {
            Error::invalid(&self.file, joint.line, format!("{} is held at {value}, {what}", quoted(name)))
        };
        if !(value.abs() <= 1e6) {
            return Err(about("which is not within ±10⁶".to_owned()));
        } else if !(lower..=upper).contains(&value) {
            self.warnings.push(about(format!("beyond its range of {lower} to {upper}")));
        }
        self.joints[index].value = Some(value);
        Ok(self)
    }
}

impl Joint {
    /// The child's pose in the parent's frame, with the joint at `value`.
    pub(super) fn pose_at(&self, value: f64) -> Isometry3<f64> {
        let along = self.axis.normalize() * value;
        match self.mobility {
            Mobility::OneAxis(JointKind::Prismatic) if value != 0.0 => self.origin * Isometry3::from(along),
            Mobility::OneAxis(_) if value != 0.0 => self.origin * Isometry3::rotation(along),
            _ => self.origin,
        }
    }
}
