//! The vocabulary that all kinetempo planners share: a [`Trajectory`] and the [`Limits`] on it.
//!
//! ```
//! use kinetempo_trajectory::{Limits, Quantity, Trajectory};
//!
//! // One joint: q = 2t² for half a second.
//! let trajectory = Trajectory::new(1, vec![0.0, 0.5], vec![0.0, 0.0, 2.0])?;
//! assert_eq!(trajectory.at(0.25).velocity, [1.0]);
//!
//! let limits = Limits::new(1).with_velocity(3.0)?.with_range(Quantity::Acceleration, -2.0, 4.0)?;
//! assert!(limits.range(Quantity::Acceleration, 0).contains(trajectory.at(0.25).acceleration[0]));
//! # Ok::<(), kinetempo_trajectory::Error>(())
//! ```
//!
//! With the Cargo feature `serde`, a [`Trajectory`] can be serialised, and is checked when it is read back.

mod builder;
mod ends;
mod error;
mod kinds;
mod limits;
mod measure;
mod motor;
mod points;
mod quantity;
mod sampling;
mod size;
mod splice;
#[cfg(feature = "serde")]
mod stored;
mod tip;
mod tool;
mod tool_ranges;
mod trajectory;

pub use builder::TrajectoryBuilder;
#[doc(hidden)]
pub use ends::{AT_REST, END_ROUNDING, End};
pub use error::{Error, Mismatch};
pub use kinetempo_numeric::Interval;
pub use limits::{Limits, PerJoint};
#[doc(hidden)]
pub use measure::{LARGEST_LIMIT, Limit, Measure};
pub use motor::{DcMotor, DriveWeights};
pub use points::Point;
#[doc(hidden)]
pub use points::step_for_rounding;
pub use quantity::{Amount, Axis, Quantity};
pub use sampling::State;
pub use trajectory::Trajectory;
#[doc(hidden)]
pub use {kinds::ToolKind, size::Size, tip::Tip};
