//! Faults, which gain their expression and their place on the way out.

use kinetempo_syntax::FileError as Error;

/// Why something cannot be expanded.
pub(crate) enum Fault {
    Bare(String),
    /// The message names the expression.
    InExpression(String),
    /// The file and the line are known.
    Placed(Box<Error>),
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self::Bare(message)
    }
}

impl From<&str> for Fault {
    fn from(message: &str) -> Self {
        Self::Bare(message.to_owned())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Placed(Box::new(error))
    }
}

/// For what may be valid Python.
pub(crate) fn unsupported(what: impl std::fmt::Display) -> Fault {
    format!("{what} is not supported; if ROS's own xacro takes the file, expand it with that").into()
}
