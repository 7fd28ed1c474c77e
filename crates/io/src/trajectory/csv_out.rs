//! A trajectory as rows of samples.

use std::io::{self, Write};

use kinetempo_trajectory::{Axis, State, Trajectory};

use super::points::JointTrajectory;

/// Writes a header, then the time and each joint's position, velocity and acceleration every
/// `period` seconds and at the end.
///
/// # Errors
/// If `axes` do not name each joint once, `period` is not above zero or gives too many rows, or writing fails.
pub fn write_csv(out: &mut dyn Write, axes: &[Axis], trajectory: &Trajectory, period: f64) -> io::Result<()> {
    super::names::check_axes(axes, trajectory.joints())?;
    let times = trajectory.sample_times(period).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let mut writer = headed(out, axes)?;
    let mut state = State::default();
    for time in times {
        trajectory.update(time, &mut state);
        writer.serialize((time, &state.position, &state.velocity, &state.acceleration))?;
    }
    writer.flush()
}

impl JointTrajectory {
    /// Writes a row for each point, with the columns of [`write_csv`].
    ///
    /// # Errors
    /// If a point lacks a position, velocity or acceleration for some joint, or writing fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.check_widths()?;
        if self.points.iter().any(|point| point.velocities.is_empty() || point.accelerations.is_empty()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "a table needs velocities and accelerations"));
        }
        let mut writer = headed(out, &self.axes)?;
        for point in &self.points {
            let time = point.time_from_start.as_nanos() as f64 / 1e9;
            writer.serialize((time, &point.positions, &point.velocities, &point.accelerations))?;
        }
        writer.flush()
    }
}

fn headed<'a>(out: &'a mut dyn Write, axes: &[Axis]) -> io::Result<csv::Writer<&'a mut dyn Write>> {
    let mut writer = csv::Writer::from_writer(out);
    let names = ["", "_velocity", "_acceleration"]
        .into_iter()
        .flat_map(|suffix| axes.iter().map(move |axis| as_text(axis.name()) + suffix));
    writer.write_record(std::iter::once("time".to_owned()).chain(names))?;
    Ok(writer)
}

/// `name`, with an apostrophe before it if a spreadsheet would take it for a formula or a number.
fn as_text(name: &str) -> String {
    let risky = name.trim_start().starts_with(['=', '+', '-', '@', '\''])
        || name.starts_with(|c: char| c.is_control() || c.is_ascii_digit());
    if risky { format!("'{name}") } else { name.to_owned() }
}
