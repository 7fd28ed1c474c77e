use kinetempo_plan::{Arm, EndState, Error, Limits, Motion, Options, Path, Problem, Trajectory, solve};
use kinetempo_testing::judge;

pub(crate) const POINTS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.4], [0.6, 1.2], [1.5, 1.0]];

/// A velocity of 1, an acceleration of 2, and this jerk.
pub(crate) fn limits(joints: usize, jerk: f64) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap().with_jerk(jerk).unwrap()
}

pub(crate) fn state(velocity: &[f64], acceleration: &[f64]) -> EndState {
    EndState { velocity: velocity.to_vec(), acceleration: acceleration.to_vec() }
}

/// The motion of `arm`, judged by sampling.
pub(crate) fn planned_for(
    arm: Arm,
    limits: &Limits,
    path: Path,
    set: impl FnOnce(&mut Options),
) -> Result<Motion, Error> {
    let mut options = Options::default();
    set(&mut options);
    solve(&Problem::new(arm, limits.clone(), path)?.with_options(options)?).map(judged)
}

pub(crate) fn planned(limits: &Limits, path: Path, set: impl FnOnce(&mut Options)) -> Result<Motion, Error> {
    planned_for(Arm::with_joints(limits.joints()), limits, path, set)
}

pub(crate) fn judged(motion: Motion) -> Motion {
    let mut judgement = judge(&motion, motion.limits(), motion.dynamics(), 200);
    if motion.at_rest() != [true; 2] {
        judgement.ends = [0.0; 2];
    }
    assert!(judgement.is_safe(motion.limits()), "{judgement:?}");
    motion
}

/// A joint's derivative of this `order` at 401 even times.
pub(crate) fn samples(motion: &Trajectory, order: usize, joint: usize) -> impl Iterator<Item = f64> {
    (0..=400).map(move |step| motion.derivative(order, motion.duration() * f64::from(step) / 400.0).nth(joint).unwrap())
}

#[track_caller]
pub(crate) fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value - expected).abs() <= share * expected.abs().max(1e-3), "{value} is not {expected}");
}
