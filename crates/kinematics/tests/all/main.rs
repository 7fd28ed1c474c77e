//! The crate's tests, in one binary so that they link once.

mod chains;
mod inverse;
mod linkage;
mod puma;
