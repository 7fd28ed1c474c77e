//! An arm, its cell and its motion as plain numbers, and where each body is at a time.

use nalgebra::{Translation3, UnitQuaternion};

use super::{Pose, Triangle, Vector};

pub(super) struct Case {
    /// The chain's joints, and then any that follow one of those.
    pub(super) joints: Vec<Joint>,
    pub(super) driven: usize,
    pub(super) tip: Pose,
    pub(super) bodies: Vec<Body>,
    pub(super) checks_neighbours: bool,
    pub(super) breaks: Vec<f64>,
    /// For each piece and then each joint of the chain, its polynomial in the time since the break.
    pub(super) polynomials: Vec<[f64; 6]>,
}

pub(super) struct Joint {
    pub(super) parent: Option<usize>,
    pub(super) slides: bool,
    pub(super) mount: Mount,
    /// It is at a factor times this joint of the chain, plus an offset.
    pub(super) drive: (usize, f64, f64),
}

#[derive(Clone, Copy)]
pub(super) enum Mount {
    /// An origin and a unit axis.
    Frame(Pose, Vector),
    /// A row of a standard Denavit-Hartenberg table: a, α, d and θ.
    Row([f64; 4]),
}

pub(super) struct Body {
    pub(super) role: Role,
    pub(super) shape: Shape,
    pub(super) pose: Pose,
    pub(super) padding: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Moved by this joint, if any.
    Link(Option<usize>),
    Carried,
    Obstacle,
}

/// A round one has a radius and a length.
pub(super) enum Shape {
    Block(Vector),
    Capsule(f64, f64),
    Cylinder(f64, f64),
    Cone(f64, f64),
    Mesh {
        triangles: Vec<Triangle>,
        is_closed: bool,
    },
    /// All below z = 0, or only that plane.
    Plane {
        is_thin: bool,
    },
}

impl Case {
    pub(super) fn duration(&self) -> f64 {
        self.breaks[self.breaks.len() - 1]
    }

    pub(super) fn position(&self, time: f64) -> Vec<f64> {
        let piece = self.breaks[1..self.breaks.len() - 1].partition_point(|&start| start <= time);
        let value =
            |terms: &[f64; 6]| terms.iter().rev().fold(0.0, |sum, term| sum * (time - self.breaks[piece]) + term);
        self.polynomials[piece * self.driven..][..self.driven].iter().map(value).collect()
    }

    /// The joint that moves a body.
    pub(super) fn carrier(&self, body: usize) -> Option<usize> {
        match self.bodies[body].role {
            Role::Link(joint) => joint,
            Role::Carried => Some(self.driven - 1),
            Role::Obstacle => None,
        }
    }

    /// Where a body is with the arm at `position`.
    pub(super) fn place(&self, body: usize, position: &[f64]) -> Pose {
        let Body { role, pose, .. } = self.bodies[body];
        let own = if role == Role::Carried { self.tip * pose } else { pose };
        self.upward(self.carrier(body)).fold(own, |pose, joint| self.joints[joint].transform(position) * pose)
    }

    /// The pairs that must stay apart: those with an obstacle, and the arm's own.
    pub(super) fn pairs(&self) -> [Vec<[usize; 2]>; 2] {
        let role = |body: usize| self.bodies[body].role;
        let has_shape = |joint: &usize| self.bodies.iter().any(|body| body.role == Role::Link(Some(*joint)));
        let is_checked = |&[outer, inner]: &[usize; 2]| {
            let are_neighbours = matches!(role(outer), Role::Link(_))
                && role(inner) == Role::Link(self.upward(self.carrier(outer)).skip(1).find(has_shape));
            self.carrier(outer) > self.carrier(inner) && (self.checks_neighbours || !are_neighbours)
        };
        let all = (0..self.bodies.len()).flat_map(|outer| (0..self.bodies.len()).map(move |inner| [outer, inner]));
        let pairs: (Vec<_>, Vec<_>) = all.filter(is_checked).partition(|pair| role(pair[1]) == Role::Obstacle);
        pairs.into()
    }

    fn upward(&self, joint: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(joint, |&joint| self.joints[joint].parent)
    }
}

impl Joint {
    fn transform(&self, position: &[f64]) -> Pose {
        let (leader, factor, offset) = self.drive;
        let value = factor * position[leader] + offset;
        let (shift, angle) = if self.slides { (value, 0.0) } else { (0.0, value) };
        let screw = |axis: Vector, shift: f64, angle: f64| {
            Translation3::from(axis * shift) * UnitQuaternion::from_scaled_axis(axis * angle)
        };
        match self.mount {
            Mount::Frame(origin, axis) => origin * screw(axis, shift, angle),
            Mount::Row([a, alpha, d, theta]) => {
                screw(Vector::z(), d + shift, theta + angle) * screw(Vector::x(), a, alpha)
            }
        }
    }
}
