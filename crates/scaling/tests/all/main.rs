//! The crate's tests, in one binary so that they link once.

mod admissible;
mod laws;
mod synthesis;
