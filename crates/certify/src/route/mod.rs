//! Internal: the proof that a motion keeps to its route.
//!
//! Every route is held as a polyline: in joint space, or in the tip's position and the coordinates of its orientation.
//! Curves are cut into chords, and what those may be off by is taken from the room. The points that are near one place of
//! a leg, in position and in orientation at once, are a convex set. So a Bézier curve whose controls are in that set is
//! in it throughout, and the motion is cut into such [stretches](stretch).
//!
//! Which leg to try and where to cut are guesses. Each is then checked, so a bad one costs time and proves nothing false.

mod curve;
mod expansion;
mod passing;
mod stages;
mod staying;
mod stretch;

use std::cell::Cell;
use std::ops::Range;

use kinetempo_kinematics::linkage::Linkage;
use kinetempo_trajectory::{Axis, Interval, Limits, Quantity, Trajectory};

pub use self::stages::Route;
use crate::finding::{Fault, Finding};
use crate::record::{Peak, Record};

/// More than the rounding of a distance, as a share of it and of the coordinates.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Stands for any distance, and has a square.
const ANY: f64 = 1e100;

/// How many distances a proof may measure: so many, and so many more for each leg and each piece.
const BUDGET: usize = 30_000_000;
const BUDGET_FOR_EACH: usize = 2_000;

/// A value for the position, and one for the orientation.
type Pair = [f64; 2];

/// The time from which the waypoint with an index may be passed.
type Earliest<'a> = &'a dyn Fn(usize) -> f64;

#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Corridor {
    pub space: Space,
    /// The polyline's vertices, one row after another.
    pub vertices: Vec<f64>,
    /// The index of each waypoint's vertex. They are two or more, and in order from the first vertex to the last.
    pub waypoints: Vec<usize>,
    /// How far the polyline may be from the route, in its own coordinates.
    pub sags: Pair,
    /// How far the motion may be from the route everywhere, in the route's units.
    pub tolerances: Pair,
    /// How much further between the ends: one pair for each move from a waypoint to the next, or one for all. If there is
    /// none, the curve is free between the waypoints.
    pub deviations: Vec<Pair>,
}

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Space {
    Joints,
    /// The tip's origin, and then its orientation.
    Tool(Linkage, Turning),
}

/// How much of the orientation counts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Turning {
    Free,
    /// The direction of this axis of the tip.
    Axis([f64; 3]),
    /// All of it, as a quaternion's x, y, z and w.
    Whole,
}

/// What messages call all the joints together.
pub(crate) fn whole_arm(limits: &Limits) -> Axis {
    if limits.axes().iter().all(Axis::slides) { Axis::sliding("the arm") } else { Axis::turning("the arm") }
}

/// One proof.
struct Proof<'a> {
    corridor: &'a Corridor,
    motion: &'a Trajectory,
    limits: &'a Limits,
    /// The coordinates of the position and of the orientation.
    groups: [Range<usize>; 2],
    /// What may be added to a distance from the polyline, to give one from the route.
    sags: Pair,
    /// The distances that may still be measured, and the stretches that were enclosed.
    budget: Cell<usize>,
    cells: Cell<usize>,
    /// For each group, the bound that uses most of its room, and that room.
    peaks: [(f64, f64); 2],
    /// For each group, the largest bound on any stretch, whatever its room.
    furthest: Pair,
    findings: Vec<Finding>,
}

impl Corridor {
    fn proof<'a>(&'a self, motion: &'a Trajectory, limits: &'a Limits) -> Proof<'a> {
        let groups = match self.space {
            Space::Joints => [0..motion.joints(), motion.joints()..motion.joints()],
            Space::Tool(_, Turning::Free) => [0..3, 3..3],
            Space::Tool(_, Turning::Axis(_)) => [0..3, 3..6],
            Space::Tool(_, Turning::Whole) => [0..3, 3..7],
        };
        let vertices = self.vertices.len() / groups[1].end;
        assert_eq!(self.waypoints.last(), Some(&(vertices - 1)), "the corridor is for the motion's joints");
        let size = self.vertices.iter().fold(0.0, |most, value| value.abs().max(most));
        Proof {
            corridor: self,
            motion,
            limits,
            sags: [0, 1].map(|group| self.sags[group] + ROUNDING * size * groups[group].len() as f64),
            groups,
            budget: Cell::new(BUDGET + BUDGET_FOR_EACH * (vertices + motion.pieces())),
            cells: Cell::new(0),
            peaks: [(0.0, ANY); 2],
            furthest: [0.0; 2],
            findings: Vec::new(),
        }
    }

    /// Proves that `motion` passes as many waypoints as there are `hints` of their times, and stays near the route.
    /// Unless it misses one, also gives times at which it does pass them.
    fn prove(
        &self,
        motion: &Trajectory,
        limits: &Limits,
        hints: &[f64],
        from: Earliest<'_>,
    ) -> (Record, Option<Vec<f64>>) {
        let mut proof = self.proof(motion, limits);
        let times = proof.pass_waypoints(hints, hints.len() < self.waypoints.len(), from);
        let inner = 1..times.len().min(self.waypoints.len() - 1);
        let are_true = hints.get(inner.clone()) == times.get(inner);
        let passed = (proof.findings.is_empty())
            .then(|| if are_true { times.clone() } else { proof.favouring_faster_moves(times.clone()) });
        if !self.deviations.is_empty() {
            // The speeds and the deviations must hold for the same times: those that the motion ends up with.
            proof.stay_near(passed.as_ref().unwrap_or(&times));
        }
        let mut record = Record { cells: proof.cells.get(), ..Record::default() };
        let is_known = proof.findings.is_empty() && !self.deviations.is_empty();
        for group in (0..2).filter(|&group| is_known && proof.peaks[group].1 < ANY) {
            let furthest = proof.in_units(group, proof.furthest[group].max(proof.peaks[group].0)).2;
            record.note_peak(proof.peak(group), Interval::new(0.0, furthest));
        }
        (Record { findings: proof.findings, ..record }, passed)
    }
}

impl Proof<'_> {
    fn vertex(&self, index: usize) -> &[f64] {
        &self.corridor.vertices[index * self.groups[1].end..][..self.groups[1].end]
    }

    /// How many times an orientation's angle is that between its coordinates, which lie on a unit sphere.
    fn gear(&self) -> f64 {
        if self.groups[1].len() == 4 { 2.0 } else { 1.0 }
    }

    /// The distances that this much `deviation` allows, in the polyline's coordinates. What is negative or NaN allows none.
    fn room(&self, deviation: Pair) -> Pair {
        let sums = [0, 1].map(|group| self.corridor.tolerances[group] + deviation[group]);
        let [position, angle] = sums.map(|sum| if sum > 0.0 { sum } else { 0.0 });
        let counts = !self.groups[1].is_empty() && angle < std::f64::consts::PI;
        let chord = if counts { 2.0 * (0.5 * angle / self.gear()).sin() * (1.0 - ROUNDING) } else { ANY };
        [(position * (1.0 - ROUNDING)).min(ANY), chord]
    }

    /// The deviation on the move from this waypoint to the next.
    fn deviation(&self, from: usize) -> Pair {
        self.corridor.deviations.get(from).or(self.corridor.deviations.last()).copied().unwrap_or_default()
    }

    /// The distances of `point` from the place that is so far `along` the leg between two vertices. A quaternion may have
    /// either `sign`.
    #[inline]
    fn distances(&self, point: &[f64], sign: f64, [from, to]: [&[f64]; 2], along: f64) -> Pair {
        self.budget.set(self.budget.get().saturating_sub(1));
        let of_group = |group: usize, sign: f64| {
            let off = |index: usize| sign * point[index] - (from[index] + along * (to[index] - from[index]));
            self.groups[group].clone().map(|index| off(index).powi(2)).sum::<f64>().sqrt()
        };
        [of_group(0, 1.0), of_group(1, sign)]
    }

    /// The sign that takes the orientation of `point` to the side of that of `vertex`.
    #[inline]
    fn sign(&self, point: &[f64], vertex: &[f64]) -> f64 {
        let is_opposite = || self.groups[1].clone().map(|index| point[index] * vertex[index]).sum::<f64>() < 0.0;
        if self.groups[1].len() == 4 && is_opposite() { -1.0 } else { 1.0 }
    }

    /// Bounds on the distances from the route, of what is within `radii` of a point at these `distances` from the polyline.
    fn at_most(&self, distances: Pair, radii: Pair) -> Pair {
        [0, 1].map(|group| (distances[group] + radii[group] + self.sags[group]) * (1.0 + 2.0 * ROUNDING))
    }

    /// The same from below.
    fn at_least(&self, distances: Pair, radii: Pair) -> Pair {
        [0, 1].map(|group| distances[group] * (1.0 - 4.0 * ROUNDING) - radii[group] - self.sags[group])
    }

    /// Takes in `bounds` that are within their `room`.
    fn note(&mut self, bounds: Pair, room: Pair) {
        for (group, peak) in self.peaks.iter_mut().enumerate() {
            if bounds[group] / room[group] >= peak.0 / peak.1 {
                *peak = (bounds[group], room[group]);
            }
        }
    }

    /// The quantity of a group, who bears it, and a `distance` in its coordinates as that quantity.
    fn in_units(&self, group: usize, distance: f64) -> (Quantity, Axis, f64) {
        match (&self.corridor.space, group) {
            (Space::Joints, _) => (Quantity::Deviation, whole_arm(self.limits), distance),
            (Space::Tool(..), 0) => (Quantity::Deviation, Axis::sliding("the tip"), distance),
            _ => (
                Quantity::RotationDeviation,
                Axis::turning("the tip"),
                2.0 * self.gear() * (0.5 * distance).min(1.0).asin(),
            ),
        }
    }

    fn peak(&self, group: usize) -> Peak {
        let ((quantity, axis, value), limit) =
            (self.in_units(group, self.peaks[group].0), self.in_units(group, self.peaks[group].1).2);
        Peak { quantity, value: axis.amount(quantity, value), limit }
    }

    /// Reports the one of `distances` that is furthest beyond its `room`. They are from the route, or from a `waypoint`.
    fn report(&mut self, fault: Fault, time: f64, distances: Pair, room: Pair, waypoint: Option<usize>) {
        let group = usize::from(distances[1] / room[1] > distances[0] / room[0]);
        let ((quantity, axis, value), limit) =
            (self.in_units(group, distances[group]), self.in_units(group, room[group]).2);
        let value = if value.is_nan() { f64::INFINITY } else { value };
        let noun = if matches!(self.corridor.space, Space::Joints) { "waypoint" } else { "pose" };
        let finding = Finding::new(fault, self.limits, (quantity, 0), (self.motion.piece_at(time), time), value, limit);
        self.findings.push(Finding { axis, wanted: waypoint.map(|index| format!("{noun} {}", index + 1)), ..finding });
    }
}

/// The larger share of its `room` that one of `distances` takes. It is infinite for a NaN.
#[inline]
fn share(distances: Pair, room: Pair) -> f64 {
    let [position, rotation] = [distances[0] / room[0], distances[1] / room[1]];
    if (position + rotation).is_nan() { f64::INFINITY } else { position.max(rotation) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Straight moves of the joints, with each vertex a waypoint.
    pub(super) fn polyline<const N: usize>(points: &[[f64; N]]) -> Corridor {
        Corridor {
            space: Space::Joints,
            vertices: points.as_flattened().to_vec(),
            waypoints: (0..points.len()).collect(),
            sags: [0.0; 2],
            tolerances: [1e-6; 2],
            deviations: vec![[0.0; 2]],
        }
    }

    #[test]
    fn a_spent_budget_skips_no_piece() {
        let overshooting = Trajectory::new(1, vec![0.0, 1.0, 2.0], vec![0.0, 1.0, 0.0, 1.0, 1.0, -1.0]).unwrap();
        let (corridor, limits) = (polyline(&[[0.0], [1.0]]), Limits::new(1));
        let mut proof = corridor.proof(&overshooting, &limits);
        proof.budget.set(0);
        proof.stay_near(&[0.0, 2.0]);
        assert_eq!(proof.findings.iter().map(|finding| finding.piece).collect::<Vec<_>>(), [1]);
    }

    /// No verdict shows these margins one at a time, since each is covered by what the others have to spare.
    #[test]
    fn rounding_narrows_each_room_and_widens_each_bound() {
        let (motion, limits) = (Trajectory::stationary(&[0.0]).unwrap(), Limits::new(1));
        let corridor = Corridor {
            space: Space::Tool(Linkage::of(&kinetempo_testing::Draw::new(0).chain(1)), Turning::Axis([0.0, 0.0, 1.0])),
            sags: [0.25; 2],
            tolerances: [0.5; 2],
            ..polyline(&[[-1000.0, 0.0, 0.0, 0.0, 0.0, 1.0]; 2])
        };
        let proof = corridor.proof(&motion, &limits);
        let is_just_above =
            |high: f64, low: f64, size: f64| (16.0..1000.0).contains(&((high - low) / (size * f64::EPSILON)));
        for (group, exact_room) in [1.0, 2.0 * 0.5_f64.sin()].into_iter().enumerate() {
            let sag = proof.sags[group];
            assert!(is_just_above(sag, 0.25, 3000.0));
            assert!(is_just_above(exact_room, proof.room([0.5; 2])[group], 1.0));
            assert!(is_just_above(proof.at_most([2.0; 2], [0.5; 2])[group], 2.5 + sag, 2.75));
            assert!(is_just_above(1.5 - sag, proof.at_least([2.0; 2], [0.5; 2])[group], 2.0));
        }
    }
}
