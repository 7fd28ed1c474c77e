//! The frames that move, as a tree, and how far a point of one can stray from a straight line in another.

use kinetempo_kinematics::Chain;
use kinetempo_numeric::Scalar;
use nalgebra::{Isometry3, Matrix3, Rotation3};

use crate::solid::rigid;
use crate::{Pose, Vector};

/// Internal: a joint off the chain that mimics one on it, as that of a counterweight does.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Follower {
    /// The frame that carries it, if not the root.
    pub parent: Option<usize>,
    /// In the frame of that link.
    pub origin: Isometry3<f64>,
    pub axis: Vector,
    pub slides: bool,
    /// It is at `factor` times this joint of the chain, plus `offset`.
    pub leader: usize,
    pub factor: f64,
    pub offset: f64,
}

/// A frame with its origin on its joint's axis. A parent comes before its children.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) parent: Option<usize>,
    origin: Pose,
    axis: Vector,
    slides: bool,
    joint: usize,
    factor: f64,
    offset: f64,
    /// The link's own frame in this one.
    pub(crate) link: Pose,
}

/// How a joint moves while the arm goes from one position to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Travel {
    /// The size of its step.
    step: f64,
    /// How far it strays from the straight line between the two.
    stray: f64,
    /// If it slides, how far it is from its origin at most.
    extension: Option<f64>,
}

impl Frame {
    pub(crate) fn of_chain(chain: &Chain) -> Vec<Self> {
        let mut frames = Vec::new();
        for (leader, joint) in chain.joints().iter().enumerate() {
            let (parent, origin, axis) = (leader.checked_sub(1), *joint.origin(), joint.axis().into_inner());
            let follower = Follower { parent, origin, axis, slides: joint.slides(), leader, factor: 1.0, offset: 0.0 };
            frames.push(Self { link: rigid(joint.link_offset()), ..Self::of_follower(&frames, &follower) });
        }
        frames
    }

    pub(crate) fn of_follower(frames: &[Self], follower: &Follower) -> Self {
        let &Follower { parent, slides, leader, factor, offset, .. } = follower;
        let origin = parent.map_or(Pose::identity(), |parent| frames[parent].link) * rigid(&follower.origin);
        let (axis, link) = (follower.axis.normalize(), Pose::identity());
        Self { parent, origin, axis, slides, joint: leader, factor, offset, link }
    }

    pub(crate) fn value(&self, position: &[f64]) -> f64 {
        self.factor * position[self.joint] + self.offset
    }

    /// Its pose in its parent's frame, with its joint at `value`.
    pub(crate) fn pose(&self, value: f64) -> Pose {
        if self.slides {
            return self.origin * nalgebra::Translation3::from(self.axis * value);
        }
        let ((sine, cosine), axis) = (Scalar::sin_cos(value), self.axis);
        let turn = Matrix3::identity() * cosine + axis.cross_matrix() * sine + axis * axis.transpose() * (1.0 - cosine);
        self.origin * Rotation3::from_matrix_unchecked(turn)
    }

    /// Its travel between two `values`, if the chain's joints keep within `strays` of their straight line.
    pub(crate) fn travel(&self, [from, to]: [f64; 2], strays: &[f64]) -> Travel {
        let largest = from.abs().max(to.abs());
        // That of the value itself, and of taking whole turns off it for the sine.
        let rounding = 4.0 * f64::EPSILON * (largest + self.offset.abs());
        let stray = self.factor.abs() * strays[self.joint] + rounding;
        Travel { step: (to - from).abs(), stray, extension: self.slides.then_some(largest + stray) }
    }

    /// How far it is from its parent, before any sliding.
    pub(crate) fn length(&self) -> f64 {
        self.origin.translation.vector.norm()
    }
}

/// The joints between two frames, from the moving one toward the one that it is seen from. Each has its distance from the
/// one before, apart from any sliding. The first has it from the moving frame's origin.
#[derive(Debug)]
pub(crate) struct Way(Vec<(usize, f64)>);

impl Way {
    pub(crate) fn between(frames: &[Frame], moving: Option<usize>, still: Option<usize>) -> Self {
        let upward = |frame: Option<usize>| Vec::from_iter(std::iter::successors(frame, |&it| frames[it].parent));
        let (mut up, mut down) = (upward(moving), upward(still));
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        let mut behind = 0.0;
        let mut joints: Vec<_> =
            up.iter().map(|&frame| (frame, std::mem::replace(&mut behind, frames[frame].length()))).collect();
        joints.extend(down.iter().rev().map(|&frame| (frame, std::mem::take(&mut behind) + frames[frame].length())));
        Self(joints)
    }

    /// How far a point within `reach` of the moving frame's origin can stray from its chord, as seen from the other frame.
    ///
    /// Let the joints go along their straight line as u goes from 0 to 1, with steps Δ, and let rᵢ bound the point's
    /// distance from axis i; for a sliding joint, rᵢ = 1. Joint i gives the point a velocity of at most Δᵢ·rᵢ. A turning
    /// joint turns its own share of the velocity, and the shares of the joints beyond it, which also change its lever. So
    /// ‖p″‖ ≤ Σ Δᵢ·(Δᵢ·rᵢ + 2·Σ Δⱼ·rⱼ), with i turning and j beyond i. A curve is within ‖p″‖/8 of its chord. A joint that
    /// is eᵢ off the line adds eᵢ·rᵢ.
    pub(crate) fn stray(&self, travels: &[Travel], reach: f64) -> f64 {
        let (mut lever, mut speed, mut bend, mut off_line) = (reach, 0.0, 0.0, 0.0);
        for &(frame, distance) in &self.0 {
            let Travel { step, stray, extension } = travels[frame];
            lever += distance + extension.unwrap_or(0.0);
            let gear = if extension.is_some() { 1.0 } else { lever };
            if extension.is_none() {
                bend += step * (step * gear + 2.0 * speed);
            }
            speed += step * gear;
            off_line += stray * gear;
        }
        (bend / 8.0 + off_line) * (1.0 + 1e-12)
    }
}

impl Travel {
    pub(crate) fn extension(&self) -> f64 {
        self.extension.unwrap_or(0.0)
    }
}
