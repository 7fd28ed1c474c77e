//! From a [`Problem`] to a proven [`Motion`]: choosing a planner, proving its result, and repairing that where the
//! proof fails. Nothing here reads a file, and no parser comes with it.
//!
//! ```
//! use kinetempo_plan::{Arm, Limits, Path, Problem};
//!
//! let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(2.0)?;
//! let problem = Problem::new(Arm::with_joints(1), limits, Path::spline(&[[0.0], [2.0]])?)?;
//! let motion = kinetempo_plan::solve(&problem)?;
//! assert!((motion.duration() - 2.5).abs() < 1e-3);
//! # Ok::<(), kinetempo_plan::Error>(())
//! ```
//!
//! Each built-in planner has a Cargo feature of its name, and all are on by default. [`solve_with`] runs a planner of
//! your own through the same loop.

// What the planners share is partly idle in a build that lacks some of them.
#![cfg_attr(
    not(all(feature = "reach", feature = "scaling", feature = "pivot", feature = "direct")),
    allow(dead_code, unused)
)]

mod advice;
mod attempt;
mod candidates;
mod contact;
#[cfg(feature = "scaling")]
mod cure;
mod curves;
mod diagnosis;
mod error;
mod motion;
mod planners;
mod race;
mod repair;
#[doc(hidden)]
pub mod requirements;
mod solve;
mod standing;
mod task;
#[cfg(feature = "pivot")]
mod tool;
mod under_way;
mod warning;
mod ways;

#[doc(hidden)]
pub use advice::suggestion;
#[cfg(feature = "scaling")]
#[doc(hidden)]
pub use cure::slowed;
pub use diagnosis::{Cause, Diagnosis};
pub use error::Error;
pub use kinetempo_certify::{Certified, Verdict};
pub use kinetempo_paths::EndState;
#[doc(inline)]
pub use kinetempo_paths::ToolFault;
pub use kinetempo_problem::{
    Arm, Draft, Dynamics, Follows, Limits, Method, Options, Path, Planner, Problem, Progress, Redundancy, Request,
    Scene, Solid, ToolPath, ToolRoute, Trajectory,
};
pub use kinetempo_trajectory::Quantity;
pub use motion::Motion;
pub use repair::Work;
pub use solve::{prove, solve, solve_watched, solve_with};
