//! Descriptions of robots, and of their limits.

pub(crate) mod described;
pub(crate) mod dh;
mod franka;
mod mimic;
pub(crate) mod moveit;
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
