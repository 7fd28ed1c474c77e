//! Dense sampling through the Lagrange dynamics. It shares no code with the certificate.

use kinetempo_dynamics::{Dynamics, Lagrange};
use kinetempo_trajectory::{Limits, Quantity, Trajectory};

/// What sampling found.
#[derive(Clone, Copy, Debug)]
pub struct Judgement {
    /// The largest share of any limit.
    pub peak: f64,
    /// The quantity, joint and time of that share.
    pub at: (Quantity, usize, f64),
    /// The largest jump of position, velocity and acceleration at a break.
    pub jumps: [f64; 3],
    /// The largest velocity and acceleration at the two ends.
    pub ends: [f64; 2],
}

impl Judgement {
    /// Whether the motion keeps `limits` from rest to rest, with the smoothness that they need.
    pub fn is_safe(&self, limits: &Limits) -> bool {
        let smooth = limits.smoothness_limit().is_none() || (self.jumps[2] < 1e-5 && self.ends[1] < 1e-5);
        self.peak <= 1.0 + 1e-9 && self.jumps[0] < 1e-8 && self.jumps[1] < 1e-6 && self.ends[0] < 1e-7 && smooth
    }
}

/// The value of each of `limits`, in the order of [`Limits::iter`], at `elapsed` into `piece`.
pub fn values_at(
    trajectory: &Trajectory,
    limits: &Limits,
    lagrange: Option<&mut Lagrange<'_>>,
    piece: usize,
    elapsed: f64,
) -> Vec<f64> {
    let state = [0, 1, 2, 3].map(|order| trajectory.derivative_in(piece, order, elapsed).collect::<Vec<_>>());
    let (mut torque, mut rate) = (Vec::new(), vec![0.0; trajectory.joints()]);
    if let Some(lagrange) = lagrange.filter(|_| limits.iter().any(|limit| limit.0.derivative_order().is_none())) {
        torque = lagrange.torque(&state[0], &state[1], &state[2]).expect("the sizes fit").to_vec();
        if limits.clone().without(Quantity::Jerk).smoothness_limit().is_some() {
            rate = torque_rate(lagrange, &state);
        }
    }
    let value = |(quantity, joint, _): (Quantity, usize, _)| match (
        quantity.derivative_order(),
        limits.drive_weights(quantity, joint),
    ) {
        (Some(order), _) => state[order][joint],
        (_, Some(weights)) => {
            weights.torque * torque[joint] + weights.torque_rate * rate[joint] + weights.velocity * state[1][joint]
        }
        _ => unreachable!("every quantity is a derivative or has weights"),
    };
    limits.iter().map(value).collect()
}

/// τ̇ = M·q⃛ + 2·q̇ᵀC·q̈ + viscous·q̈ + ∂τ/∂q·q̇. Only the last term needs differences, and it is smooth.
fn torque_rate(lagrange: &mut Lagrange<'_>, [position, velocity, acceleration, jerk]: &[Vec<f64>; 4]) -> Vec<f64> {
    let viscous = lagrange.model().viscous_friction().to_vec();
    let terms = lagrange.terms(position).expect("the sizes fit");
    let [v, a, j] = [velocity, acceleration, jerk].map(|values| nalgebra::DVector::from_column_slice(values));
    let from_jerk = &terms.inertia * j;
    let mut rate: Vec<f64> =
        (0..v.len()).map(|i| from_jerk[i] + 2.0 * v.dot(&(&terms.coriolis[i] * &a)) + viscous[i] * a[i]).collect();
    let step = 1e-3 / v.amax().max(1e-100);
    for (multiple, weight) in [(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)] {
        let moved: Vec<f64> = position.iter().zip(velocity).map(|(q, v)| q + multiple * step * v).collect();
        let torque = lagrange.torque(&moved, velocity, acceleration).expect("the sizes fit");
        rate.iter_mut().zip(torque).for_each(|(rate, torque)| *rate += weight * torque / (12.0 * step));
    }
    rate
}

/// Samples every piece at both ends and between them, `samples` times at least in all.
pub fn judge(trajectory: &Trajectory, limits: &Limits, dynamics: Option<&Dynamics>, samples: usize) -> Judgement {
    let mut lagrange = dynamics.map(Lagrange::new);
    let mut judgement = Judgement { peak: 0.0, at: (Quantity::Position, 0, 0.0), jumps: [0.0; 3], ends: [0.0; 2] };
    let (pieces, all_limits) = (trajectory.pieces(), limits.iter().collect::<Vec<_>>());
    let steps = samples.div_ceil(pieces).max(3);
    for (piece, ends) in trajectory.breaks().windows(2).enumerate() {
        let duration = ends[1] - ends[0];
        for elapsed in (0..=steps).map(|step| duration * step as f64 / steps as f64) {
            for (&(quantity, joint, _), value) in
                all_limits.iter().zip(values_at(trajectory, limits, lagrange.as_mut(), piece, elapsed))
            {
                let share = if value.is_finite() { limits.share(quantity, joint, value) } else { f64::INFINITY };
                if share > judgement.peak {
                    (judgement.peak, judgement.at) = (share, (quantity, joint, ends[0] + elapsed));
                }
            }
        }
        for order in (0..3).filter(|_| piece + 1 < pieces) {
            let sides =
                trajectory.derivative_in(piece, order, duration).zip(trajectory.derivative_in(piece + 1, order, 0.0));
            judgement.jumps[order] =
                sides.fold(judgement.jumps[order], |most, (before, after)| most.max((after - before).abs()));
        }
    }
    for order in 1..3 {
        let values = [0.0, trajectory.duration()].into_iter().flat_map(|time| trajectory.derivative(order, time));
        judgement.ends[order - 1] = values.fold(0.0, |most, value| value.abs().max(most));
    }
    judgement
}
