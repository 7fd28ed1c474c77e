//! The crate's tests, in one binary so that they link once.

mod check;
mod command;
mod drivers;
mod init;
mod plan;
mod real_arms;
mod scenes;
