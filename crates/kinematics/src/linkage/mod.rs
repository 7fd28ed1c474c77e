//! Internal: a chain in the frames that make its recursions cheapest, and forward kinematics on any scalar.
//!
//! Each body's frame has z along its joint's axis and x square to the next joint's axis. The
//! rotation from one body to the next is then Rx(twist)·Rz(angle + q), whatever frames the
//! description used. Only directions are aligned and origins stay put, so nearly parallel axes do
//! not produce the huge offsets that they give a Denavit-Hartenberg table.

mod ball;
mod frame;
mod vector;

pub use ball::Ball;
pub use frame::Frame;
use kinetempo_numeric::{Jet, Scalar};
use nalgebra::{Isometry3, Matrix3, Rotation3, UnitQuaternion, Vector3};
use vector::turned;
pub use vector::{Turn, Vector};

use crate::Chain;

#[derive(Clone, Debug, PartialEq)]
pub struct Linkage {
    /// The base's frame in the root's.
    pub base: UnitQuaternion<f64>,
    pub frames: Vec<Frame>,
    /// Each link's frame in its body's.
    pub links: Vec<Isometry3<f64>>,
    /// The tip's frame in the last body's.
    pub tip: Isometry3<f64>,
}

impl Linkage {
    pub fn of(chain: &Chain) -> Self {
        let joints = chain.joints();
        let base = aligned(&Vector3::z(), &(joints[0].origin() * joints[0].axis().into_inner()));
        let (mut frames, mut links) = (Vec::with_capacity(joints.len()), Vec::with_capacity(joints.len()));
        let mut link = base.inverse();
        for (index, joint) in joints.iter().enumerate() {
            let next_axis = joints
                .get(index + 1)
                .map_or(Vector3::z(), |next| joint.link_offset() * next.origin() * next.axis().into_inner());
            let frame = aligned(joint.axis(), &next_axis);
            let placement = link * joint.origin() * frame;
            let rotation = placement.rotation.to_rotation_matrix().into_inner();
            link = frame.inverse() * joint.link_offset();
            links.push(link);
            frames.push(Frame {
                slides: joint.slides(),
                offset: placement.translation.vector.into(),
                twist: (-rotation.m23, rotation.m33),
                half_twist: (0.5 * (-rotation.m23).atan2(rotation.m33)).sin_cos(),
                angle: (-rotation.m12).atan2(rotation.m11),
            });
        }
        Self { base: base.rotation, frames, links, tip: link * chain.tip() }
    }

    /// The tip's origin in the root frame, where `joint` gives each joint's position.
    #[inline(always)]
    pub fn position<T: Scalar>(&self, joint: impl Fn(usize) -> T) -> Vector<T> {
        self.in_root(&self.carried(self.tip.translation.vector.into(), true, joint))
    }

    /// An `axis` of the tip in the root frame.
    pub fn direction<T: Scalar>(&self, axis: [f64; 3], joint: impl Fn(usize) -> T) -> Vector<T> {
        self.in_root(&self.carried((self.tip.rotation * Vector3::from(axis)).into(), false, joint))
    }

    /// The tip's orientation in the root frame, as a quaternion's x, y, z and w.
    ///
    /// Each turn keeps a quaternion's length, so an enclosure's width is carried beside it, as by a [`Ball`].
    pub fn orientation<T: Scalar>(&self, joint: impl Fn(usize) -> T) -> [T; 4] {
        const STRETCH: f64 = 1.0 + 1e-9;
        let mut width = joint(0).constant(0.0);
        let mut parts = <[f64; 4]>::from(self.tip.rotation.coords).map(|part| width.constant(part));
        for (index, frame) in self.frames.iter().enumerate().rev() {
            let ([x, y, z, w], half) = (parts, (frame.angle(joint(index)) * 0.5).sin_cos());
            let ((x, y), (w, z)) = (turned(x, y, half), turned(w, z, half));
            let ((w, x), (y, z)) = (turned(w, x, frame.half_twist), turned(y, z, frame.half_twist));
            parts = [x, y, z, w];
            if index > 0 && index % 4 == 0 {
                width = parts.iter().fold(width, |width, part| width + part.split().1) * STRETCH;
                parts = parts.map(|part| part.split().0);
            }
        }
        // The base is turned about z alone.
        let ([x, y, z, w], half) = (parts, (self.base.k, self.base.w));
        let ((x, y), (w, z)) = (turned(x, y, half), turned(w, z, half));
        [x, y, z, w].map(|part| part + width * STRETCH)
    }

    /// The velocity of the tip's origin, in a frame that stands still.
    #[inline(always)]
    pub fn velocity<T: Scalar>(&self, position: &[T], velocity: &[T]) -> Vector<T> {
        let Vector { x, y, z } = self.carried(
            self.tip.translation.vector.into(),
            true,
            #[inline(always)]
            |joint| Jet::new(position[joint], velocity[joint]),
        );
        Vector { x: x.derivative(), y: y.derivative(), z: z.derivative() }
    }

    /// The same, and its acceleration.
    #[inline(always)]
    pub fn motion<T: Scalar>(&self, position: &[T], velocity: &[T], acceleration: &[T]) -> [Vector<T>; 2] {
        let Vector { x, y, z } = self.carried(
            self.tip.translation.vector.into(),
            true,
            #[inline(always)]
            |at| Jet::new(Jet::new(position[at], velocity[at]), Jet::new(velocity[at], acceleration[at])),
        );
        let (x, y, z) = (x.derivative(), y.derivative(), z.derivative());
        [
            Vector { x: x.value(), y: y.value(), z: z.value() },
            Vector { x: x.derivative(), y: y.derivative(), z: z.derivative() },
        ]
    }

    /// A point or a direction of the last body, in the base's frame.
    #[inline(always)]
    fn carried<T: Scalar>(&self, start: [f64; 3], is_point: bool, joint: impl Fn(usize) -> T) -> Vector<T> {
        let zero = joint(0).constant(0.0);
        let (mut vector, mut ball) = (Vector::constant(zero, start), Ball::new(zero, self.frames.len()));
        for (index, frame) in self.frames.iter().enumerate().rev() {
            let position = joint(index);
            zero.compiled(
                #[inline(always)]
                || {
                    if is_point && frame.slides {
                        vector.z = vector.z + position;
                    }
                    let turn = frame.angle(position).sin_cos();
                    vector = ball.absorb(vector, frame, position).in_parent(frame.twist, &turn);
                    if is_point {
                        let [x, y, z] = frame.offset;
                        vector = Vector { x: vector.x + x, y: vector.y + y, z: vector.z + z };
                    }
                },
            );
        }
        ball.around(vector)
    }

    #[inline(always)]
    fn in_root<T: Scalar>(&self, vector: &Vector<T>) -> Vector<T> {
        vector.along(&self.base.inverse().to_rotation_matrix().into_inner().into())
    }
}

/// A frame with z along `axis`, in which `next_axis` has no x component.
fn aligned(axis: &Vector3<f64>, next_axis: &Vector3<f64>) -> Isometry3<f64> {
    let some_x = Vector3::ith(axis.iamin(), 1.0).cross(axis).normalize();
    let some_y = axis.cross(&some_x);
    let (sine, cosine) = next_axis.dot(&some_x).atan2(-next_axis.dot(&some_y)).sin_cos();
    let x = some_x * cosine + some_y * sine;
    let rotation = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[x, axis.cross(&x), *axis]));
    Isometry3::from_parts(Vector3::zeros().into(), UnitQuaternion::from_rotation_matrix(&rotation))
}
