//! The recursive Newton-Euler algorithm (Luh, Walker and Paul), written once for every scalar.
//!
//! The outward pass carries each body's angular velocity ω, angular acceleration α and the
//! acceleration a of its origin, all in the body's own frame. A point r of the body accelerates at
//! a + U·r with U = \[α\] + \[ω\]², so a body of mass m, first moment h and tensor I about its
//! origin needs
//!
//! - the force m·a + U·h, and
//! - the moment I·α + ω × I·ω + h × a.
//!
//! Both are linear in α and the six products of ω's components, which keeps products of two
//! variables rare. Those are the costly operation for jets and enclosures. The inward pass sums
//! forces and moments toward the base.

use kinetempo_kinematics::linkage::{Ball, Frame, Vector};
use kinetempo_numeric::{Jet, Scalar};

use crate::error::require_length;
use crate::outward::{Link, Motion};
use crate::parts::Parts;
use crate::{Dynamics, Error};

/// Computes a model's torques with numbers of type `T`. Only the first call allocates.
#[derive(Clone, Debug)]
pub struct NewtonEuler<'a, T> {
    model: &'a Dynamics,
    links: Vec<Link<T>>,
    torque: Vec<T>,
    along_path: Vec<PathTorque<T>>,
    parts: Option<Parts<T>>,
}

/// One joint's torque along a path q(s), without friction: `inertial`·s̈ + `centrifugal`·ṡ² +
/// `gravity`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathTorque<T> {
    /// M·q′.
    pub inertial: T,
    /// M·q″ + q′ᵀ·C·q′.
    pub centrifugal: T,
    /// The torque that holds the arm still.
    pub gravity: T,
}

impl<'a, T: Scalar> NewtonEuler<'a, T> {
    /// An evaluator for `model`.
    pub fn new(model: &'a Dynamics) -> Self {
        Self { model, links: Vec::new(), torque: Vec::new(), along_path: Vec::new(), parts: None }
    }

    /// Internal: an evaluator that also keeps each torque's [parts](Self::parts).
    #[doc(hidden)]
    pub fn with_parts(model: &'a Dynamics) -> Self {
        Self { parts: Some(Parts::new(model)), ..Self::new(model) }
    }

    /// Internal: a joint's last torque, followed by the parts of it that the model's uncertainty acts on. After
    /// [`Self::along_path`], `term` picks the gravity (0), inertial (1) or centrifugal (2) torque, and is else 0.
    ///
    /// # Panics
    /// Unless the evaluator keeps parts, and has computed such a torque.
    #[doc(hidden)]
    #[inline(always)]
    pub fn parts(&self, term: usize, joint: usize) -> &[T] {
        self.parts.as_ref().expect("the evaluator keeps parts").of(term, joint)
    }

    /// Each joint's torque, friction included.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    #[inline(always)]
    pub fn torque(&mut self, position: &[T], velocity: &[T], acceleration: &[T]) -> Result<&[T], Error> {
        self.place(position, velocity, acceleration)?;
        self.sweep::<true>(velocity, Some(acceleration), self.model.bodies.lift, 0);
        for (joint, torque) in self.torque.iter_mut().enumerate() {
            let (viscous, coulomb) = (self.model.viscous_friction()[joint], self.model.coulomb_friction()[joint]);
            if viscous != 0.0 || coulomb != 0.0 {
                *torque = *torque + velocity[joint] * viscous + velocity[joint].sign() * coulomb;
            }
        }
        if let Some(parts) = &mut self.parts {
            parts.set_torques(0, &self.torque);
        }
        Ok(&self.torque)
    }

    /// Each joint's torque against gravity alone, with the arm standing still.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    #[inline(always)]
    pub fn holding_torque(&mut self, position: &[T]) -> Result<&[T], Error> {
        self.place(position, position, position)?;
        self.sweep::<false>(&[], None, self.model.bodies.lift, 0);
        Ok(&self.torque)
    }

    /// How each joint's torque depends on the timing of a path, at a point with this position and
    /// first and second derivative by the path parameter.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    #[inline(always)]
    pub fn along_path(&mut self, position: &[T], tangent: &[T], curvature: &[T]) -> Result<&[PathTorque<T>], Error> {
        self.place(position, tangent, curvature)?;
        self.sweep::<false>(&[], None, self.model.bodies.lift, 0);
        self.along_path.clear();
        for &gravity in &self.torque {
            self.along_path.push(PathTorque { inertial: gravity, centrifugal: gravity, gravity });
        }
        self.sweep::<false>(&[], Some(tangent), [0.0; 3], 1);
        for (terms, &torque) in self.along_path.iter_mut().zip(&self.torque) {
            terms.inertial = torque;
        }
        self.sweep::<true>(tangent, Some(curvature), [0.0; 3], 2);
        for (terms, &torque) in self.along_path.iter_mut().zip(&self.torque) {
            terms.centrifugal = torque;
        }
        Ok(&self.along_path)
    }

    /// Checks the arguments, and works out what depends on the position alone.
    #[inline(always)]
    fn place(&mut self, position: &[T], velocity: &[T], acceleration: &[T]) -> Result<(), Error> {
        let bodies = &self.model.bodies.list;
        require_length("positions", position, bodies.len())?;
        require_length("velocities", velocity, bodies.len())?;
        require_length("accelerations", acceleration, bodies.len())?;
        let zero = position[0].constant(0.0);
        if self.links.is_empty() {
            let none = Vector::constant(zero, [0.0; 3]);
            self.links = vec![Link { position: zero, turn: (zero, zero), force: none, moment: none }; bodies.len()];
            self.torque = vec![zero; bodies.len()];
        }
        zero.compiled(
            #[inline(always)]
            || {
                for ((link, body), &position) in self.links.iter_mut().zip(bodies).zip(position) {
                    link.position = position;
                    link.turn = body.frame.angle(position).sin_cos();
                }
            },
        );
        if let Some(parts) = &mut self.parts {
            zero.compiled(
                #[inline(always)]
                || parts.place(self.model, &self.links),
            );
        }
        Ok(())
    }

    /// Both passes, for this `term` of the parts. Unless `MOVING`, all velocities are zero and `velocity` is not read.
    #[inline(always)]
    fn sweep<const MOVING: bool>(&mut self, velocity: &[T], acceleration: Option<&[T]>, lift: [f64; 3], term: usize) {
        let (model, bodies) = (self.model, &self.model.bodies.list);
        let zero = self.torque[0].constant(0.0);
        let (mut motion, ball) = (Motion::of_base(zero, lift, bodies.len()), Ball::new(zero, bodies.len()));
        let mut parts = self.parts.as_mut().filter(|_| model.is_uncertain());
        for (joint, link) in self.links.iter_mut().enumerate() {
            let rates = [if MOVING { &velocity[joint] } else { &zero }, acceleration.map_or(&zero, |all| &all[joint])];
            let next = bodies.get(joint + 1).map(|next| &next.frame.offset);
            if let Some(parts) = parts.as_mut().filter(|_| next.is_none()) {
                zero.compiled(
                    #[inline(always)]
                    || parts.add_payload::<MOVING>(model, term, motion, link, rates),
                );
            }
            zero.compiled(
                #[inline(always)]
                || {
                    motion.step_out::<MOVING>(&bodies[joint], next, link, rates);
                },
            );
        }
        if let Some(parts) = parts {
            zero.compiled(
                #[inline(always)]
                || parts.add_bodies(model, term, &self.links),
            );
        }
        zero.compiled(
            #[inline(always)]
            || {
                let mut balls = LoadBalls { force: ball, moment: ball };
                for joint in (0..bodies.len()).rev() {
                    let (inner, outer) = self.links.split_at_mut(joint);
                    self.torque[joint] = step_in(&bodies[joint].frame, &outer[0], inner.last_mut(), &mut balls);
                    let rotor = self.model.rotor_inertia()[joint];
                    if let Some(acceleration) = acceleration.filter(|_| rotor != 0.0) {
                        self.torque[joint] = self.torque[joint] + acceleration[joint] * rotor;
                    }
                }
            },
        );
        if let Some(parts) = &mut self.parts {
            parts.set_torques(term, &self.torque);
        }
    }
}

/// What the force and the moment of the link that the inward pass has reached may be off by.
struct LoadBalls<T> {
    force: Ball<T>,
    moment: Ball<T>,
}

/// Passes a link's force and moment on to its parent, and returns the joint's share.
#[inline(always)]
fn step_in<T: Scalar>(frame: &Frame, link: &Link<T>, parent: Option<&mut Link<T>>, balls: &mut LoadBalls<T>) -> T {
    let share = if frame.slides { balls.force.around(link.force).z } else { balls.moment.around(link.moment).z };
    if let Some(parent) = parent {
        let mut moment = link.moment;
        if frame.slides {
            let force = balls.force.around(link.force);
            moment.x = moment.x - force.y * link.position;
            moment.y = moment.y + force.x * link.position;
        }
        let force = balls.force.absorb(link.force, frame, link.position).in_parent(frame.twist, &link.turn);
        let moment = balls.moment.absorb(moment, frame, link.position).in_parent(frame.twist, &link.turn);
        parent.force = parent.force + force;
        parent.moment = parent.moment + moment + balls.force.around(force).moment_at(frame.offset);
    }
    share
}

/// Computes torques together with their time derivatives, by running [`NewtonEuler`] on jets.
///
/// This is the derivative recursion of Guarino Lo Bianco and Piazzi. The step that Coulomb friction
/// makes when a joint reverses has no derivative, and is left out of the rate.
#[derive(Clone, Debug)]
pub struct TorqueRate<'a, T> {
    inner: NewtonEuler<'a, Jet<T>>,
    state: [Vec<Jet<T>>; 3],
}

impl<'a, T: Scalar> TorqueRate<'a, T> {
    /// An evaluator for `model`.
    pub fn new(model: &'a Dynamics) -> Self {
        Self { inner: NewtonEuler::new(model), state: Default::default() }
    }

    /// Internal: as [`NewtonEuler::with_parts`].
    #[doc(hidden)]
    pub fn with_parts(model: &'a Dynamics) -> Self {
        Self { inner: NewtonEuler::with_parts(model), state: Default::default() }
    }

    /// Internal: as [`NewtonEuler::parts`].
    #[doc(hidden)]
    #[inline(always)]
    pub fn parts(&self, joint: usize) -> &[Jet<T>] {
        self.inner.parts(0, joint)
    }

    /// Each joint's torque, with its rate as the derivative.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    #[inline(always)]
    pub fn torque(
        &mut self,
        position: &[T],
        velocity: &[T],
        acceleration: &[T],
        jerk: &[T],
    ) -> Result<&[Jet<T>], Error> {
        let given =
            [("positions", position), ("velocities", velocity), ("accelerations", acceleration), ("jerks", jerk)];
        for (what, values) in given {
            require_length(what, values, self.inner.model.joints())?;
        }
        for (order, jets) in self.state.iter_mut().enumerate() {
            jets.clear();
            jets.extend(given[order].1.iter().zip(given[order + 1].1).map(|(&value, &rate)| Jet::new(value, rate)));
        }
        self.inner.torque(&self.state[0], &self.state[1], &self.state[2])
    }
}
