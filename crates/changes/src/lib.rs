//! Internal: changing a motion that is under way. It may change in any release; the methods of `kinetempo::Motion` are the
//! public way.
//!
//! A changed motion is a `Script`: a motion at full speed, and the rate at which that is played. A stop or an override
//! is a `transition` of that rate. New limits or waypoints `switch` to another full-speed motion, which the caller plans.
//! Whatever is played is proven against all that was required of the first motion, and all that was asked for since.

mod cells;
mod changes;
mod error;
mod pace;
mod remainder;
mod retiming;
mod script;
mod switch;
mod transition;

#[doc(hidden)]
pub use {error::Error, retiming::Planned, script::Script};
