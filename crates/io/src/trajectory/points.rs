//! A motion as a list of points.

use std::path::Path;
use std::time::Duration;

use kinetempo_trajectory::{Axis, Limits, Point, Trajectory};

use crate::path::headings::KINDS;
use crate::warning::{Warning, worded};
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

impl JointTrajectory {
    /// A message of these `points`.
    pub fn new(axes: Vec<Axis>, points: Vec<Point>) -> Self {
        Self { axes, points }
    }

    /// The motion that `joint_trajectory_controller` makes of it, timed from the first point. Between
    /// two points that is a line, a cubic if both have velocities, and a quintic if both have
    /// accelerations too.
    ///
    /// Its steps are whole nanoseconds, which a [`Trajectory`] holds only to rounding. A certificate of the result
    /// allows for that, and so holds for the exact curve.
    ///
    /// # Errors
    /// If there is no point, one lacks a position for each joint, or the times do not increase.
    pub fn interpolated(&self) -> Result<Trajectory, kinetempo_trajectory::Error> {
        Trajectory::through(self.axes.len(), &self.points)
    }

    /// [`Self::interpolated`] for a file, in which `line` finds a point.
    pub(super) fn into_stored(
        self,
        file: &Path,
        line: impl Fn(usize) -> Option<usize>,
        mut warnings: Vec<Warning>,
    ) -> Result<StoredTrajectory, Error> {
        check_count(self.points.len(), file)?;
        if let Some(index) = self.points.windows(2).position(|pair| pair[0].time_from_start >= pair[1].time_from_start)
        {
            let message = format!("point {} is not later than the one before it; times must increase", index + 2);
            return Err(Error::invalid(file, line(index + 1), message));
        }
        if self.points.len() > 1 && self.points.iter().any(|point| point.velocities.is_empty()) {
            let message = "it lacks velocities, so a controller would move in straight lines and jump in velocity";
            warnings.push(Error::invalid(file, None, message));
        }
        let trajectory = self.interpolated().map_err(|error| Error::invalid(file, None, error))?;
        let lone_point = (self.points.len() == 1).then(|| self.points[0].time_from_start);
        Ok(StoredTrajectory { axes: self.axes, trajectory, warnings: worded(&warnings), doubts: warnings, lone_point })
    }
}

pub(super) fn check_count(points: usize, file: &Path) -> Result<(), Error> {
    let refusal = || Error::invalid(file, None, format!("there must be from 1 to {} points", size::ROWS));
    if (1..=size::ROWS).contains(&points) { Ok(()) } else { Err(refusal()) }
}

/// A trajectory as it was read from a file. Nothing is proven of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredTrajectory {
    /// The joints, in the trajectory's order.
    pub axes: Vec<Axis>,
    /// The motion. Samples are interpolated as [`JointTrajectory::interpolated`] does.
    pub trajectory: Trajectory,
    /// What was doubtful in the file, for showing to the user.
    pub warnings: Vec<String>,
    /// The same before they are worded.
    pub(crate) doubts: Vec<Warning>,
    /// The time of the file's point, if it is a list of points that has only one.
    pub(crate) lone_point: Option<Duration>,
}

impl StoredTrajectory {
    /// Internal: the curve through points at these `times`, in seconds. `values` are their positions, velocities and
    /// accelerations, one row after another, and the last two may be empty. The joints are `axes`, or else numbered.
    ///
    /// # Errors
    /// If the lengths do not fit, a number is not finite, or the times do not increase by at least a nanosecond.
    #[doc(hidden)]
    pub fn of_arrays(axes: Option<&[Axis]>, times: &[f64], values: [&[f64]; 3]) -> Result<Self, Error> {
        let invalid = |message: String| Error::invalid(Path::new(""), None, message);
        let joints = axes.map_or(values[0].len() / times.len().max(1), <[_]>::len);
        if !(1..=size::ROWS).contains(&times.len()) || !(1..=size::JOINTS).contains(&joints) {
            let message = format!("there must be from 1 to {} points of up to {} joints", size::ROWS, size::JOINTS);
            return Err(invalid(message));
        }
        for (index, (kind, own)) in KINDS.into_iter().zip(values).enumerate() {
            let may_lack = index > 0 && values[index..].iter().all(|values| values.is_empty());
            if own.len() != times.len() * joints && !may_lack {
                let (found, times) = (own.len(), times.len());
                return Err(invalid(format!("there are {found} {kind}, but {times} times of {joints} joints")));
            } else if let Some(stray) = own.iter().position(|value| !value.is_finite()) {
                return Err(invalid(format!("the {kind} of point {} are not finite", stray / joints + 1)));
            }
        }
        let point = |(index, time): (usize, &f64)| {
            let (mut point, since) = (Point::default(), Duration::try_from_secs_f64(time - times[0]));
            let why = || format!("the time of point {} is not finite, or is before the first", index + 1);
            point.time_from_start = since.map_err(|_| invalid(why()))?;
            [point.positions, point.velocities, point.accelerations] =
                values.map(|all| all.get(index * joints..(index + 1) * joints).unwrap_or_default().to_vec());
            Ok(point)
        };
        let axes = axes.map_or_else(|| Limits::new(joints).axes().to_vec(), <[_]>::to_vec);
        let points = times.iter().enumerate().map(point).collect::<Result<_, Error>>()?;
        JointTrajectory::new(axes, points).into_stored(Path::new(""), |_| None, Vec::new())
    }
}
