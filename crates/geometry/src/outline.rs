//! Points for drawing a scene.

use crate::error::Error;
use crate::hull::{Form, placed};
use crate::layout::Kind;
use crate::scene::Scene;
use crate::solid::Shape;
use crate::tree::Node;
use crate::{Pose, Vector};

/// A mesh is drawn as the convex hulls of at most so many patches, each of at least so many triangles.
const MOST_PATCHES: usize = 64;
const TRIANGLES_IN_A_PATCH: usize = 40;

/// The corners of the polygon around a patch.
const CORNERS: usize = 24;

/// Internal: a solid as it is seen along an axis.
#[doc(hidden)]
pub struct Outline<'a> {
    pub name: &'a str,
    pub is_obstacle: bool,
    /// Convex polygons that together cover it, in the coordinates of the view.
    pub polygons: Vec<Vec<[f64; 2]>>,
}

impl Scene {
    /// Internal: each solid with the arm at `position`, seen on the plane of two `axes` of the root frame. A plane is drawn
    /// as a square that reaches `extent` from its origin.
    #[doc(hidden)]
    pub fn outlines(&self, position: &[f64], axes: [usize; 2], extent: f64) -> Result<Vec<Outline<'_>>, Error> {
        let (posture, contents) = (self.checked_posture(position)?, &*self.contents);
        let outline = |(index, part): (usize, &'_ crate::layout::Part)| {
            let (pose, body) = (self.layout().pose(contents, index, &posture), &contents.bodies[part.body]);
            let shape = &part.solid.shape;
            let polygons = patches(shape).iter().map(|node| polygon(shape, node, pose, axes, extent)).collect();
            Outline { name: &body.name, is_obstacle: body.kind == Kind::Obstacle, polygons }
        };
        Ok(contents.parts.iter().enumerate().map(outline).collect())
    }
}

fn patches(shape: &Shape) -> Vec<&Node> {
    let mut nodes = vec![&shape.tree];
    while 2 * nodes.len() <= MOST_PATCHES.min(shape.surface.triangles.len() / TRIANGLES_IN_A_PATCH) {
        nodes = nodes.iter().flat_map(|node| node.halves(&shape.surface)).collect();
    }
    nodes
}

fn polygon(shape: &Shape, node: &Node, pose: &Pose, axes: [usize; 2], extent: f64) -> Vec<[f64; 2]> {
    let corner = |corner: usize| {
        let (sine, cosine) = (std::f64::consts::TAU * (corner as f64 + 0.5) / CORNERS as f64).sin_cos();
        let outward = Vector::ith(axes[0], cosine) + Vector::ith(axes[1], sine);
        let direction = pose.rotation.inverse_transform_vector(&outward);
        let point = match node.hull.form {
            Form::Plane { .. } => Vector::new(extent.copysign(direction.x), extent.copysign(direction.y), 0.0),
            _ => furthest(shape, node, &direction) + direction * shape.rounding,
        };
        axes.map(|axis| placed(pose, &point)[axis])
    };
    let mut corners: Vec<[f64; 2]> = (0..CORNERS).map(corner).collect();
    corners.dedup();
    corners
}

/// The furthest point of the solid under `node`, where its hull is only a box around that.
fn furthest(shape: &Shape, node: &Node, direction: &Vector) -> Vector {
    if node.is_leaf() || !matches!(node.hull.form, Form::Box) {
        return node.hull.furthest(direction);
    }
    let [mut first, mut second] = node.halves(&shape.surface).each_ref();
    if first.hull.bounds.extent(direction) < second.hull.bounds.extent(direction) {
        (first, second) = (second, first);
    }
    let point = furthest(shape, first, direction);
    let other =
        (second.hull.bounds.extent(direction) > direction.dot(&point)).then(|| furthest(shape, second, direction));
    other.filter(|other| direction.dot(other) > direction.dot(&point)).unwrap_or(point)
}
