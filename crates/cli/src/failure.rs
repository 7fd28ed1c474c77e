//! What goes to stderr, and the exit status.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

/// Why a command did not succeed.
pub enum Failure {
    /// Well formed, but it cannot be done or proven.
    Impossible(anyhow::Error),
    /// The input is malformed or incomplete.
    BadInput(anyhow::Error),
}

impl Failure {
    /// What `error` means for `file`.
    pub(crate) fn of(file: &Path, error: &kinetempo::Error) -> Self {
        let message = anyhow::anyhow!(about(file, error));
        if error.is_bad_input() { Self::BadInput(message) } else { Self::Impossible(message) }
    }

    /// What went wrong.
    pub fn message(&self) -> String {
        let (Self::Impossible(error) | Self::BadInput(error)) = self;
        error.to_string()
    }

    /// Prints the message, and returns the exit status.
    pub(crate) fn report(self) -> u8 {
        let (status, error) = match self {
            Self::Impossible(error) => (1, error),
            Self::BadInput(error) => (2, error),
        };
        tell("error", error);
        status
    }
}

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::BadInput(error.into())
    }
}

/// `message`, after the name of the `file` that it is about, if there is one.
pub(crate) fn about(file: &Path, message: impl Display) -> String {
    if file.as_os_str().is_empty() { message.to_string() } else { format!("{}: {message}", file.display()) }
}

pub(crate) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// A closed stderr is no reason to panic.
fn tell(kind: &str, message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// Prints to stdout. A reader that has gone away, such as `head`, is not an error.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(anyhow::anyhow!("cannot write to stdout: {error}").into())
        }
        _ => Ok(()),
    }
}

/// `text` without the characters that would steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
