//! Points of a motion, and the polynomials that a controller puts between them.

use std::path::Path;
use std::time::Duration;

use kinetempo_trajectory::{Axis, Trajectory, TrajectoryBuilder};

use crate::{Error, size};

/// The content of a ROS `trajectory_msgs/JointTrajectory`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JointTrajectory {
    /// The joints, in the order of each point's values.
    pub axes: Vec<Axis>,
    /// The points, in order of time.
    pub points: Vec<Point>,
}

/// One point of a [`JointTrajectory`]. Each list has a value for every joint, or none.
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

impl JointTrajectory {
    /// A message of these `points`.
    pub fn new(axes: Vec<Axis>, points: Vec<Point>) -> Self {
        Self { axes, points }
    }

    /// The motion that `joint_trajectory_controller` makes of it, timed from the first point. Between
    /// two points that is a line, a cubic if both have velocities, and a quintic if both have
    /// accelerations too.
    pub fn interpolated(&self) -> Result<Trajectory, kinetempo_trajectory::Error> {
        let joints = self.axes.len();
        let orders = self.points.iter().map(|point| point.orders(joints));
        let (Some(1..), Some(most)) = (orders.clone().min(), orders.max()) else {
            return Err(kinetempo_trajectory::Error::BadShape);
        };
        let first = &self.points[0];
        let mut builder = TrajectoryBuilder::new(joints, 2 * most - 1, self.points.len());
        // A lone point is a piece of no duration, which a first real piece replaces.
        builder.push_until(0.0, |joint, coefficients| {
            for order in 0..first.orders(joints) {
                coefficients[order] = first.values()[order][joint] / order.max(1) as f64;
            }
        });
        for (index, pair) in self.points.windows(2).enumerate() {
            let end = pair[1].time_from_start.saturating_sub(first.time_from_start).as_secs_f64();
            let (duration, orders) = (end - builder.time(), pair[0].orders(joints).min(pair[1].orders(joints)));
            if !(duration > 0.0) {
                return Err(kinetempo_trajectory::Error::BadBreak(index + 1));
            }
            builder.push_until(end, |joint, coefficients| {
                let [from, to] = [&pair[0], &pair[1]]
                    .map(|point| point.values().map(|values| values.get(joint).copied().unwrap_or(0.0)));
                hermite(from, to, duration, &mut coefficients[..2 * orders]);
            });
        }
        builder.finish()
    }

    /// [`Self::interpolated`] for a file, in which `line` finds a point.
    pub(super) fn checked(
        &self,
        file: &Path,
        line: impl Fn(usize) -> Option<usize>,
        warnings: &mut Vec<String>,
    ) -> Result<Trajectory, Error> {
        if !(1..=size::ROWS).contains(&self.points.len()) {
            return Err(Error::invalid(file, None, format!("there must be from 1 to {} points", size::ROWS)));
        }
        if let Some(index) = self.points.windows(2).position(|pair| pair[0].time_from_start >= pair[1].time_from_start)
        {
            let message = format!("point {} is not later than the one before it; times must increase", index + 2);
            return Err(Error::invalid(file, line(index + 1), message));
        }
        if self.points.len() > 1 && self.points.iter().any(|point| point.velocities.is_empty()) {
            let message = "it lacks velocities, so a controller would move in straight lines and jump in velocity";
            warnings.push(Error::invalid(file, None, message).to_string());
        }
        self.interpolated().map_err(|error| Error::invalid(file, None, error))
    }
}

/// The line, cubic or quintic, by the number of `coefficients`, between two states `h` seconds apart.
fn hermite([p0, v0, a0]: [f64; 3], [p1, v1, a1]: [f64; 3], h: f64, coefficients: &mut [f64]) {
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
}
