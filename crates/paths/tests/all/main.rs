//! The crate's tests, in one binary so that they link once.

mod craig;
mod fits;
mod polylines;
mod splines;
mod tool_paths;
