//! The fastest cubic spline through via points, from Guarino Lo Bianco and Piazzi, "Minimum-time
//! trajectory planning of mechanical manipulators under dynamic constraints".
//!
//! The curve between the points is free. The unknowns are the times between the knots of a
//! [`CraigSpline`], and every limit holds at every instant: only a certified spline is returned.
//!
//! ```
//! use kinetempo_via::{Limits, Path, Via};
//!
//! let limits = Limits::new(1).with_jerk(32.0)?;
//! let solution = Via::new(&limits).with_seed(7).plan(&Path::free(&[[0.0], [1.0]])?)?;
//! // The bang-bang optimum under a jerk limit is such a spline, and takes one second.
//! assert!((solution.motion().duration() - 1.0).abs() < 1e-3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod genetic;
mod local;
mod method;
mod penalty;
mod planner;
mod problem;
mod screen;

pub use error::Error;
pub use kinetempo_certify::Certified;
pub use kinetempo_certify::Finding;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::{CraigSpline, EndState, Path};
pub use kinetempo_paths::{Error as SplineError, Place};
pub use kinetempo_trajectory::Error as TrajectoryError;
pub use kinetempo_trajectory::Limits;
pub use kinetempo_trajectory::Trajectory;
#[doc(hidden)]
pub use method::Plugin;
pub use planner::{Progress, Solution, Via};
