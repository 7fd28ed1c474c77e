//! Joint limits, seen from a path.
//!
//! Along a path q(s), q̇ = q′ṡ and q̈ = q′s̈ + q″ṡ². Every limit on velocity, acceleration or torque
//! then becomes a row
//!
//! lower ≤ a(s)·s̈ + b(s)·ṡ² + c(s)·ṡ ≤ upper
//!
//! where c is viscous friction and back-EMF. [`Constraints`] gives these rows at a point. [`Timing`]
//! turns the s(t) that a planner finds into a trajectory, exactly.
//!
//! This crate is for writing planners. To plan, use one of those.
//!
//! ```
//! use kinetempo_constraints::{Constraints, Limits, Path};
//!
//! let path = Path::spline(&[[0.0, 0.0], [3.0, 4.0]])?;
//! let limits = Limits::new(2).with_acceleration(2.0)?;
//! let rows = Constraints::new(&path, &limits, None)?.rows_at(1.0);
//! // The second joint does 4/5 of the moving, so it allows s̈ up to 2.5.
//! assert_eq!(rows[1].upper / rows[1].acceleration, 2.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bow;
mod capacities;
mod constraints;
mod error;
mod feasibility;
mod quadratic;
mod row;
mod sampler;
mod stations;
mod step;
mod table;
mod timing;
mod usage;

pub use constraints::Constraints;
pub use error::{Error, Excess};
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_paths::Path;
pub use kinetempo_trajectory::Limits;
pub use row::Row;
pub use timing::Timing;
// Internal: what the planners share.
#[doc(hidden)]
pub use {
    capacities::Capacities,
    constraints::GridRule,
    row::JerkRow,
    stations::Stations,
    step::{Step, Steps},
    table::{Span, Table},
    timing::quartic_law,
    usage::Usage,
};
