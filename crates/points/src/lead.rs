//! How points keep a moving start that is slowed down at once: they get ahead of the slower motion, and fall back.
//!
//! If that starts slower by the share δ, the *lead* is the cubic or quintic from a velocity of δ·v to nothing in the time T.
//! It gets at most δ·v·T/5 ahead, with an acceleration of up to 4·δ·v/T and a jerk of up to 36·δ·v/T². Slowing down has
//! freed 2δ of the one limit and 3δ of the other.

use std::time::Duration;

use kinetempo_certify::Certified;
use kinetempo_trajectory::{Error, Point, Trajectory};

use crate::format::PointFormat;
use crate::sizes::{norm, speed_over_limit};
use crate::start::{at_the_start, must_keep_acceleration};

/// The T at which a lead takes a third of what is freed.
pub(crate) fn leading_time(motion: &Certified) -> f64 {
    6.0 * speed_over_limit(motion, 0.0, 2).max(speed_over_limit(motion, 0.0, 3).sqrt())
}

/// The δ at which a lead of so many `seconds` gets half of this far `ahead`. An acceleration adds 2δ·a·T²/50.
pub(crate) fn most_lead(motion: &Certified, ahead: f64, seconds: f64) -> f64 {
    let acceleration = if must_keep_acceleration(motion) { norm(motion.derivative(2, 0.0)) } else { 0.0 };
    0.5 * ahead / (seconds * (0.2 * norm(motion.derivative(1, 0.0)) + 0.04 * acceleration * seconds))
}

/// The T at which a lead from the velocities and accelerations of a `point` takes a half and a quarter of this far `ahead`.
pub(crate) fn longest_lead(point: &Point, ahead: f64) -> f64 {
    let [speed, acceleration] = [&point.velocities, &point.accelerations].map(|values| norm(values.iter().copied()));
    (0.5 * ahead / (0.2 * speed)).min((0.25 * ahead / (0.02 * acceleration)).sqrt())
}

/// What the `first` point lacks of the start of `motion`.
pub(crate) fn lacking_at_the_start(motion: &Certified, first: Point) -> Point {
    combined(first.clone(), -1.0, |order| match order < 2 || must_keep_acceleration(motion) {
        true => at_the_start(motion, order, &PointFormat::default()),
        false => first.accelerations.clone(),
    })
}

/// The curve through these `offsets`, which then falls to nothing by the time `end`.
pub(crate) fn lead(mut offsets: Vec<Point>, end: Duration) -> Result<Trajectory, Error> {
    let mut last = combined(offsets[0].clone(), 0.0, |_| Vec::new());
    last.time_from_start = end;
    offsets.push(last);
    Trajectory::through(offsets[0].positions.len(), &offsets)
}

/// `point` with its part of a `lead` that starts `from` a time.
pub(crate) fn ahead(point: Point, lead: &Trajectory, from: Duration) -> Point {
    let elapsed = point.time_from_start.checked_sub(from).map(|elapsed| elapsed.as_secs_f64());
    let Some(elapsed) = elapsed.filter(|&elapsed| elapsed < lead.duration()) else { return point };
    combined(point, 1.0, |order| lead.derivative(order, elapsed).collect())
}

/// The values of `point` times `factor`, and what is `added` to each order of derivative.
pub(crate) fn combined(mut point: Point, factor: f64, added: impl Fn(usize) -> Vec<f64>) -> Point {
    let lists = [&mut point.positions, &mut point.velocities, &mut point.accelerations];
    for (order, values) in lists.into_iter().enumerate() {
        let added = added(order).into_iter().chain(std::iter::repeat(0.0));
        values.iter_mut().zip(added).for_each(|(value, added)| *value = factor * *value + added);
    }
    point
}
