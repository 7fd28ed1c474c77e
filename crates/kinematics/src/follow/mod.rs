//! Inverse kinematics of any chain along a path, by numerical continuation.
//!
//! The joints and the path parameter together lie on a curve. Near a singularity the joints are a
//! steep function of the parameter, but that curve stays smooth, so it is followed by its own arc
//! length. It turns back at the workspace's boundary, and crosses another branch at a singularity that
//! the path hits exactly. Each step is checked between its ends, so one that jumps to another branch
//! is refused.

mod follower;
mod projector;
mod system;
mod trace;
mod walk;

pub use follower::Follower;
pub use projector::Projector;
pub use trace::Trace;
