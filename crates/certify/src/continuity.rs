//! What happens at the breaks and at the ends, where polynomial pieces say nothing.

use kinetempo_dynamics::{Dynamics, Extremes, NewtonEuler};
use kinetempo_numeric::{dispatch, polynomial};
use kinetempo_trajectory::{End, Interval, Limits, Measure, Quantity, Trajectory};

use crate::channel::Channel;
use crate::joins::Screen;
use crate::schedule::Schedule;
use crate::{Fault, Finding, tolerance};

const JUMPS: [(Quantity, f64); 3] = [
    (Quantity::Position, tolerance::POSITION_JUMP),
    (Quantity::Velocity, tolerance::VELOCITY_JUMP),
    (Quantity::Acceleration, tolerance::ACCELERATION_JUMP),
];

/// Position, velocity, acceleration and jerk on one side of a break.
#[derive(Clone, Copy, Default)]
struct Side {
    values: [f64; 4],
    /// A bound on the rounding and the uncertainty of each of the first three.
    rounding: [f64; 3],
    /// The size of each of them at the other end of the piece.
    far_end: [f64; 3],
}

impl Side {
    #[inline(always)]
    fn start_of(coefficients: &[f64]) -> Self {
        let at = |power: usize| coefficients.get(power).copied().unwrap_or(0.0);
        Self { values: [at(0), at(1), 2.0 * at(2), 6.0 * at(3)], ..Self::default() }
    }

    /// Horner's rule with derivatives. With n coefficients, a term passes at most 3n roundings of
    /// ε/2 each, the rounded duration included. The bound allows 4n.
    #[inline(always)]
    fn end_of(coefficients: &[f64], duration: f64) -> Self {
        let (mut v, mut size) = ([0.0; 4], [0.0; 3]);
        for &c in coefficients.iter().rev() {
            v = [v[0] * duration + c, v[1] * duration + v[0], v[2] * duration + v[1], v[3] * duration + v[2]];
            size = [size[0] * duration + c.abs(), size[1] * duration + size[0], size[2] * duration + size[1]];
        }
        let unit = 2.0 * coefficients.len() as f64 * f64::EPSILON;
        let start = Self::start_of(coefficients).values;
        Self {
            values: [v[0], v[1], 2.0 * v[2], 6.0 * v[3]],
            rounding: [unit * size[0], unit * size[1], 2.0 * unit * size[2]],
            far_end: [start[0].abs(), start[1].abs(), start[2].abs()],
        }
    }

    /// The side of any motion within this `uncertainty` of the polynomial.
    fn within(self, uncertainty: [f64; 4]) -> Self {
        Self { rounding: std::array::from_fn(|order| self.rounding[order] + uncertainty[order].abs()), ..self }
    }
}

/// How far a joint's position, velocity, acceleration and jerk may be from its polynomial's in `piece`.
pub(crate) fn uncertainty(trajectory: &Trajectory, piece: usize, joint: usize) -> [f64; 4] {
    trajectory.uncertainty().get(piece * trajectory.joints() + joint).copied().unwrap_or_default()
}

/// One joint's jumps so far.
#[derive(Clone, Copy, Default)]
struct Drift {
    sum: [f64; 3],
    largest_allowed: [f64; 3],
}

/// Finds the jumps in position and velocity, and in acceleration where a limit forbids them. At an
/// end at rest the arm stands still on the other side, and at a reversal its velocity is zero there.
/// Where the limits change, the acceleration may jump if those on either side allow that.
pub(crate) fn jumps(trajectory: &Trajectory, schedule: &Schedule, ends: [End; 2]) -> Vec<Finding> {
    let (breaks, pieces, limits) = (trajectory.breaks(), trajectory.pieces(), schedule.loosest());
    let by_period: Vec<Vec<usize>> = schedule.all().map(continuous_orders).collect();
    let most = |joint: usize| by_period.iter().map(|orders| orders[joint]).max().unwrap_or(3);
    let orders: Vec<usize> = (0..trajectory.joints()).map(most).collect();
    let mut drifts = vec![Drift::default(); trajectory.joints()];
    let mut findings: Vec<Finding> = Vec::new();

    // The screen sees only the polynomials.
    let joined = trajectory.uncertainty().is_empty() && dispatch(Screen { trajectory, orders: &orders });
    let inner = if joined { 0..0 } else { 1..pieces };
    let [first, last] = [0, 1].map(|end| (ends[end] != End::Moving).then_some(end * pieces));
    for index in first.into_iter().chain(inner).chain(last) {
        let (time, piece) = (breaks[index], index.min(pieces - 1));
        let compared = match (index == 0 || index == pieces).then(|| ends[usize::from(index > 0)]) {
            None => 0..3,
            Some(End::Rest) => 1..3,
            Some(End::Reversal | End::Moving) => 1..2,
        };
        let [earlier, later] = schedule.beside(time).map(|period| &by_period[period]);
        let mut worst: Option<Finding> = None;
        for (joint, drift) in drifts.iter_mut().enumerate() {
            let before = match index {
                0 => Side::default(),
                _ => Side::end_of(trajectory.coefficients(index - 1, joint), time - breaks[index - 1])
                    .within(uncertainty(trajectory, index - 1, joint)),
            };
            let after = if index < pieces {
                Side::start_of(trajectory.coefficients(index, joint)).within(uncertainty(trajectory, index, joint))
            } else {
                Side::default()
            };
            for order in compared.start..compared.end.min(earlier[joint]).min(later[joint]) {
                if let Some((fault, value, limit)) = drift.cross(order, time, &before, &after) {
                    let finding = Finding::new(fault, limits, (JUMPS[order].0, joint), (piece, time), value, limit);
                    worst = worst.filter(|worst| !finding.is_worse_than(worst)).or(Some(finding));
                }
            }
        }
        findings.extend(worst);
    }
    findings
}

/// For each joint, how many of position, velocity and acceleration `limits` keep from jumping.
pub(crate) fn continuous_orders(limits: &Limits) -> Vec<usize> {
    let mut orders = vec![2; limits.joints()];
    for limit in limits.each().filter(|limit| limit.measure.order() == 3) {
        match limit.measure {
            Measure::Jerk => orders[limit.joint] = 3,
            // A torque rate may depend on every joint's jerk, so under one no joint's acceleration may jump.
            _ => orders.fill(3),
        }
    }
    orders
}

impl Drift {
    /// Passes a break. If the derivative of this `order` does not pass, gives the jump and the
    /// tolerance.
    #[inline(always)]
    fn cross(&mut self, order: usize, time: f64, before: &Side, after: &Side) -> Option<(Fault, f64, f64)> {
        let jump = after.values[order] - before.values[order];
        let rounding = before.rounding[order] + after.rounding[order];
        let size = after.values[order].abs().max(before.far_end[order]);
        let rate = before.values[order + 1].abs().max(after.values[order + 1].abs());
        let excused = JUMPS[order].1 + tolerance::RELATIVE * size + tolerance::CLOCK * time * rate;
        let allowed = excused.min(tolerance::MOST_WIDENING * JUMPS[order].1);
        if !(jump.abs() + rounding <= allowed) {
            return Some(match jump.abs() - rounding > excused {
                true => (Fault::Jump, jump, allowed),
                false => (Fault::Unproven, (jump.abs() + rounding).min(f64::INFINITY), allowed),
            });
        }
        self.sum[order] += jump;
        self.largest_allowed[order] = self.largest_allowed[order].max(allowed);
        let allowed = tolerance::JUMPS_IN_A_ROW * self.largest_allowed[order];
        (self.sum[order].abs() > allowed).then(|| (Fault::Jump, std::mem::take(&mut self.sum[order]), allowed))
    }
}

/// For each of `channels`, what it takes to hold the arm still at the start or at the end: bounds, and a value that is
/// reached or passed upward, and one downward.
pub(crate) fn holding(
    trajectory: &Trajectory,
    model: &Dynamics,
    channels: &[Channel],
    at_end: bool,
) -> Vec<(Interval, [f64; 2])> {
    let mut newton_euler = NewtonEuler::with_parts(model);
    newton_euler
        .holding_torque(&at_end_of(trajectory, 0, at_end))
        .expect("the certifier has checked the number of joints");
    let needed = |channel: &Channel| {
        let Extremes { bounds, gaps } = model.extremes(newton_euler.parts(0, channel.joint));
        let [all, high, low] = [bounds[0].hull(bounds[1]), bounds[1] - gaps[1], bounds[0] + gaps[0]]
            .map(|torque| torque * channel.weights().torque);
        (all, [high.lower(), low.upper()])
    };
    channels.iter().map(needed).collect()
}

/// Each joint's derivative of this `order` at the start, or at the end.
pub(crate) fn at_end_of(trajectory: &Trajectory, order: usize, at_end: bool) -> Vec<Interval> {
    let piece = if at_end { trajectory.pieces() - 1 } else { 0 };
    let elapsed = if at_end {
        Interval::point(trajectory.duration()) + -trajectory.breaks()[piece]
    } else {
        Interval::point(0.0)
    };
    let of_joint = |joint: usize| {
        let off = uncertainty(trajectory, piece, joint)[order];
        polynomial::evaluate(trajectory.coefficients(piece, joint), order, elapsed) + Interval::new(-off, off)
    };
    (0..trajectory.joints()).map(of_joint).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rounding_at_an_end_goes_with_the_sizes_of_all_terms() {
        // At t = 2, 1 + t + t² + t³ is 15, and its derivatives are 17 and 14.
        let expected = [15.0, 17.0, 14.0].map(|size| 8.0 * f64::EPSILON * size);
        assert_eq!(Side::end_of(&[1.0, -1.0, 1.0, -1.0], 2.0).rounding, expected);
    }
}
