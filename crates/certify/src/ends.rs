//! The proof that a moving end has the state that is asked for.

use kinetempo_trajectory::{Interval, Limits, Quantity, Trajectory};

use crate::continuity::{at_end_of, continuous_orders};
use crate::finding::{Fault, Finding};
use crate::route::whole_arm;
use crate::tolerance;

/// Internal: a velocity or an acceleration at an end.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub enum Wanted {
    #[default]
    Any,
    Each(Vec<f64>),
    /// The Euclidean speed of the joints, or how fast that grows.
    Along(f64),
}

/// The finding for a difference in `off`, unless all of that is `allowed`.
fn missed(
    limits: &Limits,
    what: (Quantity, usize),
    place: (usize, f64),
    off: Interval,
    allowed: f64,
) -> Option<Finding> {
    let least = off.lower().max(-off.upper());
    let (fault, value) = if least > allowed { (Fault::Missed, least) } else { (Fault::Unproven, off.magnitude()) };
    (!(off.magnitude() <= allowed)).then(|| Finding::new(fault, limits, what, place, value, allowed))
}

/// The length of a vector.
fn length(values: &[Interval]) -> Interval {
    let square = values.iter().fold(Interval::point(0.0), |sum, &value| sum + value * value);
    Interval::new(square.lower().max(0.0).sqrt().next_down(), square.upper().sqrt().next_up())
}

impl Wanted {
    /// The same, times `factor`.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        match self {
            Self::Any => Self::Any,
            Self::Each(values) => Self::Each(values.iter().map(|value| value * factor).collect()),
            Self::Along(value) => Self::Along(value * factor),
        }
    }

    /// `limits` are those in force at this `end`.
    pub(crate) fn missed(&self, motion: &Trajectory, limits: &Limits, end: usize, order: usize) -> Option<Finding> {
        if matches!(self, Self::Any) {
            return None;
        }
        let (quantity, allowed) = [(Quantity::Velocity, 1.0), (Quantity::Acceleration, 10.0)][order - 1];
        let allowed = |value: f64| allowed * tolerance::END_STATE + tolerance::RELATIVE * value.abs();
        let continuous = continuous_orders(limits);
        let counts = |joint: usize| order < continuous[joint];
        let (place, is) =
            ((end * (motion.pieces() - 1), end as f64 * motion.duration()), at_end_of(motion, order, end == 1));
        let finding = match self {
            Self::Each(values) => (0..is.len()).filter(|&joint| counts(joint)).find_map(|joint| {
                missed(limits, (quantity, joint), place, is[joint] + -values[joint], allowed(values[joint]))
            }),
            &Self::Along(value) if (0..is.len()).all(counts) => {
                let velocity = at_end_of(motion, 1, end == 1);
                let speed = length(&velocity);
                let along = match order {
                    1 => speed,
                    _ if speed.lower() <= tolerance::VELOCITY_JUMP => length(&is) * [1.0, -1.0][end],
                    _ => {
                        let gain = is.iter().zip(&velocity).fold(Interval::point(0.0), |sum, (&a, &v)| sum + a * v);
                        gain * Interval::new((1.0 / speed.upper()).next_down(), (1.0 / speed.lower()).next_up())
                    }
                };
                let finding = missed(limits, (quantity, 0), place, along + -value, allowed(value))?;
                Some(Finding { axis: whole_arm(limits), ..finding })
            }
            Self::Along(_) | Self::Any => None,
        };
        Some(Finding { wanted: Some(format!("what is asked for at the {}", ["start", "end"][end])), ..finding? })
    }
}
