//! The admissible domain of ṡ and s̈, (47) to (51).

use std::ops::RangeInclusive;

use kinetempo_constraints::{Constraints, Row};

/// The pairs (ṡ, s̈) that keep the limits at one point of a path, or at all points of a stretch.
///
/// Each limit is a band between two parabolas (Figure 7), and the domain is what they have in common
/// (Figure 8).
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    rows: Vec<Row>,
}

/// Ranges of ṡ and s̈ that may be combined freely, (49).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rectangle {
    /// The range of ṡ.
    pub speeds: RangeInclusive<f64>,
    /// The range of s̈.
    pub accelerations: RangeInclusive<f64>,
}

impl Rectangle {
    /// (50): whether a constant acceleration from the speed `start` to the speed `end` over `length`
    /// stays inside.
    pub fn admits(&self, length: f64, start: f64, end: f64) -> bool {
        self.speeds.contains(&start)
            && self.speeds.contains(&end)
            && self.accelerations.contains(&((end * end - start * start) / (2.0 * length)))
    }
}

impl Domain {
    /// The domain at one value of the path parameter.
    pub fn at(constraints: &Constraints<'_>, parameter: f64) -> Self {
        Self { rows: constraints.rows_at(parameter) }
    }

    /// What the domains at `steps` + 1 evenly spaced points of `stretch` have in common.
    pub fn over(constraints: &Constraints<'_>, stretch: RangeInclusive<f64>, steps: usize) -> Self {
        let ((from, to), steps) = (stretch.into_inner(), steps.max(1));
        Self {
            rows: (0..=steps)
                .flat_map(|step| constraints.rows_at(from + (to - from) * step as f64 / steps as f64))
                .collect(),
        }
    }

    pub(crate) fn of(rows: Vec<Row>) -> Self {
        Self { rows }
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// (51): a domain inside this one, with only two parabolas for each limit. Each takes the worst
    /// of every coefficient over the stretch. A limit whose factor of s̈ vanishes or changes sign
    /// there keeps all its rows.
    #[must_use]
    pub fn simplified(&self) -> Self {
        let mut sorted = self.rows.clone();
        sorted.sort_by_key(|row| (row.quantity, row.joint));
        let mut rows = Vec::new();
        for limit in sorted.chunk_by(|a, b| (a.quantity, a.joint) == (b.quantity, b.joint)) {
            if !limit.iter().all(|row| row.acceleration * limit[0].acceleration > 0.0) {
                rows.extend_from_slice(limit);
                continue;
            }
            // The band's top for 1, and its bottom for −1, as side·s̈ + … ≤ upper.
            rows.extend([1.0, -1.0].map(|side: f64| {
                let worst = |term: &dyn Fn(&Row) -> f64| {
                    limit.iter().map(|row| side * term(row) / row.acceleration).fold(f64::NEG_INFINITY, f64::max)
                };
                let mut row = limit[0];
                (row.acceleration, row.speed_squared, row.speed) =
                    (side, worst(&|row| row.speed_squared), worst(&|row| row.speed));
                (row.lower, row.upper) = (
                    f64::NEG_INFINITY,
                    -worst(&|row| if side * row.acceleration > 0.0 { -row.upper } else { -row.lower }),
                );
                row
            }));
        }
        Self { rows }
    }

    /// Whether the pair keeps every limit.
    pub fn contains(&self, speed: f64, acceleration: f64) -> bool {
        self.rectangle(speed..=speed).is_some_and(|rectangle| rectangle.accelerations.contains(&acceleration))
    }

    /// The tallest rectangle in the domain that spans `speeds`, if there is one.
    pub fn rectangle(&self, speeds: RangeInclusive<f64>) -> Option<Rectangle> {
        let (least, most) = self.accelerations(*speeds.start(), *speeds.end());
        (least <= most && *speeds.start() >= 0.0 && !speeds.is_empty())
            .then_some(Rectangle { speeds, accelerations: least..=most })
    }

    /// The bottom and the top of the rectangle between two speeds, given in either order.
    pub(crate) fn accelerations(&self, a: f64, b: f64) -> (f64, f64) {
        let ranges = self.rows.iter().map(|row| row.accelerations(a.min(b), a.max(b)));
        ranges.fold((f64::NEG_INFINITY, f64::INFINITY), |(least, most), (lower, upper)| {
            (least.max(lower), most.min(upper))
        })
    }
}
