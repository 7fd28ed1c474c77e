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
    /// The folders of `$(find NAME)` and of `package://NAME`. Any other package is looked for above the file, in
    /// `AMENT_PREFIX_PATH` and `ROS_PACKAGE_PATH`, and then in the folders around the file's own package.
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
        let Source { text, name, included, warnings } = xacro.read(file.as_ref())?;
        let (source, options) = (file.as_ref().to_owned(), xacro.clone());
        Ok(Self { source, options, included, of_xacro: warnings, ..Self::parse(&text, name)? })
    }
}

/// The XML of a file, with any xacro expanded.
pub(crate) struct Source {
    pub(crate) text: String,
    /// What messages call it, since their lines are those of the expansion.
    pub(crate) name: PathBuf,
    included: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl XacroOptions {
    pub(crate) fn read(&self, file: &Path) -> Result<Source, Error> {
        if !is_xacro(file) {
            let (included, warnings) = Default::default();
            return Ok(Source { text: text::read(file, size::URDF_BYTES)?, name: file.to_owned(), included, warnings });
        }
        #[cfg(feature = "xacro")]
        {
            let mut options = kinetempo_xacro::Options::default();
            options.arguments.clone_from(&self.arguments);
            options.packages.clone_from(&self.packages);
            let kinetempo_xacro::Expansion { urdf, included, warnings, .. } = kinetempo_xacro::expand(file, &options)?;
            Ok(Source { text: urdf, name: format!("{} (expanded)", file.display()).into(), included, warnings })
        }
        #[cfg(not(feature = "xacro"))]
        Err(Error::invalid(file, None, "xacro needs the Cargo feature `xacro`; or expand the file first"))
    }
}
