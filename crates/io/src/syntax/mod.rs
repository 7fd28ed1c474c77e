//! From bytes to values, with errors that name the line. Nothing here knows what a robot is.

pub(crate) mod document;
pub(crate) mod pickled;
pub(crate) mod table;
pub(crate) mod units;
pub(crate) mod value;
pub(crate) mod yaml;

pub(crate) use kinetempo_syntax::{tagged, text, words, xml};
