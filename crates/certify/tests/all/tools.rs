//! The tool's speed, and its rate.

use kinetempo_certify::{Fault, Limits, Quantity, Trajectory};
use kinetempo_testing::{Draw, seeded, tool_peaks};
use proptest::prelude::*;

use crate::support::{bounds, bumped, in_motion, pendulum, wavy, worst};

fn verdict(quantity: Quantity, limit: f64, motion: &Trajectory) -> Option<Fault> {
    let limits = Limits::new(2).with_tool_limit(pendulum().chain(), quantity, limit).unwrap();
    let found = worst(in_motion(&limits), motion.clone())?;
    assert_eq!(found.1, quantity);
    Some(found.0)
}

#[test]
fn a_spike_of_two_microseconds_is_found() {
    // On a rod of 1 m the speed is q̇₁ + q̇₂. The bump's slope peaks at 16/(3√3) of its height over its width, and its
    // curvature at 32 of its height over the width's square.
    let motion = bumped(0.0, 1.0, 1e-12);
    for (quantity, peak) in [(Quantity::ToolSpeed, 1.0 + 16.0 / 27f64.sqrt() * 5e-7), (Quantity::ToolAcceleration, 8.0)]
    {
        assert_eq!(verdict(quantity, peak * (1.0 + 1e-8), &motion), None);
        assert_eq!(verdict(quantity, peak * (1.0 - 1e-8), &motion), Some(Fault::Exceeded));
    }
}

#[test]
fn turning_at_a_steady_speed_is_no_acceleration() {
    assert_eq!(verdict(Quantity::ToolAcceleration, 1e-4, &bumped(0.0, 3.0, 0.0)), None);
}

#[test]
fn the_rate_is_proven_through_a_reversal() {
    let reversing = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, -0.7, 1.0, 0.0, 0.0, 0.0]).unwrap();
    assert_eq!(verdict(Quantity::ToolAcceleration, 2.0002, &reversing), None);
    assert_eq!(verdict(Quantity::ToolAcceleration, 1.9998, &reversing), Some(Fault::Exceeded));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_bounds_hold_the_jacobians_values_and_are_tight(seed: u64, joints in 1usize..=14) {
        let mut draw = Draw::new(seed);
        let (chain, motion) = (draw.chain(joints), wavy(&mut draw, joints));
        let peaks = tool_peaks(&motion, &chain, 1000);
        let limits = Limits::new(joints).with_tool_speed(&chain, 2.0 * peaks[0]).unwrap();
        let verdict = in_motion(&limits.with_tool_acceleration(&chain, 2.0 * peaks[1]).unwrap()).certify(motion).unwrap();
        for (&quantity, sampled) in Quantity::OF_THE_TOOL.iter().zip(peaks) {
            let proven = bounds(&verdict, quantity, 0).upper();
            prop_assert!(sampled <= proven * (1.0 + 1e-9) && proven <= 1.01 * sampled, "{sampled} beside {proven}");
        }
    }

    #[test]
    fn a_cell_that_is_not_halved_holds_the_values_and_reaches_no_more(seed: u64, joints in 1usize..=4) {
        let mut draw = Draw::new(seed);
        let (chain, whole) = (draw.chain(joints), wavy(&mut draw, joints));
        let coefficients = (0..joints).flat_map(|joint| whole.coefficients(0, joint)).copied().collect();
        let motion = Trajectory::new(joints, vec![0.0, draw.magnitude(0.003, 1.0)], coefficients).unwrap();
        for (&quantity, sampled) in Quantity::OF_THE_TOOL.iter().zip(tool_peaks(&motion, &chain, 100)) {
            let verdict = |limit: f64| {
                let limits = Limits::new(joints).with_tool_limit(&chain, quantity, limit).unwrap();
                in_motion(&limits).with_tightness(1e9).certify(motion.clone()).unwrap()
            };
            prop_assert!(sampled <= bounds(&verdict(1e9), quantity, 0).upper() * (1.0 + 1e-9));
            prop_assert!(verdict(1.01 * sampled).proven().is_ok());
            let finding = verdict(0.99 * sampled).proven().unwrap_err().worst().clone();
            prop_assert!(finding.fault == Fault::Exceeded && finding.value.abs() < 1.01 * sampled, "{finding}");
        }
    }
}
