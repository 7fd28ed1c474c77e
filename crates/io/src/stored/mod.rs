//! Trajectory files.

mod clock;
mod csv_in;
mod csv_out;
mod json;
mod points;
mod ros_in;
mod ros_out;

use std::path::Path;

pub use csv_out::write_csv;
pub use json::write_json;
use kinetempo_trajectory::{Axis, Trajectory, TrajectoryBuilder};
pub use points::{JointTrajectory, Point};

use crate::error::{listed, quoted};
use crate::table::Table;
use crate::{Error, size, text};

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
}

impl StoredTrajectory {
    /// Reads kinetempo's `.json`, a ROS 1 or ROS 2 `JointTrajectory` in `.yaml` or `.json`, or a table of
    /// samples. If `axes` are given, the file must have just those joints, and they come in that order.
    pub fn read(file: impl AsRef<Path>, axes: Option<&[Axis]>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::parse(&text::read(file, size::DATA_BYTES)?, file, axes)
    }

    /// Like [`Self::read`], from text. The extension of `file` picks the format, and errors name it.
    pub fn parse(text: &str, file: impl AsRef<Path>, axes: Option<&[Axis]>) -> Result<Self, Error> {
        let file = file.as_ref();
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut warnings = Vec::new();
        let (names, trajectory) = match extension.as_str() {
            "json" if text.contains("\"coefficients\"") || !text.contains("\"joint_names\"") => {
                json::parse(text, file)?
            }
            "json" | "yaml" | "yml" => ros_in::parse(text, file, &mut warnings)?,
            "csv" | "tsv" | "txt" => return csv_in::read(Table::parse(text, file)?, axes),
            _ => return Err(Error::invalid(file, None, "the extension picks the format: .json, .yaml or .csv")),
        };
        if !(1..=size::JOINTS).contains(&names.len()) {
            return Err(Error::invalid(file, None, format!("there must be from 1 to {} joints", size::JOINTS)));
        }
        if let Some(index) = (1..names.len()).find(|&index| names[..index].contains(&names[index])) {
            return Err(Error::invalid(file, None, format!("the joint {} is named twice", quoted(&names[index]))));
        }
        let stored = Self { axes: names.into_iter().map(Axis::turning).collect(), trajectory, warnings };
        match axes {
            Some(axes) => stored.ordered_as(axes, file),
            None => Ok(stored),
        }
    }

    pub(crate) fn ordered_as(self, axes: &[Axis], file: &Path) -> Result<Self, Error> {
        let column = |axis: &Axis| self.axes.iter().position(|own| own.name() == axis.name());
        let columns: Option<Vec<usize>> = axes.iter().map(column).collect();
        let Some(columns) = columns.filter(|columns| columns.len() == self.axes.len()) else {
            let [own, wanted] = [&self.axes[..], axes].map(|axes| listed(axes.iter().map(Axis::name)));
            let message = format!("its joints are {own}, but the job's are {wanted}; the names must be the same");
            return Err(Error::invalid(file, None, message));
        };
        if columns.is_sorted() {
            return Ok(Self { axes: axes.to_vec(), ..self });
        }
        let old = &self.trajectory;
        let mut builder = TrajectoryBuilder::new(axes.len(), old.degree(), old.pieces());
        for piece in 0..old.pieces() {
            builder.push_until(old.breaks()[piece + 1], |joint, coefficients| {
                coefficients.copy_from_slice(old.coefficients(piece, columns[joint]));
            });
        }
        let trajectory = builder.finish().and_then(|new| new.with_waypoint_times(old.waypoint_times().to_vec()));
        let trajectory = trajectory.map_err(|error| Error::invalid(file, None, error))?;
        Ok(Self { axes: axes.to_vec(), trajectory, warnings: self.warnings })
    }
}
