//! Paths: where a robot goes, without saying when.
//!
//! Every [`Path`] is a piecewise cubic q(s) in joint space. A planner gives it a timing s(t). A
//! [`ToolPath`] is a curve of poses, which inverse kinematics turns into such a path.
//!
//! ```
//! use kinetempo_paths::Path;
//!
//! let path = Path::spline(&[[0.0, 0.0], [3.0, 4.0], [3.0, 6.0]])?;
//! assert_eq!(path.length(), 7.0);
//! assert_eq!(path.at(5.0), [3.0, 4.0]);
//! # Ok::<(), kinetempo_paths::Error>(())
//! ```

mod builder;
mod craig;
mod error;
mod fit;
mod path;
mod place;
mod polyline;
mod room;
mod simplify;
mod spline;
mod tool;
mod waypoints;

pub use builder::PathBuilder;
pub use craig::{CraigSpline, EndState};
pub use error::{Error, LARGEST_COORDINATE};
#[doc(hidden)]
pub use fit::Pace;
pub use nalgebra;
pub use path::{Path, Segment, Shape};
pub use place::Place;
#[doc(hidden)]
pub use room::Room;
#[doc(hidden)]
pub use tool::fault::ToolFault;
pub use tool::{Move, ToolPath};
pub use waypoints::MERGE_DISTANCE;
