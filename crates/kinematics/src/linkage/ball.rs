//! Keeping enclosures narrow along a long chain.
//!
//! An enclosure of a vector is a box, and the box around a turned box is up to twice as wide. Turned once for
//! each joint, its width would grow exponentially. A ball is the same after any turn. So before each turn the
//! box's width moves into a ball, which is carried beside the vector and added only where the vector is used.
//! The width then grows like a low power of the number of joints.

use kinetempo_numeric::Scalar;

use super::frame::Frame;
use super::vector::Vector;

/// On a chain of up to so many joints, boxes alone are as narrow, and quicker.
const SHORT_CHAIN: usize = 8;

/// More than a twist can stretch a vector by, since its sine and cosine are rounded.
const STRETCH: f64 = 1.0 + 1e-9;
const _: () = assert!(STRETCH > 1.0 + 100.0 * f64::EPSILON);

/// What a carried vector may be off by, as an enclosure of ± the length. It is `None` where no ball is kept.
#[derive(Clone, Copy)]
pub struct Ball<T>(Option<T>);

impl<T: Scalar> Ball<T> {
    #[inline(always)]
    pub fn new(zero: T, joints: usize) -> Self {
        Self((T::ENCLOSES && joints > SHORT_CHAIN).then_some(zero))
    }

    /// Takes over the width of `vector`, which is about to be turned into or out of `frame`.
    #[inline(always)]
    pub fn absorb(&mut self, vector: Vector<T>, frame: &Frame, position: T) -> Vector<T> {
        match &mut self.0 {
            Some(ball) if T::ENCLOSES => position.compiled(
                #[inline(always)]
                || {
                    let (x, y, z) = (vector.x.split(), vector.y.split(), vector.z.split());
                    let length = (*ball + x.1 + y.1 + z.1) * STRETCH;
                    *ball = if frame.slides { length } else { length.length_after_turn(position) };
                    Vector { x: x.0, y: y.0, z: z.0 }
                },
            ),
            _ => vector,
        }
    }

    /// An enclosure of all that `vector` stands for with this ball around it.
    #[inline(always)]
    pub fn around(&self, vector: Vector<T>) -> Vector<T> {
        match self.0 {
            Some(ball) if T::ENCLOSES => ball.compiled(
                #[inline(always)]
                || vector + Vector { x: ball, y: ball, z: ball },
            ),
            _ => vector,
        }
    }
}
