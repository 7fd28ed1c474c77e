//! Measuring the tip's own speed.

use kinetempo_kinematics::Chain;

use crate::Trajectory;

/// Each piece is measured at so many steps.
const STEPS: usize = 4;

/// What the speed may rise by between them, as a share.
const BETWEEN: f64 = 2e-4;

/// When the tip is fastest, and how fast, with room for what lies between the samples.
pub(super) fn peak(chain: &Chain, motion: &Trajectory) -> (f64, f64) {
    let mut fastest = (0.0, 0.0);
    for (piece, ends) in motion.breaks().windows(2).enumerate() {
        for elapsed in (0..=STEPS).map(|step| (ends[1] - ends[0]) * step as f64 / STEPS as f64) {
            let position: Vec<f64> = motion.derivative_in(piece, 0, elapsed).collect();
            let velocity = nalgebra::DVector::from_iterator(position.len(), motion.derivative_in(piece, 1, elapsed));
            let speed = chain
                .jacobian(&position)
                .map_or(f64::INFINITY, |jacobian| (jacobian.fixed_rows::<3>(0) * velocity).norm());
            fastest = if speed > fastest.1 { (ends[0] + elapsed, speed) } else { fastest };
        }
    }
    (fastest.0, fastest.1 * (1.0 + BETWEEN))
}
