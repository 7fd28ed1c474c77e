//! The crate's tests, in one binary so that they link once.

mod controller;
mod planning;
mod tool_paths;
mod work;
