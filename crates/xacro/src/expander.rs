//! The state of one expansion. Elements, macros, scopes and substitutions extend it, and call each other in turn.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use kinetempo_syntax::packages::Packages;
use kinetempo_syntax::{ErrorKind, FileError as Error, text};

use crate::budget::Budget;
use crate::fault::{Fault, Outcome};
use crate::scope::Scope;

pub(crate) struct Expander {
    pub(crate) arguments: HashMap<String, String>,
    pub(crate) packages: Packages,
    pub(crate) scopes: Vec<Scope>,
    /// The innermost file that is being included. Relative names start from its folder, even in another file's macro.
    pub(crate) file: PathBuf,
    pub(crate) included: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
    pub(crate) budget: Budget,
}

impl Expander {
    pub(crate) fn placed(&self, fault: Fault, file: &Path, line: Option<usize>) -> Error {
        let kind = if self.budget.is_exhausted() { ErrorKind::TooLarge } else { ErrorKind::Invalid };
        match fault {
            Fault::Bare(why) | Fault::InExpression(why) => {
                Error::new(kind, file, line, format!("xacro cannot be expanded: {why}"))
            }
            Fault::Placed(error) => *error,
        }
    }

    pub(crate) fn warn(&mut self, message: &str) {
        const MOST: usize = 16;
        let warning = format!("{}: {message}", self.file.display());
        if self.warnings.len() < MOST && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The file that a description means by `name`.
    pub(crate) fn locate(&self, name: &str) -> Outcome<PathBuf> {
        Packages::require_those_in(name)?;
        Ok(self.file.parent().unwrap_or(Path::new("")).join(name))
    }

    /// The text of a file that the description asks for.
    pub(crate) fn read(&mut self, file: &Path, most_bytes: u64) -> Outcome<String> {
        let is_top = self.included.is_empty() && file == self.file;
        let text = text::read(file, most_bytes)
            .map_err(|error| if is_top { Fault::from(error) } else { error.to_string().into() })?;
        self.budget.spend(text.len())?;
        if !is_top && !self.included.iter().any(|known| known == file) {
            self.included.push(file.to_owned());
        }
        Ok(text)
    }
}
