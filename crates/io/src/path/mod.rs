//! Tables of waypoints: which column is which joint, and in what unit.

pub(crate) mod columns;
pub(crate) mod headings;
pub(crate) mod joints;
pub(crate) mod matching;
pub(crate) mod move_limits;
pub(crate) mod name_columns;
pub(crate) mod spelling;
pub(crate) mod units;
pub(crate) mod waypoints;
