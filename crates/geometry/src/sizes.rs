//! The largest input that is taken.

/// The largest length, coordinate and joint value. Up to here, rounding stays far below a micrometre.
pub(crate) const LARGEST: f64 = 1e6;

/// Internal: the most triangles of one mesh.
pub const MOST_TRIANGLES: usize = 5_000_000;
