//! Trajectory files.

mod clock;
mod csv_in;
mod csv_out;
mod json;
pub(crate) mod log;
mod names;
mod points;
pub(crate) mod ros_in;
mod ros_out;
mod staged;

use std::path::Path;

pub use csv_out::write_csv;
pub use json::write_json;
use kinetempo_trajectory::Axis;
pub use kinetempo_trajectory::Point;
pub use points::{JointTrajectory, StoredTrajectory};
pub use staged::StagedFile;

use crate::syntax::text;
use crate::syntax::words::listed;
use crate::{Error, Robot, size};
use log::LogColumns;

/// Reads a trajectory for some joints, or for its own.
pub(crate) type Parser<'a> = &'a dyn Fn(Option<&[Axis]>) -> Result<StoredTrajectory, Error>;

impl StoredTrajectory {
    /// Reads kinetempo's `.json`, a ROS 1 or ROS 2 message with a `JointTrajectory` in `.yaml` or `.json`, or a table
    /// of samples. If `axes` are given, the file must have just those joints, and they come in that order.
    ///
    /// # Errors
    /// If the file cannot be read, is too large, or is malformed or ambiguous. Also if it has other joints than `axes`.
    pub fn read(file: impl AsRef<Path>, axes: Option<&[Axis]>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::parse(&text::read(file, size::DATA_BYTES)?, file, axes)
    }

    /// Like [`Self::read`], from text. The extension of `file` picks the format, and errors name it.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn parse(text: &str, file: impl AsRef<Path>, axes: Option<&[Axis]>) -> Result<Self, Error> {
        Self::parse_log(text, file.as_ref(), axes, None)
    }

    /// The motion of `robot`. Its mimic joints may be left out.
    pub(crate) fn for_robot(robot: &Robot, file: &Path, parse: Parser<'_>) -> Result<Self, Error> {
        let error = match parse(Some(robot.axes())) {
            outcome if robot.arm.couplings().is_empty() => return outcome,
            Ok(stored) => return Ok(stored),
            Err(error) => error,
        };
        let driven = parse(Some(&robot.driven_axes())).map_err(|_| error)?;
        let trajectory = robot.with_mimic_joints(&driven.trajectory).map_err(|why| Error::invalid(file, None, why))?;
        Ok(Self { axes: robot.axes().to_vec(), trajectory, ..driven })
    }

    pub(crate) fn parse_log(
        text: &str,
        file: &Path,
        axes: Option<&[Axis]>,
        log: Option<&LogColumns>,
    ) -> Result<Self, Error> {
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let stored = match extension.as_str() {
            "json" if text.contains("\"coefficients\"") || !text.contains("\"joint_names\"") => {
                json::parse(text, file)?
            }
            "json" | "yaml" | "yml" => ros_in::parse(text, file)?,
            "csv" | "tsv" | "txt" => return csv_in::parse(text, file, axes, log),
            _ => return Err(Error::invalid(file, None, "the extension picks the format: .json, .yaml or .csv")),
        };
        names::check_names(&stored.axes.iter().map(Axis::name).collect::<Vec<_>>(), file)?;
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
        let sources: Vec<_> = columns.iter().map(|&column| (column, 1.0, 0.0)).collect();
        let trajectory = self.trajectory.mimicked(&sources).map_err(|error| Error::invalid(file, None, error))?;
        Ok(Self { axes: axes.to_vec(), trajectory, ..self })
    }
}
