//! `cargo xtask bench`: the figures of docs/performance.md.

mod growth;
mod open;
mod papers;
mod peers;
mod points;
pub(crate) mod probe;
mod python;
mod real_arms;
mod recordings;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::project;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Peers,
    Direct,
    States,
    Papers,
    Growth,
    Proximate,
    Recordings,
    Loads,
    Spare,
    Points,
    Python,
}

#[derive(Args)]
pub(crate) struct Arguments {
    /// Only these parts [default: all]
    parts: Vec<Part>,
    /// A Python that has the packages of xtask/peers/requirements.txt [default: one made under target]
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// Also rewrite the tables in docs/performance.md
    #[arg(long)]
    update_docs: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let python = || arguments.python.clone().map_or_else(peers::own_python, Ok);
    for part in
        Part::value_variants().iter().filter(|part| arguments.parts.is_empty() || arguments.parts.contains(part))
    {
        let (name, tables) = match part {
            Part::Peers => ("peers", peers::tables(&python()?)?),
            Part::Direct => ("direct", open::direct_tables(&python()?)?),
            Part::States => ("states", open::states_table(&python()?)?),
            Part::Papers => ("papers", papers::table()?),
            Part::Growth => ("growth", growth::table()?),
            Part::Proximate => ("proximate", growth::proximate_table()?),
            Part::Recordings => ("recordings", recordings::table()?),
            Part::Loads => ("loads", real_arms::loads_table()?),
            Part::Spare => ("spare", real_arms::spare_table()?),
            Part::Points => ("points", points::table()?),
            Part::Python => ("python", python::table(&python()?)?),
        };
        println!("# {name}\n\n{tables}");
        if arguments.update_docs {
            project::update_section("docs/performance.md", name, &tables)?;
        }
    }
    Ok(())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median time of so many `runs` in this process.
fn seconds<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut run = || {
        let start = Instant::now();
        std::hint::black_box(work()?);
        Ok(start.elapsed().as_secs_f64())
    };
    Ok(median((0..runs).map(|_| run()).collect::<Result<_>>()?))
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.3}", kinetempo::trajectory::Amount::new(1e3 * seconds, "ms"))
}
