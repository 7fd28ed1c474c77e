//! Tool paths for the PUMA 560.

use anyhow::Result;
use kinetempo::nalgebra::Isometry3;
use kinetempo::{Robot, ToolPath, ToolRoute};

/// Joints that are well within reach, and clear of singularities.
pub(crate) const START: [f64; 6] = [0.0, -0.9, 3.2, 0.0, 0.8, 0.0];

/// The tip's pose there.
pub(crate) fn first_pose() -> Isometry3<f64> {
    Robot::puma560().chain().and_then(|chain| chain.forward(&START).ok()).expect("the model has a chain of six joints")
}

/// Lines through `poses`, from there.
pub(crate) fn lines(poses: impl Iterator<Item = Isometry3<f64>>) -> Result<ToolRoute> {
    Ok(ToolRoute::new(ToolPath::lines(&poses.collect::<Vec<_>>())?, START.to_vec()))
}
