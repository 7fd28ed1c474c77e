//! The crate's tests, in one binary so that they link once.

mod long_paths;
mod profiles;
mod torques;
