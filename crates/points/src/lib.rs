//! Points for a controller, chosen so that the curve which it rebuilds from them meets all that is required of the motion.
//! `kinetempo::ControllerMotion` is the public way; all here but the format may change in any release.

mod error;
mod exact;
mod fit;
mod format;
mod grid;
mod lead;
mod proof;
mod reserve;
mod sampler;
mod sizes;
mod start;

pub use format::PointFormat;
#[doc(hidden)]
pub use {error::Error, fit::fit, proof::Fitted, reserve::Origin};
