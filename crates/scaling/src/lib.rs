//! Dynamic time scaling, from Valášek, "Dynamic time parametrization of manipulator trajectories".
//!
//! Run c times as fast, a motion needs the torque c²·nₐ + c·n_b + g. One pass of dynamics therefore
//! tells how much faster it can run, or how much it must slow down, and which joint decides:
//!
//! ```
//! use kinetempo_scaling::{Limits, Quantity, Scaling, Trajectory};
//!
//! // q = 3t² − 2t³: the velocity peaks at 1.5, and the acceleration at 6.
//! let motion = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?;
//! let limits = Limits::new(1).with_velocity(3.0)?.with_acceleration(54.0)?;
//!
//! let admissible = Scaling::new(&limits).admissible(&motion)?;
//! let fastest = admissible.fastest().unwrap();
//! assert!((fastest.factor - 2.0).abs() < 1e-9);
//! assert_eq!(fastest.cause.unwrap().quantity, Quantity::Velocity);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | In the paper | Here |
//! |---|---|
//! | The admissible scales, (35) to (40), and Appendix 1 | [`Scaling`], [`Admissible`] |
//! | Time laws and compound profiles, (36) to (38) | [`TimeLaw`] |
//! | The domain of ṡ and s̈, and its rectangles, (47) to (51) | [`Domain`], [`Rectangle`] |
//! | A realisable profile from chained rectangles | [`Synthesis`] |
//!
//! The results carry no proof. `kinetempo-certify` gives one.

mod admissible;
mod compound;
mod domain;
mod error;
mod law;
mod method;
mod scaling;
mod synthesis;
mod terms;

pub use admissible::{Admissible, Cause, Edge};
pub use domain::{Domain, Rectangle};
pub use error::Error;
pub use kinetempo_constraints::Constraints;
pub use kinetempo_constraints::Error as PathError;
pub use kinetempo_constraints::{Excess, Row};
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::Path;
pub use kinetempo_paths::Place;
pub use kinetempo_trajectory::Error as TrajectoryError;
pub use kinetempo_trajectory::{Axis, Mismatch};
pub use kinetempo_trajectory::{Limits, Quantity, Trajectory};
pub use law::{Degree, TimeLaw};
#[doc(hidden)]
pub use method::Plugin;
pub use scaling::Scaling;
pub use synthesis::Synthesis;
