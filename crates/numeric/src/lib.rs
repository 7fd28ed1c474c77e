//! The numbers that kinetempo computes with.
//!
//! An algorithm written once over [`Scalar`] runs on every kind of number here:
//!
//! | Type | What a value is | What it buys |
//! |---|---|---|
//! | `f64` | One number | |
//! | Lanes | Eight numbers in SIMD registers, chosen at run time; only for kinetempo's own crates | Speed |
//! | [`Jet`] | A number and its derivative | Exact derivatives |
//! | [`Interval`] | A range that holds the exact result | Proofs |
//! | [`Taylor`] | A quadratic plus an interval, which together hold a function | Tight proofs |
//!
//! ```
//! use kinetempo_numeric::{Interval, Jet, Scalar};
//!
//! fn height<T: Scalar>(angle: T) -> T {
//!     angle.sin_cos().0 * 0.5 + 1.0
//! }
//!
//! let slope = height(Jet::new(0.0, 1.0)).derivative();
//! assert!((slope - 0.5).abs() < 1e-15);
//! assert!(height(Interval::new(0.1, 0.2)).contains(height(0.15)));
//! ```
//!
//! No operation is fused or reordered, so every instruction set gives the same bits.

mod bisection;
mod float;
mod interval;
mod jet;
mod lanes;
#[cfg(any(feature = "__plain-lanes", all(debug_assertions, target_arch = "x86_64")))]
mod plain_lanes;
pub mod polynomial;
mod scalar;
mod taylor;
#[doc(hidden)]
pub mod tridiagonal;
mod trigonometry;
mod wide;

pub use interval::Interval;
pub use jet::Jet;
pub use scalar::{Real, Scalar};
pub use taylor::Taylor;
#[doc(hidden)]
pub use {
    bisection::bisect,
    lanes::{Kernel, LANES, Lanes},
    wide::dispatch,
};
