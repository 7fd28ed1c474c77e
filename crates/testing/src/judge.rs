//! Dense sampling through the Lagrange dynamics. It shares no code with the certificate.

use kinetempo_dynamics::{Dynamics, Lagrange};
use kinetempo_trajectory::{DriveWeights, Limits, Quantity, Trajectory};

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
    Sampler::new(limits).values(trajectory, lagrange, piece, elapsed).collect()
}

struct Sampler {
    channels: Vec<(Quantity, usize, Option<DriveWeights>)>,
    state: [Vec<f64>; 4],
    torque: Vec<f64>,
    rate: Vec<f64>,
}

impl Sampler {
    fn new(limits: &Limits) -> Self {
        let channels = limits
            .iter()
            .map(|(quantity, joint, _)| (quantity, joint, limits.drive_weights(quantity, joint)))
            .collect();
        Self {
            channels,
            state: Default::default(),
            torque: vec![0.0; limits.joints()],
            rate: vec![0.0; limits.joints()],
        }
    }

    fn values(
        &mut self,
        trajectory: &Trajectory,
        lagrange: Option<&mut Lagrange<'_>>,
        piece: usize,
        elapsed: f64,
    ) -> impl Iterator<Item = f64> {
        for (order, values) in self.state.iter_mut().enumerate() {
            values.clear();
            values.extend(trajectory.derivative_in(piece, order, elapsed));
        }
        let weights = || self.channels.iter().filter_map(|channel| channel.2);
        if let Some(lagrange) = lagrange.filter(|_| weights().next().is_some()) {
            self.torque.copy_from_slice(
                lagrange.torque(&self.state[0], &self.state[1], &self.state[2]).expect("the sizes fit"),
            );
            if weights().any(|weights| weights.torque_rate != 0.0) {
                self.rate = torque_rate(lagrange, &self.state);
            }
        }
        self.channels.iter().map(|&(quantity, joint, weights)| match weights {
            Some(weights) => {
                weights.torque * self.torque[joint]
                    + weights.torque_rate * self.rate[joint]
                    + weights.velocity * self.state[1][joint]
            }
            None => self.state[quantity.derivative_order().unwrap_or_default()][joint],
        })
    }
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

/// Samples every piece at both ends and in the middle, and the whole motion at least `samples` times.
pub fn judge(trajectory: &Trajectory, limits: &Limits, dynamics: Option<&Dynamics>, samples: usize) -> Judgement {
    let mut lagrange = dynamics.map(Lagrange::new);
    let mut judgement = Judgement { peak: 0.0, at: (Quantity::Position, 0, 0.0), jumps: [0.0; 3], ends: [0.0; 2] };
    let (pieces, all_limits) = (trajectory.pieces(), limits.iter().collect::<Vec<_>>());
    let mut sampler = Sampler::new(limits);
    for (piece, ends) in trajectory.breaks().windows(2).enumerate() {
        let duration = ends[1] - ends[0];
        let steps = ((samples as f64 * duration / trajectory.duration()).ceil() as usize).max(2);
        for elapsed in (0..=steps).map(|step| duration * step as f64 / steps as f64) {
            for (&(quantity, joint, _), value) in
                all_limits.iter().zip(sampler.values(trajectory, lagrange.as_mut(), piece, elapsed))
            {
                let range = limits.range(quantity, joint);
                let share = match limits.share(quantity, joint, value) {
                    _ if !value.is_finite() => f64::INFINITY,
                    // A waypoint may lie on a position limit, which takes a tolerance.
                    share
                        if quantity == Quantity::Position
                            && (range.lower() - 1e-9..=range.upper() + 1e-9).contains(&value) =>
                    {
                        share.min(1.0)
                    }
                    share => share,
                };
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
        let ends = [(0, 0.0), (pieces - 1, trajectory.duration() - trajectory.breaks()[pieces - 1])];
        let values = ends.into_iter().flat_map(|(piece, elapsed)| trajectory.derivative_in(piece, order, elapsed));
        judgement.ends[order - 1] = values.fold(0.0, |most, value| value.abs().max(most));
    }
    judgement
}
