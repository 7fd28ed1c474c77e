//! The crate's tests, in one binary so that they link once.

mod allocation;
mod balls;
mod cross_checks;
mod loads;
