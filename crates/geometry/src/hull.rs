//! Convex sets, known by their furthest point in each direction.

use crate::{Pose, Vector};

/// A box along the axes of its frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) center: Vector,
    pub(crate) half: Vector,
}

impl Bounds {
    pub(crate) fn centered(half: Vector) -> Self {
        Self { center: Vector::zeros(), half }
    }

    /// The least box around `points`, of which there is at least one.
    pub(crate) fn around(points: impl Iterator<Item = Vector>) -> Self {
        let nothing = (Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY));
        let (lower, upper) = points.fold(nothing, |(lower, upper), point| (lower.inf(&point), upper.sup(&point)));
        Self { center: 0.5 * (lower + upper), half: 0.5 * (upper - lower) }
    }

    /// The least box around this one at `pose`, and `margin` beyond it.
    pub(crate) fn moved(&self, pose: &Pose, margin: f64) -> Self {
        let half = (pose.rotation.matrix().abs() * self.half).add_scalar(margin);
        Self { center: placed(pose, &self.center), half }
    }

    pub(crate) fn corners(&self) -> [Vector; 2] {
        [self.center - self.half, self.center + self.half]
    }

    /// From its nearest point to `point`.
    pub(crate) fn offset_to(&self, point: &Vector) -> Vector {
        let offset = point - self.center;
        offset - offset.inf(&self.half).sup(&-self.half)
    }

    /// The most that `direction` · x is on it.
    pub(crate) fn extent(&self, direction: &Vector) -> f64 {
        direction.dot(&self.center) + direction.abs().dot(&self.half)
    }
}

pub(crate) fn placed(pose: &Pose, point: &Vector) -> Vector {
    pose.rotation * point + pose.translation.vector
}

/// Which convex set within its [`Bounds`] a [`Hull`] is.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// All of them. Without a width, that is a segment or a point.
    Box,
    /// Along z, about the origin.
    Cylinder,
    /// The same, with its tip toward +z.
    Cone,
    /// The convex hull of these points.
    Points(Vec<Vector>),
    /// All that has z ≤ 0, or only z = 0 if it `is_thin`. Its bounds are a point, and mean nothing.
    Plane { is_thin: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Hull {
    pub(crate) bounds: Bounds,
    /// Of the ball around the bounds.
    pub(crate) radius: f64,
    pub(crate) form: Form,
}

impl Hull {
    pub(crate) fn new(bounds: Bounds, form: Form) -> Self {
        Self { bounds, radius: bounds.half.norm(), form }
    }

    pub(crate) fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane { .. })
    }

    /// A point of it that lies furthest along a finite `direction`. A plane has none, and gives its origin.
    pub(crate) fn furthest(&self, direction: &Vector) -> Vector {
        let Bounds { center, half } = &self.bounds;
        let rim = |z: f64| {
            let across = direction.xy().try_normalize(1e-150).unwrap_or_default() * half.x;
            Vector::new(across.x, across.y, z)
        };
        match &self.form {
            Form::Box | Form::Plane { .. } => center + half.zip_map(direction, f64::copysign),
            Form::Cylinder => rim(half.z.copysign(direction.z)),
            Form::Cone => furthest_of(&[rim(-half.z), Vector::z() * half.z], direction),
            Form::Points(points) => furthest_of(points, direction),
        }
    }
}

fn furthest_of(points: &[Vector], direction: &Vector) -> Vector {
    let [x, y, z] = direction.data.0[0];
    let (mut best, mut most) = (&points[0], f64::NEG_INFINITY);
    for point in points {
        let [own_x, own_y, own_z] = point.data.0[0];
        let along = own_x * x + own_y * y + own_z * z;
        if along > most {
            (best, most) = (point, along);
        }
    }
    *best
}
