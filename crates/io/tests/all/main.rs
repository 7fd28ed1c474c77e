//! The crate's tests, in one binary so that they link once.

mod fingers;
mod folder;
mod fuzz;
mod gantry;
mod jobs;
mod limits;
mod logs;
mod meshes;
mod messages;
mod names;
mod poses;
mod robots;
mod scenes;
mod trajectories;
mod units;
mod vendor_limits;
mod waypoints;
