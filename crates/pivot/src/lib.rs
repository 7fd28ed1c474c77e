//! Timing through singularities by coordinate pivoting, from Lloyd, "Singularity-robust trajectory
//! generation for robotic manipulators".
//!
//! The input is any inverse kinematic solution q(s), as a closure. Near a singularity it is steep, and
//! it may have corners and jumps. [`Pivot::geometry`] turns it into cubics in whichever coordinate
//! changes fastest, and [`Pivot::time`] gives those the paper's timing.
//!
//! ```
//! use kinetempo_pivot::{Limits, Pivot};
//!
//! // A unit link whose tip is drawn along x to full stretch, where dq/ds is infinite.
//! let solve = |s: f64, q: &mut [f64]| q[0] = s.acos();
//! let error = |s: f64, q: &[f64]| (q[0].cos() - s).abs() / 1e-6;
//!
//! let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(2.0)?;
//! let pivot = Pivot::new(&limits);
//! let geometry = pivot.geometry(&[0.0, 1.0], &[1.5], solve, error)?;
//! let trajectory = pivot.time(&geometry)?.trajectory()?;
//! // The joint itself needs π/2 + 1/2 seconds.
//! assert!((trajectory.duration() - 2.07).abs() < 0.02);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! As published, the timing can pass a velocity limit by 25% and an acceleration limit by 50% between
//! knots. `kinetempo::plan_tool_path` proves it, and repairs it with [`Profile::tightened`].

mod error;
mod geometry;
mod interval;
mod knots;
mod planner;
mod refit;
mod region;
mod timing;

pub use error::Error;
pub use geometry::Geometry;
pub use kinetempo_constraints::Dynamics;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_paths::Error as JointsError;
pub use kinetempo_paths::Path;
pub use kinetempo_trajectory::Error as TrajectoryError;
pub use kinetempo_trajectory::Quantity;
pub use kinetempo_trajectory::{Limits, Trajectory};
pub use planner::Pivot;
pub use timing::Profile;
