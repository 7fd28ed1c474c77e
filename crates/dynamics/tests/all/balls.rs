//! Enclosures on chains of more than 8 joints, which carry their width in balls.
//!
//! On a robot with mass everywhere and every input wide, each term of an enclosure is covered by the slack of the
//! others. So most robots here have one massive link and few offsets, and most states have one wide input.

use std::f64::consts::FRAC_PI_2;

use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_dynamics::{Dynamics, Inertia, Lagrange, NewtonEuler, TorqueRate};
use kinetempo_numeric::{Interval, Scalar, Taylor};
use kinetempo_testing::Draw;
use nalgebra::Matrix3;

/// A number within ±`size`, or more often zero.
fn seldom(draw: &mut Draw, chance: f64, size: f64) -> f64 {
    if draw.chance(chance) { draw.between(-size, size) } else { 0.0 }
}

fn sparse_robot(draw: &mut Draw, joints: usize) -> Dynamics {
    let offsets = [0.0, 0.1, 0.5][draw.count(0, 2)];
    let chain = (0..joints).map(|joint| {
        let kind = if draw.chance(0.25) { JointKind::Prismatic } else { JointKind::Revolute };
        let alpha = [FRAC_PI_2, draw.between(-3.0, 3.0)][draw.count(0, 1)];
        let row =
            Dh { a: seldom(draw, offsets, 1.0), alpha, d: seldom(draw, offsets, 1.0), theta: seldom(draw, 0.5, 3.0) };
        Joint::modified_dh(format!("joint_{joint}"), kind, row).unwrap()
    });
    let chain = Chain::new(chain.collect()).unwrap();
    let mut links = vec![Inertia::default(); joints];
    let moments = Matrix3::from_diagonal(&[1.0, 2.0, 2.5].into());
    links[draw.count(0, joints - 1)] = match draw.count(0, 2) {
        0 => Inertia::point_mass(2.0, [0.0; 3]),
        1 => Inertia::point_mass(2.0, [(); 3].map(|()| draw.between(-1.0, 1.0))),
        _ => Inertia::new(0.0, [0.0; 3], moments),
    }
    .unwrap();
    Dynamics::new(chain, links).unwrap().with_gravity([(); 3].map(|()| seldom(draw, 0.3, 10.0))).unwrap()
}

/// For position, velocity, acceleration and jerk, each joint's middle, slope in ξ and radius.
struct Wide([Vec<[f64; 3]>; 4]);

impl Wide {
    fn in_one_input(draw: &mut Draw, joints: usize) -> Self {
        let busy = [0.1, 0.4][draw.count(0, 1)];
        let mut wide = [(); 4].map(|()| (0..joints).map(|_| [seldom(draw, busy, 3.0), 0.0, 0.0]).collect::<Vec<_>>());
        wide[draw.count(0, 3)][draw.count(0, joints - 1)][2] = draw.magnitude(0.01, 1.0);
        Self(wide)
    }

    fn in_every_input(draw: &mut Draw, joints: usize, width: f64) -> Self {
        let mut input = || [draw.between(-1.0, 1.0), draw.between(-width, width), draw.between(0.0, width)];
        Self([(); 4].map(|()| (0..joints).map(|_| input()).collect()))
    }

    fn map<T>(&self, mut each: impl FnMut([f64; 3]) -> T) -> [Vec<T>; 4] {
        self.0.each_ref().map(|inputs| inputs.iter().map(|&input| each(input)).collect())
    }
}

/// Each joint's holding torque, its torque without and with jets, and its torque rate.
fn enclosures<T: Scalar>(model: &Dynamics, [q, v, a, jerk]: &[Vec<T>; 4]) -> Vec<[T; 4]> {
    let holding = NewtonEuler::new(model).holding_torque(q).unwrap().to_vec();
    let plain = NewtonEuler::new(model).torque(q, v, a).unwrap().to_vec();
    let jets = TorqueRate::new(model).torque(q, v, a, jerk).unwrap().to_vec();
    (0..q.len()).map(|joint| [holding[joint], plain[joint], jets[joint].value(), jets[joint].derivative()]).collect()
}

/// The same for one state, from the Lagrangian, with the rate by differences.
fn reference(lagrange: &mut Lagrange<'_>, state: &[Vec<f64>; 4]) -> Vec<[f64; 4]> {
    const STEP: f64 = 1e-6;
    let [before, now, after] = [-STEP, 0.0, STEP].map(|step| {
        let moved =
            |order: usize| state[order].iter().zip(&state[order + 1]).map(|(x, rate)| x + step * rate).collect();
        let [q, v, a]: [Vec<f64>; 3] = [0, 1, 2].map(moved);
        lagrange.torque(&q, &v, &a).unwrap().to_vec()
    });
    let zeros = vec![0.0; now.len()];
    let holding = lagrange.torque(&state[0], &zeros, &zeros).unwrap();
    (0..now.len()).map(|j| [holding[j], now[j], now[j], (after[j] - before[j]) / (2.0 * STEP)]).collect()
}

fn assert_members_are_held(draw: &mut Draw, model: &Dynamics, wide: &Wide) {
    let as_interval = |[middle, slope, radius]: [f64; 3]| Interval::new(-1.0, 1.0) * (slope.abs() + radius) + middle;
    let intervals = enclosures(model, &wide.map(as_interval));
    let models = enclosures(model, &wide.map(|[middle, slope, radius]| Taylor::new([middle, slope, 0.0], radius)));
    let (mut lagrange, seed) = (Lagrange::new(model), draw.count(0, 1 << 30) as u64);
    for (place, side) in [(-1.0, 1.0), (1.0, -1.0)] {
        let mut corner = Draw::new(seed);
        let member = wide
            .map(|[middle, slope, radius]| middle + slope * place + radius * side * corner.between(-1.0, 1.0).signum());
        let expected = reference(&mut lagrange, &member);
        let error = 1e-6 * expected.iter().flatten().fold(1.0, |most, value| value.abs().max(most));
        for (joint, kind) in (0..model.joints()).flat_map(|joint| (0..4).map(move |kind| (joint, kind))) {
            let (value, interval) = (expected[joint][kind], intervals[joint][kind]);
            for (lower, upper) in [(interval.lower(), interval.upper()), models[joint][kind].at(place)] {
                assert!(
                    lower - error <= value && value <= upper + error,
                    "{joint}, {kind}: {value} in {lower}..{upper}"
                );
            }
        }
    }
}

#[test]
fn one_wide_input_reaches_every_torque_that_depends_on_it() {
    let mut draw = Draw::new(1);
    for _ in 0..1500 {
        let joints = draw.count(9, 11);
        let (model, wide) = (sparse_robot(&mut draw, joints), Wide::in_one_input(&mut draw, joints));
        assert_members_are_held(&mut draw, &model, &wide);
    }
}

#[test]
fn wide_inputs_are_enclosed_on_chains_of_9_to_64_joints() {
    let mut draw = Draw::new(2);
    for joints in 9..=64 {
        let width = draw.magnitude(1e-4, 0.1);
        let (model, wide) = (draw.robot(joints), Wide::in_every_input(&mut draw, joints, width));
        assert_members_are_held(&mut draw, &model, &wide);
    }
}

#[test]
fn an_enclosure_stays_narrow_on_64_joints() {
    let mut draw = Draw::new(3);
    let (model, wide) = (draw.robot(64), Wide::in_every_input(&mut draw, 64, 1e-12));
    let intervals =
        enclosures(&model, &wide.map(|[middle, _, radius]| Interval::new(middle - radius, middle + radius)));
    let models = enclosures(&model, &wide.map(|[middle, slope, radius]| Taylor::new([middle, slope, 0.0], radius)));
    let ranges = intervals.iter().flatten().map(|it| (it.lower(), it.upper()));
    let ranges: Vec<_> = ranges.chain(models.iter().flatten().map(|it| it.range())).collect();
    let size = ranges.iter().fold(0.0, |most, range| range.1.abs().max(most));
    assert!(ranges.iter().all(|(lower, upper)| upper - lower < 1e-5 * size));
}
