//! Work on several numbers at once, written once for all instruction sets.

use crate::Real;

/// How many numbers a [`Lanes`] value holds, on every processor.
pub const LANES: usize = 8;

/// [`LANES`] numbers that are computed with at once. Each lane gets exactly what `f64` would.
pub trait Lanes: Real + Send + Sync {
    /// `values`, as the same kind of number as `self`.
    fn load(self, values: &[f64; LANES]) -> Self;

    /// The lanes' values.
    fn to_array(self) -> [f64; LANES];

    /// A mask whose bit i says that `self <= other` in lane i. NaN clears the bit.
    fn at_most(self, other: Self) -> u8;
}

/// Work that is written once for all instruction sets, and started by `dispatch`.
pub trait Kernel {
    /// What the work returns.
    type Output;

    /// Does the work. Mark this, and all that it calls with lanes, `#[inline(always)]`.
    fn run<L: Lanes>(self, zero: L) -> Self::Output;
}
