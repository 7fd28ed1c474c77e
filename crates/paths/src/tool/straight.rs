//! Finding the real corners among noisy poses.

use super::leg::Leg;
use super::{ToolPath, least_on};
use crate::{MERGE_DISTANCE, simplify};

/// The share of a deviation that is used. The rest is for the curvature of rotations between the poses.
const USED: f64 = 0.98;

impl ToolPath {
    /// Internal: as few lines as keep within `deviations` of this path's, in order, with a
    /// stop at each corner. `None` if it has other moves than lines, or nothing is left of it.
    #[doc(hidden)]
    pub fn straightened(&self, deviations: &[[f64; 2]]) -> Option<Self> {
        let poses = &self.poses;
        // A line, and the offset at which it passes each pose after its first.
        let over = |first: usize, last: usize| {
            let (line, mut furthest) = (Leg::line(&poses[first], &poses[last]), 0.0_f64);
            let room = least_on(deviations, first..last).map(|deviation| USED * deviation);
            let is_still = line.length <= MERGE_DISTANCE;
            let passing = poses[first + 1..last].iter().map(|pose| {
                furthest = if is_still { 0.0 } else { furthest.max(line.nearest(pose, room)) };
                let near = if is_still { poses[first] } else { line.pose(furthest) };
                let off = (near.translation.vector - pose.translation.vector).norm();
                (off <= room[0] && near.rotation.angle_to(&pose.rotation) <= room[1]).then_some(furthest)
            });
            let offsets: Vec<f64> =
                passing.chain([Some(if is_still { 0.0 } else { line.length })]).collect::<Option<_>>()?;
            Some(((!is_still).then_some(line), offsets))
        };
        let (mut legs, mut parameters) = (Vec::new(), vec![0.0]);
        for (_, (line, offsets)) in simplify::longest(if self.has_curved_moves() { 0 } else { poses.len() - 1 }, over) {
            let start = parameters[parameters.len() - 1];
            parameters.extend(offsets.into_iter().map(|offset| start + offset));
            legs.extend(line);
        }
        (!legs.is_empty()).then(|| self.passed_by(legs, parameters))
    }
}
