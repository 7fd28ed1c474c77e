//! The moves between a path's waypoints, as one task for each joint, and the ends that rule a move out.

use kinetempo_constraints::{Error as PathError, Excess};
use kinetempo_paths::{EndState, Path, Place};
use kinetempo_problem::Coupling;
use kinetempo_trajectory::{END_ROUNDING, Limits, Mismatch};

use crate::Error;
use crate::joint::Joint;
use crate::profile::{Bounds, Task};
use crate::ranges::{QUANTITIES, Ranges, ranges};

/// The share of each limit that is left for rounding, unless an end needs it.
const MARGIN: f64 = 2e-13;

/// How far braking may go past a position limit, in rad or m: half of what a certificate tolerates.
const POSITION_ROUNDING: f64 = 5e-11;

pub(crate) struct Moves<'a> {
    limits: &'a Limits,
    points: Vec<&'a [f64]>,
    ends: &'a [EndState; 2],
    couplings: &'a [Coupling],
    /// A leader's are narrowed to what its mimic joints allow.
    pub(crate) ranges: Vec<Ranges>,
}

/// Refuses an end that is malformed, is beyond a limit on position, velocity or acceleration, or must pass one.
///
/// # Errors
/// For such an end.
pub fn check_ends(limits: &Limits, path: &Path, ends: &[EndState; 2]) -> Result<(), Error> {
    let moves = Moves::new(limits, path, ends, &[])?;
    moves.joints(0).and_then(|_| moves.joints(moves.count() - 1)).map(drop)
}

impl<'a> Moves<'a> {
    pub(crate) fn new(
        limits: &'a Limits,
        path: &'a Path,
        ends: &'a [EndState; 2],
        couplings: &'a [Coupling],
    ) -> Result<Self, Error> {
        if path.joints() != limits.joints() {
            return Err(PathError::from(Mismatch::joints("motion", limits, path.joints())).into());
        }
        let is_sound = |list: &Vec<f64>| {
            list.is_empty() || (list.len() == path.joints() && list.iter().all(|value| value.is_finite()))
        };
        if !ends.iter().all(|end| is_sound(&end.velocity) && is_sound(&end.acceleration)) {
            return Err(PathError::BadOption("state at each end").into());
        }
        let mut ranges = ranges(limits);
        ranges.iter_mut().flat_map(|ranges| ranges[1..].as_flattened_mut()).for_each(|end| *end *= 1.0 - MARGIN);
        for coupling in couplings.iter().filter(|coupling| coupling.factor != 0.0) {
            for (order, range) in ranges[coupling.follower].into_iter().enumerate() {
                let [from, to] =
                    range.map(|end| (end - if order == 0 { coupling.offset } else { 0.0 }) / coupling.factor);
                let [lower, upper] = &mut ranges[coupling.leader][order];
                (*lower, *upper) = (lower.max(from.min(to)), upper.min(from.max(to)));
            }
        }
        Ok(Self { limits, points: path.waypoints().collect(), ends, couplings, ranges })
    }

    /// A path of one waypoint has a move from there to there.
    pub(crate) fn count(&self) -> usize {
        (self.points.len() - 1).max(1)
    }

    /// The tasks of the move with this `index`. A mimic joint has nothing to do, since its leader does it.
    pub(crate) fn joints(&self, index: usize) -> Result<Vec<Joint>, Error> {
        let waypoints = [index, (index + 1).min(self.points.len() - 1)];
        let is_end = [index == 0, index + 1 == self.count()];
        let of_joint = |joint: usize| {
            let state = |end: usize| {
                let given = |values: &[f64]| values.get(joint).copied().filter(|_| is_end[end]).unwrap_or(0.0);
                [
                    self.points[waypoints[end]][joint],
                    given(&self.ends[end].velocity),
                    given(&self.ends[end].acceleration),
                ]
            };
            let follows = self.couplings.iter().any(|coupling| coupling.follower == joint);
            let states = if follows { [[state(0)[0], 0.0, 0.0]; 2] } else { [state(0), state(1)] };
            checked(self.limits, joint, self.ranges[joint], states, waypoints.map(Place::at_waypoint))
        };
        let mut joints = Vec::with_capacity(self.ranges.len());
        (0..self.ranges.len()).try_for_each(|joint| of_joint(joint).map(|own| joints.push(own)))?;
        Ok(joints)
    }
}

/// One joint between these `states`, with its `ranges` widened by what rounding has put an end past them.
fn checked(
    limits: &Limits,
    joint: usize,
    mut ranges: Ranges,
    mut states: [[f64; 3]; 2],
    places: [Place; 2],
) -> Result<Joint, Error> {
    let excess =
        |order: usize, end: usize, value: f64| Excess::new(limits, QUANTITIES[order], joint, places[end], value);
    let (rise, fall) = (1.0 / ranges[3][1], -1.0 / ranges[3][0]);
    for (end, [_, velocity, acceleration]) in states.into_iter().enumerate() {
        // The velocity at which the acceleration is gone at the earliest, or had begun at the latest.
        let ramp = if (acceleration > 0.0) == (end == 0) { fall } else { rise };
        let turning = velocity + 0.5 * acceleration * acceleration.abs() * ramp * [1.0, -1.0][end];
        for (order, value, is_own) in [(1, velocity, true), (2, acceleration, true), (1, turning, false)] {
            if limits.share(QUANTITIES[order], joint, value) > 1.0 + END_ROUNDING {
                let excess = excess(order, end, value);
                return Err(if is_own { PathError::BeyondLimit(excess) } else { PathError::Unavoidable(excess) }.into());
            }
            ranges[order] = [ranges[order][0].min(value), ranges[order][1].max(value)];
        }
    }
    if rise + fall == 0.0 {
        (states[0][2], states[1][2]) = (0.0, 0.0);
    }
    let bounds = Bounds { velocity: ranges[1], acceleration: ranges[2], rise, fall };
    let own = Joint::new(Task { start: states[0], end: states[1], bounds }, ranges[0]);
    for end in 0..2 {
        let is_outside =
            |position: &f64| !(ranges[0][0] - POSITION_ROUNDING..=ranges[0][1] + POSITION_ROUNDING).contains(position);
        if is_outside(&states[end][0]) {
            return Err(PathError::OutOfRange(excess(0, end, states[end][0])).into());
        }
        if let Some(position) = own.least_overrun(end).filter(is_outside) {
            return Err(PathError::Unavoidable(excess(0, end, position)).into());
        }
    }
    Ok(own)
}
