//! Expanding xacro to the same URDF as ROS's `xacro` 2.2, or not at all.
//!
//! Its rules are kept with their surprises: a macro sees its caller's properties, a property is evaluated at its
//! first use and in the scope that defined it, and a block is evaluated again where it is inserted. Expressions are a
//! subset of Python, which [`python`] interprets. Whatever is outside the subset is an error.
//!
//! A few things that ROS refuses pass here, since they cannot change a number: a missing package from which no file
//! is read, a fault in an attribute that is not kept, `find-pkg-share`, and functions without their `python.`.

mod budget;
mod elements;
mod macros;
mod packages;
mod python;
mod scope;
mod substitution;
mod tree;
mod yaml;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::{Error, ErrorKind, XacroOptions, size};
use budget::Budget;
use packages::Packages;
use scope::{Context, Scope};

/// The budget bounds the work, but not the wait for a file system.
const PATIENCE: Duration = Duration::from_secs(10);

/// Room for the deepest recursion that the budget allows.
const STACK_BYTES: usize = 64 << 20;

/// What a file expands to.
pub(crate) struct Expansion {
    pub(crate) urdf: String,
    /// The other files that were read.
    pub(crate) included: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

struct Expander {
    arguments: HashMap<String, String>,
    packages: Packages,
    scopes: Vec<Scope>,
    /// The innermost file that is being included. Relative names start from its folder, even in another file's macro.
    file: PathBuf,
    included: Vec<PathBuf>,
    warnings: Vec<String>,
    budget: Budget,
}

/// Why something cannot be expanded.
enum Fault {
    Bare(String),
    /// The message names the expression.
    InExpression(String),
    /// The file and the line are known.
    Placed(Box<Error>),
}

type Outcome<T> = Result<T, Fault>;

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

pub(crate) fn expand(file: &Path, options: &XacroOptions) -> Result<Expansion, Error> {
    let (path, options, (sender, receiver)) = (file.to_owned(), options.clone(), mpsc::channel());
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(Expander::run(&path, options)).is_ok())
        .map_err(|error| Error::io(file, "expand", &error))?;
    receiver.recv_timeout(PATIENCE).unwrap_or_else(|why| {
        Err(match why {
            RecvTimeoutError::Timeout => {
                let message =
                    format!("xacro was not expanded within {} s; expand it to a URDF first", PATIENCE.as_secs());
                Error::new(ErrorKind::TooLarge, file, None, message)
            }
            RecvTimeoutError::Disconnected => Error::invalid(file, None, "the xacro expander stopped without a result"),
        })
    })
}

impl Expander {
    fn run(file: &Path, options: XacroOptions) -> Result<Expansion, Error> {
        let mut expander = Self {
            arguments: options.arguments,
            packages: Packages::new(file, options.packages),
            scopes: Vec::new(),
            file: file.to_owned(),
            included: Vec::new(),
            warnings: Vec::new(),
            budget: Budget::new(),
        };
        let context = Context { symbols: expander.new_scope(None), macros: expander.new_scope(None) };
        let top = expander.document(file, context).map_err(|fault| expander.placed(fault, file, None))?;
        let urdf = top.written();
        if urdf.len() as u64 > size::URDF_BYTES {
            let message = format!("it expands to more than {} MiB", size::URDF_BYTES >> 20);
            return Err(Error::new(ErrorKind::TooLarge, file, None, message));
        }
        Ok(Expansion { urdf, included: expander.included, warnings: expander.warnings })
    }

    fn placed(&self, fault: Fault, file: &Path, line: Option<usize>) -> Error {
        let kind = if self.budget.is_exhausted() { ErrorKind::TooLarge } else { ErrorKind::Invalid };
        match fault {
            Fault::Bare(why) | Fault::InExpression(why) => {
                Error::new(kind, file, line, format!("xacro cannot be expanded: {why}"))
            }
            Fault::Placed(error) => *error,
        }
    }

    fn warn(&mut self, message: &str) {
        const MOST: usize = 16;
        let warning = format!("{}: {message}", self.file.display());
        if self.warnings.len() < MOST && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The file that a description means by `name`.
    fn locate(&self, name: &str) -> Outcome<PathBuf> {
        self.packages.require_those_in(name)?;
        Ok(self.file.parent().unwrap_or(Path::new("")).join(name))
    }

    /// The text of a file that the description asks for.
    fn read(&mut self, file: &Path, most_bytes: u64) -> Outcome<String> {
        let is_top = self.included.is_empty() && file == self.file;
        let text = crate::syntax::text::read(file, most_bytes)
            .map_err(|error| if is_top { Fault::from(error) } else { error.to_string().into() })?;
        self.budget.spend(text.len())?;
        if !is_top && !self.included.iter().any(|known| known == file) {
            self.included.push(file.to_owned());
        }
        Ok(text)
    }
}
