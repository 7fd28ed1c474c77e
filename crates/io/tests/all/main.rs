//! The crate's tests, in one binary so that they link once.

mod fuzz;
mod jobs;
mod limits;
mod robots;
mod trajectories;
mod units;
mod waypoints;
