//! Expanding xacro to the same URDF as ROS's `xacro` 2.2, or not at all.
//!
//! Its rules are kept with their surprises: a macro sees its caller's properties, a property is evaluated at its
//! first use and in the scope that defined it, and a block is evaluated again where it is inserted. Expressions are a
//! subset of Python, which this crate interprets. Whatever is outside the subset is an error.
//!
//! A few things that ROS refuses pass here, since they cannot change a number: a missing package from which no file
//! is read, a fault in an attribute that is not kept, `find-pkg-share`, and functions without their `python.`.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let file = folder.path().join("arm.xacro");
//! std::fs::write(&file, r#"<robot><link name="link_${2 * $(arg number)}"/></robot>"#)?;
//! let mut options = kinetempo_xacro::Options::default();
//! options.arguments.insert("number".into(), "3".into());
//! assert!(kinetempo_xacro::expand(&file, &options)?.urdf.contains(r#"<link name="link_6">"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod elements;
mod expander;
mod fault;
mod macros;
mod python;
mod scope;
mod substitution;
mod tree;
mod yaml;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};

use kinetempo_syntax::packages::Packages;
use kinetempo_syntax::size;
pub use kinetempo_syntax::{ErrorKind, FileError as Error};

use budget::{Budget, PATIENCE};
use expander::Expander;
use scope::Context;

/// Room for the deepest recursion that the budget allows.
const STACK_BYTES: usize = 64 << 20;

/// What a file needs from outside. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The values of `$(arg NAME)`.
    pub arguments: HashMap<String, String>,
    /// The folders of `$(find NAME)`. Any other package is looked for above the file, in `AMENT_PREFIX_PATH` and
    /// `ROS_PACKAGE_PATH`, and then in the folders around the file's own package.
    pub packages: HashMap<String, PathBuf>,
}

/// What a file expands to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expansion {
    /// The XML, with a line for each element.
    pub urdf: String,
    /// The other files that were read.
    pub included: Vec<PathBuf>,
    /// What the files warn of, and the packages whose folder is a guess.
    pub warnings: Vec<String>,
}

/// Expands a xacro file.
///
/// # Errors
/// If a file cannot be read, has a fault, uses what is not supported, or asks for too much work.
pub fn expand(file: impl AsRef<Path>, options: &Options) -> Result<Expansion, Error> {
    let file = file.as_ref();
    let (path, options) = (file.to_owned(), options.clone());
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(run(&path, options)).is_ok())
        .map_err(|error| Error::io(file, "expand", &error))?;
    receiver.recv_timeout(PATIENCE).unwrap_or_else(|why| {
        Err(match why {
            RecvTimeoutError::Timeout => {
                let message =
                    format!("xacro was not expanded within {} s; expand it to a URDF first", PATIENCE.as_secs());
                Error::too_large(file, None, message)
            }
            RecvTimeoutError::Disconnected => Error::invalid(file, None, "the xacro expander stopped without a result"),
        })
    })
}

fn run(file: &Path, options: Options) -> Result<Expansion, Error> {
    let mut expander = Expander {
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
        return Err(Error::too_large(file, None, message));
    }
    Ok(Expansion { urdf, included: expander.included, warnings: expander.warnings })
}
