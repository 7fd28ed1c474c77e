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

use kinetempo_numeric::{Jet, Scalar};

use crate::ball::Ball;
use crate::body::Body;
use crate::error::require_length;
use crate::vector::{Turn, Vector};
use crate::{Dynamics, Error};

/// Computes a model's torques with numbers of type `T`. Only the first call allocates.
#[derive(Clone, Debug)]
pub struct NewtonEuler<'a, T> {
    model: &'a Dynamics,
    links: Vec<Link<T>>,
    torque: Vec<T>,
    along_path: Vec<PathTorque<T>>,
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

#[derive(Clone, Debug)]
struct Link<T> {
    position: T,
    turn: Turn<T>,
    force: Vector<T>,
    moment: Vector<T>,
}

impl<'a, T: Scalar> NewtonEuler<'a, T> {
    /// An evaluator for `model`.
    pub fn new(model: &'a Dynamics) -> Self {
        Self { model, links: Vec::new(), torque: Vec::new(), along_path: Vec::new() }
    }

    /// Each joint's torque, friction included.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    #[inline(always)]
    pub fn torque(&mut self, position: &[T], velocity: &[T], acceleration: &[T]) -> Result<&[T], Error> {
        self.place(position, velocity, acceleration)?;
        self.sweep::<true>(velocity, Some(acceleration), self.model.bodies.lift);
        for (joint, torque) in self.torque.iter_mut().enumerate() {
            let (viscous, coulomb) = (self.model.viscous_friction()[joint], self.model.coulomb_friction()[joint]);
            if viscous != 0.0 || coulomb != 0.0 {
                *torque = *torque + velocity[joint] * viscous + velocity[joint].sign() * coulomb;
            }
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
        self.sweep::<false>(&[], None, self.model.bodies.lift);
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
        self.sweep::<false>(&[], None, self.model.bodies.lift);
        self.along_path.clear();
        for &gravity in &self.torque {
            self.along_path.push(PathTorque { inertial: gravity, centrifugal: gravity, gravity });
        }
        self.sweep::<false>(&[], Some(tangent), [0.0; 3]);
        for (terms, &torque) in self.along_path.iter_mut().zip(&self.torque) {
            terms.inertial = torque;
        }
        self.sweep::<true>(tangent, Some(curvature), [0.0; 3]);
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
                    link.turn = ((if body.slides { zero } else { position }) + body.angle).sin_cos();
                }
            },
        );
        Ok(())
    }

    /// Both passes. Unless `MOVING`, all velocities are zero and `velocity` is not read.
    #[inline(always)]
    fn sweep<const MOVING: bool>(&mut self, velocity: &[T], acceleration: Option<&[T]>, lift: [f64; 3]) {
        let bodies = &self.model.bodies.list;
        let zero = self.torque[0].constant(0.0);
        let none = Vector::constant(zero, [0.0; 3]);
        let ball = Ball::new(zero, bodies.len());
        let mut motion = Motion {
            spin: none,
            spin_up: none,
            next_origin: Vector::constant(zero, lift),
            spin_ball: ball,
            spin_up_ball: ball,
            origin_ball: ball,
        };
        for (joint, link) in self.links.iter_mut().enumerate() {
            let velocity = if MOVING { &velocity[joint] } else { &zero };
            let acceleration = acceleration.map_or(&zero, |values| &values[joint]);
            zero.compiled(
                #[inline(always)]
                || motion.step_out::<MOVING>(&bodies[joint..], link, velocity, acceleration),
            );
        }
        zero.compiled(
            #[inline(always)]
            || {
                let mut balls = LoadBalls { force: ball, moment: ball };
                for joint in (0..bodies.len()).rev() {
                    let (inner, outer) = self.links.split_at_mut(joint);
                    self.torque[joint] = step_in(&bodies[joint], &outer[0], inner.last_mut(), &mut balls);
                    let rotor = self.model.rotor_inertia()[joint];
                    if let Some(acceleration) = acceleration.filter(|_| rotor != 0.0) {
                        self.torque[joint] = self.torque[joint] + acceleration[joint] * rotor;
                    }
                }
            },
        );
    }
}

/// The state of the outward pass, in the frame of the body that it has reached.
struct Motion<T> {
    spin: Vector<T>,
    spin_up: Vector<T>,
    /// The acceleration of the next joint's origin.
    next_origin: Vector<T>,
    /// What each of the three may be off by.
    spin_ball: Ball<T>,
    spin_up_ball: Ball<T>,
    origin_ball: Ball<T>,
}

/// What the force and the moment of the link that the inward pass has reached may be off by.
struct LoadBalls<T> {
    force: Ball<T>,
    moment: Ball<T>,
}

impl<T: Scalar> Motion<T> {
    /// Moves on to `bodies[0]`, and leaves in `link` the force and moment that it needs.
    #[inline(always)]
    fn step_out<const MOVING: bool>(&mut self, bodies: &[Body], link: &mut Link<T>, &velocity: &T, &acceleration: &T) {
        let body = &bodies[0];
        let mut origin =
            self.origin_ball.absorb(self.next_origin, body, link.position).in_child(body.twist, &link.turn);
        self.spin_up = self.spin_up_ball.absorb(self.spin_up, body, link.position).in_child(body.twist, &link.turn);
        if MOVING {
            self.spin = self.spin_ball.absorb(self.spin, body, link.position).in_child(body.twist, &link.turn);
            let spin = self.spin_ball.around(self.spin);
            let (sideways_x, sideways_y) = (spin.y * velocity, -(spin.x * velocity));
            if body.slides {
                (origin.x, origin.y) = (origin.x + sideways_x * 2.0, origin.y + sideways_y * 2.0);
            } else {
                (self.spin_up.x, self.spin_up.y) = (self.spin_up.x + sideways_x, self.spin_up.y + sideways_y);
                self.spin.z = self.spin.z + velocity;
            }
        }
        let driven = if body.slides { &mut origin.z } else { &mut self.spin_up.z };
        *driven = *driven + acceleration;

        let tensor = &body.tensor;
        let alpha = &self.spin_up_ball.around(self.spin_up);
        link.moment = Vector { x: alpha.dot(tensor[0]), y: alpha.dot(tensor[1]), z: alpha.dot(tensor[2]) };
        let field = if MOVING {
            Field::turning(&self.spin_ball.around(self.spin), alpha, body, &mut link.moment)
        } else {
            Field::starting(alpha)
        };
        if body.slides {
            let along = field.at::<MOVING>([0.0, 0.0, 1.0]);
            let reach = link.position;
            origin = origin + Vector { x: along.x * reach, y: along.y * reach, z: along.z * reach };
        }
        let enclosed = self.origin_ball.around(origin);
        link.force = enclosed * body.mass + field.at::<MOVING>(body.first_moment);
        link.moment = link.moment + enclosed.moment_at(body.first_moment);
        if let Some(next) = bodies.get(1) {
            self.next_origin = origin + field.at::<MOVING>(next.offset);
        }
    }
}

/// The rows of U: how the acceleration varies over a body.
struct Field<T>([Vector<T>; 3]);

impl<T: Scalar> Field<T> {
    /// U for a body that does not turn yet. [`Self::at`] then needs α alone.
    #[inline(always)]
    fn starting(alpha: &Vector<T>) -> Self {
        Self([*alpha; 3])
    }

    /// U in full. Adds ω × I·ω to `moment`, since it comes from the same products.
    #[inline(always)]
    fn turning(spin: &Vector<T>, alpha: &Vector<T>, body: &Body, moment: &mut Vector<T>) -> Self {
        spin.x.compiled(
            #[inline(always)]
            || {
                let Vector { x, y, z } = *spin;
                let (xx, yy, zz, yz, zx, xy) = (x * x, y * y, z * z, y * z, z * x, x * y);
                let (i_yz, i_zx, i_xy) = (body.tensor[1][2], body.tensor[2][0], body.tensor[0][1]);
                moment.x = moment.x + yz * body.unbalance[0] + (yy - zz) * i_yz + xy * i_zx - zx * i_xy;
                moment.y = moment.y + zx * body.unbalance[1] + (zz - xx) * i_zx + yz * i_xy - xy * i_yz;
                moment.z = moment.z + xy * body.unbalance[2] + (xx - yy) * i_xy + zx * i_yz - yz * i_zx;
                Self([
                    Vector { x: -(yy + zz), y: xy - alpha.z, z: zx + alpha.y },
                    Vector { x: xy + alpha.z, y: -(xx + zz), z: yz - alpha.x },
                    Vector { x: zx - alpha.y, y: yz + alpha.x, z: -(xx + yy) },
                ])
            },
        )
    }

    /// U·`point`.
    #[inline(always)]
    fn at<const MOVING: bool>(&self, point: [f64; 3]) -> Vector<T> {
        let [first, second, third] = &self.0;
        if !MOVING {
            return first.moment_at([-point[0], -point[1], -point[2]]);
        }
        first.x.compiled(
            #[inline(always)]
            || Vector { x: first.dot(point), y: second.dot(point), z: third.dot(point) },
        )
    }
}

/// Passes a link's force and moment on to its parent, and returns the joint's share.
#[inline(always)]
fn step_in<T: Scalar>(body: &Body, link: &Link<T>, parent: Option<&mut Link<T>>, balls: &mut LoadBalls<T>) -> T {
    let share = if body.slides { balls.force.around(link.force).z } else { balls.moment.around(link.moment).z };
    if let Some(parent) = parent {
        let mut moment = link.moment;
        if body.slides {
            let force = balls.force.around(link.force);
            moment.x = moment.x - force.y * link.position;
            moment.y = moment.y + force.x * link.position;
        }
        let force = balls.force.absorb(link.force, body, link.position).in_parent(body.twist, &link.turn);
        let moment = balls.moment.absorb(moment, body, link.position).in_parent(body.twist, &link.turn);
        parent.force = parent.force + force;
        parent.moment = parent.moment + moment + balls.force.around(force).moment_at(body.offset);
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
