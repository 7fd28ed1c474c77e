//! Closed-form inverse kinematics of the PUMA.
//!
//! The wrist centre is at Rz(q₁)·(x, d, −y), where d is the shoulder's sideways offset and (x, y) is
//! the tip of a planar two-link arm with the angles q₂ and q₃. What is left of the orientation after
//! Rz(q₁)·Ry(q₂ + q₃) is Rz(q₄)·Ry(q₅)·Rz(q₆).

use std::f64::consts::{PI, TAU};

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use crate::planar::{BOUNDARY, ON_BOUNDARY, length};
use crate::{Chain, Elbow, Error, PlanarArm};

/// Nearer than this to a singularity, in rad or as a share of the reach, a joint counts as free.
const SINGULAR: f64 = 1e-10;

/// Which side of the base the wrist is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shoulder {
    /// The side that joint 1 faces.
    Front,
    /// The other: the arm reaches over its back.
    Back,
}

/// Which way the wrist bends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrist {
    /// q₅ ≥ 0.
    Unflipped,
    /// q₅ ≤ 0.
    Flipped,
}

/// One of the PUMA's eight ways to reach a pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// The shoulder's side.
    pub shoulder: Shoulder,
    /// The elbow's bend, named as it looks with the shoulder in front.
    pub elbow: Elbow,
    /// The wrist's bend.
    pub wrist: Wrist,
}

/// A place where two branches meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Singularity {
    /// The wrist centre is as near to the first axis as it can be.
    Shoulder,
    /// The arm is stretched or folded.
    Elbow,
    /// The fourth and the sixth axis are in line.
    Wrist,
}

impl Branch {
    /// All eight.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let first = Self { shoulder: Shoulder::Front, elbow: Elbow::Up, wrist: Wrist::Unflipped };
        (0..8).map(move |bits| {
            let flips = [Singularity::Shoulder, Singularity::Elbow, Singularity::Wrist].into_iter().enumerate();
            flips
                .filter(|(bit, _)| bits >> bit & 1 == 1)
                .fold(first, |branch, (_, singularity)| branch.across(singularity))
        })
    }

    /// The branch that meets this one at `singularity`.
    #[must_use]
    pub fn across(mut self, singularity: Singularity) -> Self {
        match singularity {
            Singularity::Shoulder => {
                self.shoulder = if self.shoulder == Shoulder::Front { Shoulder::Back } else { Shoulder::Front }
            }
            Singularity::Elbow => self.elbow = if self.elbow == Elbow::Up { Elbow::Down } else { Elbow::Up },
            Singularity::Wrist => {
                self.wrist = if self.wrist == Wrist::Flipped { Wrist::Unflipped } else { Wrist::Flipped }
            }
        }
        self
    }
}

/// An arm with the geometry of the PUMA 560, in Craig's frames, with any lengths and any tip.
///
/// Each solution takes a joint vector `near`. Angles come out within half a turn of it, and a joint
/// that a singularity leaves free keeps its value from it: q₄ at the wrist, q₁ on the first axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Puma {
    arm: PlanarArm,
    /// The lengths of the upper arm and the forearm.
    links: [f64; 2],
    /// The forearm's direction at q₃ = 0.
    forearm_angle: f64,
    offset: f64,
    /// The wrist's frame, seen from the tip's.
    wrist_in_tip: Isometry3<f64>,
}

/// `angle`, plus the whole turns that bring it nearest to `near`.
fn unwrapped(angle: f64, near: f64) -> f64 {
    angle + TAU * ((near - angle) / TAU).round()
}

impl Puma {
    /// The closed form for `chain`, if it is such an arm.
    ///
    /// # Errors
    /// If the chain has another geometry.
    pub fn of(chain: &Chain) -> Result<Self, Error> {
        const WRONG: Error = Error::WrongGeometry("a PUMA");
        let [_, second, third, fourth, _, _] = chain.joints() else { return Err(WRONG) };
        let [shoulder, elbow, wrist] = [second, third, fourth].map(|joint| joint.origin().translation.vector);
        let links = [elbow.x, length(wrist.x, wrist.y)];
        let arm = PlanarArm::new(links[0], links[1]).map_err(|_| WRONG)?;
        let puma = Self {
            arm,
            links,
            forearm_angle: wrist.y.atan2(wrist.x),
            offset: shoulder.y + elbow.z,
            wrist_in_tip: chain.tip().inverse(),
        };
        for q in [[0.3, -0.7, 1.1, 0.9, -1.3, 2.0], [-2.0, 0.4, -0.6, -1.7, 0.8, -0.5]] {
            let solved = puma.closest(&chain.forward(&q)?, puma.branch(&q), &q);
            if !solved.iter().zip(q).all(|(solved, q)| (solved - q).abs() < 1e-9) {
                return Err(WRONG);
            }
        }
        Ok(puma)
    }

    /// The branch that the joints `q` are on.
    pub fn branch(&self, q: &[f64; 6]) -> Branch {
        let [ahead, bend, wrist] = self.margins(q);
        Branch {
            shoulder: if ahead >= 0.0 { Shoulder::Front } else { Shoulder::Back },
            elbow: if bend >= 0.0 { Elbow::Up } else { Elbow::Down },
            wrist: if wrist >= 0.0 { Wrist::Unflipped } else { Wrist::Flipped },
        }
    }

    /// The singularities that the joints `q` are within about `angle` radians of.
    pub fn singularities(&self, q: &[f64; 6], angle: f64) -> impl Iterator<Item = Singularity> + use<> {
        let all = [Singularity::Shoulder, Singularity::Elbow, Singularity::Wrist].into_iter().zip(self.margins(q));
        all.filter(move |(_, margin)| margin.abs() <= angle).map(|(singularity, _)| singularity)
    }

    /// For each singularity, a number of about 1 at most that changes sign there.
    fn margins(&self, q: &[f64; 6]) -> [f64; 3] {
        let bend = q[2] + self.forearm_angle;
        [self.arm.forward([q[1], bend])[0] / self.reach(), bend.sin(), q[4].sin()]
    }

    /// The joints that put the tip at `pose` on this `branch`.
    ///
    /// # Errors
    /// If the pose is out of reach.
    pub fn inverse(&self, pose: &Isometry3<f64>, branch: Branch, near: &[f64; 6]) -> Result<[f64; 6], Error> {
        let center = (pose * self.wrist_in_tip).translation.vector;
        let miss = (self.reachable(center) - center).norm().min(f64::INFINITY);
        if miss <= BOUNDARY * self.reach() {
            Ok(self.closest(pose, branch, near))
        } else {
            Err(Error::OutOfReach(miss))
        }
    }

    /// Like [`Self::inverse`], but a pose out of reach gives the same orientation with the wrist
    /// centre at the nearest point of the workspace.
    pub fn closest(&self, pose: &Isometry3<f64>, branch: Branch, near: &[f64; 6]) -> [f64; 6] {
        let wrist = pose * self.wrist_in_tip;
        let center = self.reachable(wrist.translation.vector);
        let (radius, side) = (length(center.x, center.y), if branch.shoulder == Shoulder::Front { 1.0 } else { -1.0 });
        let gap = radius - self.offset.abs();
        let ahead = side * if gap > ON_BOUNDARY * radius { (gap * (radius + self.offset.abs())).sqrt() } else { 0.0 };
        let waist = if radius > SINGULAR * self.reach() {
            center.y.atan2(center.x) - self.offset.atan2(ahead)
        } else {
            near[0]
        };
        // The planar arm's y points down, which swaps the names.
        let [shoulder, bend] =
            self.arm.closest([ahead, -center.z], if branch.elbow == Elbow::Up { Elbow::Down } else { Elbow::Up });
        let elbow = bend - self.forearm_angle;

        let forearm = UnitQuaternion::from_axis_angle(&Vector3::z_axis(), waist)
            * UnitQuaternion::from_axis_angle(&Vector3::y_axis(), shoulder + elbow);
        let left = forearm.inverse() * wrist.rotation;
        let (sum, difference) = (2.0 * left.k.atan2(left.w), 2.0 * (-left.i).atan2(left.j));
        let tilt = 2.0 * length(left.i, left.j).atan2(length(left.w, left.k));
        let (flip, sign) = if branch.wrist == Wrist::Flipped { (PI, -1.0) } else { (0.0, 1.0) };
        let (roll, twist) = match tilt {
            _ if tilt < SINGULAR => (near[3], sum - near[3]),
            _ if tilt > PI - SINGULAR => (near[3], near[3] - difference),
            _ => (0.5 * (sum + difference) + flip, 0.5 * (sum - difference) + flip),
        };
        let angles = [waist, shoulder, elbow, roll, sign * tilt, twist];
        std::array::from_fn(|joint| unwrapped(angles[joint], near[joint]))
    }

    /// `pose`, moved as little as it takes to be within reach.
    pub fn projected(&self, pose: &Isometry3<f64>) -> Isometry3<f64> {
        let center = (pose * self.wrist_in_tip).translation.vector;
        nalgebra::Translation3::from(self.reachable(center) - center) * pose
    }

    fn reach(&self) -> f64 {
        self.links[0] + self.links[1]
    }

    /// The nearest point of the wrist centre's workspace: a spherical shell, less a cylinder.
    fn reachable(&self, center: Vector3<f64>) -> Vector3<f64> {
        let (hole, [upper, fore]) = (self.offset.abs(), self.links);
        let (least, most) = ((upper - fore).abs(), upper + fore);
        let (radius, distance) = (length(center.x, center.y), center.norm());
        let on_shell = distance.max(length(least, hole)).min(length(most, hole)) / distance;
        let (across, height) = if radius * on_shell >= hole {
            (radius * on_shell, center.z * on_shell)
        } else {
            (hole, center.z.abs().max(least).min(most).copysign(center.z))
        };
        if radius > 0.0 {
            Vector3::new(center.x * (across / radius), center.y * (across / radius), height)
        } else {
            Vector3::new(across, 0.0, height)
        }
    }
}

/// Which branch a PUMA is on along a path: the one that it starts on, but for changes on request.
#[derive(Clone, Debug, PartialEq)]
pub struct BranchPlan {
    /// From which value of the path parameter each branch holds.
    branches: Vec<(f64, Branch)>,
}

impl BranchPlan {
    /// One `branch` all along. A path through the wrist singularity then turns joints 4 and 6 by half
    /// a turn there.
    pub fn new(branch: Branch) -> Self {
        Self { branches: vec![(f64::NEG_INFINITY, branch)] }
    }

    /// Changes to the other branch of `singularity` at `parameter`. Unless the path is singular there,
    /// the joints will jump.
    #[must_use]
    pub fn with_change(mut self, parameter: f64, singularity: Singularity) -> Self {
        let index = self.branches.partition_point(|(from, _)| *from <= parameter).max(1);
        self.branches.insert(index, (parameter, self.branches[index - 1].1));
        self.branches[index..].iter_mut().for_each(|(_, branch)| *branch = branch.across(singularity));
        self
    }

    /// The branch at `parameter`.
    pub fn at(&self, parameter: f64) -> Branch {
        self.branches[self.branches.partition_point(|(from, _)| *from < parameter).max(1) - 1].1
    }
}
