//! The fastest timing of a given path under velocity, acceleration and torque limits.
//!
//! This is reachability analysis, from Pham and Pham, "A New Approach to Time-Optimal Path
//! Parameterization Based on Reachability Analysis" (2018). See [`Reach`] for how it departs from
//! the paper.
//!
//! ```
//! use kinetempo_reach::{Limits, Path, Reach};
//!
//! let limits = Limits::new(2).with_velocity(1.0)?.with_acceleration(2.0)?;
//! let path = Path::spline(&[[0.0, 0.0], [2.0, 1.0]])?;
//! let trajectory = Reach::new(&limits).plan(&path)?.trajectory()?;
//! // Half a second to reach full speed, one and a half at it, and half a second to stop.
//! assert!((trajectory.duration() - 2.5).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The result carries no proof. `kinetempo-certify` gives one, and `kinetempo::plan` does both.

mod error;
mod grid;
mod layout;
mod method;
mod parabolas;
mod planner;
mod profile;
mod refine;
mod sway;
mod sweep;

pub use error::Error;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_constraints::Excess;
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::Path;
pub use kinetempo_paths::Place;
pub use kinetempo_trajectory::Error as TrajectoryError;
pub use kinetempo_trajectory::{Axis, Quantity};
pub use kinetempo_trajectory::{Limits, Trajectory};
#[doc(hidden)]
pub use method::Plugin;
pub use planner::Reach;
pub use profile::{GridPoint, Profile};
