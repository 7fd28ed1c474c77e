//! Cutting, joining and stretching motions.

use kinetempo_numeric::polynomial;

use crate::{Error, Trajectory, TrajectoryBuilder};

impl Trajectory {
    /// Internal: the same path run at one uniform rate, so that it takes exactly `duration`.
    ///
    /// # Errors
    /// Unless the duration is above zero, and leaves every number in range.
    #[doc(hidden)]
    pub fn lasting(&self, duration: f64) -> Result<Self, Error> {
        let (rate, last) = (self.duration() / duration, self.pieces() - 1);
        let stretched = |time: f64| if time == self.duration() { duration } else { (time / rate).min(duration) };
        let mut builder = TrajectoryBuilder::new(self.joints(), self.degree(), self.pieces());
        for piece in 0..=last {
            builder.push_until(stretched(self.breaks()[piece + 1]), |joint, into| {
                let scaled = self.coefficients(piece, joint).iter().zip(0..).map(|(own, power)| own * rate.powi(power));
                into.iter_mut().zip(scaled).for_each(|(into, scaled)| *into = scaled);
            });
        }
        let times = self.waypoint_times().iter().enumerate();
        let times = times.map(|(index, &time)| if index == 0 && time == 0.0 { 0.0 } else { stretched(time) });
        builder.finish()?.with_waypoint_times(times.collect())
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
