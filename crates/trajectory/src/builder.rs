use crate::{Error, Trajectory};

/// Assembles a [`Trajectory`] piece by piece.
///
/// Durations are summed without drift, so each break is the exact sum rounded once. A piece too
/// short to move the clock is left out.
#[derive(Clone, Debug)]
pub struct TrajectoryBuilder {
    joints: usize,
    terms: usize,
    breaks: Vec<f64>,
    /// The exact time, less the last break.
    carry: f64,
    coefficients: Vec<f64>,
}

impl TrajectoryBuilder {
    /// A builder for polynomials of this `degree`, with room for about so many `pieces`.
    pub fn new(joints: usize, degree: usize, pieces: usize) -> Self {
        let mut breaks = Vec::with_capacity(pieces + 1);
        breaks.push(0.0);
        let terms = degree + 1;
        Self { joints, terms, breaks, carry: 0.0, coefficients: Vec::with_capacity(pieces * joints * terms) }
    }

    /// The time at the end of the last piece.
    #[inline]
    pub fn time(&self) -> f64 {
        self.breaks[self.breaks.len() - 1]
    }

    /// Appends a piece. `fill` gets each joint's index, and zeroed coefficients to write.
    #[inline]
    pub fn push(&mut self, duration: f64, fill: impl FnMut(usize, &mut [f64])) {
        let (start, step) = (self.time(), duration + self.carry);
        // The carry alone must not turn the clock back, but a bad duration must reach `finish`.
        let end = if duration >= 0.0 { (start + step).max(start) } else { f64::NAN };
        self.push_until(end, fill);
        self.carry = step - (self.time() - start);
    }

    /// Appends a piece that ends at the time `end`.
    #[inline]
    pub fn push_until(&mut self, end: f64, mut fill: impl FnMut(usize, &mut [f64])) {
        let first = self.coefficients.is_empty();
        if end == self.time() && !first {
            return;
        }
        // A first piece of no duration is kept only until a real one comes.
        if self.breaks == [0.0, 0.0] {
            self.breaks.pop();
            self.coefficients.clear();
        }
        self.breaks.push(end);
        self.carry = 0.0;
        let filled = self.coefficients.len();
        self.coefficients.resize(filled + self.joints * self.terms, 0.0);
        for (joint, coefficients) in self.coefficients[filled..].chunks_exact_mut(self.terms).enumerate() {
            fill(joint, coefficients);
        }
    }

    /// The trajectory.
    ///
    /// # Errors
    /// As [`Trajectory::new`].
    pub fn finish(self) -> Result<Trajectory, Error> {
        Trajectory::new(self.joints, self.breaks, self.coefficients)
    }
}
