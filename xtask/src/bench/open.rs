//! The direct planner beside IPOPT, and its moves from state to state beside Ruckig.

use std::path::Path as File;
use std::time::Instant;

use anyhow::{Result, ensure};
use kinetempo::paths::{EndState, Shape};
use kinetempo::{Arm, Limits, Options, Path, Planner, Problem};
use kinetempo_testing::Draw;
use serde::Deserialize;
use serde_json::json;

use super::clock::{median, milliseconds};
use super::peers::{answer, request};
use super::probe::{Request, ask};
use crate::project;

const MOVES: usize = 10_000;

/// A Panda's limits on velocity, acceleration and jerk.
const LIMITS: [[f64; 7]; 3] =
    [[2.175, 2.175, 2.175, 2.175, 2.61, 2.61, 2.61], [15.0, 7.5, 10.0, 12.5, 15.0, 20.0, 20.0], [300.0; 7]];

#[derive(Deserialize)]
struct Plan {
    seconds: f64,
    duration: f64,
}

pub(super) fn direct_tables(python: &File) -> Result<String> {
    let mut rows = Vec::new();
    for name in ["free_kinematic", "free_jerk", "free_torque", "corridor"] {
        let file = format!("bench/{name}.toml");
        let ((job, path), ours) = (project::joint_job(&file)?, ask(&Request::Job(file), 11)?);
        let waypoints: Vec<&[f64]> = path.waypoints().collect();
        let deviation = if let Shape::Polyline { max_deviation, .. } = path.shape() { max_deviation } else { 0.0 };
        let fixed = if deviation > 0.0 { path.clone() } else { Path::spline(&waypoints)? };
        let fixed = kinetempo::plan(job.robot(), job.limits(), &fixed)?.duration();
        let mut request = request(&job, &path);
        (request["deviation"], request["duration"]) = (deviation.into(), fixed.into());
        let theirs: Plan = answer(python, "optimise.py", &request)?;
        rows.push(vec![
            format!("`{name}`"),
            milliseconds(ours.seconds),
            format!("{}, {:.0}×", milliseconds(theirs.seconds), theirs.seconds / ours.seconds),
            format!("{:+.2}%", 100.0 * (ours.duration / theirs.duration - 1.0)),
            format!("{:+.0}%", 100.0 * (ours.duration / fixed - 1.0)),
            ours.pieces.to_string(),
        ]);
    }
    let mut growth = vec!["Free, velocity and acceleration limits".to_owned()];
    for count in [10, 100, 1000] {
        let answer = ask(&Request::Growth { planner: Planner::Direct.to_string(), count }, 5)?;
        growth.push(format!("{}, {:.0} MB", milliseconds(answer.seconds), answer.megabytes));
    }
    let header = ["Job", "Ours", "IPOPT", "Duration against IPOPT's", "Against the fixed curve", "Pieces"];
    Ok(project::table(&header, &rows) + "\n" + &project::table(&["Waypoints", "10", "100", "1,000"], &[growth]))
}

/// Moves as the scripts read them, and our plan of each. Each starts somewhere along the one before.
fn moves() -> Result<(serde_json::Value, Vec<Plan>)> {
    let limits = Limits::new(7).with_velocity(LIMITS[0])?.with_acceleration(LIMITS[1])?.with_jerk(LIMITS[2])?;
    let (mut draw, mut moves, mut ours) = (Draw::new(0), Vec::new(), Vec::new());
    let mut state = [(); 3].map(|()| vec![0.0; 7]);
    let base = Problem::new(Arm::with_joints(7), limits, Path::free(&state[..1])?)?;
    for _ in 0..MOVES {
        let (target, start, mut options) = (draw.vector(7, 1.5), Instant::now(), Options::default());
        options.start = EndState { velocity: state[1].clone(), acceleration: state[2].clone() };
        let motion = kinetempo::solve(&base.with_route(Path::free(&[&state[0], &target])?)?.with_options(options)?)?;
        ours.push(Plan { seconds: start.elapsed().as_secs_f64(), duration: motion.duration() });
        moves.push(json!([state[0], state[1], state[2], target]));
        let time = draw.between(0.0, motion.duration());
        state = [0, 1, 2].map(|order| motion.derivative(order, time).collect());
    }
    Ok((json!({"limits": LIMITS, "moves": moves}), ours))
}

/// The moves, and our median time for one.
pub(super) fn timed_moves() -> Result<(serde_json::Value, f64)> {
    moves().map(|(request, plans)| (request, median(plans.iter().map(|plan| plan.seconds).collect())))
}

pub(super) fn states_table(python: &File) -> Result<String> {
    let (request, ours) = moves()?;
    let theirs: Vec<Plan> = answer(python, "optimise.py", &request)?;
    ensure!(theirs.len() == MOVES, "Ruckig left moves out");
    let longest = ours.iter().zip(&theirs).map(|(ours, theirs)| ours.duration / theirs.duration).fold(0.0, f64::max);
    let [mut times, others] =
        [ours, theirs].map(|plans| plans.iter().map(|plan| 1e6 * plan.seconds).collect::<Vec<_>>());
    times.sort_by(f64::total_cmp);
    let (own, other) = (times[MOVES / 2], median(others));
    let row = vec![
        format!("{own:.0} µs"),
        format!("{:.0} µs", times[MOVES - MOVES / 1000]),
        format!("{other:.1} µs"),
        format!("{:.1}×", own / other),
        format!("{longest:.6}"),
    ];
    Ok(project::table(
        &["Ours, median", "99.9th percentile", "Ruckig, median", "Ratio", "Most duration over Ruckig's"],
        &[row],
    ))
}
