//! Subdividing sparse via points.

use kinetempo_constraints::{Constraints, GridRule};

/// The last fit passes the limits by about the square of what the tangent turns between via points.
const GRID: GridRule = GridRule { spans_per_turn: 4.0, sweep: 0.1, fewest: 200.0 };

/// The most intervals on one segment.
const MOST_PER_SEGMENT: f64 = 4096.0;

/// The intervals at the two ends are halved so often toward the end, where the speed changes most.
const END_HALVINGS: i32 = 3;

/// The via points, each a segment and an offset into it, and the distance from each to the next.
pub(crate) fn via_points(constraints: &Constraints<'_>) -> (Vec<(usize, f64)>, Vec<f64>) {
    let path = constraints.path();
    let last = path.segments().len() - 1;
    let (mut points, mut lengths) = (Vec::with_capacity(2 * last), Vec::with_capacity(2 * last));
    for (index, segment) in path.segments().enumerate() {
        let density = constraints.density(segment, &GRID, path.length());
        let count =
            (density * segment.length).ceil().clamp(if last == 0 { 2.0 } else { 1.0 }, MOST_PER_SEGMENT) as usize;
        let (length, mut offset) = (segment.length / count as f64, 0.0);
        let mut push = |length: f64| {
            points.push((index, offset));
            lengths.push(length);
            offset += length;
        };
        let halves = (0..=END_HALVINGS).map(|step| length * 0.5_f64.powi(END_HALVINGS + 1 - step.max(1)));
        for part in 0..count {
            match (index, part) {
                (0, 0) => halves.clone().for_each(&mut push),
                _ if (index, part) == (last, count - 1) => halves.clone().rev().for_each(&mut push),
                _ => push(length),
            }
        }
    }
    points.push((last, path.segment(last).length));
    (points, lengths)
}
