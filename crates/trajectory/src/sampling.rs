//! Reading a trajectory at given times.

use crate::motor::positive;
use crate::{Error, Trajectory};

/// The most samples that one request gives.
const MOST_SAMPLES: f64 = 1e8;

/// Where the joints are at one instant, and how they move.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// Seconds since the start.
    pub time: f64,
    /// Each joint's position.
    pub position: Vec<f64>,
    /// Each joint's velocity.
    pub velocity: Vec<f64>,
    /// Each joint's acceleration.
    pub acceleration: Vec<f64>,
    /// Each joint's jerk.
    pub jerk: Vec<f64>,
}

impl Trajectory {
    /// The state at `time`.
    ///
    /// At and after an end at rest, and before a start at rest, the arm stands still: its velocity, acceleration
    /// and jerk are zero. A time beyond any other end gives that end, and NaN gives the start.
    pub fn at(&self, time: f64) -> State {
        let mut state = State::default();
        self.update(time, &mut state);
        state
    }

    /// Overwrites `state` with the state at `time`. For a control loop: a state that was used
    /// before needs no allocation.
    pub fn update(&self, time: f64, state: &mut State) {
        state.time = self.clamp(time);
        let piece = self.piece_at(state.time);
        let elapsed = state.time - self.breaks()[piece];
        let fields = [&mut state.position, &mut state.velocity, &mut state.acceleration, &mut state.jerk];
        for (order, values) in fields.into_iter().enumerate() {
            values.clear();
            match order > 0 && self.stands_still(time) {
                true => values.resize(self.joints(), 0.0),
                false => values.extend(self.derivative_in(piece, order, elapsed)),
            }
        }
    }

    /// The times 0, `period`, 2·`period` and so on, and the end. There may be at most 10⁸.
    ///
    /// # Errors
    /// If `period` is not above zero, or gives too many samples.
    pub fn sample_times(&self, period: f64) -> Result<impl ExactSizeIterator<Item = f64> + use<>, Error> {
        // A sample within this share of a period before the end is the end.
        const SAME: f64 = 1e-6;
        let (duration, period) = (self.duration(), positive("sampling period", period)?);
        let steps = (duration / period - SAME).ceil().max(if duration > 0.0 { 1.0 } else { 0.0 });
        if steps >= MOST_SAMPLES {
            let rule = "long enough to give fewer than 1e8 samples";
            return Err(Error::BadNumber { what: "sampling period", value: period, rule });
        }
        let steps = steps as usize;
        Ok((0..steps + 1).map(move |step| if step == steps { duration } else { step as f64 * period }))
    }

    /// The states at [`Self::sample_times`].
    ///
    /// # Errors
    /// If `period` is not above zero, or gives too many samples.
    pub fn samples(&self, period: f64) -> Result<impl ExactSizeIterator<Item = State>, Error> {
        Ok(self.sample_times(period)?.map(|time| self.at(time)))
    }
}
