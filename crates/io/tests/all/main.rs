//! The crate's tests, in one binary so that they link once.

mod fuzz;
mod jobs;
mod robots;
mod trajectories;
mod waypoints;
