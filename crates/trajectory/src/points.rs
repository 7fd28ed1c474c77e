//! Points of a motion, and the polynomials that a controller puts between them.
//!
//! A controller counts time in whole nanoseconds, so each step is exact however late it comes. A [`Trajectory`] has
//! its breaks and coefficients in 64-bit numbers, which cannot hold that curve. The one that is made here therefore
//! states how far the controller's curve may be from it, and a certificate covers all of that.

use std::time::Duration;

use kinetempo_numeric::polynomial::derivative_factor;

use crate::{Error, Trajectory, TrajectoryBuilder};

/// u: the most that one operation rounds by, as a share of its result.
const ROUNDING: f64 = 0.5 * f64::EPSILON;

/// One point of a ROS `JointTrajectory`. Each list has a value for every joint, or none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// When the point is reached.
    pub time_from_start: Duration,
    /// The positions.
    pub positions: Vec<f64>,
    /// The velocities.
    pub velocities: Vec<f64>,
    /// The accelerations.
    pub accelerations: Vec<f64>,
    /// The torques to feed forward.
    pub effort: Vec<f64>,
}

impl Point {
    /// How many of position, velocity and acceleration it has, without a gap.
    fn orders(&self, joints: usize) -> usize {
        self.values().iter().take_while(|values| values.len() == joints).count()
    }

    fn values(&self) -> [&[f64]; 3] {
        [&self.positions, &self.velocities, &self.accelerations]
    }
}

impl Trajectory {
    /// Internal: the curve through `points` in exact arithmetic, timed from the first. Between two points that is a
    /// line, a cubic if both have velocities, and a quintic if both have accelerations too.
    #[doc(hidden)]
    pub fn through(joints: usize, points: &[Point]) -> Result<Self, Error> {
        let orders = points.iter().map(|point| point.orders(joints));
        let (Some(1..), Some(most)) = (orders.clone().min(), orders.max()) else { return Err(Error::BadShape) };
        let first = &points[0];
        let mut builder = TrajectoryBuilder::new(joints, 2 * most - 1, points.len());
        if points.len() == 1 {
            builder.push_until(0.0, |joint, coefficients| {
                (0..most).for_each(|order| coefficients[order] = first.values()[order][joint] / order.max(1) as f64)
            });
            return builder.finish();
        }
        let mut uncertainty = Vec::with_capacity(joints * points.len());
        for (index, pair) in points.windows(2).enumerate() {
            let end = pair[1].time_from_start.saturating_sub(first.time_from_start).as_secs_f64();
            let (stored_step, orders) = (end - builder.time(), pair[0].orders(joints).min(pair[1].orders(joints)));
            if !(stored_step > 0.0) {
                return Err(Error::BadBreak(index + 1));
            }
            let step = (pair[1].time_from_start - pair[0].time_from_start).as_nanos() as f64 / 1e9;
            builder.push_until(end, |joint, coefficients| {
                let [from, to] = [&pair[0], &pair[1]]
                    .map(|point| point.values().map(|values| values.get(joint).copied().unwrap_or(0.0)));
                let coefficients = &mut coefficients[..2 * orders];
                let shift = hermite(from, to, step, coefficients);
                let late = (stored_step - step).abs() + 4.0 * ROUNDING * step;
                uncertainty.push(std::array::from_fn(|order| {
                    sensitivity(coefficients.len(), order, step) * shift
                        + most_of(coefficients, order + 1, step + late) * late
                }));
            });
        }
        Ok(builder.finish()?.with_uncertainty(uncertainty))
    }

    /// Internal: widens a curve from [`Self::through`] to hold what a controller computes in 64-bit arithmetic.
    ///
    /// It forms each coefficient as a weighted sum of the two positions and of their derivatives times powers of the
    /// step, and divides by such a power. In whatever order it adds, a position passes at most 6 roundings. The other
    /// terms, and the result, pass at most 24, those of the step included. So the error grows with the size of the
    /// positions themselves, and with the inverse square or cube of the step.
    #[doc(hidden)]
    #[must_use]
    pub fn with_controller_rounding(self) -> Self {
        let mut bounds = self.uncertainty().to_vec();
        for (index, bounds) in bounds.iter_mut().enumerate() {
            let (piece, joint) = (index / self.joints(), index % self.joints());
            // The true step differs from that of the breaks by their rounding.
            let (stored, doubt) =
                (self.breaks()[piece + 1] - self.breaks()[piece], 4.0 * ROUNDING * self.breaks()[piece + 1]);
            let (coefficients, long, short) =
                (self.coefficients(piece, joint), stored + doubt, (stored - doubt).max(1e-9));
            let [position, velocity, acceleration] =
                [0, 1, 2].map(|order| most_of(coefficients, order, long) + bounds[order]);
            let shift = ROUNDING * (12.0 * position + 24.0 * long * (3.0 * velocity + 2.0 * long * acceleration));
            (0..4).for_each(|order| bounds[order] += sensitivity(coefficients.len(), order, short) * shift);
        }
        if bounds.is_empty() { self } else { self.with_uncertainty(bounds) }
    }
}

/// Internal: the step at which a controller's rounding changes the derivative of this `order`, from 1 to 3, by
/// `allowed`, where positions have this `size`. `orders` is 2 for cubics and 3 for quintics.
pub fn step_for_rounding(orders: usize, order: usize, size: f64, allowed: f64) -> f64 {
    (sensitivity(2 * orders, order, 1.0) * 12.0 * ROUNDING * size / allowed).powf(1.0 / order as f64)
}

/// The most that the derivative of this `order` changes, if each coefficient of a curve with so many `terms` changes
/// as it would for a shift of one end by 1, each in the worse direction.
fn sensitivity(terms: usize, order: usize, step: f64) -> f64 {
    let weights: &[f64] = match terms {
        2 => &[0.0, 1.0],
        4 => &[0.0, 0.0, 3.0, 2.0],
        _ => &[0.0, 0.0, 0.0, 10.0, 15.0, 6.0],
    };
    most_of(weights, order, 1.0) / step.powi(order as i32)
}

/// A bound on the size of a polynomial's derivative of this `order`, from 0 to `end`.
pub(crate) fn most_of(coefficients: &[f64], order: usize, end: f64) -> f64 {
    let powers = (order..coefficients.len()).rev();
    powers.fold(0.0, |sum, power| sum * end + coefficients[power].abs() * derivative_factor(power, order))
}

/// The line, cubic or quintic, by the number of `coefficients`, between two states `h` seconds apart.
///
/// Returns a shift of one end that would change each coefficient by more than rounding has. The slope passes 3
/// roundings, that of `h` included, and every other term at most 13.
fn hermite([p0, v0, a0]: [f64; 3], [p1, v1, a1]: [f64; 3], h: f64, coefficients: &mut [f64]) -> f64 {
    let slope = (p1 - p0) / h;
    let (early, late) = ((slope - v0) / h, (v1 - slope) / h);
    match coefficients.len() {
        2 => coefficients.copy_from_slice(&[p0, slope]),
        4 => coefficients.copy_from_slice(&[p0, v0, 2.0 * early - late, (late - early) / h]),
        _ => coefficients.copy_from_slice(&[
            p0,
            v0,
            0.5 * a0,
            (6.0 * early - 4.0 * late - 1.5 * a0 + 0.5 * a1) / h,
            (7.0 * late - 8.0 * early + 1.5 * a0 - a1) / (h * h),
            (3.0 * (early - late) + 0.5 * (a1 - a0)) / (h * h * h),
        ]),
    }
    ROUNDING * (4.0 * (p1 - p0).abs() + 16.0 * h * h * (early.abs() + late.abs() + a0.abs() + a1.abs()))
}
