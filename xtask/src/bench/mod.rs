//! `cargo xtask bench`: the figures of docs/performance.md.

mod clock;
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

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::project;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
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
        let tables = match part {
            Part::Peers => peers::tables(&python()?),
            Part::Direct => open::direct_tables(&python()?),
            Part::States => open::states_table(&python()?),
            Part::Papers => papers::table(),
            Part::Growth => growth::table(),
            Part::Proximate => growth::proximate_table(),
            Part::Recordings => growth::recordings_table(),
            Part::Loads => real_arms::loads_table(),
            Part::Spare => real_arms::spare_table(),
            Part::Points => points::table(),
            Part::Python => python::table(&python()?),
        }?;
        let name = format!("{part:?}").to_lowercase();
        println!("# {name}\n\n{tables}");
        if arguments.update_docs {
            project::update_section("docs/performance.md", &name, &tables)?;
        }
    }
    Ok(())
}
