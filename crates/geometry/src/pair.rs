//! Two convex sets that are to be shown apart: a node of a part that moves, and a node of another part or a box of obstacles.
//!
//! The moving set is seen from the other's frame. They are apart by more than d if, along some unit vector, all of the one
//! lies more than d beyond all of the other. Only [`Pair::gap_along`] is trusted with that; any vector may be tried.

use crate::frames::Way;
use crate::gjk;
use crate::hull::{Form, Hull, placed};
use crate::layout::{Cluster, Contents};
use crate::tree::Node;
use crate::{Pose, Vector};

/// Internal: a pair that is not yet shown apart.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    /// The part's index, and its node.
    pub(crate) moving: (usize, &'a Node),
    pub(crate) other: Other<'a>,
    pub(crate) way: &'a Way,
}

#[derive(Clone, Copy)]
pub(crate) enum Other<'a> {
    Part(usize, &'a Node),
    Cluster(&'a (Hull, [Cluster; 2])),
}

impl<'a> Pair<'a> {
    /// The pair of the `moving` node and a `cluster`, unless that is one obstacle that it may touch.
    pub(crate) fn with(
        contents: &'a Contents,
        moving: (usize, &'a Node),
        cluster: &'a Cluster,
        way: &'a Way,
    ) -> Option<Self> {
        let other = match *cluster {
            Cluster::One(part) if contents.allows(&contents.parts[moving.0], &contents.parts[part]) => return None,
            Cluster::One(part) => Other::Part(part, &contents.parts[part].solid.shape.tree),
            Cluster::Two(ref two) => Other::Cluster(two),
        };
        Some(Self { moving, other, way })
    }

    /// The index of the other part, unless the other side is a cluster.
    pub(crate) fn other_part(&self) -> Option<usize> {
        if let Other::Part(part, _) = self.other { Some(part) } else { None }
    }

    fn hulls(&self) -> [&'a Hull; 2] {
        match self.other {
            Other::Part(_, node) => [&self.moving.1.hull, &node.hull],
            Other::Cluster((hull, _)) => [&self.moving.1.hull, hull],
        }
    }

    /// The side to split, 0 for the moving one: a cluster, or else the larger that can be. `None` for two leaves.
    fn coarser(&self) -> Option<usize> {
        let Other::Part(_, other) = self.other else { return Some(1) };
        match (self.moving.1.is_leaf(), other.is_leaf()) {
            (true, true) => None,
            (false, false) => Some(usize::from(other.hull.radius > self.moving.1.hull.radius)),
            (is_leaf, _) => Some(usize::from(is_leaf)),
        }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.coarser().is_none()
    }

    /// The radius of the side that would be split, or of the larger leaf.
    pub(crate) fn size(&self) -> f64 {
        let radii = self.hulls().map(|hull| hull.radius);
        self.coarser().map_or(radii[0].max(radii[1]), |side| radii[side])
    }

    /// The pairs that together stand for this one, which is not exact.
    pub(crate) fn split(&self, contents: &'a Contents) -> [Option<Self>; 2] {
        let halves = |part: usize, node: &'a Node| node.halves(&contents.parts[part].solid.shape.surface).each_ref();
        match self.other {
            Other::Cluster((_, halves)) => {
                halves.each_ref().map(|half| Self::with(contents, self.moving, half, self.way))
            }
            Other::Part(part, node) if self.coarser() == Some(1) => {
                halves(part, node).map(|half| Some(Self { other: Other::Part(part, half), ..*self }))
            }
            Other::Part(..) => {
                let (part, node) = self.moving;
                halves(part, node).map(|half| Some(Self { moving: (part, half), ..*self }))
            }
        }
    }

    /// From the other side's box to the middle of the moving one, on average over its `poses`.
    pub(crate) fn offset(&self, poses: &[Pose]) -> Vector {
        let [moving, other] = self.hulls();
        let middle = poses.iter().map(|pose| placed(pose, &moving.bounds.center)).sum::<Vector>() / poses.len() as f64;
        match other.form {
            Form::Plane { is_thin } => Vector::z() * if is_thin { middle.z } else { middle.z.max(0.0) },
            _ => other.bounds.offset_to(&middle),
        }
    }

    /// Whether the convex hull of the moving set at all of its `poses` is more than `distance` from the other set.
    pub(crate) fn is_apart(&self, poses: &[Pose], distance: f64) -> bool {
        let ([moving, other], guess) = (self.hulls(), self.guess(poses));
        let by_boxes = |pose: &Pose| {
            let nearest = -moving.bounds.extent(&-pose.rotation.inverse_transform_vector(&guess));
            nearest + guess.dot(&pose.translation.vector) - other.bounds.extent(&guess) > distance
        };
        if poses.iter().all(by_boxes) {
            return true;
        }
        let direction = match other.is_plane() {
            true => guess,
            false => gjk::propose(|direction| self.facing(poses, direction), guess, [distance; 2]).direction,
        };
        self.gap_along(poses, &direction) > distance
    }

    /// A point of the moving set at `pose` and one of the other, as near each other as is found, in the other's frame.
    pub(crate) fn nearest_points(&self, pose: &Pose) -> [Vector; 2] {
        let (poses, other) = (&[*pose], self.hulls()[1]);
        let Form::Plane { is_thin } = other.form else {
            let [other, moving] =
                gjk::propose(|it| self.facing(poses, it), self.guess(poses), [0.0, f64::INFINITY]).points;
            return [moving, other];
        };
        let [lowest, highest] = [1.0, -1.0].map(|side| self.facing(poses, &(Vector::z() * side))[1]);
        let point = match () {
            () if lowest.z >= 0.0 || !is_thin => lowest,
            () if highest.z <= 0.0 => highest,
            () => lowest.lerp(&highest, lowest.z / (lowest.z - highest.z)),
        };
        [point, Vector::new(point.x, point.y, if is_thin { 0.0 } else { point.z.min(0.0) })]
    }

    /// A unit vector from the other set toward the moving one. For a plane it is a normal, toward a side that is free.
    fn guess(&self, poses: &[Pose]) -> Vector {
        let offset = self.offset(poses);
        match self.hulls()[1].is_plane() {
            true => Vector::z() * if offset.z < 0.0 { -1.0 } else { 1.0 },
            false => offset.try_normalize(1e-150).unwrap_or(Vector::z()),
        }
    }

    /// The other set's furthest point along `direction`, and the moving one's against it at any of its `poses`.
    fn facing(&self, poses: &[Pose], direction: &Vector) -> [Vector; 2] {
        let [moving, other] = self.hulls();
        let point_at =
            |pose: &Pose| placed(pose, &moving.furthest(&-pose.rotation.inverse_transform_vector(direction)));
        let lower = |a: Vector, b: Vector| if direction.dot(&b) < direction.dot(&a) { b } else { a };
        [other.furthest(direction), poses[1..].iter().map(point_at).fold(point_at(&poses[0]), lower)]
    }

    /// How far the moving set lies beyond the other along `direction`. It is NaN unless that is a unit vector.
    fn gap_along(&self, poses: &[Pose], direction: &Vector) -> f64 {
        let [other, moving] = self.facing(poses, direction);
        if (direction.norm_squared() - 1.0).abs() <= 8.0 * f64::EPSILON {
            direction.dot(&(moving - other))
        } else {
            f64::NAN
        }
    }
}
