//! The files of kinetempo: robot descriptions, limits, waypoints, scenes, jobs and trajectories.
//!
//! It only turns files into the types of `kinetempo-problem` and `kinetempo-trajectory`, and back.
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

mod job;
mod path;
mod robot;
mod scene;
mod syntax;
mod trajectory;
mod warning;

pub use job::Job;
pub use kinetempo_problem::{ErrorKind, FileError as Error, Options, Planner, Route, ToolRoute};
pub use kinetempo_syntax::size;
pub use path::units::Units;
pub use path::waypoints::Waypoints;
pub use robot::described::Robot;
pub use robot::moveit::LimitsFile;
pub use robot::source::XacroOptions;
pub use robot::urdf::Urdf;
pub use trajectory::{JointTrajectory, Point, StagedFile, StoredTrajectory, write_csv, write_json};
#[doc(hidden)]
pub use {
    job::check::Samples,
    job::keywords::Keywords,
    job::named::NamedRows,
    syntax::value::{Content, Value},
};
