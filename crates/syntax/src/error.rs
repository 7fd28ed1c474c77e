//! A fault in a file.

use std::fmt;
use std::path::{Path, PathBuf};

/// What kind of thing went wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system would not read or write it.
    Io(std::io::ErrorKind),
    /// It is beyond one of the size limits.
    TooLarge,
    /// It is not well formed in its format.
    Syntax,
    /// It is well formed, but says something impossible, ambiguous or unknown.
    Invalid,
}

/// A fault in a file. It prints as `file:line: what is wrong; what to do`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    kind: ErrorKind,
    file: PathBuf,
    line: Option<usize>,
    message: String,
}

impl FileError {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, file: &Path, line: impl Into<Option<usize>>, message: impl fmt::Display) -> Self {
        Self { kind, file: file.to_owned(), line: line.into(), message: message.to_string() }
    }

    #[doc(hidden)]
    pub fn invalid(file: &Path, line: impl Into<Option<usize>>, message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, file, line, message)
    }

    #[doc(hidden)]
    pub fn too_large(file: &Path, line: impl Into<Option<usize>>, message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::TooLarge, file, line, message)
    }

    #[doc(hidden)]
    pub fn io(file: &Path, doing: &str, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), file, None, format!("cannot {doing} it: {error}"))
    }

    /// Internal: the same, with one more `clause`.
    #[doc(hidden)]
    #[must_use]
    pub fn and(self, clause: &str) -> Self {
        Self { message: format!("{}; {clause}", self.message), ..self }
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line, counted from 1, if the fault has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.file.as_os_str().is_empty() {
            return f.write_str(&self.message);
        }
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for FileError {}
