//! Internal: from a tool's poses, and the freedom that they leave the arm, to a curve of the joints. It may change in any
//! release; `kinetempo::plan_tool_path` is the public way.
//!
//! A `Solution` is the inverse kinematics along the path: by continuation, by a closed form, or near a guide that a
//! search of the `spare` freedom has found. Its geometry is a joint path that any planner can time.

mod error;
mod note;
mod pulse;
mod route;
mod solution;
#[doc(hidden)]
pub mod spare;
mod trace;

#[doc(hidden)]
pub use {
    error::Error,
    note::{Misreading, Note},
    route::{rooms, without_spin},
    solution::Solution,
};
