//! Rough rates for each joint, from which a search makes its first guess.

use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_paths::EndState;
use kinetempo_trajectory::{Limits, Measure};

/// What each joint can do, roughly: its velocity, acceleration and jerk.
pub struct Capacities(pub Vec<[f64; 3]>);

impl Capacities {
    /// A drive is taken to have half of its limit for the joint's own inertia at `position`.
    pub fn new(limits: &Limits, dynamics: Option<&Dynamics>, position: &[f64]) -> Self {
        let (joints, mut newton_euler) = (limits.joints(), dynamics.map(NewtonEuler::new));
        let (mut capacities, zero) = (vec![[f64::INFINITY; 3]; joints], vec![0.0; joints]);
        for limit in limits.each() {
            let (size, own) = (limit.range.upper().min(-limit.range.lower()), &mut capacities[limit.joint]);
            match limit.measure {
                Measure::Position => {}
                Measure::Velocity | Measure::Acceleration | Measure::Jerk => {
                    own[limit.measure.order() - 1] = own[limit.measure.order() - 1].min(size)
                }
                Measure::Tool(kind) => {
                    for (joint, own) in capacities.iter_mut().enumerate() {
                        let unit: Vec<f64> = (0..joints).map(|other| f64::from(other == joint)).collect();
                        let lever = limits.tip([position, &unit, &zero]).map_or(0.0, |tip| kind.row(&tip)[0].abs());
                        own[limit.measure.order() - 1] = own[limit.measure.order() - 1].min(size / lever);
                    }
                }
                Measure::Drive(weights) => {
                    let unit: Vec<f64> = (0..joints).map(|joint| f64::from(joint == limit.joint)).collect();
                    let terms = newton_euler.as_mut().and_then(|it| it.along_path(position, &unit, &zero).ok());
                    let inertia = terms.map_or(0.0, |terms| terms[limit.joint].inertial);
                    let each = [
                        size / weights.velocity,
                        0.5 * size / (weights.torque * inertia),
                        0.5 * size / (weights.torque_rate * inertia),
                    ];
                    (0..3).for_each(|order| own[order] = own[order].min(each[order].abs()));
                }
            }
        }
        Self(capacities)
    }

    /// About how long the way `from` one point `to` another takes from rest to rest.
    pub fn moving(&self, from: &[f64], to: &[f64]) -> f64 {
        let of_joint = |(&[velocity, acceleration, jerk], (from, to)): (&[f64; 3], (&f64, &f64))| {
            let way = (to - from).abs();
            (way / velocity).max(2.0 * (way / acceleration).sqrt()).max((32.0 * way / jerk).cbrt())
        };
        self.0.iter().zip(from.iter().zip(to)).map(of_joint).fold(0.0, f64::max)
    }

    /// About how long it takes to come to rest from `state`.
    pub fn stopping(&self, state: &EndState) -> f64 {
        let of_joint = |(joint, &[_, acceleration, jerk]): (usize, &[f64; 3])| {
            let [moving, gaining] =
                [&state.velocity, &state.acceleration].map(|values| values.get(joint).map_or(0.0, |value| value.abs()));
            (moving / acceleration).max(2.0 * (moving / jerk).sqrt()) + 2.4 * gaining / jerk
        };
        self.0.iter().enumerate().map(of_joint).fold(0.0, f64::max)
    }
}
