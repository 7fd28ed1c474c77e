//! Dense, noisy paths with a deviation.

use std::f64::consts::TAU;

use anyhow::{Context, Result};
use kinetempo::nalgebra::{Translation3, UnitQuaternion, Vector3};
use kinetempo::paths::Shape;
use kinetempo::problem::Route;
use kinetempo::{Limits, Robot, ToolPath, ToolRoute};
use kinetempo_testing::{Draw, canonical_path};
use serde::{Deserialize, Serialize};

use super::milliseconds;
use super::probe::{Answer, Request, ask, measured};
use crate::project;

/// A recording of so many samples.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Recording {
    count: usize,
    poses: bool,
    jerk: bool,
}

pub(super) fn table() -> Result<String> {
    let mut rows = Vec::new();
    for (poses, jerk) in [(false, false), (false, true), (true, false), (true, true)] {
        let run = |count, runs| ask(&Request::Recording(Recording { count, poses, jerk }), runs);
        let (small, large) = (run(2_000, 9)?, run(100_000, 1)?);
        rows.push(vec![
            format!(
                "{}{}",
                if poses { "Scanned poses" } else { "Recorded joints" },
                if jerk { ", with a jerk limit" } else { "" }
            ),
            milliseconds(small.seconds),
            small.pieces.to_string(),
            format!("{:.2} s, {:.0} MB", large.seconds, large.megabytes),
        ]);
    }
    Ok(project::table(&["Path", "2,000 samples", "Pieces", "100,000 samples"], &rows))
}

impl Recording {
    /// Joints on a filtered random walk with 100 samples to a step, or poses on a spiral with 1,000 to a turn. The noise
    /// is up to a third of the deviation.
    pub(super) fn measure(self) -> Result<Answer> {
        let (robot, mut draw) = (Robot::puma560(), Draw::new(1));
        let limits = Limits::new(6).with_velocity(2.0)?.with_acceleration(8.0)?.with_jerk(if self.jerk {
            100.0
        } else {
            f64::INFINITY
        })?;
        let route = if self.poses {
            let start = vec![0.0, -0.9, 3.2, 0.0, 0.8, 0.0];
            let first = robot.chain().context("the robot has a chain")?.forward(&start)?;
            let pose = |step: usize| {
                let (angle, noise) =
                    (TAU * step as f64 / 1000.0, [1e-4, 1e-3].map(|size| Vector3::from_vec(draw.vector(3, size))));
                let on_spiral = Vector3::new(angle.cos() - 1.0, angle.sin(), (0.01 * angle).sin()) * 0.08;
                Translation3::from(on_spiral + noise[0]) * first * UnitQuaternion::new(noise[1])
            };
            let mut route = ToolRoute::new(ToolPath::lines(&(0..self.count).map(pose).collect::<Vec<_>>())?, start);
            (route.max_deviation, route.tool_speed) = (5e-4, 0.25);
            route.into()
        } else {
            let clean = kinetempo::Path::spline(&canonical_path(1, self.count / 100, 6))?;
            let sample = |step: usize| {
                let at = clean.at(clean.length() * step as f64 / self.count as f64);
                at.iter().zip(draw.vector(6, 1.3e-3)).map(|(at, noise)| at + noise).collect()
            };
            Route::joints((0..self.count).map(sample).collect(), Shape::polyline(0.01))
        };
        measured(|| {
            Ok(kinetempo::solve(&kinetempo::Problem::new(&robot, limits, route)?)?.into_certified().into_trajectory())
        })
    }
}
