//! The outward pass of Newton-Euler: each body's motion, and the force and moment that it takes.

use kinetempo_kinematics::linkage::{Ball, Turn, Vector};
use kinetempo_numeric::Scalar;

use crate::body::Body;

#[derive(Clone, Debug)]
pub(crate) struct Link<T> {
    pub(crate) position: T,
    pub(crate) turn: Turn<T>,
    pub(crate) force: Vector<T>,
    pub(crate) moment: Vector<T>,
}

/// The state of the outward pass, in the frame of the body that it has reached.
#[derive(Clone, Copy)]
pub(crate) struct Motion<T> {
    spin: Vector<T>,
    spin_up: Vector<T>,
    /// The acceleration of the next joint's origin.
    next_origin: Vector<T>,
    /// What each of the three may be off by.
    spin_ball: Ball<T>,
    spin_up_ball: Ball<T>,
    origin_ball: Ball<T>,
}

impl<T: Scalar> Motion<T> {
    /// The motion of the base of a chain of so many `joints`, which accelerates at `lift`.
    #[inline(always)]
    pub(crate) fn of_base(zero: T, lift: [f64; 3], joints: usize) -> Self {
        let (none, ball) = (Vector::constant(zero, [0.0; 3]), Ball::new(zero, joints));
        let next_origin = Vector::constant(zero, lift);
        Self { spin: none, spin_up: none, next_origin, spin_ball: ball, spin_up_ball: ball, origin_ball: ball }
    }

    /// Moves on to `body`, and leaves in `link` the force and moment that it needs. The `next` joint is at this place
    /// of it. Returns the acceleration of its origin, and how that varies over it.
    #[inline(always)]
    pub(crate) fn step_out<const MOVING: bool>(
        &mut self,
        body: &Body,
        next: Option<&[f64; 3]>,
        link: &mut Link<T>,
        [&velocity, &acceleration]: [&T; 2],
    ) -> (Vector<T>, Field<T>) {
        let frame = &body.frame;
        let mut origin =
            self.origin_ball.absorb(self.next_origin, frame, link.position).in_child(frame.twist, &link.turn);
        self.spin_up = self.spin_up_ball.absorb(self.spin_up, frame, link.position).in_child(frame.twist, &link.turn);
        if MOVING {
            self.spin = self.spin_ball.absorb(self.spin, frame, link.position).in_child(frame.twist, &link.turn);
            let spin = self.spin_ball.around(self.spin);
            let (sideways_x, sideways_y) = (spin.y * velocity, -(spin.x * velocity));
            if frame.slides {
                (origin.x, origin.y) = (origin.x + sideways_x * 2.0, origin.y + sideways_y * 2.0);
            } else {
                (self.spin_up.x, self.spin_up.y) = (self.spin_up.x + sideways_x, self.spin_up.y + sideways_y);
                self.spin.z = self.spin.z + velocity;
            }
        }
        let driven = if frame.slides { &mut origin.z } else { &mut self.spin_up.z };
        *driven = *driven + acceleration;

        let tensor = &body.tensor;
        let alpha = &self.spin_up_ball.around(self.spin_up);
        link.moment = Vector { x: alpha.dot(tensor[0]), y: alpha.dot(tensor[1]), z: alpha.dot(tensor[2]) };
        let field = if MOVING {
            Field::turning(&self.spin_ball.around(self.spin), alpha, body, &mut link.moment)
        } else {
            Field::starting(alpha)
        };
        if frame.slides {
            let along = field.at::<MOVING>([0.0, 0.0, 1.0]);
            let reach = link.position;
            origin = origin + Vector { x: along.x * reach, y: along.y * reach, z: along.z * reach };
        }
        let enclosed = self.origin_ball.around(origin);
        link.force = enclosed * body.mass + field.at::<MOVING>(body.first_moment);
        link.moment = link.moment + enclosed.moment_at(body.first_moment);
        if let Some(&next) = next {
            self.next_origin = origin + field.at::<MOVING>(next);
        }
        (enclosed, field)
    }
}

/// The rows of U: how the acceleration varies over a body.
pub(crate) struct Field<T>([Vector<T>; 3]);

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
    pub(crate) fn at<const MOVING: bool>(&self, point: [f64; 3]) -> Vector<T> {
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
