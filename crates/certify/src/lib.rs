//! Proves that a trajectory keeps its limits at every instant, or finds where it does not.
//!
//! The proof is interval branch and bound over time, and never rests on samples. Position, velocity,
//! acceleration and jerk are enclosed by Bernstein coefficients. Torque, torque rate and voltage
//! are enclosed by running Newton-Euler on Taylor models, for every arm of an uncertain model at once, and the tool's
//! speed by running forward kinematics on them. In a [`Scene`], planes are found that part the bodies throughout each
//! cell of time. All rounding is inside the enclosures. [`tolerance`] has all that a
//! certificate tolerates.
//!
//! ```
//! use kinetempo_certify::{Certifier, Limits, Quantity, Trajectory, Verdict};
//!
//! // q = 3t² − 2t³ for one second. The velocity peaks at 1.5, half way.
//! let motion = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?;
//!
//! let enough = Limits::new(1).with_velocity(1.6)?;
//! let Verdict::Proven(certified) = Certifier::new(&enough).certify(motion.clone())? else { panic!() };
//! assert!(certified.bounds(Quantity::Velocity, 0).unwrap().contains(1.5));
//!
//! let too_little = Limits::new(1).with_velocity(1.4)?;
//! let Verdict::Violated(rejection) = Certifier::new(&too_little).certify(motion)? else { panic!() };
//! assert_eq!(rejection.worst().time, 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cell;
mod certifier;
mod channel;
mod clearance;
mod continuity;
mod dynamic;
mod enclosure;
mod ends;
mod expansion;
mod finding;
mod joins;
mod kinematic;
mod ledger;
mod limits;
mod mimic;
mod proof;
mod record;
mod requirements;
mod reuse;
mod route;
mod schedule;
mod search;
pub mod tolerance;
mod tool;
mod verdict;

pub use certifier::Certifier;
pub use finding::{Fault, Finding};
pub use kinetempo_dynamics::Dynamics;
pub use kinetempo_geometry::{Approach, Clearance, Scene};
pub use kinetempo_trajectory::{Interval, Limits, Mismatch, Quantity, Trajectory};
pub use requirements::Requirements;
pub use verdict::{Certified, Rejection, Verdict};
#[doc(hidden)]
pub use {
    clearance::Contacts,
    ends::Wanted,
    limits::Effort,
    mimic::Mimic,
    record::Peak,
    route::{Corridor, Route, Space, Turning},
    schedule::Schedule,
};
