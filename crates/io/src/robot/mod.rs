//! Descriptions of robots, and of their limits.

pub(crate) mod described;
pub(crate) mod dh;
mod franka;
mod mimic;
pub(crate) mod moveit;
pub(crate) mod source;
pub(crate) mod urdf;

use kinetempo_trajectory::Quantity;

/// What ROS calls each quantity, in a limits file and in `<ros2_control>`.
const ROS_WORDS: [(&str, Quantity); 5] = [
    ("position", Quantity::Position),
    ("velocity", Quantity::Velocity),
    ("acceleration", Quantity::Acceleration),
    ("jerk", Quantity::Jerk),
    ("effort", Quantity::Torque),
];

/// What a description says of a drive that is used only on request.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Drive {
    pub(crate) viscous: f64,
    pub(crate) coulomb: f64,
    pub(crate) rotor_inertia: f64,
}
