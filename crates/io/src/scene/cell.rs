//! What a file of MoveIt says of a cell, before that is put around an arm.

use kinetempo_geometry::Solid;
use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};

#[derive(Default)]
pub(super) struct Cell {
    pub(super) objects: Vec<Object>,
    /// Each with the link that carries it.
    pub(super) attached: Vec<(Object, String)>,
    /// Pairs of names, and whether they may touch.
    pub(super) entries: Vec<([String; 2], bool)>,
    /// Whether a body may touch those with which it has no entry.
    pub(super) defaults: Vec<(String, bool)>,
    pub(super) paddings: Vec<(String, f64)>,
    pub(super) joints: Vec<(String, f64)>,
    /// The virtual joint's name, and the pose of the arm's root in the world.
    pub(super) base: Option<(String, Isometry3<f64>)>,
    /// Each frame's name, its pose, and the name of the frame which that is in.
    pub(super) frames: Vec<(String, Isometry3<f64>, String)>,
}

pub(super) struct Object {
    pub(super) name: String,
    /// Empty for the world.
    pub(super) frame: String,
    /// In that frame.
    pub(super) pose: Isometry3<f64>,
    /// In the object's own frame.
    pub(super) solids: Vec<Solid>,
}

/// A pose from a position and a quaternion's x, y, z and w. As in MoveIt, one that was never set is no turn.
pub(super) fn pose(position: [f64; 3], quaternion: [f64; 4]) -> Result<Isometry3<f64>, String> {
    /// A quaternion that is rounded to one decimal has a length within this of 1.
    const ROUNDED: f64 = 0.1;
    let rotation = match Quaternion::from(quaternion) {
        unset if unset.norm() == 0.0 => UnitQuaternion::identity(),
        given if (given.norm() - 1.0).abs() <= ROUNDED => UnitQuaternion::new_normalize(given),
        given => return Err(format!("a quaternion has the length {:.3}, and not 1", given.norm())),
    };
    Ok(Isometry3::from_parts(position.into(), rotation))
}

/// The plane of the points with a·x + b·y + c·z + d = 0. In MoveIt it has no solid side.
pub(super) fn sheet([a, b, c, d]: [f64; 4]) -> Result<Solid, kinetempo_geometry::Error> {
    let normal = Vector3::new(a, b, c);
    Solid::sheet([a, b, c])?.at(<[f64; 3]>::from(normal * (-d / normal.norm_squared())))
}
