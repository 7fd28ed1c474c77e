//! The crate's tests, in one binary so that they link once.

mod controller;
mod formats;
mod planning;
mod real_paths;
mod requirements;
mod spare;
mod tool_paths;
mod work;
