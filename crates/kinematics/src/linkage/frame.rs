use kinetempo_numeric::Scalar;

use super::vector::Turn;

/// A body's frame in the previous body's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub slides: bool,
    /// The joint's origin.
    pub offset: [f64; 3],
    pub twist: Turn<f64>,
    pub(super) half_twist: Turn<f64>,
    pub(super) angle: f64,
}

impl Frame {
    /// The angle about z with the joint at `position`.
    #[inline(always)]
    pub fn angle<T: Scalar>(&self, position: T) -> T {
        (if self.slides { position.constant(0.0) } else { position }) + self.angle
    }
}
