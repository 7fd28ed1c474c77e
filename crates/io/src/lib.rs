//! The files of kinetempo: robot descriptions, limits, waypoints, jobs and trajectories.
//!
//! Readers refuse what is ambiguous, and their errors name the file, the line or key, and the
//! remedy. Writers leave a file whole or untouched.
//!
//! ```
//! use kinetempo_io::Job;
//!
//! let text = r#"
//!     robot = { model = "two_link" }
//!     limits = { velocity = 2.0 }
//!     path = { waypoints = [[0, 0], [90, -45]], angle_unit = "deg" }
//! "#;
//! let job = Job::parse(text, "job.toml")?;
//! assert_eq!(job.limits().joints(), 2);
//! assert!(job.robot().dynamics().is_some());
//! # Ok::<(), kinetempo_io::Error>(())
//! ```

mod document;
mod error;
mod job;
mod loosened;
mod moveit;
mod options;
mod output;
mod robot;
pub mod size;
mod stored;
mod table;
mod text;
mod tool_route;
mod units;
mod urdf;
mod waypoints;
#[cfg(feature = "xacro")]
mod xacro;
mod yaml;

pub use error::{Error, ErrorKind};
pub use job::{Job, Route};
pub use moveit::LimitsFile;
pub use options::{Options, Planner};
pub use output::StagedFile;
pub use robot::Robot;
pub use stored::{JointTrajectory, Point, StoredTrajectory, write_csv, write_json};
pub use tool_route::ToolRoute;
pub use units::Units;
pub use urdf::{Urdf, XacroOptions};
pub use waypoints::Waypoints;
