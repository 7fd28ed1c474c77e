//! Spending a redundant arm's spare motion on speed, after Appendix 2 of Valášek, "Dynamic time parametrization
//! of manipulator trajectories".
//!
//! The joints at some nodes along the tool path are the controls of a spline, and the parameters to optimise. Each node
//! may move only in ways that leave the tip on its pose. The times between nodes are optimised with them, and differences
//! of the nodes stand for velocities and accelerations. Each step is a convex program about the last one's result,
//! within a radius that shrinks as the gain does. Its rows may be passed at a price, so the first guess need not keep any
//! limit. Each step takes time linear in the path.
//!
//! The result only guides the inverse kinematics. The curve that comes of it is timed and proven like any other.

mod guide;
mod nodes;
mod program;
mod search;
mod shares;
mod task;

pub use guide::Guide;
pub use search::{Attempt, Found};
pub use task::Spare;
