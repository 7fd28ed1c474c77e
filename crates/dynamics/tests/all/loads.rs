//! The extremes of an uncertain model, beside single arms within it through the Lagrange dynamics.

use kinetempo_dynamics::{Dynamics, Error, Lagrange, TorqueRate, Uncertainty, WorstCase};
use kinetempo_numeric::Taylor;
use kinetempo_testing::{Draw, arm_at, close, seeded};
use proptest::prelude::*;

fn drawn(seed: u64, joints: usize) -> (Draw, Dynamics, [Vec<f64>; 4]) {
    let mut draw = Draw::new(seed);
    let model = draw.robot(joints);
    let (model, state) = (draw.uncertain(model), [2.0, 4.0, 10.0, 50.0].map(|size| draw.vector(joints, size)));
    (draw, model, state)
}

fn torques(arm: &Dynamics, [q, v, a, _]: &[Vec<f64>; 4]) -> Vec<f64> {
    Lagrange::new(arm).torque(q, v, a).unwrap().to_vec()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_arm_passes_the_bounds(seed: u64, joints in 1usize..=10) {
        let (mut draw, model, state) = drawn(seed, joints);
        let mut worst = WorstCase::new(&model, false);
        worst.move_to(&state).unwrap();
        for _ in 0..10 {
            for (joint, torque) in torques(&draw.arm_within(&model), &state).into_iter().enumerate() {
                let [lowest, highest] = worst.extremes(joint, 1.0, 0.0).bounds;
                prop_assert!(lowest - 1e-9 <= torque && torque <= highest + 1e-9, "{torque} in {lowest}..{highest}");
            }
        }
    }

    #[test]
    fn no_arm_passes_the_bounds_on_a_sum_of_torque_and_rate(seed: u64, joints in 1usize..=4, needs_rate: bool) {
        let (mut draw, model, state) = drawn(seed, joints);
        let model = if draw.chance(0.2) { model.with_uncertainty(Uncertainty::default()).unwrap() } else { model };
        let of_torque = draw.between(-3.0, 3.0);
        let of_rate = if needs_rate { draw.between(-0.3, 0.3) } else { 0.0 };
        let mut worst = WorstCase::new(&model, needs_rate);
        worst.move_to(&state).unwrap();
        let (arm, [q, v, a, jerk]) = (draw.arm_within(&model), &state);
        for (joint, torque) in TorqueRate::new(&arm).torque(q, v, a, jerk).unwrap().iter().enumerate() {
            let sum = of_torque * torque.value() + of_rate * torque.derivative();
            let [lowest, highest] = worst.extremes(joint, of_torque, of_rate).bounds;
            prop_assert!(lowest - 1e-9 <= sum && sum <= highest + 1e-9, "{sum} in {lowest}..{highest}");
        }
    }

    #[test]
    fn some_corner_comes_within_the_gap_of_each_bound(seed: u64, joints in 1usize..=3) {
        let (_, model, state) = drawn(seed, joints);
        let shares = |corner: usize| (0..joints + 4).map(|bit| [-1.0, 1.0][corner >> bit & 1]).collect::<Vec<_>>();
        let all: Vec<_> = (0..16 << joints).map(|corner| torques(&arm_at(&model, &shares(corner)), &state)).collect();
        let mut worst = WorstCase::new(&model, false);
        worst.move_to(&state).unwrap();
        for joint in 0..joints {
            let extremes = worst.extremes(joint, 1.0, 0.0);
            for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
                let reached = all.iter().map(|torques| sign * torques[joint]).fold(f64::MIN, f64::max);
                prop_assert!(reached >= sign * extremes.bounds[side] - extremes.gaps[side] - 1e-9);
                let (parts, mut load) = (worst.parts(joint, 1.0, 0.0), vec![0.0; model.parts(joint)]);
                let value = model.worst_load(parts, sign, &mut load);
                let sum = parts.iter().zip(&load).map(|(part, weight)| part * weight).sum();
                prop_assert!(close(value, extremes.bounds[side], 1e-12) && close(sum, value, 1e-12));
            }
        }
    }

    #[test]
    fn taylor_models_hold_the_bounds_at_every_place(seed: u64, joints in 1usize..=10) {
        let (mut draw, model, state) = drawn(seed, joints);
        let width = draw.magnitude(1e-4, 0.3);
        let slopes = [(); 4].map(|()| draw.vector(joints, width));
        let each = |order: usize| state[order].iter().zip(&slopes[order]);
        let (mut enclosed, mut exact) = (WorstCase::new(&model, true), WorstCase::new(&model, true));
        enclosed.move_to(&[0, 1, 2, 3].map(|order| each(order).map(|(&at, &slope)| Taylor::new([at, slope, 0.0], 0.0)).collect())).unwrap();
        for place in [-1.0, -0.4, 0.1, 1.0] {
            exact.move_to(&[0, 1, 2, 3].map(|order| each(order).map(|(at, slope)| at + slope * place).collect())).unwrap();
            for joint in 0..joints {
                for (model, value) in enclosed.extremes(joint, 1.0, 0.1).bounds.into_iter().zip(exact.extremes(joint, 1.0, 0.1).bounds) {
                    prop_assert!((model.at(place).0 - 1e-9..=model.at(place).1 + 1e-9).contains(&value));
                }
            }
        }
    }
}

/// On a real arm the linear terms are far the largest, so the worst centre is seldom inside its range. Here the parts
/// are drawn, and many are zero, so that none hides behind the others.
#[test]
fn no_centre_passes_the_bounds_whichever_term_is_the_largest() {
    let (mut draw, mut uncertainty) = (Draw::new(0), Uncertainty::default());
    uncertainty.payload_center = 0.1;
    for payload_mass in [0.0, 0.4, 1.0] {
        uncertainty.payload_mass = payload_mass;
        let model = draw.robot(1).with_uncertainty(uncertainty).unwrap();
        for _ in 0..500 {
            let parts: Vec<f64> =
                (0..model.parts(0)).map(|_| draw.between(-1.0, 1.0) * draw.count(0, 1) as f64).collect();
            let (extremes, [lowest, highest]) = (model.extremes(&parts), on_a_grid(&parts, payload_mass));
            for (spare, gap) in
                [lowest - extremes.bounds[0], extremes.bounds[1] - highest].into_iter().zip(extremes.gaps)
            {
                assert!((-1e-12..=gap + 1e-12).contains(&spare), "{spare} beside {extremes:?} for {parts:?}");
            }
        }
    }
}

/// The extremes of the value with these `parts`, over five places of the centre along each axis, for the heaviest
/// payload and for one that `lacks` a share of it.
fn on_a_grid(parts: &[f64], lacks: f64) -> [f64; 2] {
    let mut reached = [f64::INFINITY, f64::NEG_INFINITY];
    for place in 0..125 {
        let [x, y, z] = [place % 5, place / 5 % 5, place / 25].map(|step| f64::from(step) / 2.0 - 1.0);
        let terms = [1.0, x, y, z, y * z, z * x, x * y, x * x, y * y, z * z];
        let payload: f64 = terms.iter().zip(&parts[1..]).map(|(term, part)| term * part).sum();
        for kept in [1.0, 1.0 - lacks] {
            let value = parts[0] - parts[1] + kept * payload;
            reached = [reached[0].min(value), reached[1].max(value)];
        }
    }
    reached
}

#[test]
fn a_share_beyond_its_range_is_refused() {
    for share in [-0.1, 10.0, f64::NAN] {
        let mut uncertainty = Uncertainty::default();
        uncertainty.mass = share;
        assert!(matches!(Draw::new(0).robot(2).with_uncertainty(uncertainty), Err(Error::NotAShare(_))));
    }
}
