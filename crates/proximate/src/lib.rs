//! Nearly the fastest motion through many via points, in time linear in their number, from
//! Pardo-Castellote and Cannon, "Proximate time-optimal parameterization of robot paths: a linear-time
//! algorithm".
//!
//! The result is one cubic spline in time, so it is compact and its acceleration is continuous.
//!
//! ```
//! use kinetempo_proximate::{Limits, Path, Proximate};
//!
//! let circle: Vec<[f64; 2]> = (0..=600).map(|i| f64::from(i) / 100.0).map(|a| [a.cos(), a.sin()]).collect();
//! let limits = Limits::new(2).with_acceleration(1.0)?;
//! let path = Path::free(&circle)?;
//! let trajectory = Proximate::new(&limits).plan(&path)?.trajectory()?;
//! assert_eq!(trajectory.degree(), 3);
//! assert!((6.0..7.5).contains(&trajectory.duration()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The result carries no proof, and the last fit can pass a limit a little. `kinetempo::plan` proves
//! it, and repairs those places with [`Profile::tightened`].

mod error;
mod grid;
mod integrate;
mod method;
mod planner;
mod profile;
mod refit;
mod wedge;

pub use error::Error;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::Path;
pub use kinetempo_paths::Place;
pub use kinetempo_trajectory::Error as TrajectoryError;
pub use kinetempo_trajectory::{Limits, Trajectory};
#[doc(hidden)]
pub use method::Plugin;
pub use planner::Proximate;
pub use profile::{PhasePoint, Profile};
