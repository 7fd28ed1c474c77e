use std::ops::Range;

use crate::waypoints::Rows;

/// Some of the coordinates, and how far they may be off together.
pub(crate) struct Tube {
    pub(crate) coordinates: Range<usize>,
    pub(crate) radius: f64,
    /// How much of the parameter a unit of these coordinates counts as.
    pub(crate) lever: f64,
}

/// What is to be fitted.
pub(crate) struct Wanted<'a> {
    pub(crate) points: &'a Rows,
    pub(crate) tubes: &'a [Tube],
    /// For each segment, how many times its radius each tube is wide there; or none.
    pub(crate) widths: &'a [[f64; 2]],
    /// The lower and upper end of each coordinate, or none.
    pub(crate) ranges: &'a [(f64, f64)],
    /// The slope c′ that the start and the end must have, if any.
    pub(crate) slopes: [Option<Vec<f64>>; 2],
}

impl Wanted<'_> {
    /// The radius of a tube on the segments from `first` to `last`, which are next to each other or the same. Those
    /// beyond the ends count as the ends' own.
    #[inline]
    pub(super) fn radius(&self, tube: usize, [first, last]: [usize; 2]) -> f64 {
        let Some(beyond) = self.widths.last() else { return self.tubes[tube].radius };
        let width = |segment: usize| self.widths.get(segment).unwrap_or(beyond)[tube];
        self.tubes[tube].radius * width(first).min(width(last))
    }
}

impl Tube {
    pub(super) fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        crate::waypoints::distance(&a[self.coordinates.clone()], &b[self.coordinates.clone()])
    }
}
