//! Internal: the fastest motion from one state to another under limits on velocity, acceleration and jerk. Its public
//! face is `kinetempo_direct::StateToState`.
//!
//! For a given duration the limits are convex. So the places at which a joint can arrive, with the velocity and
//! acceleration that are asked for, form an interval. Its ends are reached by the profiles that go furthest forward
//! and furthest back, and any place between by a weighted mean of those two. The duration is the first at which every
//! joint's target is in its interval. That need not be the longest of the joints' own least times: a joint that is to
//! arrive moving may have to choose between being there at once and going round.

mod error;
mod exact;
mod joint;
mod moves;
mod profile;
mod ranges;

#[doc(hidden)]
pub use {
    error::Error,
    exact::Exact,
    moves::check_ends,
    ranges::{QUANTITIES, ranges},
};
