//! The straight stretches between corners, and Algorithm 1.

use kinetempo_constraints::{Constraints, Error};

/// Algorithm 1 looks at so many steps of γ, and at more where a joint would move further than
/// [`SWEEP`] in one.
const STEPS: usize = 64;
pub(crate) const SWEEP: f64 = 0.02;

/// A steady speed this many times what the arm could gain on the whole path counts as unbounded.
const ABSURD: f64 = 1e3;

#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub(crate) start: Vec<f64>,
    /// Of length 1.
    pub(crate) direction: Vec<f64>,
    pub(crate) length: f64,
    pub(crate) speed: f64,
    /// Algorithm 1's speed, before any transition asks for less.
    pub(crate) top_speed: f64,
}

impl Leg {
    /// The leg on this segment of a path with sharp corners, at the highest steady speed that the
    /// limits allow on all but the share `spared` at each end. That is (8) to (13).
    ///
    /// The paper's time is zero where no torque grows with the speed. With no velocity limit either,
    /// the speed is the one that the arm could gain over the whole path.
    pub(crate) fn new(constraints: &Constraints<'_>, index: usize, spared: f64, margin: f64) -> Result<Self, Error> {
        let segment = constraints.path().segment(index);
        let steps =
            if constraints.is_sampled() { ((segment.length / SWEEP) as usize).clamp(STEPS, 64 * STEPS) } else { 1 };
        let (mut speed, mut acceleration) = (f64::INFINITY, f64::INFINITY);
        for step in 0..=steps {
            let share = spared + (1.0 - 2.0 * spared) * step as f64 / steps as f64;
            for row in constraints.rows_in(index, share * segment.length) {
                speed = speed.min(row.with_margin(margin).steady_speed());
                acceleration = acceleration.min(row.accelerations(0.0, 0.0).1.abs());
            }
        }
        let gained = (acceleration * constraints.path().length()).sqrt();
        let speed = if speed > ABSURD * gained { gained } else { speed };
        if speed.is_infinite() {
            return Err(constraints.unbounded_in(index));
        }
        if speed == 0.0 {
            constraints.check_holding(steps)?;
            return Err(constraints
                .holding_at(segment.start)
                .map_or_else(|| constraints.unbounded_in(index), Error::CannotHold));
        }
        Ok(Self {
            start: segment.derivative(0, 0.0).collect(),
            direction: segment.derivative(1, 0.0).collect(),
            length: segment.length,
            speed,
            top_speed: speed,
        })
    }

    /// The point at `distance` from the start.
    pub(crate) fn at(&self, distance: f64) -> Vec<f64> {
        self.start.iter().zip(&self.direction).map(|(start, direction)| start + direction * distance).collect()
    }

    pub(crate) fn velocity(&self) -> Vec<f64> {
        self.direction.iter().map(|direction| direction * self.speed).collect()
    }

    /// The time that all of it would take at its speed.
    pub(crate) fn time(&self) -> f64 {
        self.length / self.speed
    }
}
