//! The extremes of an uncertain model, beside single arms within it through the Lagrange dynamics.

use kinetempo_dynamics::{Dynamics, Error, Lagrange, Uncertainty, WorstCase};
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

#[test]
fn a_share_beyond_its_range_is_refused() {
    for share in [-0.1, 10.0, f64::NAN] {
        let mut uncertainty = Uncertainty::default();
        uncertainty.mass = share;
        assert!(matches!(Draw::new(0).robot(2).with_uncertainty(uncertainty), Err(Error::NotAShare(_))));
    }
}
