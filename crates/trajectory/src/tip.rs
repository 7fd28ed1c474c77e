//! How the tool moves at one instant, which is computed once for all the limits on it.

use kinetempo_kinematics::linkage::{Linkage, Vector};
use kinetempo_numeric::Scalar;

/// The motion of the tip of a chain, on any scalar.
#[derive(Clone, Copy)]
pub struct Tip<'a, T> {
    /// The chain.
    pub linkage: &'a Linkage,
    /// The joints' positions, velocities and accelerations.
    pub joints: [&'a [T]; 3],
    /// The velocity of the tip's origin, in a frame that stands still.
    pub velocity: Vector<T>,
    /// The square of its length.
    pub speed_squared: T,
    /// The origin's acceleration in the same frame.
    pub acceleration: Vector<T>,
    /// What the speed counts for on this move from a waypoint to the next.
    pub slowness: T,
}

impl<'a, T: Scalar> Tip<'a, T> {
    /// The motion, for limits up to this `order`. Below 2 the acceleration is left zero, which saves most of the work.
    #[inline(always)]
    pub fn new(linkage: &'a Linkage, joints: [&'a [T]; 3], order: usize) -> Self {
        let one = joints[0][0].constant(1.0);
        let [velocity, acceleration] = match order {
            0 | 1 => [linkage.velocity(joints[0], joints[1]), Vector::constant(one, [0.0; 3])],
            _ => linkage.motion(joints[0], joints[1], joints[2]),
        };
        Self { linkage, joints, velocity, speed_squared: velocity.inner(&velocity), acceleration, slowness: one }
    }

    /// The same on a move of this `slowness`.
    #[inline(always)]
    #[must_use]
    pub fn on_move(self, slowness: T) -> Self {
        Self { slowness, ..self }
    }
}
