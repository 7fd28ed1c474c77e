//! The times of the papers' own problems.

use anyhow::Result;

use super::clock::{milliseconds, seconds};
use super::probe::{Request, ask};
use crate::papers::lloyd::{EXPERIMENTS, Experiment};
use crate::project;

pub(super) fn table() -> Result<String> {
    let mut rows = Vec::new();
    let mut row =
        |problem: &str, ours: String, printed: &str| rows.push(vec![problem.to_owned(), ours, printed.to_owned()]);
    for (name, printed) in [("two_link", "not given"), ("puma_torque", "11 h"), ("puma_torque_rate", "16 h")] {
        let answer = ask(&Request::Job(format!("papers/guarino-piazzi/{name}.toml")), 5)?;
        row(&format!("via: `{name}`"), milliseconds(answer.seconds), printed);
    }
    let fifty = ask(&Request::Growth { planner: "via".to_owned(), count: 50 }, 1)?;
    row("via: 50 points, PUMA torques", format!("{:.1} s, {:.0} MB", fifty.seconds, fifty.megabytes), "not tried");

    for (name, printed) in EXPERIMENTS.into_iter().zip(["29.0 ms", "13.8 ms", "37.4 ms"]) {
        let experiment = Experiment::read(name)?;
        let took = seconds(101, || Ok(experiment.planner().time(&experiment.geometry()?)?.trajectory()?))?;
        row(&format!("pivot: `{name}`, warm, before the proof"), milliseconds(took), printed);
    }
    let line = ask(&Request::Job("bench/line.toml".to_owned()), 21)?;
    row("A line past the wrist singularity, with torques", milliseconds(line.seconds), "not tried");
    Ok(project::table(&["Problem", "Ours", "The paper, on its machine"], &rows))
}
