//! How time and memory grow with the waypoints.

use anyhow::Result;
use kinetempo::Planner;

use super::clock::milliseconds;
use super::probe::{Request, ask};
use crate::project;

pub(super) fn table() -> Result<String> {
    let mut rows = Vec::new();
    for &planner in Planner::ALL.iter().filter(|&&planner| !matches!(planner, Planner::Via | Planner::Direct)) {
        let run = |count, runs| ask(&Request::Growth { planner: planner.to_string(), count }, runs);
        // A short run is the noisiest, and the cheapest to repeat.
        let small = run(1_000, 11)?;
        let runs = if small.seconds < 0.02 { [11, 5] } else { [3, 1] };
        let (middle, large) = (run(10_000, runs[0])?, run(100_000, runs[1])?);
        rows.push(vec![
            planner.to_string(),
            milliseconds(small.seconds),
            format!("{:.1}×, {:.1}×", middle.seconds / small.seconds, large.seconds / middle.seconds),
            format!("{:.1}×, {:.1}×", middle.megabytes / small.megabytes, large.megabytes / middle.megabytes),
            format!("{:.2} s, {:.0} MB", large.seconds, large.megabytes),
        ]);
    }
    let header =
        ["Planner", "1,000 waypoints", "Time for each tenfold", "Memory for each tenfold", "100,000 waypoints"];
    Ok(project::table(&header, &rows))
}

pub(super) fn proximate_table() -> Result<String> {
    let mut rows = Vec::new();
    for (name, worst_case) in [("Canonical, six joints", false), ("Worst case, two joints", true)] {
        let mut row = vec![name.to_owned()];
        for count in [1_000, 10_000, 100_000, 1_000_000] {
            let answer = ask(&Request::Proximate { worst_case, count }, if count < 100_000 { 21 } else { 5 })?;
            let [microseconds, bytes] = [answer.seconds, answer.megabytes].map(|it| 1e6 * it / answer.pieces as f64);
            row.push(format!("{microseconds:.2} µs, {bytes:.0} B"));
        }
        rows.push(row);
    }
    Ok(project::table(&["For each via point", "1,000", "10,000", "100,000", "1,000,000"], &rows))
}

pub(super) fn recordings_table() -> Result<String> {
    let mut rows = Vec::new();
    for (name, poses) in [("Recorded joints", false), ("Scanned poses", true)] {
        for (ending, jerk) in [("", None), (", with a jerk limit", Some(100.0))] {
            let run = |count, runs| ask(&Request::Recording { count, poses, jerk }, runs);
            let (small, large) = (run(2_000, 9)?, run(100_000, 1)?);
            let large = format!("{:.2} s, {:.0} MB", large.seconds, large.megabytes);
            rows.push(vec![format!("{name}{ending}"), milliseconds(small.seconds), small.pieces.to_string(), large]);
        }
    }
    Ok(project::table(&["Path", "2,000 samples", "Pieces", "100,000 samples"], &rows))
}
