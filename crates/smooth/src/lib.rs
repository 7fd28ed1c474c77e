//! Nearly the fastest timing of a given path with continuous acceleration, under velocity,
//! acceleration, torque, jerk and torque-rate limits.
//!
//! ```
//! use kinetempo_smooth::{Limits, Path, Smooth};
//!
//! let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(2.0)?.with_jerk(8.0)?;
//! let path = Path::spline(&[[0.0], [2.0]])?;
//! let trajectory = Smooth::new(&limits).plan(&path)?.trajectory()?;
//! // The seven-phase S-curve takes 2/1 + 1/2 + 2/8 seconds.
//! assert!((trajectory.duration() / 2.75 - 1.0).abs() < 0.01);
//! assert_eq!(trajectory.at(0.0).acceleration, [0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The result carries no proof. `kinetempo-certify` gives one, and `kinetempo::plan` does both.

mod error;
mod first_guess;
mod grid;
mod law;
mod linearise;
mod margin;
mod method;
mod parallel;
mod patches;
mod planner;
mod run;
mod step;
mod windows;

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
pub use planner::{Profile, Smooth};
