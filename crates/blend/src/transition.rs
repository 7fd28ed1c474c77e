//! The two-part quadratic transition, (18) to (28), and how it stands to the limits.

use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_trajectory::{Limit, Limits, Measure, Quantity};

use crate::leg::{Leg, SWEEP};

/// Each part is checked at so many steps of γ, and at more if it is long.
const STEPS: usize = 24;

/// A transition from one leg to the next. Without a leg on one side, it starts or ends at rest on
/// the corner.
#[derive(Clone, Debug)]
pub(crate) struct Transition {
    corner: Vec<f64>,
    /// q_α and q_β, from the corner, which keeps their digits when they are very near it.
    ends: [Vec<f64>; 2],
    /// q̇_α and q̇_β.
    velocities: [Vec<f64>; 2],
    /// How far it reaches along the leg before and the leg after.
    pub(crate) reaches: [f64; 2],
    /// τ, the time of each of its two parts.
    pub(crate) time: f64,
}

impl Transition {
    pub(crate) fn new(legs: [Option<&Leg>; 2], reaches: [f64; 2], time: f64) -> Self {
        let corner = legs[1].map(|leg| leg.start.clone()).or(legs[0].map(|leg| leg.at(leg.length))).unwrap_or_default();
        let or_zeros = |values: Option<Vec<f64>>| values.unwrap_or_else(|| vec![0.0; corner.len()]);
        let end = |side: usize, sign: f64| {
            or_zeros(legs[side].map(|leg| leg.direction.iter().map(|e| sign * e * reaches[side]).collect()))
        };
        Self {
            ends: [end(0, -1.0), end(1, 1.0)],
            velocities: legs.map(|leg| or_zeros(leg.map(Leg::velocity))),
            corner,
            reaches,
            time,
        }
    }

    /// The transition whose ends are `time` away from the corner, so that its two parts have one
    /// acceleration: Paul's and Taylor's symmetric transition, (14) and (15).
    pub(crate) fn symmetric(legs: [Option<&Leg>; 2], time: f64) -> Self {
        Self::new(legs, legs.map(|leg| leg.map_or(0.0, |leg| leg.speed * time)), time)
    }

    /// Whether the arm is at rest at its start, and at its end.
    pub(crate) fn rests(&self) -> [bool; 2] {
        self.reaches.map(|reach| reach == 0.0)
    }

    /// ‖q̇_β − q̇_α‖.
    pub(crate) fn velocity_change(&self) -> f64 {
        self.velocities[0].iter().zip(&self.velocities[1]).map(|(from, to)| (to - from).powi(2)).sum::<f64>().sqrt()
    }

    /// τ at the mean of the legs' speeds.
    pub(crate) fn natural_time(&self) -> f64 {
        let speeds = self.velocities.each_ref().map(|velocity| velocity.iter().map(|v| v * v).sum::<f64>().sqrt());
        (self.reaches[0] + self.reaches[1]) / (speeds[0] + speeds[1])
    }

    /// (28): the time that takes the middle nearest to the corner, or to the middle of its leg at an
    /// end. Where that is not a time, as on a straight run at one speed, it is the time at the legs'
    /// own speeds.
    pub(crate) fn least_deviation_time(&self) -> f64 {
        let (mut along, mut square) = (0.0, 0.0);
        for joint in 0..self.corner.len() {
            let rate = 0.25 * (self.velocities[0][joint] - self.velocities[1][joint]);
            along -= 0.5 * (self.ends[0][joint] + self.ends[1][joint]) * rate;
            square += rate * rate;
        }
        let natural = self.natural_time();
        // With q̂ in place of the corner the deviation is zero only at τ = 0, so the search starts
        // from the time of one steady acceleration.
        match along / square {
            time if self.rests() == [false; 2] && time > 1e-3 * natural && time < 1e3 * natural => time,
            _ => natural,
        }
    }

    /// A joint's quadratic in part A (0) or B (1), lowest power first.
    pub(crate) fn quadratic(&self, part: usize, joint: usize) -> [f64; 3] {
        let ([from, to], [leaving, joining], tau) = (
            self.ends.each_ref().map(|end| end[joint]),
            self.velocities.each_ref().map(|velocity| velocity[joint]),
            self.time,
        );
        let middle_velocity = (to - from) / tau - 0.5 * (leaving + joining);
        match part {
            0 => [self.corner[joint] + from, leaving, 0.5 * (middle_velocity - leaving) / tau],
            _ => {
                let middle = 0.5 * (from + to) + 0.25 * tau * (leaving - joining);
                [self.corner[joint] + middle, middle_velocity, 0.5 * (joining - middle_velocity) / tau]
            }
        }
    }
}

/// The limit that a transition uses most of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Load {
    /// 1 where the limit, less the margin, is just kept.
    pub(crate) share: f64,
    pub(crate) quantity: Quantity,
    pub(crate) joint: usize,
}

pub(crate) struct Gauge<'a> {
    limits: &'a Limits,
    model: Option<&'a Dynamics>,
    newton_euler: Option<NewtonEuler<'a, f64>>,
    margin: f64,
}

impl<'a> Gauge<'a> {
    pub(crate) fn new(limits: &'a Limits, model: Option<&'a Dynamics>, margin: f64) -> Self {
        Self { limits, model, newton_euler: model.map(NewtonEuler::with_parts), margin }
    }

    pub(crate) fn fits(&mut self, transition: &Transition) -> bool {
        self.load(transition).share <= 1.0
    }

    pub(crate) fn load(&mut self, transition: &Transition) -> Load {
        let (joints, tau, limits) = (self.limits.joints(), transition.time, self.limits);
        let mut load = Load { share: 0.0, quantity: Quantity::Acceleration, joint: 0 };
        let mut note = |quantity, joint, value: f64, usable: f64| {
            let share = if value.is_finite() { limits.share(quantity, joint, value) / usable } else { f64::INFINITY };
            load = if share > load.share { Load { share, quantity, joint } } else { load };
        };
        for part in 0..2 {
            let quadratics: Vec<[f64; 3]> = (0..joints).map(|joint| transition.quadratic(part, joint)).collect();
            for (joint, &[position, velocity, half]) in quadratics.iter().enumerate() {
                // The legs have their margin already, and rounding must not make their speed fail.
                note(Quantity::Velocity, joint, velocity, 1.0 - 0.5 * self.margin);
                note(Quantity::Acceleration, joint, 2.0 * half, 1.0 - self.margin);
                let turn = -0.5 * velocity / half;
                let extreme = position + 0.5 * velocity * turn;
                if 1e-6 * tau < turn
                    && turn < (1.0 - 1e-6) * tau
                    && !limits.range(Quantity::Position, joint).contains(extreme)
                {
                    note(Quantity::Position, joint, extreme, 0.5);
                }
            }
            if self.model.is_none() && limits.linkage().is_none() {
                continue;
            }
            let sweep = quadratics.iter().fold(0.0, |most: f64, c| most.max((c[1].abs() + c[2].abs() * tau) * tau));
            let steps = ((sweep / SWEEP) as usize).clamp(STEPS, 16 * STEPS);
            let mut state = [vec![0.0; joints], vec![0.0; joints], quadratics.iter().map(|c| 2.0 * c[2]).collect()];
            for time in (0..=steps).map(|step| tau * step as f64 / steps as f64) {
                for (joint, c) in quadratics.iter().enumerate() {
                    (state[0][joint], state[1][joint]) = (c[0] + (c[1] + c[2] * time) * time, c[1] + 2.0 * c[2] * time);
                }
                if let Some(tip) = limits.tip([&state[0], &state[1], &state[2]]) {
                    for kind in limits.tool_kinds() {
                        let margin = if kind.order() == 1 { 0.5 * self.margin } else { self.margin };
                        note(kind.quantity(), 0, kind.value(&tip), 1.0 - margin);
                    }
                }
                let Some((newton_euler, model)) = self.newton_euler.as_mut().zip(self.model) else { continue };
                newton_euler.torque(&state[0], &state[1], &state[2]).expect("the number of joints has been checked");
                for Limit { quantity, joint, measure, .. } in limits.each() {
                    // The others are checked above, and a jerk limit is refused.
                    let Measure::Drive(weights) = measure else { continue };
                    let (velocity, dry) = (state[1][joint], model.coulomb_friction()[joint]);
                    let own_dry = if velocity == 0.0 { 0.0 } else { dry.copysign(velocity) };
                    let extremes = model.extremes(newton_euler.parts(0, joint)).bounds;
                    // Within a step of reversing, dry friction may act either way.
                    let reverses = velocity.abs() <= state[2][joint].abs() * tau / steps as f64;
                    for (torque, dry) in extremes.into_iter().zip(if reverses { [-dry, dry] } else { [own_dry; 2] }) {
                        note(
                            quantity,
                            joint,
                            weights.torque * (torque - own_dry + dry) + weights.velocity * velocity,
                            1.0 - self.margin,
                        );
                    }
                }
            }
        }
        load
    }
}

/// Why the search for the corners' transitions ended early.
pub(crate) enum Stop {
    /// The corner with this index has none, for this reason.
    NoTransition(usize, Load),
    Cancelled,
}

/// Tells `watch` of every so many corners.
pub(crate) fn tick(watch: kinetempo_problem::Watch<'_>, corner: usize, corners: usize) -> Result<(), Stop> {
    watch.step(corner, corners, 64).map_err(|_| Stop::Cancelled)
}
