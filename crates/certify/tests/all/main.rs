//! The crate's tests, in one binary so that they link once.

mod bounds;
mod breaks;
mod drives;
mod ends;
mod jumps;
mod limits;
mod long_chains;
mod planted;
mod rounding;
mod soundness;
mod support;
mod uncertain_joins;
mod uncertainty;
