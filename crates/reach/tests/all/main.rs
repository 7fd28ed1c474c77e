//! The crate's tests, in one binary so that they link once.

mod closed_forms;
mod grid;
mod oracle;
mod refusals;
