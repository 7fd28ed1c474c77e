//! The Python package beside the same calls in Rust, and beside the peers in one process.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::clock::{milliseconds, seconds};
use super::open;
use super::peers::{answer, request};
use crate::project;

pub(super) fn table(python: &Path) -> Result<String> {
    let mut pip = Command::new(python);
    pip.args(["-m", "pip", "install", "--quiet", "--no-deps", "--force-reinstall"]).arg(project::path("crates/python"));
    ensure!(pip.status()?.success(), "pip could not install kinetempo");

    let mut cases = Vec::new();
    for limits in ["kinematic", "torque"] {
        let (job, path) = project::joint_job(&format!("bench/{limits}.toml"))?;
        let theirs = answer(python, "warm.py", &request(&job, &path))?;
        let rounds = (0..3).map(|_| seconds(101, || Ok(kinetempo::plan_job(&job)?))).collect::<Result<Vec<_>>>()?;
        cases.push((format!("A spline, {limits} limits"), rounds.into_iter().fold(f64::INFINITY, f64::min), theirs));
    }
    let (moves, in_rust) = open::timed_moves()?;
    cases.push(("From state to state".to_owned(), in_rust, answer(python, "warm.py", &moves)?));

    let row = |(name, in_rust, mut times): (String, f64, BTreeMap<String, f64>)| {
        let ours = times.remove("ours").context("the script times kinetempo")?;
        let peers =
            times.iter().map(|(peer, &theirs)| format!("{peer}: {}, {:.2}×", milliseconds(theirs), ours / theirs));
        let more = format!("{:.0} µs", 1e6 * (ours - in_rust));
        Ok(vec![name, milliseconds(ours), more, peers.collect::<Vec<_>>().join("; ")])
    };
    let rows = cases.into_iter().map(row).collect::<Result<Vec<_>>>()?;
    Ok(project::table(&["Job", "From Python", "More than in Rust", "The peer's time, and ours against it"], &rows))
}
