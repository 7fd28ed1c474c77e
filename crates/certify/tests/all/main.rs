//! The crate's tests, in one binary so that they link once.

mod breaks;
mod planted;
mod soundness;
