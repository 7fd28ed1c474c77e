use std::fmt;
use std::path::{Path, PathBuf};

/// What kind of thing went wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system would not read or write it.
    Io(std::io::ErrorKind),
    /// It is beyond one of the [`size`](crate::size) limits.
    TooLarge,
    /// It is not well formed in its format.
    Syntax,
    /// It is well formed, but says something impossible, ambiguous or unknown.
    Invalid,
}

/// A fault in a file. It prints as `file:line: what is wrong; what to do`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: PathBuf,
    line: Option<usize>,
    message: String,
}

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        file: &Path,
        line: impl Into<Option<usize>>,
        message: impl fmt::Display,
    ) -> Self {
        Self { kind, file: file.to_owned(), line: line.into(), message: message.to_string() }
    }

    pub(crate) fn invalid(file: &Path, line: impl Into<Option<usize>>, message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, file, line, message)
    }

    pub(crate) fn io(file: &Path, doing: &str, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), file, None, format!("cannot {doing} it: {error}"))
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for Error {}

/// The user's `text` in backticks, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// The first few of `names`, for a message.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 24;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST).map(quoted).collect();
    shown.join(", ") + if names.next().is_some() { ", …" } else { "" }
}

/// The one of `known` that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let alike = known.into_iter().filter(|name| name.len().abs_diff(word.len()) <= 3 && name.len() < 200);
    let distances = alike.map(|name| (strsim::damerau_levenshtein(&word, &name.to_lowercase()), name));
    distances.filter(|(distance, name)| *distance <= (name.len() / 4).clamp(1, 3)).min().map(|(_, name)| name)
}

/// What to write instead of `word`.
pub(crate) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> String {
    match nearest(word, known.clone()) {
        Some(name) => format!("did you mean {}?", quoted(name)),
        None => format!("the choices are {}", listed(known)),
    }
}
