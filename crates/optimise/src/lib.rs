//! Internal: the linear algebra that kinetempo's planners share. It may change in any release.

mod skyline;

#[doc(hidden)]
pub use skyline::Skyline;
