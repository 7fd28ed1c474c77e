//! The `kinetempo` command. All that is public here is internal: it is what the Python package shares with the command.

mod arguments;
mod check;
mod description;
mod failure;
mod init;
mod inspect;
mod limits_file;
mod outputs;
mod plan;
mod scale;
mod shapes;
mod summary;
mod verdict;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
#[doc(hidden)]
pub use {
    arguments::Outputs,
    failure::Failure,
    outputs::{Destinations, Written},
    summary::planned_object,
    verdict::Checked,
};

/// Internal: runs the command with these `arguments`, of which the first is its name, and returns its exit status.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(error) => {
            // A closed stdout is no reason to panic.
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let outcome = match command {
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "kinetempo", &mut script);
            failure::print(&String::from_utf8_lossy(&script))
        }
    };
    outcome.map_or_else(Failure::report, |()| 0)
}
