//! Tables of waypoints, and their units.

pub(crate) mod columns;
pub(crate) mod units;
pub(crate) mod waypoints;
