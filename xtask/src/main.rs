//! `cargo xtask`: the project's own tools.

mod papers;
mod project;
mod stress;

use anyhow::Result;
use clap::Parser;

/// Tools for working on kinetempo.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Recompute a paper's examples, compare them with the printed values, and redraw its figures
    ReproducePaper(papers::Arguments),
    /// Plan random feasible jobs, and judge each result by sampling it through the Lagrange dynamics
    Stress(stress::Arguments),
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::ReproducePaper(arguments) => papers::run(&arguments),
        Command::Stress(arguments) => stress::run(&arguments),
    }
}
