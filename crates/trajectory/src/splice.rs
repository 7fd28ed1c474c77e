//! Cutting, joining and stretching motions.

use kinetempo_numeric::polynomial;

use crate::motor::positive;
use crate::points::most_of;
use crate::{Error, Trajectory, TrajectoryBuilder};

impl Trajectory {
    /// The same path run `factor` times as fast: q(`factor`·t). It is these polynomials that are scaled, so a curve
    /// rebuilt from points needs rebuilding and proving again.
    ///
    /// # Errors
    /// Unless the factor is above zero, and leaves every number in range.
    pub fn sped_up(&self, factor: f64) -> Result<Self, Error> {
        let mut scaled = self.at_rate(positive("speed factor", factor)?, |time| time / factor)?;
        scaled.rests = self.rests;
        Ok(scaled)
    }

    /// q(`rate`·t), whose breaks and waypoint times are what `clock` makes of these.
    fn at_rate(&self, rate: f64, clock: impl Fn(f64) -> f64) -> Result<Self, Error> {
        let mut builder = TrajectoryBuilder::new(self.joints(), self.degree(), self.pieces());
        for piece in 0..self.pieces() {
            builder.push_until(clock(self.breaks()[piece + 1]), |joint, into| {
                into.copy_from_slice(self.coefficients(piece, joint));
                polynomial::substitute(into, 0.0, rate);
            });
        }
        let times = self.waypoint_times().iter().enumerate();
        let times = times.map(|(index, &time)| if index == 0 && time == 0.0 { 0.0 } else { clock(time) });
        builder.finish()?.with_waypoint_times(times.collect())
    }

    /// Internal: the same path run at one uniform rate, so that it takes exactly `duration`.
    ///
    /// # Errors
    /// Unless the duration is above zero, and leaves every number in range.
    #[doc(hidden)]
    pub fn lasting(&self, duration: f64) -> Result<Self, Error> {
        let rate = self.duration() / duration;
        self.at_rate(rate, |time| if time == self.duration() { duration } else { (time / rate).min(duration) })
    }

    /// Internal: what is left after `time`, on a clock that starts there. It has no waypoints.
    ///
    /// # Errors
    /// If a number is out of range.
    #[doc(hidden)]
    pub fn after(&self, time: f64) -> Result<Self, Error> {
        let mut builder = TrajectoryBuilder::new(self.joints(), self.degree(), self.pieces());
        for piece in self.piece_at(time)..self.pieces() {
            builder.push_until((self.breaks()[piece + 1] - time).max(0.0), |joint, into| {
                into.copy_from_slice(self.coefficients(piece, joint));
                polynomial::substitute(into, (self.clamp(time) - self.breaks()[piece]).max(0.0), 1.0);
            });
        }
        builder.finish()
    }

    /// Internal: the motion up to `time`, with its uncertainty. It has no waypoints.
    ///
    /// # Errors
    /// If `time` is not a number.
    #[doc(hidden)]
    pub fn until(&self, time: f64) -> Result<Self, Error> {
        let pieces = self.breaks().partition_point(|&start| start < time).clamp(1, self.pieces());
        let breaks = self.breaks()[..=pieces].iter().map(|&own| own.min(self.clamp(time))).collect();
        let coefficients = &self.all_coefficients()[..pieces * self.joints() * (self.degree() + 1)];
        let part = Self::new(self.joints(), breaks, coefficients.to_vec())?;
        Ok(match self.uncertainty().get(..pieces * self.joints()) {
            Some(bounds) => part.with_uncertainty(bounds.to_vec()),
            None => part,
        })
    }

    /// Internal: the same motion with a break at `time`, which is within it.
    ///
    /// # Errors
    /// If a number is out of range.
    #[doc(hidden)]
    pub fn with_break_at(&self, time: f64) -> Result<Self, Error> {
        let mut builder = TrajectoryBuilder::new(self.joints(), self.degree(), self.pieces() + 1);
        for (piece, ends) in self.breaks().windows(2).enumerate() {
            for end in [time.clamp(ends[0], ends[1]), ends[1]] {
                let elapsed = builder.time() - ends[0];
                builder.push_until(end, |joint, into| {
                    into.copy_from_slice(self.coefficients(piece, joint));
                    polynomial::substitute(into, elapsed, 1.0);
                });
            }
        }
        builder.finish()?.with_waypoint_times(self.waypoint_times().to_vec())
    }

    /// Internal: the motion of joints that each follow one of these. `sources` has for each that joint's index, a factor
    /// and an offset. The uncertainty takes in the rounding.
    ///
    /// # Errors
    /// If a product is not finite.
    #[doc(hidden)]
    pub fn mimicked(&self, sources: &[(usize, f64, f64)]) -> Result<Self, Error> {
        let mut builder = TrajectoryBuilder::new(sources.len(), self.degree(), self.pieces());
        let mut uncertainty = Vec::with_capacity(sources.len() * self.pieces());
        for (piece, ends) in self.breaks().windows(2).enumerate() {
            builder.push_until(ends[1], |joint, coefficients| {
                let (leader, factor, offset) = sources[joint];
                for (own, leaders) in coefficients.iter_mut().zip(self.coefficients(piece, leader)) {
                    *own = factor * leaders;
                }
                let rounding = if (factor, offset) == (1.0, 0.0) { 0.0 } else { 2.0 * f64::EPSILON };
                let leaders = self.uncertainty().get(piece * self.joints() + leader).copied().unwrap_or_default();
                uncertainty.push(std::array::from_fn(|order| {
                    let added = if order == 0 { offset.abs() } else { 0.0 };
                    let size = most_of(coefficients, order, ends[1] - ends[0]) + added;
                    (1.0 + rounding) * factor.abs() * leaders[order] + rounding * size
                }));
                coefficients[0] += offset;
            });
        }
        let whole = builder.finish()?.with_waypoint_times(self.waypoint_times().to_vec())?;
        let is_exact = self.uncertainty().is_empty() && uncertainty.iter().all(|bounds| *bounds == [0.0; 4]);
        Ok(if is_exact { whole } else { whole.with_uncertainty(uncertainty) })
    }

    /// Internal: this motion up to `time`, which is within it, and from there on `next`. Its waypoints are those that
    /// were reached before, and those of `next` from the `first` on.
    ///
    /// # Errors
    /// If the two differ in their joints, or a number is out of range.
    #[doc(hidden)]
    pub fn switching_to(&self, time: f64, next: &Self, first: usize) -> Result<Self, Error> {
        if next.joints() != self.joints() {
            return Err(Error::BadShape);
        }
        let kept = self.breaks().partition_point(|&start| start < time).min(self.pieces());
        let mut builder = TrajectoryBuilder::new(self.joints(), self.degree().max(next.degree()), kept + next.pieces());
        for (motion, pieces, delay, latest) in [(self, kept, 0.0, time), (next, next.pieces(), time, f64::INFINITY)] {
            for piece in 0..pieces {
                let (start, end) = (builder.time(), (delay + motion.breaks()[piece + 1]).min(latest));
                // The delay rounds each break, and so moves the piece's start along it by a little.
                let shift = (start - delay) - motion.breaks()[piece];
                builder.push_until(end, |joint, into| {
                    let own = motion.coefficients(piece, joint);
                    into[..own.len()].copy_from_slice(own);
                    if shift > 0.0 {
                        polynomial::substitute(&mut into[..own.len()], shift, 1.0);
                    }
                });
            }
        }
        let before = self.waypoint_times().iter().copied().take_while(|&reached| reached <= time);
        let times = before.chain(next.waypoint_times().iter().skip(first).map(|reached| time + reached));
        builder.finish()?.with_waypoint_times(times.collect())
    }
}
