//! Dense sampling through the Lagrange dynamics. It shares no code with the certificate: of the limits it reads
//! only the ranges and the raw constants.

use kinetempo_dynamics::{Dynamics, Lagrange};
use kinetempo_trajectory::{Interval, Limits, Quantity, Trajectory};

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
        let smooth = !needs_smoothness(limits) || (self.jumps[2] < 1e-5 && self.ends[1] < 1e-5);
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
    let mut sampler = Sampler::new(limits);
    sampler.move_to(trajectory, lagrange, piece, elapsed);
    limits.iter().map(|(quantity, joint, _)| sampler.value(quantity, joint)).collect()
}

/// The largest share of any of `limits`, and its quantity, at each of `places`: a piece, and the time elapsed in it.
pub fn shares_at(
    trajectory: &Trajectory,
    limits: &Limits,
    dynamics: Option<&Dynamics>,
    places: impl Iterator<Item = (usize, f64)>,
) -> Vec<(f64, Quantity)> {
    let (mut sampler, mut lagrange) = (Sampler::new(limits), dynamics.map(Lagrange::new));
    let largest = places.map(|(piece, elapsed)| sampler.largest(trajectory, lagrange.as_mut(), piece, elapsed));
    largest.map(|(share, quantity, _)| (share, quantity)).collect()
}

/// Whether a limit depends on the rate of a torque.
fn needs_torque_rate(limits: &Limits) -> bool {
    let inductive = |joint| limits.motor_constants(joint).is_some_and(|[_, inductance, _]| inductance > 0.0);
    limits.iter().any(|(quantity, joint, _)| {
        quantity == Quantity::TorqueRate || (quantity == Quantity::Voltage && inductive(joint))
    })
}

/// Whether a jump in acceleration would break a limit.
pub fn needs_smoothness(limits: &Limits) -> bool {
    limits.iter().any(|(quantity, ..)| quantity == Quantity::Jerk) || needs_torque_rate(limits)
}

/// How much of `range` a `value` uses. A position is measured from the middle of its range, or where there is none,
/// in rad or m from its nearer end. All else is measured from zero.
fn share(quantity: Quantity, range: Interval, value: f64) -> f64 {
    /// A waypoint may lie on a position limit, so a position may pass it by this much, in rad or m.
    const ON_THE_LIMIT: f64 = 1e-9;
    let (lower, upper) = (range.lower(), range.upper());
    if !value.is_finite() {
        return f64::INFINITY;
    }
    if quantity != Quantity::Position {
        return value / if value < 0.0 { lower } else { upper };
    }
    let (room, half_width) = ((upper - value).min(value - lower), (upper - lower) / 2.0);
    let room = if room >= -ON_THE_LIMIT { room.max(0.0) } else { room };
    (1.0 - if half_width.is_normal() { room / half_width } else { room }).max(0.0)
}

struct Sampler<'a> {
    limits: &'a Limits,
    channels: Vec<(Quantity, usize, Interval)>,
    needs_torque: bool,
    needs_rate: bool,
    state: [Vec<f64>; 4],
    torque: Vec<f64>,
    rate: Vec<f64>,
}

impl<'a> Sampler<'a> {
    fn new(limits: &'a Limits) -> Self {
        let kinematic = [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk];
        Self {
            limits,
            channels: limits.iter().collect(),
            needs_torque: limits.iter().any(|(quantity, ..)| !kinematic.contains(&quantity)),
            needs_rate: needs_torque_rate(limits),
            state: Default::default(),
            torque: vec![0.0; limits.joints()],
            rate: vec![0.0; limits.joints()],
        }
    }

    /// The largest share at `elapsed` into `piece`, with its quantity and its joint.
    fn largest(
        &mut self,
        motion: &Trajectory,
        lagrange: Option<&mut Lagrange<'_>>,
        piece: usize,
        elapsed: f64,
    ) -> (f64, Quantity, usize) {
        self.move_to(motion, lagrange, piece, elapsed);
        let shares =
            self.channels.iter().map(|&(it, joint, range)| (share(it, range, self.value(it, joint)), it, joint));
        shares.fold((0.0, Quantity::Position, 0), |most, own| if own.0 > most.0 { own } else { most })
    }

    fn move_to(&mut self, trajectory: &Trajectory, lagrange: Option<&mut Lagrange<'_>>, piece: usize, elapsed: f64) {
        for (order, values) in self.state.iter_mut().enumerate() {
            values.clear();
            values.extend(trajectory.derivative_in(piece, order, elapsed));
        }
        if let Some(lagrange) = lagrange.filter(|_| self.needs_torque) {
            self.torque.copy_from_slice(
                lagrange.torque(&self.state[0], &self.state[1], &self.state[2]).expect("the sizes fit"),
            );
            if self.needs_rate {
                self.rate = torque_rate(lagrange, &self.state);
            }
        }
    }

    fn value(&self, quantity: Quantity, joint: usize) -> f64 {
        let [position, velocity, acceleration, jerk] = self.state.each_ref().map(|values| values[joint]);
        let (torque, torque_rate) = (self.torque[joint], self.rate[joint]);
        match quantity {
            Quantity::Position => position,
            Quantity::Velocity => velocity,
            Quantity::Acceleration => acceleration,
            Quantity::Jerk => jerk,
            Quantity::Torque => torque,
            Quantity::TorqueRate => torque_rate,
            Quantity::StallTorque => torque + self.limits.back_emf_slope(joint) * velocity,
            // u = R·i + L·di/dt + k·q̇, with τ = k·i.
            Quantity::Voltage => {
                let [resistance, inductance, constant] =
                    self.limits.motor_constants(joint).expect("a voltage limit has a motor");
                let (current, current_rate) = (torque / constant, torque_rate / constant);
                resistance * current + inductance * current_rate + constant * velocity
            }
            unknown => panic!("the judge has no formula for the {unknown}"),
        }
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
    let (pieces, mut sampler) = (trajectory.pieces(), Sampler::new(limits));
    for (piece, ends) in trajectory.breaks().windows(2).enumerate() {
        let duration = ends[1] - ends[0];
        let steps = ((samples as f64 * duration / trajectory.duration()).ceil() as usize).max(2);
        for elapsed in (0..=steps).map(|step| duration * step as f64 / steps as f64) {
            let (share, quantity, joint) = sampler.largest(trajectory, lagrange.as_mut(), piece, elapsed);
            if share > judgement.peak {
                (judgement.peak, judgement.at) = (share, (quantity, joint, ends[0] + elapsed));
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
