//! The test paths of Pardo-Castellote and Cannon's appendices.

use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_dynamics::{Dynamics, Inertia};
use std::f64::consts::PI;

use crate::Draw;

/// The filter's cutoff, as a share of the Nyquist frequency.
const CUTOFF: f64 = 0.15;

/// The walk is this much longer at each end than what is kept, so that the filter has settled.
const SETTLING: usize = 400;

/// Via points on each arc of the worst-case path.
const POINTS_PER_ARC: usize = 8;

/// Appendix A: a random walk with steps of 1 rad in each joint, smoothed forward and backward by a
/// Butterworth filter whose order is the number of joints. It starts at the origin.
pub fn canonical_path(seed: u64, points: usize, joints: usize) -> Vec<Vec<f64>> {
    let (mut draw, mut rows) = (Draw::new(seed), vec![Vec::with_capacity(joints); points]);
    for _ in 0..joints {
        // Filtering the steps and then summing them is the same, and has no offset to settle from.
        let mut steps: Vec<f64> = (0..points + 2 * SETTLING).map(|_| draw.between(-1.0, 1.0).signum()).collect();
        for _ in 0..2 {
            butterworth(&mut steps, joints);
            steps.reverse();
        }
        let mut position = 0.0;
        for (row, step) in rows.iter_mut().zip(&steps[SETTLING..]) {
            row.push(position);
            position += step;
        }
    }
    rows
}

/// A low-pass filter of this `order`, as sections of second and first order from the bilinear
/// transform.
fn butterworth(signal: &mut [f64], order: usize) {
    let w = (0.5 * PI * CUTOFF).tan();
    for section in 0..order.div_ceil(2) {
        let damping = 2.0 * (PI * (2 * section + 1) as f64 / (2 * order) as f64).sin();
        let (forward, back) = if 2 * section + 1 == order {
            ([w, w, 0.0], [1.0 + w, w - 1.0, 0.0])
        } else {
            ([w * w, 2.0 * w * w, w * w], [1.0 + damping * w + w * w, 2.0 * (w * w - 1.0), 1.0 - damping * w + w * w])
        };
        let mut memory = [0.0; 2];
        for value in signal.iter_mut() {
            let output = (forward[0] * *value + memory[0]) / back[0];
            memory = [forward[1] * *value - back[1] * output + memory[1], forward[2] * *value - back[2] * output];
            *value = output;
        }
    }
}

/// Appendix B: about so many `points` on 2N + 1 circular arcs of length π, whose radii fall from
/// N + 2 to 2 and rise again. The middle is at the origin. Direct integration takes quadratic time
/// on it.
pub fn worst_case_path(points: usize) -> Vec<Vec<f64>> {
    let (half, step) = (points / POINTS_PER_ARC / 2, PI / POINTS_PER_ARC as f64);
    let (mut at, mut heading, mut outward) = ([0.0_f64; 2], 0.0_f64, Vec::new());
    for index in 0..half * POINTS_PER_ARC + POINTS_PER_ARC / 2 {
        let radius = ((index + POINTS_PER_ARC / 2) / POINTS_PER_ARC + 2) as f64;
        let (turn, chord) = (step / radius, 2.0 * radius * (0.5 * step / radius).sin());
        at = [at[0] + chord * (heading + 0.5 * turn).cos(), at[1] + chord * (heading + 0.5 * turn).sin()];
        heading += turn;
        outward.push(at.to_vec());
    }
    let inward: Vec<Vec<f64>> = outward.iter().rev().map(|point| vec![-point[0], point[1]]).collect();
    [inward, vec![vec![0.0; 2]], outward].concat()
}

/// One joint that turns about the vertical, so that its torque is `inertia` times its acceleration.
pub fn turntable(inertia: f64) -> Dynamics {
    let joint = Joint::standard_dh("table", JointKind::Revolute, Dh { a: 1.0, ..Dh::default() });
    let chain = joint.and_then(|joint| Chain::new(vec![joint])).expect("the chain is valid");
    Inertia::point_mass(inertia, [0.0; 3]).and_then(|rim| Dynamics::new(chain, vec![rim])).expect("the model is valid")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filter_passes_half_the_power_at_its_cutoff() {
        for order in 1..=6 {
            let mut wave: Vec<f64> = (0..4000).map(|step| (PI * CUTOFF * f64::from(step)).sin()).collect();
            butterworth(&mut wave, order);
            let power = wave[2000..].iter().map(|value| value * value).sum::<f64>() / 1000.0;
            assert!((power - 0.5).abs() < 1e-6, "order {order}: {power}");
        }
    }
}
