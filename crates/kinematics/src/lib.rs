//! The geometry of a serial robot arm.
//!
//! A [`Chain`] is a row of [`Joint`]s from a fixed root to a tip. Poses are nalgebra isometries, in
//! metres and radians. Inverse kinematics is in closed form for the [`PlanarArm`] and the [`Puma`], and
//! by a [`Follower`] along a path for any chain.
//!
//! ```
//! use kinetempo_kinematics::{Chain, Dh, Joint, JointKind};
//!
//! let link = Dh { a: 0.5, alpha: 0.0, d: 0.0, theta: 0.0 };
//! let arm = Chain::new(vec![
//!     Joint::standard_dh("shoulder", JointKind::Revolute, link)?,
//!     Joint::standard_dh("elbow", JointKind::Revolute, link)?,
//! ])?;
//! let tip = arm.forward(&[0.0, std::f64::consts::FRAC_PI_2])?;
//! assert!((tip.translation.x - 0.5).abs() < 1e-12 && (tip.translation.y - 0.5).abs() < 1e-12);
//! # Ok::<(), kinetempo_kinematics::Error>(())
//! ```

mod chain;
mod error;
mod follow;
mod joint;
#[doc(hidden)]
pub mod linkage;
mod planar;
mod puma;

pub use chain::Chain;
pub use error::Error;
#[doc(hidden)]
pub use follow::Projector;
pub use follow::{Follower, Trace};
pub use joint::{Dh, Joint, JointKind};
pub use nalgebra;
pub use planar::{Elbow, PlanarArm};
pub use puma::{Branch, BranchPlan, Puma, Shoulder, Singularity, Wrist};
