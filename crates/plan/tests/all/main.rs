//! The crate's tests, in one binary so that they link once.

mod changes;
mod explanations;
mod moving_ends;
mod open_curves;
mod outside;
mod problems;
mod real_arms;
mod scenes;
mod support;
mod watching;
