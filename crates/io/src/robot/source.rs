//! The XML of a description, with xacro expanded.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::syntax::text;
use crate::{Error, size};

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

/// The XML of a file, with any xacro expanded.
pub(crate) struct Source {
    pub(crate) text: String,
    /// What messages call it, since their lines are those of the expansion.
    pub(crate) name: PathBuf,
    pub(super) included: Vec<PathBuf>,
    pub(super) warnings: Vec<String>,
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
