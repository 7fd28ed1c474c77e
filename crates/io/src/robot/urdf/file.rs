//! Reading a robot description from a file.

use std::path::Path;

use super::Urdf;
use crate::robot::source::{Source, XacroOptions};
use crate::{Error, Robot};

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
    /// Names the SRDF, which says which pairs of links are never checked. It is read with the [scene](crate::Robot::read_scene).
    #[must_use]
    pub fn with_srdf(self, file: impl Into<std::path::PathBuf>) -> Self {
        Self { srdf: Some(file.into()), ..self }
    }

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
