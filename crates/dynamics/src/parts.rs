//! What each body and the payload add to each joint's torque.
//!
//! A body that needs the force f, and the moment n about its origin, adds v·f + ω·n to a joint's torque, where (ω, v) is
//! how the body moves as that joint moves by 1. That *screw* depends on the position alone.
//!
//! A payload of mass m whose centre is off by d needs the force m·(a + U·d), at a point that moves by v + ω × d. Beside
//! its torque at d = 0, that is m·(d·(a × ω) + v·U·d + d·(U·d × ω)): three terms that are linear in d, and six that
//! are quadratic.

use kinetempo_kinematics::linkage::{Ball, Vector};
use kinetempo_numeric::Scalar;

use crate::Dynamics;
use crate::extremes::{CENTER, PAYLOAD};
use crate::outward::{Link, Motion};

/// The torques of one state have at most so many terms: gravity's, the inertial and the centrifugal one.
const TERMS: usize = 3;

#[derive(Clone, Copy, Debug)]
struct Screw<T> {
    spin: Vector<T>,
    shift: Vector<T>,
}

/// Each joint has the parts that [`Dynamics::extremes`] lists.
#[derive(Clone, Debug)]
pub(crate) struct Parts<T> {
    joints: usize,
    /// The most parts of a joint, and how many fewer each joint has than the one before.
    stride: usize,
    fewer: usize,
    /// By term, then joint.
    values: Vec<T>,
    /// By joint, then each body from its own on.
    screws: Vec<Screw<T>>,
    /// For each joint, the screw of the last body, and that of the payload's centre along the tip's axes.
    at_tip: Vec<[Screw<T>; 2]>,
}

impl<T: Scalar> Screw<T> {
    #[inline(always)]
    fn torque(&self, link: &Link<T>) -> T {
        self.shift.inner(&link.force) + self.spin.inner(&link.moment)
    }
}

impl<T: Scalar> Parts<T> {
    pub(crate) fn new(model: &Dynamics) -> Self {
        let (joints, stride, fewer) = (model.joints(), model.parts(0), usize::from(model.uncertainty().mass > 0.0));
        Self { joints, stride, fewer, values: Vec::new(), screws: Vec::new(), at_tip: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn of(&self, term: usize, joint: usize) -> &[T] {
        &self.values[(term * self.joints + joint) * self.stride..][..self.stride - self.fewer * joint]
    }

    #[inline(always)]
    pub(crate) fn set_torques(&mut self, term: usize, torques: &[T]) {
        for (joint, &torque) in torques.iter().enumerate() {
            self.values[(term * self.joints + joint) * self.stride] = torque;
        }
    }

    /// Carries each joint's screw outward.
    #[inline(always)]
    pub(crate) fn place(&mut self, model: &Dynamics, links: &[Link<T>]) {
        let (bodies, zero) = (&model.bodies, links[0].position.constant(0.0));
        self.values.resize(TERMS * self.joints * self.stride, zero);
        self.screws.clear();
        self.at_tip.clear();
        let (none, unit) = (Vector::constant(zero, [0.0; 3]), Vector::constant(zero, [0.0, 0.0, 1.0]));
        for joint in 0..if model.is_uncertain() { self.joints } else { 0 } {
            let (mut spin, mut shift) = if bodies.list[joint].frame.slides { (none, unit) } else { (unit, none) };
            let (mut spin_ball, mut shift_ball) = (Ball::new(zero, self.joints), Ball::new(zero, self.joints));
            let mut screw = Screw { spin, shift };
            self.screws.push(screw);
            for (body, link) in bodies.list.iter().zip(links).skip(joint + 1) {
                let (frame, [x, y, z]) = (&body.frame, body.frame.offset);
                shift = shift + screw.spin.moment_at([-x, -y, -z]);
                shift = shift_ball.absorb(shift, frame, link.position).in_child(frame.twist, &link.turn);
                spin = spin_ball.absorb(spin, frame, link.position).in_child(frame.twist, &link.turn);
                screw.spin = spin_ball.around(spin);
                if frame.slides {
                    (shift.x, shift.y) =
                        (shift.x + screw.spin.y * link.position, shift.y - screw.spin.x * link.position);
                }
                screw.shift = shift_ball.around(shift);
                self.screws.push(screw);
            }
            let mut at_center = screw;
            if model.uncertainty().payload_center > 0.0 {
                let [x, y, z] = bodies.center;
                at_center.shift = (screw.shift + screw.spin.moment_at([-x, -y, -z])).along(&bodies.tip_axes);
                at_center.spin = screw.spin.along(&bodies.tip_axes);
            }
            self.at_tip.push([screw, at_center]);
        }
    }

    /// The payload's parts, from the `motion` before the last body, whose joint has these `rates`.
    #[inline(always)]
    pub(crate) fn add_payload<const MOVING: bool>(
        &mut self,
        model: &Dynamics,
        term: usize,
        mut motion: Motion<T>,
        link: &Link<T>,
        rates: [&T; 2],
    ) {
        let (bodies, play, mut link) = (&model.bodies, model.uncertainty().payload_center, link.clone());
        let Some(payload) = &bodies.payload else { return };
        let (origin, field) = motion.step_out::<MOVING>(payload, None, &mut link, rates);
        let values = &mut self.values[term * self.joints * self.stride..];
        for (parts, [screw, _]) in values.chunks_mut(self.stride).zip(&self.at_tip) {
            parts[PAYLOAD] = screw.torque(&link);
        }
        if play == 0.0 {
            return;
        }
        // The force at the centre, and what a shift by the tolerance along each axis adds to it.
        let force = (origin + field.at::<MOVING>(bodies.center)).along(&bodies.tip_axes) * (payload.mass * play);
        let mut more = [force; 3];
        for axis in 0..3 {
            more[axis] = field.at::<MOVING>(bodies.tip_axes[axis]).along(&bodies.tip_axes) * (payload.mass * play);
        }
        for (parts, [_, Screw { spin, shift }]) in values.chunks_mut(self.stride).zip(&self.at_tip) {
            let (lever, spin) = (force.cross(spin), *spin * play);
            let [x, y, z] = [more[0].cross(&spin), more[1].cross(&spin), more[2].cross(&spin)];
            parts[CENTER].copy_from_slice(&[
                lever.x + shift.inner(&more[0]),
                lever.y + shift.inner(&more[1]),
                lever.z + shift.inner(&more[2]),
                y.z + z.y,
                z.x + x.z,
                x.y + y.x,
                x.x,
                y.y,
                z.z,
            ]);
        }
    }

    /// The bodies' parts, from `links` as the outward pass leaves them.
    #[inline(always)]
    pub(crate) fn add_bodies(&mut self, model: &Dynamics, term: usize, links: &[Link<T>]) {
        let (share, mut screws) = (model.uncertainty().mass, self.screws.iter());
        for joint in 0..self.fewer * self.joints {
            let parts = &mut self.values[(term * self.joints + joint) * self.stride..][..self.stride - joint];
            let (payload, last) = (parts[PAYLOAD], parts.len() - 1);
            for ((part, link), screw) in
                parts[self.stride - self.joints..].iter_mut().zip(&links[joint..]).zip(&mut screws)
            {
                *part = screw.torque(link) * share;
            }
            parts[last] = parts[last] - payload * share;
        }
    }
}
