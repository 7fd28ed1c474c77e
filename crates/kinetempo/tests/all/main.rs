//! The crate's tests, in one binary so that they link once.

mod controller;
mod planning;
mod real_paths;
mod tool_paths;
mod work;
