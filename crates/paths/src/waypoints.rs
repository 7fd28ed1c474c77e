//! Checked rows of joint values.

use crate::error::{Error, LARGEST_COORDINATE};

/// Consecutive waypoints no further apart than this are one point. It is far below what an encoder
/// resolves, and far above the rounding of a joint angle.
pub const MERGE_DISTANCE: f64 = 1e-9;

/// One or more rows of equal, non-zero length, all finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rows {
    pub(crate) joints: usize,
    pub(crate) values: Vec<f64>,
}

impl Rows {
    pub(crate) fn waypoints(rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        match rows.first().map(|row| row.as_ref().len()) {
            None | Some(0) => Err(Error::Empty),
            Some(joints) => Self::new("waypoint", joints, rows),
        }
    }

    pub(crate) fn new(what: &'static str, joints: usize, rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let mut values = Vec::with_capacity(joints * rows.len());
        for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            if row.len() != joints {
                return Err(Error::Ragged { what, index, expected: joints, found: row.len() });
            }
            if let Some(joint) = row.iter().position(|value| !(value.abs() <= LARGEST_COORDINATE)) {
                return Err(Error::BadValue { what, index, joint, value: row[joint] });
            }
            values.extend_from_slice(row);
        }
        Ok(Self { joints, values })
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.joints
    }

    pub(crate) fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.joints..][..self.joints]
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.joints)
    }

    /// The rows without repeats, and for each row the index of the point that stands for it.
    pub(crate) fn distinct(&self) -> (Self, Vec<usize>) {
        let mut points = Self { joints: self.joints, values: Vec::with_capacity(self.values.len()) };
        let mut index_of = Vec::with_capacity(self.len());
        let mut count = 0;
        for row in self.iter() {
            if count == 0 || distance(points.row(count - 1), row) > MERGE_DISTANCE {
                points.values.extend_from_slice(row);
                count += 1;
            }
            index_of.push(count - 1);
        }
        // The motion ends on the last row itself, not on an earlier near-repeat of it.
        let last = self.row(self.len() - 1);
        if count > 1 && distance(points.row(count - 2), last) > MERGE_DISTANCE {
            points.values[(count - 1) * self.joints..].copy_from_slice(last);
        }
        (points, index_of)
    }

    /// The distance from each row to the next.
    pub(crate) fn chords(&self) -> Vec<f64> {
        self.iter().zip(self.iter().skip(1)).map(|(from, to)| distance(from, to)).collect()
    }
}

pub(crate) fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(a, b)| (b - a) * (b - a)).sum::<f64>().sqrt()
}
