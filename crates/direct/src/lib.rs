//! The fastest motion where the curve is open: the curve and its timing are optimised together.
//!
//! [`Direct`] goes through waypoints, or along the corridor that a polyline's deviation leaves, under any limits.
//! [`StateToState`] is the exact optimum from one state to another under limits on velocity, acceleration and jerk.
//!
//! ```
//! use kinetempo_direct::{Direct, Limits, Path};
//!
//! let limits = Limits::new(2).with_velocity(1.0)?.with_acceleration(2.0)?;
//! let solution = Direct::new(&limits).plan(&Path::free(&[[0.0, 0.0], [1.0, 0.3], [2.0, 0.0]])?)?;
//! // The first joint alone needs 2.5 s, and the second does its part meanwhile.
//! assert!((solution.trajectory()?.duration() - 2.5).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The results carry no proof. `kinetempo-certify` gives one. `kinetempo::plan` does both, and keeps the timed spline
//! wherever this does not beat it.

mod channels;
mod drives;
mod error;
mod evaluation;
mod interior;
mod mesh;
mod method;
mod model;
mod planner;
mod probes;
mod rows;
mod start;
mod state_to_state;
mod tube;
mod windows;

pub use error::Error;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::{EndState, Path};
pub use kinetempo_trajectory::{Axis, Error as TrajectoryError, Limits, Quantity, Trajectory};
#[doc(hidden)]
pub use planner::Plugin;
pub use planner::{Direct, Solution};
pub use state_to_state::StateToState;
