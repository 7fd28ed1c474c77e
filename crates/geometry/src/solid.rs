use std::fmt;
use std::sync::{Arc, OnceLock};

use nalgebra::{Isometry3, UnitQuaternion};

use crate::error::Error;
use crate::hull::{Bounds, Form, Hull, placed};
use crate::shells::Shells;
use crate::sizes::LARGEST;
use crate::tree::{Node, Surface};
use crate::{Pose, Vector, mesh};

/// A rigid shape at a pose, in metres. A clone shares its mesh.
///
/// A primitive has its middle at the origin and its axis along z, as in a URDF.
#[derive(Clone)]
pub struct Solid {
    pub(crate) shape: Arc<Shape>,
    pub(crate) pose: Pose,
}

pub(crate) struct Shape {
    pub(crate) tree: Node,
    /// How far the solid reaches beyond its tree. A sphere is a point with its radius here.
    pub(crate) rounding: f64,
    /// Empty unless it is a mesh.
    pub(crate) surface: Surface,
    /// What [`crate::inside`] needs of it as a host and as a guest.
    pub(crate) shells: OnceLock<Shells>,
    pub(crate) delegates: OnceLock<Vec<Vector>>,
}

impl Solid {
    /// A box with edges of this `size`.
    ///
    /// # Errors
    /// If a length is negative, beyond 10⁶ m, or no number. The same holds for the other primitives.
    pub fn cuboid(size: [f64; 3]) -> Result<Self, Error> {
        let [x, y, z] = size.map(|edge| length("size of a box", edge));
        Ok(Self::primitive(Form::Box, 0.5 * Vector::new(x?, y?, z?), 0.0))
    }

    /// A ball.
    ///
    /// # Errors
    /// As [`Self::cuboid`].
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Self::capsule(radius, 0.0)
    }

    /// A cylinder.
    ///
    /// # Errors
    /// As [`Self::cuboid`].
    pub fn cylinder(radius: f64, length: f64) -> Result<Self, Error> {
        Ok(Self::primitive(Form::Cylinder, round(radius, length)?, 0.0))
    }

    /// Internal: a cone with its tip toward +z.
    #[doc(hidden)]
    pub fn cone(radius: f64, length: f64) -> Result<Self, Error> {
        Ok(Self::primitive(Form::Cone, round(radius, length)?, 0.0))
    }

    /// Internal: a cylinder with half a ball beyond each end.
    #[doc(hidden)]
    pub fn capsule(radius: f64, length: f64) -> Result<Self, Error> {
        Ok(Self::primitive(Form::Box, Vector::z() * round(radius, length)?.z, radius))
    }

    /// All that is behind the plane through the origin with this `normal`.
    ///
    /// # Errors
    /// If the normal has no direction.
    pub fn plane(normal: [f64; 3]) -> Result<Self, Error> {
        Self::flat(normal, false)
    }

    /// Internal: that plane alone, with room on both sides.
    #[doc(hidden)]
    pub fn sheet(normal: [f64; 3]) -> Result<Self, Error> {
        Self::flat(normal, true)
    }

    /// The `triangles`, each given by the indices of three `vertices`, and all that they enclose. It need not be convex.
    /// Where it is wide open, as a bin of no thickness is, it is only a surface.
    ///
    /// # Errors
    /// If there is no triangle or over 5 million, or a corner is missing, beyond 10⁶ m, or no number.
    pub fn mesh(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        let surface = mesh::welded(vertices, triangles)?;
        let tree = Node::of(&surface, &Vec::from_iter(0..triangles.len() as u32));
        Ok(Self::of(tree, 0.0, surface))
    }

    /// The same solid, moved by `pose`: an isometry, or the three coordinates of a shift.
    ///
    /// # Errors
    /// If the pose is not finite, or ends beyond 10⁶ m.
    pub fn at(self, pose: impl Into<Isometry3<f64>>) -> Result<Self, Error> {
        let pose = rigid(&pose.into()) * self.pose;
        let is_near = pose.translation.vector.iter().all(|value| value.abs() <= LARGEST);
        let is_finite = pose.rotation.matrix().iter().all(|value| value.is_finite());
        if is_near && is_finite { Ok(Self { pose, ..self }) } else { Err(Error::BadPose("pose")) }
    }

    fn of(tree: Node, rounding: f64, surface: Surface) -> Self {
        let shape = Shape { tree, rounding, surface, shells: OnceLock::new(), delegates: OnceLock::new() };
        Self { shape: Arc::new(shape), pose: Pose::identity() }
    }

    fn primitive(form: Form, half: Vector, rounding: f64) -> Self {
        let tree = Node::leaf(Hull::new(Bounds::centered(half), form));
        Self::of(tree, rounding, Surface::default())
    }

    fn flat(normal: [f64; 3], is_thin: bool) -> Result<Self, Error> {
        let normal = Vector::from(normal);
        if !normal.norm_squared().is_normal() {
            return Err(Error::BadPose("normal"));
        }
        let rotation = nalgebra::Rotation3::face_towards(&normal, &Vector::ith(normal.iamin(), 1.0));
        let plane = Self::primitive(Form::Plane { is_thin }, Vector::zeros(), 0.0);
        Ok(Self { pose: Pose::from_parts(Vector::zeros().into(), rotation), ..plane })
    }

    /// No point of it is further from the origin of the frame that it is placed in. A plane counts as its own origin.
    pub(crate) fn reach(&self) -> f64 {
        let hull = &self.shape.tree.hull;
        placed(&self.pose, &hull.bounds.center).norm() + hull.radius + self.shape.rounding
    }

    /// Bounds the numbers that go into a point of it. A mesh may lie far from its own origin.
    pub(crate) fn magnitude(&self) -> f64 {
        self.reach() + 2.0 * self.pose.translation.vector.norm()
    }
}

/// `pose` with a rotation matrix that is orthogonal up to rounding.
pub(crate) fn rigid(pose: &Isometry3<f64>) -> Pose {
    let rotation = UnitQuaternion::new_normalize(pose.rotation.into_inner());
    Pose::from_parts(pose.translation, rotation.to_rotation_matrix())
}

pub(crate) fn length(what: &'static str, value: f64) -> Result<f64, Error> {
    if (0.0..=LARGEST).contains(&value) { Ok(value) } else { Err(Error::BadLength(what)) }
}

/// Half the size of the box around a cylinder.
fn round(radius: f64, height: f64) -> Result<Vector, Error> {
    Ok(Vector::new(length("radius", radius)?, radius, 0.5 * length("length", height)?))
}

/// Its kind and size, in a few words.
impl fmt::Display for Solid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shape { tree, rounding, surface, .. } = &*self.shape;
        let shown = |length: f64| (length * 1e4).round() / 1e4;
        let [x, y, z] = <[f64; 3]>::from(2.0 * tree.hull.bounds.half).map(shown);
        let radius = shown(tree.hull.bounds.half.x + rounding);
        match tree.hull.form {
            _ if !surface.triangles.is_empty() => {
                write!(f, "mesh of {} triangles, {x} × {y} × {z} m", surface.triangles.len())
            }
            Form::Plane { .. } => write!(f, "plane"),
            Form::Cylinder => write!(f, "cylinder of radius {radius} m and length {z} m"),
            Form::Cone => write!(f, "cone of radius {radius} m and length {z} m"),
            _ if *rounding == 0.0 => write!(f, "box of {x} × {y} × {z} m"),
            _ if z == 0.0 => write!(f, "sphere of radius {radius} m"),
            _ => write!(f, "capsule of radius {radius} m and length {z} m"),
        }
    }
}

impl fmt::Debug for Solid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Solid({self}, at {:?})", self.pose.translation.vector.as_slice())
    }
}
