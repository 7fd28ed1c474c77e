//! Measurements that need a process of their own: cold times, and peak memory.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use kinetempo::nalgebra::Translation3;
use kinetempo::paths::Shape;
use kinetempo::proximate::Proximate;
use kinetempo::{Job, Limits, Motion, Options, Path, Planner, Problem, Robot, Trajectory};
use kinetempo_testing::{canonical_path, worst_case_path};
use serde::{Deserialize, Serialize};

use super::recordings;
use crate::{project, puma};

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// A job under `fixtures`, with its proof.
    Job(String),
    /// A canonical path of so many waypoints on six joints, with its proof.
    Growth { planner: String, count: usize },
    /// A dense path with a deviation, with its proof.
    Recording { count: usize, poses: bool, jerk: Option<f64> },
    /// The proximate planner alone.
    Proximate { worst_case: bool, count: usize },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Answer {
    pub(super) seconds: f64,
    /// By how much planning raised the peak of resident memory; zero where the system does not say.
    pub(super) megabytes: f64,
    pub(super) duration: f64,
    pub(super) pieces: usize,
}

/// The run with the median time, of so many fresh processes.
pub(super) fn ask(request: &Request, runs: usize) -> Result<Answer> {
    let run = |_| {
        let output =
            Command::new(std::env::current_exe()?).arg("probe").arg(serde_json::to_string(request)?).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(serde_json::from_slice(&output.stdout)?)
    };
    let mut answers = (0..runs).map(run).collect::<Result<Vec<Answer>>>()?;
    answers.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(answers[runs / 2])
}

pub(crate) fn answer(request: &str) -> Result<()> {
    let answer = match serde_json::from_str(request)? {
        Request::Job(name) => {
            let job = Job::read(project::path("fixtures").join(name))?;
            planned(|| kinetempo::plan_job(&job))
        }
        Request::Growth { planner, count } => growth(Planner::named(&planner).context("no such planner")?, count),
        Request::Recording { count, poses, jerk } => {
            let route = if poses { recordings::of_poses(count) } else { recordings::of_joints(count) }?;
            let (robot, limits) = (Robot::puma560(), limits(6)?.with_jerk(jerk.unwrap_or(f64::INFINITY))?);
            planned(|| kinetempo::solve(&Problem::new(&robot, limits, route)?))
        }
        Request::Proximate { worst_case, count } => {
            let points = if worst_case { worst_case_path(count) } else { canonical_path(1, count, 6) };
            let limits = limits(points[0].len())?;
            measured(|| Ok(Proximate::new(&limits).plan(&Path::free(&points)?)?.trajectory()?))
        }
    };
    println!("{}", serde_json::to_string(&answer?)?);
    Ok(())
}

fn limits(joints: usize) -> Result<Limits> {
    Ok(Limits::new(joints).with_velocity(2.0)?.with_acceleration(8.0)?)
}

fn growth(planner: Planner, count: usize) -> Result<Answer> {
    let (robot, points, mut options) = (Robot::puma560(), canonical_path(1, count, 6), Options::default());
    options.planner = Some(planner);
    let limits = match planner {
        Planner::Smooth => limits(6)?.with_jerk(60.0)?,
        Planner::Via => robot.limits(),
        _ => limits(6)?,
    };
    let shape = if planner == Planner::Blend { Shape::polyline(0.02) } else { Shape::Free };
    if planner != Planner::Pivot {
        return planned(|| kinetempo::plan_with(&robot, &limits, &Path::new(&points, shape)?, &options));
    }
    // The walk, folded into a cube that is well within reach.
    let first = puma::first_pose();
    let pose = |at: &Vec<f64>| Translation3::from([0, 1, 2].map(|axis| 0.08 * at[axis].sin())) * first;
    let route = puma::lines(points.iter().map(pose))?;
    planned(|| kinetempo::plan_tool_path(&robot, &limits, &route, &options))
}

fn planned(plan: impl FnOnce() -> Result<Motion, kinetempo::Error>) -> Result<Answer> {
    measured(|| Ok(plan()?.into_certified().into_trajectory()))
}

fn measured(plan: impl FnOnce() -> Result<Trajectory>) -> Result<Answer> {
    let (before, start) = (megabytes("VmRSS:"), Instant::now());
    let motion = plan()?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Answer {
        seconds,
        megabytes: megabytes("VmHWM:") - before,
        duration: motion.duration(),
        pieces: motion.pieces(),
    })
}

fn megabytes(key: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(0.0) * 1024e-6
}
