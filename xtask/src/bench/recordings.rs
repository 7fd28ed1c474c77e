//! Dense, noisy paths with a deviation.

use std::f64::consts::TAU;

use anyhow::Result;
use kinetempo::nalgebra::{Translation3, UnitQuaternion, Vector3};
use kinetempo::paths::Shape;
use kinetempo::problem::Route;
use kinetempo_testing::{Draw, canonical_path};

use crate::puma;

/// So many poses on a spiral with 1,000 to a turn. The noise is up to a third of the deviation.
pub(super) fn of_poses(count: usize) -> Result<Route> {
    let (mut draw, first) = (Draw::new(1), puma::first_pose());
    let pose = |step: usize| {
        let angle = TAU * step as f64 / 1000.0;
        let noise = [1e-4, 1e-3].map(|size| Vector3::from_vec(draw.vector(3, size)));
        let on_spiral = Vector3::new(angle.cos() - 1.0, angle.sin(), (0.01 * angle).sin()) * 0.08;
        Translation3::from(on_spiral + noise[0]) * first * UnitQuaternion::new(noise[1])
    };
    let mut route = puma::lines((0..count).map(pose))?;
    (route.max_deviation, route.tool_speed) = (5e-4, 0.25);
    Ok(route.into())
}

/// The same for joints, on a filtered random walk with 100 samples to a step.
pub(super) fn of_joints(count: usize) -> Result<Route> {
    let (mut draw, clean) = (Draw::new(1), kinetempo::Path::spline(&canonical_path(1, count / 100, 6))?);
    let sample = |step: usize| {
        let at = clean.at(clean.length() * step as f64 / count as f64);
        at.iter().zip(draw.vector(6, 1.3e-3)).map(|(at, noise)| at + noise).collect()
    };
    Ok(Route::joints((0..count).map(sample).collect(), Shape::polyline(0.01)))
}
