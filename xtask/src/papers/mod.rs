//! `cargo xtask reproduce-paper`.

mod comparison;
mod curves;
mod guarino_piazzi;
mod jeon_oh;
pub(crate) mod lloyd;
mod lloyd_planar;
mod pardo_cannon;
mod valasek;
mod valasek_spare;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::project;
use comparison::Comparison;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Paper {
    Valasek,
    JeonOh,
    GuarinoPiazzi,
    PardoCannon,
    Lloyd,
    All,
}

#[derive(Args)]
pub(crate) struct Arguments {
    name: Paper,
    /// Put the figures in a folder for each paper under this one [default: target/papers]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Rewrite the table and the figures of the paper's page in docs/papers instead
    #[arg(long, conflicts_with = "out")]
    update_docs: bool,
}

impl Paper {
    fn reproduce(self) -> Option<Result<Comparison>> {
        Some(match self {
            Self::Valasek => valasek::reproduce(),
            Self::JeonOh => jeon_oh::reproduce(),
            Self::GuarinoPiazzi => guarino_piazzi::reproduce(),
            Self::PardoCannon => pardo_cannon::reproduce(),
            Self::Lloyd => lloyd::reproduce(),
            Self::All => return None,
        })
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut unexplained = 0;
    for &paper in Paper::value_variants().iter().filter(|&&paper| [paper, Paper::All].contains(&arguments.name)) {
        let (Some(comparison), Some(name)) = (paper.reproduce().transpose()?, paper.to_possible_value()) else {
            continue;
        };
        let name = name.get_name();
        let default = project::path(if arguments.update_docs { "docs/papers" } else { "target/papers" });
        let folder = arguments.out.as_ref().unwrap_or(&default).join(name);
        for (file, figure) in comparison.figures() {
            project::write(&folder.join(format!("{file}.svg")), &figure.svg()?)?;
        }
        if arguments.update_docs {
            project::update_section(&format!("docs/papers/{name}.md"), "comparison", &comparison.markdown())?;
        }
        println!(
            "# {name}\n\n{}\n{} figures are in {}\n",
            comparison.markdown(),
            comparison.figures().len(),
            folder.display()
        );
        unexplained += comparison.unexplained();
    }
    ensure!(unexplained == 0, "{unexplained} differences from the papers are not explained");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_paper_is_reproduced_and_its_figures_draw() {
        for comparison in Paper::value_variants().iter().filter_map(|paper| paper.reproduce()) {
            let comparison = comparison.unwrap();
            assert_eq!(comparison.unexplained(), 0, "{}", comparison.markdown());
            assert!(comparison.figures().iter().all(|(_, figure)| figure.svg().unwrap().contains("<polyline")));
        }
    }
}
