//! Tool paths of which only one axis's direction counts.

use std::sync::Arc;

use nalgebra::{Isometry3, Unit, UnitQuaternion, Vector3};

use super::ToolPath;

impl ToolPath {
    /// Internal: turns each of `poses` after the first about its own `axis`, until the tool does not spin between them.
    /// Lines then take that axis along great circles. The error is the first pose whose axis is opposite to the last one's.
    ///
    /// # Errors
    /// See above.
    #[doc(hidden)]
    pub fn take_out_spin(poses: &mut [Isometry3<f64>], axis: Unit<Vector3<f64>>) -> Result<(), usize> {
        for index in 1..poses.len() {
            let (from, to) = (poses[index - 1].rotation * axis, poses[index].rotation * axis);
            let (normal, along) = (from.cross(&to), 1.0 + from.dot(&to));
            if !(along > 1e-9) {
                return Err(index);
            }
            let tilt = UnitQuaternion::new_normalize(nalgebra::Quaternion::from_parts(along, normal));
            poses[index].rotation = UnitQuaternion::new_normalize((tilt * poses[index - 1].rotation).into_inner());
        }
        Ok(())
    }

    /// Internal: the same path with sharp corners and no spin about `axis`, and how far that takes the axis from where this
    /// path has it, in radians. `None` unless the path consists of lines.
    #[doc(hidden)]
    pub fn without_spin(&self, axis: Unit<Vector3<f64>>) -> Option<(Self, f64)> {
        let mut poses = self.poses.to_vec();
        Self::take_out_spin(&mut poses, axis).ok().filter(|()| !self.has_curved_moves())?;
        let off = |index: usize, share: f64| {
            let at = |poses: &[Isometry3<f64>]| {
                let from = poses[index].rotation;
                from * UnitQuaternion::new((from.inverse() * poses[index + 1].rotation).scaled_axis() * share) * axis
            };
            (at(&poses).into_inner() - at(&self.poses).into_inner()).norm()
        };
        let most =
            (0..poses.len() - 1).flat_map(|index| [0.25, 0.5, 0.75].map(|share| off(index, share))).fold(0.0, f64::max);
        Some((Self::build(Arc::new(poses), self.moves.clone(), &[[0.0; 2]]).ok()?, most))
    }
}
