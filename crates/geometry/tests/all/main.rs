//! The crate's tests, in one binary so that they link once.

mod containment;
mod distances;
mod input;
mod pairs;
mod support;
mod sweeps;
