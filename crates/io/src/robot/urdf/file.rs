//! Reading a robot description from a file, with xacro expanded.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Urdf;
use crate::syntax::text;
use crate::{Error, Robot, size};

/// What a xacro file needs from outside. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct XacroOptions {
    /// The values of `$(arg NAME)`.
    pub arguments: HashMap<String, String>,
    /// The folders of `$(find NAME)`. Any other package is looked for above the file, in `AMENT_PREFIX_PATH` and
    /// `ROS_PACKAGE_PATH`, and then in the folders around the file's own package.
    pub packages: HashMap<String, PathBuf>,
}

pub(crate) fn is_xacro(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xacro"))
}

impl Robot {
    /// The chain of a URDF or xacro file up to the link `tip`. [`Urdf`] has the details.
    ///
    /// # Errors
    /// If the file is faulty, or `tip` picks no chain.
    pub fn from_urdf<'a>(file: impl AsRef<Path>, tip: impl Into<Option<&'a str>>) -> Result<Self, Error> {
        Urdf::read(file, &XacroOptions::default())?.robot(tip)
    }
}

impl Urdf {
    /// Reads a URDF. One with the extension `.xacro` is expanded first, which takes the Cargo feature
    /// `xacro`.
    ///
    /// # Errors
    /// If the file cannot be read or expanded, is too large, or is no valid URDF.
    pub fn read(file: impl AsRef<Path>, xacro: &XacroOptions) -> Result<Self, Error> {
        let file = file.as_ref();
        if !is_xacro(file) {
            return Self::parse(&text::read(file, size::URDF_BYTES)?, file);
        }
        #[cfg(feature = "xacro")]
        {
            let mut options = kinetempo_xacro::Options::default();
            options.arguments.clone_from(&xacro.arguments);
            options.packages.clone_from(&xacro.packages);
            let kinetempo_xacro::Expansion { urdf, included, warnings, .. } = kinetempo_xacro::expand(file, &options)?;
            // Lines in messages are those of the expansion.
            let read = Self::parse(&urdf, format!("{} (expanded)", file.display()))?;
            Ok(Self { included, of_xacro: warnings, ..read })
        }
        #[cfg(not(feature = "xacro"))]
        {
            let _ = xacro;
            Err(Error::invalid(file, None, "xacro needs the Cargo feature `xacro`; or expand it to a URDF first"))
        }
    }
}
