//! What is to be planned, as one owned value that has been checked: a [`Problem`].
//!
//! Job files and Rust code both make one, so each rule is enforced once. Nothing here reads a file.
//!
//! ```
//! use kinetempo_problem::{Arm, Limits, Options, Path, Problem};
//!
//! let limits = Limits::new(2).with_velocity(1.0)?.with_acceleration(4.0)?;
//! let problem = Problem::new(Arm::with_joints(2), limits, Path::spline(&[[0.0, 0.0], [1.0, 0.5]])?)?;
//!
//! let mut options = Options::default();
//! options.start_speed = -1.0;
//! assert!(problem.with_options(options).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `kinetempo-plan` turns a problem into a proven motion. A planner joins in by implementing [`Method`].

mod arm;
mod error;
#[doc(hidden)]
pub mod loosened;
mod method;
mod options;
mod planner;
mod problem;
mod route;
mod tool_route;
mod watch;

pub use arm::{Arm, Coupling};
pub use error::Error;
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_geometry::{Scene, Solid};
pub use kinetempo_kinematics::Chain;
pub use kinetempo_paths::{EndState, Path, Shape, ToolPath};
pub use kinetempo_syntax::{ErrorKind, FileError};
pub use kinetempo_trajectory::{Axis, Limits, Trajectory};
#[doc(hidden)]
pub use method::Widening;
pub use method::{Draft, Follows, Method, Request};
pub use options::Options;
pub use planner::Planner;
#[doc(hidden)]
pub use problem::Course;
pub use problem::Problem;
pub use route::Route;
pub use tool_route::{Redundancy, ToolRoute};
#[doc(hidden)]
pub use watch::Monitor;
pub use watch::{Progress, Watch};
