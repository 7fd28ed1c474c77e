use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};

use crate::{AT_REST, End, Error};

/// The longest motion, in seconds.
const LONGEST: f64 = 1e12;

/// The largest coefficient. With it, a power of time that underflows loses less than 10⁻¹⁴⁰.
const LARGEST_COEFFICIENT: f64 = 1e150;

/// A motion: each joint's position as a piecewise polynomial in time, of degree at most 15.
///
/// Time starts at 0. A motion of no duration has one piece, with the breaks `[0, 0]`. Nothing here
/// says that the pieces join up or keep any limit; that takes a certificate.
#[derive(Clone, Debug)]
pub struct Trajectory {
    joints: usize,
    terms: usize,
    breaks: Vec<f64>,
    coefficients: Vec<f64>,
    waypoint_times: Vec<f64>,
    /// Whether the arm stands still before the start, and after the end.
    pub(crate) rests: [bool; 2],
    /// See [`Self::with_uncertainty`]; empty if the polynomials are the motion itself.
    uncertainty: Vec<[f64; 4]>,
}

/// Trajectories are equal if their polynomials and times are.
impl PartialEq for Trajectory {
    fn eq(&self, other: &Self) -> bool {
        (self.joints, &self.breaks, &self.coefficients, &self.waypoint_times)
            == (other.joints, &other.breaks, &other.coefficients, &other.waypoint_times)
    }
}

impl Trajectory {
    /// A trajectory from its breaks and its coefficients, listed by piece, then joint, then power.
    /// Power k multiplies (t − the piece's first break)ᵏ. All polynomials have as many coefficients.
    ///
    /// # Errors
    /// If the breaks do not start at 0 and increase, or the coefficients do not fit them or are not finite.
    pub fn new(joints: usize, breaks: Vec<f64>, coefficients: Vec<f64>) -> Result<Self, Error> {
        let polynomials = breaks.len().saturating_sub(1).saturating_mul(joints);
        let terms = coefficients.len().checked_div(polynomials).unwrap_or(0);
        if !(1..=MAX_COEFFICIENTS).contains(&terms) || terms * polynomials != coefficients.len() {
            return Err(Error::BadShape);
        }
        if breaks[0] != 0.0 {
            return Err(Error::BadBreak(0));
        }
        if breaks != [0.0, 0.0]
            && let Some(piece) = breaks.windows(2).position(|pair| !(pair[0] < pair[1] && pair[1] <= LONGEST))
        {
            return Err(Error::BadBreak(piece + 1));
        }
        // A fold has no early exit, so it is vectorised.
        let in_range = |piece: &[f64]| piece.iter().fold(true, |all, c| all & (c.abs() <= LARGEST_COEFFICIENT));
        if let Some(piece) = coefficients.chunks(joints * terms).position(|piece| !in_range(piece)) {
            return Err(Error::BadCoefficient(piece));
        }
        let (waypoint_times, uncertainty) = (Vec::new(), Vec::new());
        let new = Self { joints, terms, breaks, coefficients, waypoint_times, rests: [false; 2], uncertainty };
        let rests = [new.stops_at(0, 0.0), new.stops_at(new.pieces() - 1, 1.0)];
        Ok(Self { rests, ..new })
    }

    /// The motion of no duration that stays at `position`.
    ///
    /// # Errors
    /// If there is no joint, or a value is not finite.
    pub fn stationary(position: &[f64]) -> Result<Self, Error> {
        Self::new(position.len(), vec![0.0, 0.0], position.to_vec())
    }

    /// Records when each waypoint is reached.
    ///
    /// # Errors
    /// If the times are out of order, or outside the motion.
    pub fn with_waypoint_times(self, times: Vec<f64>) -> Result<Self, Error> {
        let mut earliest = 0.0;
        for (index, &time) in times.iter().enumerate() {
            if !(earliest <= time && time <= self.duration()) {
                return Err(Error::BadWaypointTime(index));
            }
            earliest = time;
        }
        Ok(Self { waypoint_times: times, ..self })
    }

    /// Internal: says at which ends the arm rests, where that is known better than from the velocity alone.
    #[doc(hidden)]
    #[must_use]
    pub fn with_ends(self, ends: [End; 2]) -> Self {
        Self { rests: ends.map(|end| end == End::Rest), ..self }
    }

    /// Internal: makes the polynomials stand for a motion that 64-bit numbers cannot hold exactly. For each piece and
    /// then each joint, `bounds` says how far its position, velocity, acceleration and jerk may be from theirs, at the
    /// same fraction of the piece. A certificate then holds for every such motion.
    ///
    /// # Panics
    /// Unless there is a bound for each piece and joint.
    #[doc(hidden)]
    #[must_use]
    pub fn with_uncertainty(self, bounds: Vec<[f64; 4]>) -> Self {
        assert_eq!(bounds.len(), self.pieces() * self.joints, "each polynomial needs its bounds");
        Self { uncertainty: bounds, ..self }
    }

    /// Internal: what [`Self::with_uncertainty`] was given, or nothing.
    #[doc(hidden)]
    #[inline]
    pub fn uncertainty(&self) -> &[[f64; 4]] {
        &self.uncertainty
    }

    /// The number of joints.
    #[inline]
    pub fn joints(&self) -> usize {
        self.joints
    }

    /// The number of pieces.
    #[inline]
    pub fn pieces(&self) -> usize {
        self.breaks.len() - 1
    }

    /// The degree that the polynomials are stored with.
    #[inline]
    pub fn degree(&self) -> usize {
        self.terms - 1
    }

    /// The time at the end, in seconds.
    pub fn duration(&self) -> f64 {
        self.breaks[self.pieces()]
    }

    /// The time at which each piece starts, and at which the last one ends.
    #[inline]
    pub fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    /// When each waypoint is reached; empty if the motion has none.
    pub fn waypoint_times(&self) -> &[f64] {
        &self.waypoint_times
    }

    /// A joint's polynomial in a piece, lowest power first.
    ///
    /// # Panics
    /// If there is no such piece or joint.
    #[inline]
    pub fn coefficients(&self, piece: usize, joint: usize) -> &[f64] {
        assert!(joint < self.joints, "there is no such joint");
        &self.coefficients[(piece * self.joints + joint) * self.terms..][..self.terms]
    }

    /// Internal: every coefficient, by piece, then joint, then power.
    #[doc(hidden)]
    pub fn all_coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The piece that holds `time`. A break belongs to the piece that it starts.
    pub fn piece_at(&self, time: f64) -> usize {
        self.breaks[1..self.pieces()].partition_point(|&start| start <= time)
    }

    /// Each joint's derivative of this `order` at `time`, without allocating. Order 0 is the
    /// position. At and beyond the ends it is as [`Self::at`] says.
    pub fn derivative(&self, order: usize, time: f64) -> impl ExactSizeIterator<Item = f64> {
        let (still, time) = (order > 0 && self.stands_still(time), self.clamp(time));
        let piece = self.piece_at(time);
        self.derivative_in(piece, order, time - self.breaks[piece]).map(move |value| if still { 0.0 } else { value })
    }

    /// Like [`Self::derivative`], at `elapsed` seconds into `piece`. This reaches both sides of a
    /// break.
    ///
    /// # Panics
    /// If there is no such piece.
    pub fn derivative_in(&self, piece: usize, order: usize, elapsed: f64) -> impl ExactSizeIterator<Item = f64> {
        (0..self.joints).map(move |joint| polynomial::evaluate(self.coefficients(piece, joint), order, elapsed))
    }

    /// Whether the velocity at this `fraction` of a piece is next to nothing, also beside that in its middle.
    fn stops_at(&self, piece: usize, fraction: f64) -> bool {
        const NEXT_TO_NOTHING: f64 = 1e-3;
        let speed = |fraction: f64| {
            let elapsed = fraction * (self.breaks[piece + 1] - self.breaks[piece]);
            self.derivative_in(piece, 1, elapsed).fold(0.0, |most, velocity| velocity.abs().max(most))
        };
        speed(fraction) <= AT_REST.min(NEXT_TO_NOTHING * speed(0.4))
    }

    /// Whether `time` is before a resting start, or at or after a resting end.
    pub(crate) fn stands_still(&self, time: f64) -> bool {
        (self.rests[0] && time < 0.0) || (self.rests[1] && time >= self.duration())
    }

    pub(crate) fn clamp(&self, time: f64) -> f64 {
        time.max(0.0).min(self.duration())
    }
}
