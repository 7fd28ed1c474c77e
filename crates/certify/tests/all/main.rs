//! The crate's tests, in one binary so that they link once.

#![allow(clippy::result_large_err, reason = "the tests match on findings")]

mod bounds;
mod breaks;
mod clearance;
mod corridors;
mod couplings_and_ends;
mod curves;
mod drafts;
mod drives;
mod ends;
mod jumps;
mod limits;
mod loads;
mod long_chains;
mod moves;
mod planted;
mod rounding;
mod routes;
mod scenes;
mod schedules;
mod soundness;
mod support;
mod tools;
mod uncertain_joins;
mod uncertainty;
