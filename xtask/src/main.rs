//! `cargo xtask`: the project's own tools.

mod bench;
mod papers;
mod project;
mod puma;
mod stress;

use anyhow::Result;
use clap::Parser;

/// Tools for working on kinetempo.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Recompute a paper's examples, compare them with the printed values, and redraw its figures
    ReproducePaper(papers::Arguments),
    /// Measure speed and memory, and compare with toppra, copp and Pinocchio
    Bench(bench::Arguments),
    /// One measurement in a fresh process, for `bench`
    #[command(hide = true)]
    Probe { request: String },
    /// Plan random feasible jobs, and judge each result by sampling it through the Lagrange dynamics
    Stress(stress::Arguments),
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::ReproducePaper(arguments) => papers::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Probe { request } => bench::probe::answer(&request),
        Command::Stress(arguments) => stress::run(&arguments),
    }
}
