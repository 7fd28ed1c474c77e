//! Straight joint motions at constant speed, joined by quadratic transitions, from Jeon and Oh, "On
//! minimum time joint-trajectory planning for the Cartesian straight line motion of industrial
//! robot".
//!
//! The result has degree 2 and at most four pieces for each corner, so any controller can run it.
//!
//! ```
//! use kinetempo_blend::{Blend, Limits, Path};
//!
//! let limits = Limits::new(2).with_velocity(1.0)?.with_acceleration(4.0)?;
//! let path = Path::polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]], 0.05)?;
//! let schedule = Blend::new(&limits).plan(&path)?;
//! // Two seconds at full speed, and a quarter for starting and stopping.
//! assert!((schedule.trajectory().duration() - 2.25).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The result carries no proof. `kinetempo-certify` gives one, and `kinetempo::plan` does both.

mod by_deviation;
mod by_fraction;
mod error;
mod leg;
mod method;
mod planner;
mod schedule;
mod search;
mod transition;

pub use error::Error;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::Path;
pub use kinetempo_paths::Place;
pub use kinetempo_trajectory::Error as TrajectoryError;
pub use kinetempo_trajectory::{Axis, Quantity};
pub use kinetempo_trajectory::{Limits, Trajectory};
#[doc(hidden)]
pub use method::Plugin;
pub use planner::Blend;
pub use schedule::Schedule;
