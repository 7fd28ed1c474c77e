//! Internal: what kinetempo's searches share. `Skyline` is the one banded factorisation, and `minimise` the one
//! interior-point loop for convex programs. They may change in any release.

mod convex;
mod pair;
mod shape;
mod skyline;
mod slopes;

#[doc(hidden)]
pub use {
    convex::{Objective, Quadratic, Settings, minimise},
    pair::Pair,
    shape::{Band, Ragged, Shape},
    skyline::Skyline,
    slopes::{Dense, Slopes, Sparse},
};
