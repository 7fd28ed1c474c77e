//! The share of each limit that is left unused, and how an end that is faster than that leaves gets there.

use kinetempo_constraints::{JerkRow, Stations};

use crate::grid::Cell;
use crate::law::{Law, dot};

/// The share of each limit that is left for what the rows miss.
pub(crate) const MARGIN: f64 = 1e-3;

/// An end counts as within the margin of a speed limit from this share on. A window's ends are on the margin's edge, and
/// must not count.
const WITHIN: f64 = 1.0 - 0.9 * MARGIN;

/// The speed cannot drop by the margin at once. So from an end that is within it, the usable share of the speed limits
/// falls along a parabola, which takes an eighth of the jerk that is allowed there.
pub(crate) struct Easing {
    /// For each end that is within the margin: its share, and the way in which that falls by the margin.
    ends: [Option<(f64, f64)>; 2],
    /// The way to each span, and to the end.
    ways: Vec<f64>,
}

impl Easing {
    /// `None` unless an end is within the margin.
    pub(crate) fn of(law: &Law, cells: &[Cell], stations: &Stations<'_>) -> Option<Self> {
        let of_end = |cell: usize, station: usize| {
            let span = cells[cell].span;
            let speed = dot(law.forms(span, cells[cell].shares[station]).x, law.around(span)).sqrt();
            let rows = || stations.jerk_rows(3 * cell + station);
            let used = |JerkRow { row, .. }: JerkRow| speed * (row.speed / row.upper).max(row.speed / row.lower);
            let share = rows().filter(|it| it.row.is_speed()).map(used).fold(0.0, f64::max);
            let allowed = |it: JerkRow| it.row.upper.min(-it.row.lower).abs() / it.jerk.abs();
            let jerk = rows().map(allowed).fold(f64::INFINITY, f64::min);
            (share > WITHIN).then(|| (share.min(1.0), speed * 4.0 * (MARGIN * speed / jerk).sqrt()))
        };
        let ends = [of_end(0, 0), of_end(cells.len() - 1, 2)];
        let ways = law.spans.iter().scan(0.0, |way, span| {
            *way += span.length;
            Some(*way)
        });
        (ends != [None; 2]).then(|| Self { ends, ways: [0.0].into_iter().chain(ways).collect() })
    }

    /// The usable share of the speed limits at this `share` of a `span`, as far as the ends decide it.
    pub(crate) fn usable(&self, law: &Law, span: usize, share: f64) -> f64 {
        let way = self.ways[span] + share * law.spans[span].length;
        let from_ends = self.ends.into_iter().zip([way, self.ways[law.spans.len()] - way]);
        from_ends
            .filter_map(|(end, way)| end.map(|(own, length)| own - MARGIN * (way / length).powi(2)))
            .fold(0.0, f64::max)
    }
}
