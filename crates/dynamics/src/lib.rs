//! The torques that a serial robot arm needs for a motion:
//!
//! τ = M(q)·q̈ + q̇ᵀ·C(q)·q̇ + g(q) + viscous·q̇ + coulomb·sign(q̇)
//!
//! [`Dynamics`] is the model, and never changes. Two evaluators hold the scratch space, so that a
//! call allocates nothing. They share no algebra, and the tests check each against the other:
//!
//! - [`NewtonEuler`] takes time linear in the joints, and runs on any
//!   [`Scalar`](kinetempo_numeric::Scalar): lanes for speed, jets for the torque rate, intervals
//!   and Taylor models for proofs.
//! - [`Lagrange`] gives M, C and g themselves.
//!
//! [`Dynamics::torques`] takes many states at once, in SIMD lanes. With an [`Uncertainty`], a model stands for every
//! arm within it, and motions are planned and proven for all of those.
//!
//! ```
//! use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
//! use kinetempo_dynamics::{Dynamics, Inertia, NewtonEuler};
//!
//! // A pendulum: 2 kg at the end of a horizontal rod of 0.5 m.
//! let rod = Joint::standard_dh("pivot", JointKind::Revolute, Dh { a: 0.5, ..Dh::default() })?;
//! let bob = Inertia::point_mass(2.0, [0.0; 3])?;
//! let pendulum = Dynamics::new(Chain::new(vec![rod])?, vec![bob])?.with_gravity([0.0, -10.0, 0.0])?;
//!
//! let mut newton_euler = NewtonEuler::new(&pendulum);
//! let holding = newton_euler.torque(&[0.0], &[0.0], &[0.0])?;
//! assert!((holding[0] - 10.0).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod body;
mod error;
mod extremes;
mod inertia;
mod lagrange;
mod model;
mod newton_euler;
mod outward;
mod parts;
mod uncertainty;
mod worst_case;

pub use error::Error;
pub use inertia::Inertia;
pub use kinetempo_kinematics as kinematics;
pub use lagrange::{Lagrange, LagrangeTerms};
pub use model::Dynamics;
pub use newton_euler::{NewtonEuler, PathTorque, TorqueRate};
pub use uncertainty::Uncertainty;
#[doc(hidden)]
pub use {extremes::Extremes, worst_case::WorstCase};
