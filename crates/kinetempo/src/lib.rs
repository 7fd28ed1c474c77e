//! The fastest motion that a robot arm's motors allow, with a proof that no limit is exceeded at any
//! instant.
//!
//! ```
//! use kinetempo::{Path, Quantity, Robot};
//!
//! let robot = Robot::puma560(); // or Robot::from_urdf("ur5.urdf", "tool0")?
//! let limits = robot.limits().with_velocity(2.0)?.with_acceleration(8.0)?;
//! let waypoints = [[0.0; 6], [1.0, 0.5, -0.4, 0.0, 0.8, 0.0], [1.5, -0.3, 0.2, 1.0, 0.0, 0.5]];
//!
//! let motion = kinetempo::plan(&robot, &limits, &Path::spline(&waypoints)?)?;
//! println!("{:.3} s", motion.duration());
//! let state = motion.at(0.25);
//! assert!(state.velocity[0] > 0.0);
//! assert!(motion.peak_share(Quantity::Torque, 1).unwrap() <= 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`plan`] chooses a planner, proves its result, and repairs it where the proof fails. It returns a
//! certified [`Motion`] or an [`Error`] that names the joint, the limit and the place. It is short for making a
//! [`Problem`] and calling [`solve`].
//!
//! Each module below is a crate that can be used alone. Each planner has a Cargo feature of its
//! name, and all are on by default. The features `report`, `serde` and `xacro` are off.

mod controller;
mod plan;

pub use controller::ControllerMotion;
pub use kinetempo_plan::{Cause, Diagnosis, Error, Motion, ToolFault, Work, prove, solve, solve_watched, solve_with};
#[doc(hidden)]
pub use kinetempo_plan::{requirements, suggestion};
#[doc(inline)]
pub use kinetempo_points::PointFormat;
#[cfg(feature = "scaling")]
pub use plan::slow_down;
pub use plan::{plan, plan_job, plan_job_watched, plan_tool_path, plan_with};

pub use certify::{Certified, Certifier, Requirements, Verdict};
pub use dynamics::{Dynamics, Inertia, Uncertainty};
pub use geometry::{Scene, Solid};
pub use io::{Job, Robot};
pub use paths::{Path, ToolPath};
pub use problem::{Arm, Options, Planner, Problem, Progress, Redundancy, ToolRoute};
pub use trajectory::{Limits, Quantity, State, Trajectory};

#[cfg(feature = "blend")]
pub use kinetempo_blend as blend;
pub use kinetempo_certify as certify;
pub use kinetempo_constraints as constraints;
#[cfg(feature = "direct")]
pub use kinetempo_direct as direct;
pub use kinetempo_dynamics as dynamics;
pub use kinetempo_geometry as geometry;
pub use kinetempo_io as io;
pub use kinetempo_kinematics as kinematics;
pub use kinetempo_numeric as numeric;
pub use kinetempo_paths as paths;
#[cfg(feature = "pivot")]
pub use kinetempo_pivot as pivot;
pub use kinetempo_problem as problem;
#[cfg(feature = "proximate")]
pub use kinetempo_proximate as proximate;
#[cfg(feature = "reach")]
pub use kinetempo_reach as reach;
#[cfg(feature = "report")]
pub use kinetempo_report as report;
#[cfg(feature = "scaling")]
pub use kinetempo_scaling as scaling;
#[cfg(feature = "smooth")]
pub use kinetempo_smooth as smooth;
pub use kinetempo_trajectory as trajectory;
#[cfg(feature = "via")]
pub use kinetempo_via as via;
pub use nalgebra;

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Tutorial;
