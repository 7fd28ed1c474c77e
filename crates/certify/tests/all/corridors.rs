//! Random routes in every space, beside a judge that samples the motion densely. Each room is set just above what the
//! judge finds, and just below.

use std::ops::Range;

use kinetempo_certify::{Corridor, Fault, Quantity, Space, Trajectory, Turning};
use kinetempo_dynamics::kinematics::Chain;
use kinetempo_dynamics::kinematics::linkage::Linkage;
use kinetempo_dynamics::kinematics::nalgebra::Vector3;
use kinetempo_testing::{Draw, seeded};
use proptest::prelude::*;

use crate::support::{keeps_to, wavy};

/// Beyond the error of the judge's sampling, and of the proof's search for the best place on a leg.
const ABOVE: f64 = 1.02;
const BELOW: f64 = 0.99;

const QUANTITIES: [Quantity; 2] = [Quantity::Deviation, Quantity::RotationDeviation];

/// A motion of one second, and the space in which it is judged.
struct Scene {
    motion: Trajectory,
    tool: Option<(Chain, Turning)>,
    /// The distances in position and in the orientation's coordinates that count as 1.
    units: [f64; 2],
}

impl Scene {
    fn new(draw: &mut Draw, kind: usize) -> Self {
        let joints = draw.count(2, 4);
        let turning = [None, Some(Turning::Free), Some(Turning::Axis([0.6, 0.0, 0.8])), Some(Turning::Whole)][kind];
        let tool = turning.map(|turning| (draw.chain(joints), turning));
        Self { motion: wavy(draw, joints), tool, units: [draw.magnitude(1.0, 4.0), 1.0] }
    }

    fn coordinates(&self, joints: &[f64]) -> Vec<f64> {
        let Some((chain, turning)) = &self.tool else { return joints.to_vec() };
        let pose = chain.forward(joints).unwrap();
        let orientation = match *turning {
            Turning::Free => Vec::new(),
            Turning::Axis(axis) => (pose.rotation * Vector3::from(axis)).as_slice().to_vec(),
            Turning::Whole => pose.rotation.coords.as_slice().to_vec(),
        };
        [pose.translation.vector.as_slice(), &orientation].concat()
    }

    fn at(&self, time: f64) -> Vec<f64> {
        self.coordinates(&self.motion.derivative(0, time).collect::<Vec<_>>())
    }

    fn groups(&self, point: &[f64]) -> [Range<usize>; 2] {
        let positions = if self.tool.is_some() { 3 } else { point.len() };
        [0..positions, positions..point.len()]
    }

    /// `point`, with its quaternion on the side of that of `other`.
    fn facing(&self, mut point: Vec<f64>, other: &[f64]) -> Vec<f64> {
        let is_quaternion = matches!(self.tool, Some((_, Turning::Whole)));
        if is_quaternion && (3..7).map(|index| point[index] * other[index]).sum::<f64>() < 0.0 {
            point[3..].iter_mut().for_each(|value| *value = -*value);
        }
        point
    }

    /// How many `units` the motion is from the nearest place between two neighbours of `vertices`.
    fn distance(&self, time: f64, vertices: &[Vec<f64>], units: [f64; 2]) -> f64 {
        let point = self.at(time);
        let to_leg = |ends: &[Vec<f64>]| {
            let point = self.facing(point.clone(), &ends[0]);
            // Each group's squared distance is a quadratic in the place along the leg.
            let mut squares = [[0.0; 3]; 2];
            for (group, indices) in self.groups(&point).into_iter().enumerate() {
                for index in indices {
                    let off = (point[index] - ends[0][index]) / units[group];
                    let step = (ends[1][index] - ends[0][index]) / units[group];
                    let [a, b, c] = squares[group];
                    squares[group] = [a + off * off, b - 2.0 * off * step, c + step * step];
                }
            }
            let value = |[a, b, c]: [f64; 3], along: f64| a + along * (b + along * c);
            let larger = |along: f64| squares[usize::from(value(squares[1], along) > value(squares[0], along))];
            let (mut low, mut high) = (0.0, 1.0);
            for _ in 0..24 {
                let middle = 0.5 * (low + high);
                let [_, b, c] = larger(middle);
                *(if b + 2.0 * c * middle > 0.0 { &mut high } else { &mut low }) = middle;
            }
            value(larger(low), low).max(0.0).sqrt()
        };
        vertices.windows(2).map(to_leg).fold(f64::INFINITY, f64::min)
    }

    /// So many units as a distance and an angle.
    fn room(&self, count: f64) -> [f64; 2] {
        [count * self.units[0], self.angle(count * self.units[1])]
    }

    fn angle(&self, chord: f64) -> f64 {
        let halves = if matches!(self.tool, Some((_, Turning::Whole))) { 4.0 } else { 2.0 };
        halves * (0.5 * chord).asin()
    }

    /// Every `step`th of `vertices` is a waypoint. The curve is free between them.
    fn corridor(&self, vertices: &[Vec<f64>], step: usize, tolerances: [f64; 2]) -> Corridor {
        let space =
            self.tool.as_ref().map_or(Space::Joints, |(chain, turning)| Space::Tool(Linkage::of(chain), *turning));
        let waypoints = (0..vertices.len()).step_by(step).collect();
        Corridor { space, vertices: vertices.concat(), waypoints, sags: [0.0; 2], tolerances, deviations: Vec::new() }
    }
}

/// Where `value` is highest between two times, and how high. The best of the samples is looked at ever more closely.
fn peak(value: impl Fn(f64) -> f64, [start, end]: [f64; 2], samples: u32) -> (f64, f64) {
    let (mut best, mut around) = ((start, f64::NEG_INFINITY), [start, end]);
    for steps in [samples].into_iter().chain([6; 8]) {
        let step = (around[1] - around[0]) / f64::from(steps);
        let samples = (0..=steps).map(|index| around[0] + step * f64::from(index)).map(|time| (time, value(time)));
        best = samples.fold(best, |best, sample| if sample.1 > best.1 { sample } else { best });
        around = [(best.0 - step).max(start), (best.0 + step).min(end)];
    }
    best
}

/// A route of a few moves whose vertices are on the motion.
struct Chords {
    scene: Scene,
    times: Vec<f64>,
    vertices: Vec<Vec<f64>>,
    legs_per_move: usize,
}

impl Chords {
    fn new(draw: &mut Draw, kind: usize) -> Self {
        let mut scene = Scene::new(draw, kind);
        // The motion's breaks are at 0.3 and 0.5 s.
        let inner: [&[f64]; 5] = [&[], &[0.3], &[0.4, 0.75], &[0.5_f64.next_down()], &[0.6, 0.8]];
        let times = [&[0.0], inner[draw.count(0, 4)], &[1.0]].concat();
        let legs_per_move = draw.count(1, 3) + usize::from(times.len() == 2);
        let mut vertices = vec![scene.at(0.0)];
        for ends in times.windows(2) {
            for leg in 1..=legs_per_move {
                let vertex = scene.at(ends[0] + (ends[1] - ends[0]) * leg as f64 / legs_per_move as f64);
                vertices.push(scene.facing(vertex, &vertices[vertices.len() - 1]));
            }
        }
        scene.motion = scene.motion.with_waypoint_times(times.clone()).unwrap();
        Self { scene, times, vertices, legs_per_move }
    }

    /// For each move, how many `units` the motion gets from its own legs, or from all.
    fn furthest(&self, only_own: bool, units: [f64; 2]) -> Vec<f64> {
        let on_move = |(index, ends): (usize, &[f64])| {
            let own = &self.vertices[index * self.legs_per_move..][..=self.legs_per_move];
            let vertices = if only_own { own } else { &self.vertices };
            peak(|time| self.scene.distance(time, vertices, units), [ends[0], ends[1]], 48).1
        };
        self.times.windows(2).enumerate().map(on_move).collect()
    }

    /// Each move has one of the `rooms` beyond the `sag`, both in units. A part of the least is the tolerance.
    fn corridor(&self, rooms: &[f64], sag: f64) -> Corridor {
        let tolerances = self.scene.room(0.3 * rooms.iter().copied().fold(f64::INFINITY, f64::min));
        let deviation = |room: &f64| [0, 1].map(|group| self.scene.room(room + sag)[group] - tolerances[group]);
        Corridor {
            sags: self.scene.units.map(|unit| sag * unit),
            deviations: rooms.iter().map(deviation).collect(),
            ..self.scene.corridor(&self.vertices, self.legs_per_move, tolerances)
        }
    }
}

fn scaled(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| value * factor).collect()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn each_move_is_proven_just_above_its_distance_and_not_just_below(seed: u64, kind in 0usize..4) {
        let mut draw = Draw::new(seed);
        let chords = Chords::new(&mut draw, kind);
        let Scene { motion, units, .. } = &chords.scene;
        let [own, any] = [true, false].map(|only_own| chords.furthest(only_own, *units));
        let tight = draw.count(0, own.len() - 1);
        let sag = 0.03 * own.iter().copied().fold(f64::INFINITY, f64::min);
        let mut rooms = scaled(&own, ABOVE);

        let certified = keeps_to(motion, chords.corridor(&rooms, sag)).unwrap();
        let share = QUANTITIES.map(|quantity| certified.peak_share(quantity, 0).unwrap_or(0.0));
        prop_assert!((0.97 * any[tight] / rooms[tight]..=1.0).contains(&largest(&share)), "{share:?}");

        rooms[tight] = BELOW * any[tight];
        prop_assert!(keeps_to(motion, chords.corridor(&rooms, sag)).is_err());
    }

    #[test]
    fn a_violation_is_reported_where_the_judge_sees_one(seed: u64, kind in 0usize..4) {
        let chords = Chords::new(&mut Draw::new(seed), kind);
        let Scene { motion, units, .. } = &chords.scene;
        let room = BELOW * largest(&chords.furthest(false, *units));
        let finding = keeps_to(motion, chords.corridor(&[room], 0.0)).unwrap_err();
        let limit = chords.scene.room(room)[usize::from(finding.quantity == Quantity::RotationDeviation)];
        prop_assert!(finding.fault == Fault::Exceeded && (finding.limit / limit - 1.0).abs() < 1e-9, "{finding}");
        prop_assert!(chords.scene.distance(finding.time, &chords.vertices, *units) > room, "{finding}");
        prop_assert!((1.0..1.1).contains(&finding.share), "{finding}");
    }

    #[test]
    fn the_bounds_hold_the_distances_however_wide_the_room(seed: u64, kind in 0usize..4) {
        let mut draw = Draw::new(seed);
        let chords = Chords::new(&mut draw, kind);
        let own = chords.furthest(true, chords.scene.units);
        let rooms: Vec<f64> = own.iter().map(|own| (own * draw.magnitude(1.5, 30.0)).min(1.0)).collect();
        let certified = keeps_to(&chords.scene.motion, chords.corridor(&rooms, 0.0)).unwrap();
        let [position, chord] = [[1.0, 1e9], [1e9, 1.0]].map(|units| largest(&chords.furthest(false, units)));
        prop_assert!(certified.bounds(Quantity::Deviation, 0).unwrap().upper() >= position - 1e-6);
        let angle = certified.bounds(Quantity::RotationDeviation, 0).map(|bounds| bounds.upper());
        prop_assert_eq!(angle.map(|angle| angle >= chords.scene.angle(chord) - 1e-6), (kind >= 2).then_some(true));
    }

    #[test]
    fn a_waypoint_is_passed_just_above_its_distance_and_missed_just_below(seed: u64, kind in 0usize..4) {
        let mut draw = Draw::new(seed);
        let scene = Scene::new(&mut draw, kind);
        let beside = scene.motion.derivative(0, draw.between(0.1, 0.9)).map(|joint| joint + draw.between(-0.05, 0.05));
        let waypoint = scene.coordinates(&beside.collect::<Vec<_>>());
        let (time, nearest) = peak(|time| -scene.distance(time, &vec![waypoint.clone(); 2], scene.units), [0.0, 1.0], 200);
        // Where joints share an axis, the waypoint may be on the motion, and nearer than samples can tell.
        prop_assume!(-nearest > 1e-4);
        let vertices = [scene.at(0.0), waypoint, scene.at(1.0)];
        // A waypoint is on the route itself, so the chords' error is no part of its distance.
        let corridor = |factor: f64| Corridor { sags: [0.1; 2], ..scene.corridor(&vertices, 1, scene.room(-nearest * factor)) };
        for hints in [vec![], vec![0.0, time, 1.0], vec![0.0, 1.0, 1.0]] {
            let motion = scene.motion.clone().with_waypoint_times(hints).unwrap();
            prop_assert_eq!(keeps_to(&motion, corridor(ABOVE)).err(), None);
            let finding = keeps_to(&motion, corridor(0.95)).unwrap_err();
            prop_assert!(finding.fault == Fault::Missed && (1.0..1.2).contains(&finding.share), "{finding}");
        }
    }
}
