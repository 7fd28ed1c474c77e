//! A trajectory as rows of samples.

use std::io::{self, Write};

use kinetempo_trajectory::{Axis, State, Trajectory};

/// Writes a header, then the time and each joint's position, velocity and acceleration every
/// `period` seconds and at the end.
///
/// # Errors
/// If `axes` do not name each joint once, `period` is not above zero or gives too many rows, or writing fails.
pub fn write_csv(out: &mut dyn Write, axes: &[Axis], trajectory: &Trajectory, period: f64) -> io::Result<()> {
    super::check_axes(axes, trajectory.joints())?;
    let times = trajectory.sample_times(period).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let mut writer = csv::Writer::from_writer(out);
    let names = ["", "_velocity", "_acceleration"]
        .into_iter()
        .flat_map(|suffix| axes.iter().map(move |axis| as_text(axis.name()) + suffix));
    writer.write_record(std::iter::once("time".to_owned()).chain(names))?;
    let mut state = State::default();
    for time in times {
        trajectory.update(time, &mut state);
        writer.serialize((time, &state.position, &state.velocity, &state.acceleration))?;
    }
    writer.flush()
}

/// `name`, with an apostrophe before it if a spreadsheet would take it for a formula or a number.
fn as_text(name: &str) -> String {
    let risky = name.trim_start().starts_with(['=', '+', '-', '@', '\''])
        || name.starts_with(|c: char| c.is_control() || c.is_ascii_digit());
    if risky { format!("'{name}") } else { name.to_owned() }
}
