//! The exact trajectory file.

use std::io::{self, Write};
use std::path::Path;

use kinetempo_trajectory::{Axis, Trajectory};
use serde::Deserialize;

use super::points::StoredTrajectory;
use crate::{Error, ErrorKind, size};

const FORMAT: u64 = 1;

/// Writes `trajectory` as JSON whose numbers read back to the same bits.
///
/// # Errors
/// If `axes` do not name each joint once, or writing fails.
pub fn write_json(out: &mut dyn Write, axes: &[Axis], trajectory: &Trajectory) -> io::Result<()> {
    super::names::check_axes(axes, trajectory.joints())?;
    let names: Vec<&str> = axes.iter().map(Axis::name).collect();
    write!(out, "{{\"format\": {FORMAT},\n\"joints\": ")?;
    serde_json::to_writer(&mut *out, &names)?;
    for (key, times) in [("waypoint_times", trajectory.waypoint_times()), ("breaks", trajectory.breaks())] {
        write!(out, ",\n\"{key}\": ")?;
        serde_json::to_writer(&mut *out, times)?;
    }
    out.write_all(b",\n\"coefficients\": [")?;
    let mut line = Vec::new();
    for piece in 0..trajectory.pieces() {
        line.clear();
        line.extend_from_slice(if piece == 0 { b"\n" } else { b",\n" });
        let joints: Vec<&[f64]> = (0..trajectory.joints()).map(|joint| trajectory.coefficients(piece, joint)).collect();
        serde_json::to_writer(&mut line, &joints)?;
        out.write_all(&line)?;
    }
    out.write_all(b"\n]}\n")
}

#[derive(Deserialize)]
struct Version {
    format: u64,
}

#[derive(Deserialize)]
struct Content {
    joints: Vec<String>,
    breaks: Vec<f64>,
    coefficients: Vec<Vec<Vec<f64>>>,
    #[serde(default)]
    waypoint_times: Vec<f64>,
}

pub(super) fn parse(text: &str, file: &Path) -> Result<StoredTrajectory, Error> {
    let unreadable = |error: serde_json::Error| {
        let kind = if error.is_data() { ErrorKind::Invalid } else { ErrorKind::Syntax };
        Error::new(kind, file, error.line(), format!("this is not a trajectory in kinetempo's JSON format: {error}"))
    };
    let invalid = |message: String| Error::invalid(file, None, message);
    let Version { format } = serde_json::from_str(text).map_err(unreadable)?;
    if format != FORMAT {
        return Err(invalid(format!(
            "`format` is {format}, but this kinetempo reads only {FORMAT}; upgrade kinetempo"
        )));
    }
    let Content { joints, breaks, coefficients, waypoint_times } = serde_json::from_str(text).map_err(unreadable)?;
    if !(1..=size::JOINTS).contains(&joints.len()) {
        return Err(invalid(format!("`joints` must have from 1 to {} names", size::JOINTS)));
    }
    if breaks.len() != coefficients.len() + 1 {
        let (pieces, times) = (coefficients.len(), breaks.len());
        let message = format!("`coefficients` has {pieces} pieces, so `breaks` needs one time more, but has {times}");
        return Err(invalid(message));
    }
    let count = joints.len();
    let fits = |piece: &[Vec<f64>]| piece.len() == count && piece.iter().all(|joint| (1..=16).contains(&joint.len()));
    if let Some((_, piece)) = coefficients.iter().zip(1..).find(|(piece, _)| !fits(piece)) {
        let needs = format!("from 1 to 16 numbers for each of the {count} joints");
        return Err(invalid(format!("piece {piece} of `coefficients` needs {needs}")));
    }
    let terms = coefficients.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let pad = |joint: Vec<f64>| joint.into_iter().chain(std::iter::repeat(0.0)).take(terms);
    let padded = coefficients.into_iter().flatten().flat_map(pad);
    let trajectory =
        Trajectory::new(count, breaks, padded.collect()).and_then(|it| it.with_waypoint_times(waypoint_times));
    let trajectory = trajectory.map_err(|error| invalid(error.to_string()))?;
    let axes = joints.into_iter().map(Axis::turning).collect();
    Ok(StoredTrajectory { axes, trajectory, warnings: Vec::new(), doubts: Vec::new(), lone_point: None })
}
