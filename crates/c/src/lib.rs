//! kinetempo for C and C++. `include/kinetempo.h` is generated from this crate, and has its documentation.
//!
//! Every function asks the same of its caller: a pointer is null, or else points to a live handle of its type, to text
//! that ends in a zero, or to as many numbers as its count says. No other thread uses what a call may change.

// A foreign interface cannot check more of a pointer than that it is not null. The contract above is the same for all.
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod boundary;
mod check;
mod limits;
mod motion;
mod options;
mod robot;
mod scene;
#[cfg(test)]
mod tests;

pub use boundary::*;
pub use check::*;
pub use limits::*;
pub use motion::*;
pub use options::*;
pub use robot::*;
pub use scene::*;
