//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use kinetempo::Planner;

const EXIT_STATUS: &str = "\
Exit status:
  0  a certified trajectory
  1  the input is well formed but cannot be done, or a check found a violation or no proof
  2  bad input";

/// The fastest motion that a robot arm's motors allow, with a proof that no limit is exceeded.
#[derive(Parser)]
#[command(name = "kinetempo", version, after_help = EXIT_STATUS)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Plan a job, and prove the result
    Plan(Plan),
    /// Prove or refute that a trajectory keeps a job's limits
    Check(Check),
}

#[derive(Args)]
pub(crate) struct Plan {
    /// The job file
    #[arg(value_name = "JOB.toml")]
    pub(crate) job: PathBuf,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    /// Use this planner, whatever the job says
    #[arg(long, value_name = "NAME", value_parser = planner())]
    pub(crate) planner: Option<Planner>,
    /// Use so many threads; the result is the same for any number [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The job file with the robot and the limits; it needs no [path]
    #[arg(value_name = "JOB.toml")]
    pub(crate) job: PathBuf,
    /// The trajectory
    pub(crate) trajectory: PathBuf,
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Outputs {
    /// Write the motion: .json (exact) or .csv (samples). May be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub(crate) output: Vec<PathBuf>,
    /// The time between samples
    #[arg(long, value_name = "SECONDS", default_value_t = 0.001, value_parser = period, allow_negative_numbers = true)]
    pub(crate) dt: f64,
}

fn planner() -> impl TypedValueParser<Value = Planner> {
    PossibleValuesParser::new(Planner::ALL.iter().map(|planner| planner.name()))
        .try_map(|name| Planner::named(&name).ok_or("no such planner"))
}

fn period(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_normal() && *seconds > 0.0)
        .ok_or("it must be a number of seconds above zero")
}
