//! The calmest curve of poses that two deviations allow.
//!
//! The orientation is fitted as a unit quaternion in four dimensions. One that is ε from a unit quaternion stands, once
//! it is normalised, for an orientation within 2·arcsin ε of that one's.

use super::leg::Leg;
use super::{ToolPath, least_on};
use crate::fit::{self, Fit, Pace, Tube, Wanted};
use crate::waypoints::Rows;

/// Slerps, arcs and parabolas are cut into chords that are within this share of the deviation of them.
const SAG: f64 = 0.02;

/// The most chords that cutting may add.
const MOST_CHORDS: f64 = 2e6;

/// The largest ε. It allows a sixth of a turn, and keeps the quaternion well away from zero.
const WIDEST: f64 = 0.5;

impl ToolPath {
    /// Internal: the calmest curve with continuous curvature that is, at each place, within its move's
    /// `deviations` of one place of the path with sharp corners. It passes every pose that near, in order, and
    /// keeps the direction at the ends that are `moving`. `None` if a deviation is too small for the numbers.
    #[doc(hidden)]
    pub fn fitted(&self, deviations: &[[f64; 2]], moving: [bool; 2], pace: Pace<'_>) -> Option<Self> {
        let sharp = self.rounded_within(&[[0.0; 2]]).ok()?;
        let radii: Vec<_> = deviations
            .iter()
            .map(|&[position, rotation]| [position, (0.5 * rotation.min(2.0)).sin().min(WIDEST)])
            .collect();
        let allowed = least_on(&radii, 0..radii.len());
        let (points, point_of_knot, sags) = sharp.chords(allowed.map(|room| SAG * room))?;
        let tubes = &[
            Tube { coordinates: 0..3, radius: allowed[0] - sags[0], lever: 1.0 },
            Tube { coordinates: 3..7, radius: allowed[1] - sags[1], lever: 2.0 * Self::LEVER },
        ];
        let mut widths = vec![[f64::INFINITY; 2]; if radii.len() > 1 { points.len() - 1 } else { 0 }];
        for (radii, knots) in radii.iter().zip(sharp.pose_knots.windows(2)).filter(|_| deviations.len() > 1) {
            // A move of no length is on the chords beside it.
            let [from, to] = [0, 1].map(|end| point_of_knot[knots[end]]);
            let chords = if from < to { from..to } else { from.saturating_sub(1)..(to + 1).min(points.len() - 1) };
            for width in &mut widths[chords] {
                *width = [0, 1].map(|part| width[part].min((radii[part] - sags[part]) / tubes[part].radius));
            }
        }
        let slopes = [0, 1].map(|end| {
            let (leg, step) = (sharp.legs.get(end * sharp.legs.len().saturating_sub(1)).filter(|_| moving[end])?, 1e-6);
            let near = points.row(end * (points.len() - 1));
            let [from, to] = [-step, step].map(|beside| row(leg, (end as f64 + beside) * leg.length, near));
            Some(from.iter().zip(to).map(|(from, to)| (to - from) / (2.0 * step * leg.length)).collect())
        });
        let Fit { knots, cubics, parameters } =
            fit::calmest(&Wanted { points: &points, tubes, widths: &widths, ranges: &[], slopes }, pace)?;

        let legs = knots
            .windows(2)
            .zip(cubics.chunks(7))
            .map(|(ends, cubics)| Leg::fitted(ends[1] - ends[0], cubics))
            .collect();
        let pose_parameters: Vec<f64> = sharp.pose_knots.iter().map(|&knot| parameters[point_of_knot[knot]]).collect();
        Some(self.passed_by(legs, pose_parameters))
    }

    /// Internal: the path as a polyline of x, y, z, qx, qy, qz and qw: its vertices, the index of each pose's, and how far
    /// it is from the path in position and in the quaternion. That is within `allowed`, or as near as can be afforded.
    #[doc(hidden)]
    pub fn as_polyline(&self, allowed: [f64; 2]) -> (Vec<f64>, Vec<usize>, [f64; 2]) {
        let mut tries = std::iter::successors(Some(allowed), |finer| Some(finer.map(|sag| 4.0 * sag.max(1e-12))));
        let (points, point_of_knot, sags) =
            tries.find_map(|allowed| self.chords(allowed)).expect("one chord for each leg is affordable");
        (points.values, self.pose_knots.iter().map(|&knot| point_of_knot[knot]).collect(), sags)
    }

    /// The same with the index of each knot, if it can be within `allowed`.
    fn chords(&self, allowed: [f64; 2]) -> Option<(Rows, Vec<usize>, [f64; 2])> {
        let first = &self.poses[0];
        let mut points = Rows {
            joints: 7,
            values: first.translation.vector.iter().chain(&first.rotation.coords).copied().collect(),
        };
        let (mut point_of_knot, mut sags) = (vec![0], [0.0_f64; 2]);
        for leg in self.legs.iter() {
            let whole = leg.bends().map(|bend| bend * leg.length * leg.length / 8.0);
            let count = (whole[0] / allowed[0]).max(whole[1] / allowed[1]).max(0.0);
            let count = count.sqrt().ceil().max(1.0);
            if !(count + points.len() as f64 <= MOST_CHORDS + self.legs.len() as f64) {
                return None;
            }
            sags = [0, 1].map(|part| sags[part].max(whole[part] / (count * count)));
            for chord in 1..=count as usize {
                let next = row(leg, leg.length * (chord as f64 / count), points.row(points.len() - 1));
                points.values.extend(next);
            }
            point_of_knot.push(points.len() - 1);
        }
        Some((points, point_of_knot, sags))
    }
}

/// The pose at `offset` as seven numbers, with the sign of the quaternion that is nearer to that of `near`.
fn row(leg: &Leg, offset: f64, near: &[f64]) -> [f64; 7] {
    let pose = leg.pose(offset);
    let sign = pose.rotation.coords.iter().zip(&near[3..]).map(|(own, near)| own * near).sum::<f64>().signum();
    std::array::from_fn(
        |index| if index < 3 { pose.translation.vector[index] } else { sign * pose.rotation.coords[index - 3] },
    )
}
