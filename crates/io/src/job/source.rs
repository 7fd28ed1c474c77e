//! Where a job's waypoints or poses are.

use kinetempo_trajectory::Axis;

use super::{named, notes::Notes};
use crate::syntax::document::Entry;
use crate::syntax::table::Table;
use crate::{Error, Units, Waypoints, size};

/// Rows of numbers: in a table, which is a file or a frame, or plain in the job itself.
pub(super) enum Source {
    File(Table),
    Inline(Vec<Vec<f64>>),
}

impl Source {
    pub(super) fn read(entry: &Entry<'_>, notes: &mut Notes) -> Result<Self, Error> {
        if entry.is_text() {
            let file = entry.path()?;
            notes.files.push(file.clone());
            return Ok(Self::File(Table::read(&file)?));
        }
        if let Some(table) = named::table(entry)? {
            return Ok(Self::File(table));
        }
        let rows = entry.rows().ok_or_else(|| entry.error("must be a file name in quotes, or a list of rows"))??;
        if rows.len() > size::ROWS {
            return Err(entry.error(format!("has more than {} rows", size::ROWS)));
        }
        match rows.first().map(Vec::len) {
            None | Some(0) => Err(entry.error("is empty")),
            Some(width) if width > size::JOINTS => {
                Err(entry.error(format!("has more than {} values in a row", size::JOINTS)))
            }
            Some(_) => Ok(Self::Inline(rows)),
        }
    }

    /// Joints for rows that name none, if their number is known.
    pub(super) fn unnamed_axes(&self, joints: Option<usize>, units: Units) -> Option<Vec<Axis>> {
        let count = match self {
            Self::File(table) => {
                joints.filter(|count| table.headings.is_empty() && (1..=size::JOINTS).contains(count))?
            }
            Self::Inline(rows) => rows[0].len(),
        };
        let axis = if units.length.is_some() && units.angle.is_none() { Axis::sliding } else { Axis::turning };
        Some((1..=count).map(|number| axis(format!("joint_{number}"))).collect())
    }

    pub(super) fn waypoints(&self, entry: &Entry<'_>, axes: Option<&[Axis]>, units: Units) -> Result<Waypoints, Error> {
        let rows = match self {
            Self::File(table) => return Waypoints::from_table(table, axes, units),
            Self::Inline(rows) => rows,
        };
        let axes = axes.unwrap_or_default().to_vec();
        if let Some(index) = rows.iter().position(|row| row.len() != axes.len()) {
            return Err(entry.item(index).error(format!(
                "has {} values in waypoint {}, but there are {} joints",
                rows[index].len(),
                index + 1,
                axes.len()
            )));
        }
        let mut notes = Notes::default();
        let rows = in_si(entry, rows, &axes, units, &mut notes)?;
        Ok(Waypoints { rows, axes, warnings: notes.warnings, units })
    }
}

/// The plain `rows` of `entry` in SI units. One that has labels is put in the order of `axes`.
fn in_si(
    entry: &Entry<'_>,
    rows: &[Vec<f64>],
    axes: &[Axis],
    units: Units,
    notes: &mut Notes,
) -> Result<Vec<Vec<f64>>, Error> {
    let mut given = entry.list().into_iter().flatten();
    let in_si = |row: &Vec<f64>| match given.next().filter(|row| row.named().is_some()) {
        Some(row) => named::in_order(&row, axes, 0, units, notes, Entry::finite),
        None => Ok(row.iter().zip(axes).map(|(&value, axis)| units.to_si(axis.slides(), value)).collect()),
    };
    rows.iter().map(in_si).collect()
}
