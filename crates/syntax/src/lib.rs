//! What the readers of `kinetempo-io` and `kinetempo-xacro` share. Use it through those crates.
//!
//! Without the feature `parsers` it has no dependency, so the errors of planning can hold a [`FileError`].

mod error;
#[cfg(feature = "parsers")]
#[doc(hidden)]
pub mod packages;
pub mod size;
#[cfg(feature = "parsers")]
#[doc(hidden)]
pub mod tagged;
#[cfg(feature = "parsers")]
#[doc(hidden)]
pub mod text;
#[cfg(feature = "parsers")]
#[doc(hidden)]
pub mod words;
#[cfg(feature = "parsers")]
#[doc(hidden)]
pub mod xml;

pub use error::{ErrorKind, FileError};
