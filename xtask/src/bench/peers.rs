//! Beside toppra, copp and Pinocchio, which a Python script runs.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use kinetempo::{Job, Quantity};
use kinetempo_testing::Draw;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::clock::{milliseconds, seconds};
use super::probe::{Request, ask};
use crate::project;

/// The grid that stands for the optimum loses at most about this share of the duration.
const FINE: f64 = 2e-5;

const STATES: usize = 4096;

#[derive(Deserialize)]
struct Plan {
    seconds: f64,
    duration: f64,
    excess: f64,
}

#[derive(Deserialize)]
struct Peers {
    toppra: Plan,
    copp: Plan,
    /// Pinocchio's seconds for each state.
    dynamics: f64,
}

#[derive(Deserialize)]
struct Jerk {
    iteration: f64,
}

pub(super) fn tables(python: &Path) -> Result<String> {
    let (mut plans, mut others) = (Vec::new(), Vec::new());
    for limits in ["kinematic", "torque"] {
        let name = format!("bench/{limits}.toml");
        let (mut job, peers): (Job, Peers) = measure(python, &name)?;
        let ours = ask(&Request::Job(name), 31)?;
        job.options_mut().tolerance = Some(FINE);
        let optimum = kinetempo::plan_job(&job)?.duration();
        let ours = Plan { seconds: ours.seconds, duration: ours.duration, excess: 0.0 };
        for (tool, plan) in [("kinetempo", &ours), ("copp", &peers.copp), ("toppra", &peers.toppra)] {
            plans.push(vec![
                limits.to_owned(),
                tool.to_owned(),
                milliseconds(plan.seconds),
                format!("{:.2}×", plan.seconds / peers.copp.seconds),
                format!("{:+.2}%", 100.0 * (plan.duration / optimum - 1.0)),
                if tool == "kinetempo" { "none, proven".to_owned() } else { format!("{:.2}%", 100.0 * plan.excess) },
            ]);
        }
        if limits == "torque" {
            let each = dynamics_seconds(&job)?;
            let times = [format!("{:.0} ns", 1e9 * each), format!("Pinocchio: {:.0} ns", 1e9 * peers.dynamics)];
            others.push(compared("Batched inverse dynamics, each state", times, peers.dynamics / each));
        }
    }
    let (_, Jerk { iteration }) = measure(python, "bench/jerk.toml")?;
    let ours = ask(&Request::Job("bench/jerk.toml".to_owned()), 11)?.seconds;
    let times = [milliseconds(ours), format!("one iteration of copp: {}", milliseconds(iteration))];
    others.push(compared("A jerk limit, planned and proven", times, iteration / ours));

    let header = ["Limits", "Tool", "Time", "Against copp", "Duration over the optimum", "Worst excess"];
    Ok(project::table(&header, &plans) + "\n" + &project::table(&["Task", "Ours", "Peer", "We are faster by"], &others))
}

fn compared(task: &str, [ours, theirs]: [String; 2], ratio: f64) -> Vec<String> {
    vec![task.to_owned(), ours, theirs, format!("{ratio:.1}×")]
}

fn dynamics_seconds(job: &Job) -> Result<f64> {
    let (model, mut draw) = (job.robot().dynamics().context("the robot has masses")?, Draw::new(0));
    let [q, v, a, mut torques] = [(); 4].map(|()| draw.vector(STATES * model.joints(), 2.0));
    Ok(seconds(15, || Ok(model.torques(&q, &v, &a, &mut torques)?))? / STATES as f64)
}

fn measure<T: DeserializeOwned>(python: &Path, name: &str) -> Result<(Job, T)> {
    let (job, path) = project::joint_job(name)?;
    let peers = answer(python, "measure.py", &request(&job, &path))?;
    Ok((job, peers))
}

/// A job, as the scripts read it.
pub(super) fn request(job: &Job, path: &kinetempo::Path) -> Value {
    let limits = job.limits();
    let uppers =
        |quantity| json!((0..limits.joints()).map(|it| limits.range(quantity, it).upper()).collect::<Vec<_>>());
    let limited = Quantity::ALL.iter().filter(|&&it| it != Quantity::Position && limits.is_limited(it));
    json!({
        "urdf": project::path("fixtures/robots/arm6.urdf"),
        "waypoints": path.waypoints().collect::<Vec<_>>(),
        "limits": limited.map(|&quantity| (quantity.key().to_owned(), uppers(quantity))).collect::<Map<_, _>>(),
    })
}

/// What a script in `xtask/peers` prints for `request`.
pub(super) fn answer<T: DeserializeOwned>(python: &Path, name: &str, request: &Value) -> Result<T> {
    let mut command = Command::new(python);
    let mut script =
        command.arg(project::path("xtask/peers").join(name)).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    script.stdin.take().context("stdin is piped")?.write_all(request.to_string().as_bytes())?;
    let output = script.wait_with_output()?;
    ensure!(output.status.success(), "{name} failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// A virtual environment under `target`, with the peers installed from PyPI.
pub(super) fn own_python() -> Result<PathBuf> {
    let (folder, requirements) = (project::path("target/peers"), project::path("xtask/peers/requirements.txt"));
    let python = folder.join("bin/python");
    if !python.exists() {
        let made = Command::new("python3").args(["-m", "venv"]).arg(&folder).status().context("running python3")?;
        ensure!(made.success(), "python3 could not make a virtual environment");
    }
    let installed = Command::new(&python).args(["-m", "pip", "install", "--quiet", "-r"]).arg(requirements).status()?;
    ensure!(installed.success(), "pip could not install the peers");
    Ok(python)
}
