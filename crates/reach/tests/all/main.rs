//! The crate's tests, in one binary so that they link once.

mod closed_forms;
mod oracle;
mod refusals;
