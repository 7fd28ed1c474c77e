//! A link's `<collision>` elements, and the `<origin>` that those and others have.

use kinetempo_geometry::Solid;
use nalgebra::{Isometry3, UnitQuaternion};

use crate::Error;
use crate::syntax::xml::Element;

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

pub(super) fn origin(parent: Element<'_>) -> Result<Isometry3<f64>, Error> {
    let Some(origin) = parent.child("origin") else { return Ok(Isometry3::identity()) };
    origin.check_spelling(&["xyz", "rpy", "quat_xyzw"])?;
    let rotation = match (origin.numbers::<3>("rpy")?, origin.numbers::<4>("quat_xyzw")?) {
        (Some(_), Some(_)) => return Err(origin.error("has both rpy and quat_xyzw; keep one")),
        (Some([roll, pitch, yaw]), None) => UnitQuaternion::from_euler_angles(roll, pitch, yaw),
        (None, Some(xyzw)) => {
            UnitQuaternion::try_new(xyzw.into(), 1e-6).ok_or_else(|| origin.error("has a quaternion of no length"))?
        }
        (None, None) => UnitQuaternion::identity(),
    };
    Ok(Isometry3::from_parts(origin.numbers::<3>("xyz")?.unwrap_or_default().into(), rotation))
}
