//! The tool's speed and its rate by sampling, from the geometric Jacobian, which no planner or proof uses for them.

use kinetempo_dynamics::kinematics::Chain;
use kinetempo_trajectory::Trajectory;
use nalgebra::{DVector, Vector3};

/// The highest speed of the tip of `chain`, and the largest rate of it, at five places of each piece and at least
/// `samples` in all.
pub fn tool_peaks(motion: &Trajectory, chain: &Chain, samples: usize) -> [f64; 2] {
    let mut peaks = [0.0_f64; 2];
    for (piece, ends) in motion.breaks().windows(2).enumerate() {
        let steps = ((samples as f64 * (ends[1] - ends[0]) / motion.duration()).ceil() as usize).max(4);
        for elapsed in (0..=steps).map(|step| (ends[1] - ends[0]) * step as f64 / steps as f64) {
            let [speed, rate] = tool_rates(motion, chain, piece, elapsed);
            peaks = [peaks[0].max(speed), peaks[1].max(rate)];
        }
    }
    peaks
}

/// The speed of the tip of `chain`, and the size of its rate, at `elapsed` into `piece`.
pub fn tool_rates(motion: &Trajectory, chain: &Chain, piece: usize, elapsed: f64) -> [f64; 2] {
    let [q, v, a] =
        [0, 1, 2].map(|order| DVector::from_iterator(motion.joints(), motion.derivative_in(piece, order, elapsed)));
    let tip = |q: &DVector<f64>, rates: &DVector<f64>| -> Vector3<f64> {
        chain.jacobian(q.as_slice()).expect("the chain has the motion's joints").fixed_rows::<3>(0) * rates
    };
    let step = 1e-3 / v.amax().max(1e-100);
    let turning = [(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)]
        .map(|(multiple, weight)| tip(&(&q + &v * (multiple * step)), &v) * (weight / (12.0 * step)));
    let (velocity, acceleration) = (tip(&q, &v), tip(&q, &a) + turning.iter().sum::<Vector3<f64>>());
    // Where the tip stands still, its direction is only rounding.
    let rate = if velocity.norm() > 1e-7 * acceleration.norm() { velocity.normalize().dot(&acceleration) } else { 0.0 };
    [velocity.norm(), rate.abs()]
}
