//! Paths of the tool, in the root frame.

pub(crate) mod fault;
mod fit;
mod leg;
mod spin;
mod straight;

use std::ops::Range;
use std::sync::Arc;

use nalgebra::Isometry3;

use crate::{Error, LARGEST_COORDINATE, MERGE_DISTANCE, Place};
use leg::Leg;
pub use leg::Move;

/// Two blends leave at least this share of a leg between them, or nothing.
const SLIVER: f64 = 1e-3;

/// The poses that a tool is to pass, as a curve X(s).
///
/// The parameter s is the distance that the tool's origin travels, except that a line which mostly
/// turns the tool counts [`Self::LEVER`] for each radian. The path consists of legs, on each of which
/// X is smooth.
///
/// ```
/// use kinetempo_paths::ToolPath;
/// use kinetempo_paths::nalgebra::Isometry3;
///
/// let path = ToolPath::lines(&[Isometry3::translation(0.0, 0.0, 0.0), Isometry3::translation(0.0, 3.0, 4.0)])?;
/// assert_eq!(path.length(), 5.0);
/// assert_eq!(path.pose(2.5).translation.z, 2.0);
/// # Ok::<(), kinetempo_paths::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ToolPath {
    poses: Arc<Vec<Isometry3<f64>>>,
    moves: Vec<Move>,
    legs: Arc<Vec<Leg>>,
    /// The parameter and the distance travelled at the start of each leg, and at the end.
    knots: Vec<f64>,
    travelled: Vec<f64>,
    pose_knots: Vec<usize>,
    /// The parameter at which the path reaches each pose, or comes near it.
    pose_parameters: Vec<f64>,
}

/// The least of `deviations` on some `moves`.
fn least_on(deviations: &[[f64; 2]], moves: Range<usize>) -> [f64; 2] {
    let own = if deviations.len() > 1 { &deviations[moves] } else { deviations };
    own.iter().fold([f64::INFINITY; 2], |least, own| [least[0].min(own[0]), least[1].min(own[1])])
}

impl ToolPath {
    /// The length, in metres, that a turn of one radian counts as: 0.1.
    pub const LEVER: f64 = leg::LEVER;

    /// Straight lines through `poses`. Consecutive repeats count as one.
    ///
    /// # Errors
    /// If there is no pose, or one is not finite.
    pub fn lines(poses: &[Isometry3<f64>]) -> Result<Self, Error> {
        Self::new(poses, &vec![Move::Line; poses.len().saturating_sub(1)])
    }

    /// The given `moves` through `poses`. On an arc or a parabola, the orientation is the smooth
    /// interpolation of its three poses.
    ///
    /// # Errors
    /// If a pose is not finite, the moves take another number of poses, or those of a curve are in line.
    pub fn new(poses: &[Isometry3<f64>], moves: &[Move]) -> Result<Self, Error> {
        for (index, pose) in poses.iter().enumerate() {
            let mut values = pose.translation.vector.iter().chain(pose.rotation.coords.iter()).enumerate();
            if let Some((joint, &value)) = values.find(|(_, value)| !(value.abs() <= LARGEST_COORDINATE)) {
                return Err(Error::BadValue { what: "pose", index, joint, value });
            }
        }
        let needed = 1 + moves.iter().map(|&kind| if kind == Move::Line { 1 } else { 2 }).sum::<usize>();
        crate::spline::require_count("poses for these moves", poses.len(), needed)?;
        Self::build(Arc::new(poses.to_vec()), moves.to_vec(), &[[0.0; 2]])
    }

    /// The same path with each corner between two lines rounded, so that the tool passes within
    /// `max_deviation` metres of it, and within `max_deviation`/[`Self::LEVER`] radians.
    ///
    /// # Errors
    /// If the deviation is negative or not finite.
    pub fn with_rounded_corners(&self, max_deviation: f64) -> Result<Self, Error> {
        self.rounded_within(&[[max_deviation, max_deviation / Self::LEVER]])
    }

    /// Internal: like [`Self::with_rounded_corners`], with `deviations` in position and in rotation: a pair for
    /// each move from a pose to the next, or one for all.
    #[doc(hidden)]
    pub fn rounded_within(&self, deviations: &[[f64; 2]]) -> Result<Self, Error> {
        if !deviations.iter().all(|&[position, rotation]| position >= 0.0 && position.is_finite() && rotation >= 0.0) {
            return Err(Error::Negative("deviation"));
        }
        Self::build(self.poses.clone(), self.moves.clone(), deviations)
    }

    fn build(poses: Arc<Vec<Isometry3<f64>>>, moves: Vec<Move>, deviations: &[[f64; 2]]) -> Result<Self, Error> {
        // Each sharp leg, with the number of poses that stand for its end.
        let (mut sharp, mut at_start, mut from, mut next): (Vec<(Leg, usize)>, _, _, _) = (Vec::new(), 1, poses[0], 1);
        for &kind in &moves {
            if kind != Move::Line {
                let curved =
                    Leg::curved(kind, [&from, &poses[next], &poses[next + 1]]).ok_or(Error::Collinear(next))?;
                sharp.extend(curved.map(|leg| (leg, 1)));
                (from, next) = (poses[next + 1], next + 2);
                continue;
            }
            match Some(Leg::line(&from, &poses[next])).filter(|line| line.length > MERGE_DISTANCE) {
                Some(line) => {
                    sharp.push((line, 1));
                    from = poses[next];
                }
                None => *sharp.last_mut().map_or(&mut at_start, |last| &mut last.1) += 1,
            }
            next += 1;
        }

        let (mut legs, mut pose_knots, mut entry) = (Vec::new(), vec![0; at_start], 0.0);
        for (index, (leg, count)) in sharp.iter().enumerate() {
            let blend = sharp.get(index + 1).and_then(|(next, _)| {
                // Evenly spaced poses differ by rounding, which would leave slivers too short to have a direction.
                let reach = leg.reach_into(next, least_on(deviations, pose_knots.len() - 1..pose_knots.len() + count));
                let is_sliver = (leg::NOTHING..SLIVER).contains(&(1.0 - (entry + reach) / leg.length));
                leg.blend_into(
                    next,
                    if is_sliver && reach > 0.1 * leg.length { reach - SLIVER * leg.length } else { reach },
                )
            });
            let exit = blend.as_ref().map_or(0.0, |halves| halves[0].length);
            legs.extend(leg.shortened(entry, exit));
            let (first, second) = blend.map(|[first, second]| (first, second)).unzip();
            legs.extend(first);
            pose_knots.extend(std::iter::repeat_n(legs.len(), *count));
            legs.extend(second);
            entry = exit;
        }
        Ok(Self::of_legs(poses, moves, legs, pose_knots))
    }

    /// The path of these `legs`, which comes near this one's poses at `pose_parameters`.
    fn passed_by(&self, legs: Vec<Leg>, pose_parameters: Vec<f64>) -> Self {
        let path = Self::of_legs(self.poses.clone(), self.moves.clone(), legs, Vec::new());
        let (knots, last) = (&path.knots, path.length());
        let pose_parameters: Vec<f64> = pose_parameters.into_iter().map(|at| at.min(last)).collect();
        let nearest = |&at: &f64| {
            let after = knots.partition_point(|&knot| knot < at);
            after - usize::from(after > 0 && at - knots[after - 1] < knots[after] - at)
        };
        Self { pose_knots: pose_parameters.iter().map(nearest).collect(), pose_parameters, ..path }
    }

    fn of_legs(poses: Arc<Vec<Isometry3<f64>>>, moves: Vec<Move>, legs: Vec<Leg>, pose_knots: Vec<usize>) -> Self {
        let sums = |length: fn(&Leg) -> f64| {
            [0.0]
                .into_iter()
                .chain(legs.iter().scan(0.0, |sum, leg| Some(*sum + length(leg)).inspect(|next| *sum = *next)))
                .collect::<Vec<f64>>()
        };
        let knots = sums(|leg| leg.length);
        Self {
            pose_parameters: pose_knots.iter().map(|&knot| knots[knot]).collect(),
            knots,
            travelled: sums(|leg| leg.travelled(leg.length)),
            poses,
            moves,
            legs: Arc::new(legs),
            pose_knots,
        }
    }

    /// Internal: the parameter at each knot where the path's direction jumps. A turn counts only `with_orientation`.
    #[doc(hidden)]
    pub fn corners(&self, with_orientation: bool) -> Vec<f64> {
        const CORNER: f64 = 1e-3;
        let heading = |leg: &Leg, offset: f64| {
            let [from, to] = [-1e-4, 1e-4].map(|step| leg.pose(offset + step * leg.length));
            let turn =
                (to.rotation * from.rotation.inverse()).scaled_axis() * Self::LEVER * f64::from(with_orientation);
            nalgebra::Vector6::from_iterator(
                (to.translation.vector - from.translation.vector).iter().chain(&turn).copied(),
            )
            .normalize()
        };
        let jumps = |pair: &[Leg]| !((heading(&pair[0], pair[0].length) - heading(&pair[1], 0.0)).norm() <= CORNER);
        self.legs.windows(2).zip(&self.knots[1..]).filter(|(pair, _)| jumps(pair)).map(|(_, &knot)| knot).collect()
    }

    /// Internal: whether any move is an arc or a parabola.
    #[doc(hidden)]
    pub fn has_curved_moves(&self) -> bool {
        self.moves.iter().any(|&kind| kind != Move::Line)
    }

    /// The poses as they were given.
    pub fn poses(&self) -> &[Isometry3<f64>] {
        &self.poses
    }

    /// The parameter at the start of each leg, and at the end of the last.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// For each pose, the index of the knot at which the path reaches it or comes nearest.
    pub fn pose_knots(&self) -> &[usize] {
        &self.pose_knots
    }

    /// Internal: the parameter at which the path reaches each pose, or comes near it. On a fitted path that is
    /// between knots.
    #[doc(hidden)]
    pub fn pose_parameters(&self) -> &[f64] {
        &self.pose_parameters
    }

    /// The parameter at the end.
    pub fn length(&self) -> f64 {
        self.knots[self.legs.len()]
    }

    /// The leg that holds `parameter`. One beyond an end gives the leg at that end.
    pub fn leg_at(&self, parameter: f64) -> usize {
        self.knots[1..self.legs.len().max(1)].partition_point(|&knot| knot <= parameter)
    }

    /// X(s).
    pub fn pose(&self, parameter: f64) -> Isometry3<f64> {
        self.pose_on(self.leg_at(parameter), parameter.max(0.0).min(self.length()))
    }

    /// X(s) by the formula of `leg`, which goes on smoothly a little beyond the leg's ends.
    pub fn pose_on(&self, leg: usize, parameter: f64) -> Isometry3<f64> {
        self.legs.get(leg).map_or(self.poses[0], |own| own.pose(parameter - self.knots[leg]))
    }

    /// How far the tool's origin has travelled at `parameter`.
    pub fn travelled(&self, parameter: f64) -> f64 {
        let leg = self.leg_at(parameter);
        self.legs.get(leg).map_or(0.0, |own| self.travelled[leg] + own.travelled(parameter - self.knots[leg]))
    }

    /// Where `parameter` lies among the poses.
    pub fn place(&self, parameter: f64) -> Place {
        Place::among(self.pose_parameters.iter().copied(), parameter).of_poses()
    }
}
