//! A first grid and profile, near enough for the convex steps to start from.

use std::ops::Range;

use kinetempo_constraints::{Constraints, Error, JerkRow, Stations};
use kinetempo_trajectory::Quantity;

use crate::grid::{self, Cell};
use crate::law::{Ends, Law, Span};

/// The span next to rest is at least this share of its run. A shorter ramp of s̈ saves no time.
const SHORTEST_RAMP: f64 = 1e-7;

/// No span takes less than this share of √(ṡ/s⃛), the time of an S-curve to its speed. s⃛ is a second
/// difference of the controls, and would be lost in rounding on a shorter one.
const SHORTEST_SPAN: f64 = 4e-3;

/// The most of ṡ, s̈ and s⃛ that the limits allow at some place, each taken alone.
#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    speed: f64,
    acceleration: f64,
    jerk: f64,
}

impl Capacity {
    const ANY: Self = Self { speed: f64::INFINITY, acceleration: f64::INFINITY, jerk: f64::INFINITY };

    fn within(self, JerkRow { row, jerk, speed_cubed, .. }: JerkRow) -> Self {
        let room = |factor: f64| if factor > 0.0 { row.upper } else { row.lower } / factor;
        // Where the arm cannot stand still, a rough guess must do.
        let positive = |value: f64, otherwise: f64| if value > 0.0 { value.min(otherwise) } else { otherwise };
        let smaller = row.upper.min(-row.lower).max(0.05 * (row.upper - row.lower).min(1e15));
        let is_rate = matches!(row.quantity, Quantity::Jerk | Quantity::TorqueRate);
        Self {
            speed: positive(
                row.steady_speed(),
                if speed_cubed == 0.0 { self.speed } else { positive(room(speed_cubed).cbrt(), self.speed) },
            ),
            acceleration: if is_rate && row.acceleration == 0.0 {
                self.acceleration
            } else {
                self.acceleration.min(smaller / row.acceleration.abs())
            },
            jerk: self.jerk.min(smaller / jerk.abs()),
        }
    }

    /// What the limits allow at one of `stations`.
    pub(crate) fn at(stations: &Stations<'_>, station: usize) -> Self {
        stations.jerk_rows(station).fold(Self::ANY, Self::within)
    }

    /// About the way in which the highest speed is reached from rest.
    pub(crate) fn run_up(self) -> f64 {
        let Self { speed, acceleration, jerk } = self;
        0.5 * speed * (speed / acceleration + 2.0 * (speed / jerk).sqrt())
    }

    /// The shortest that a span may be at this ṡ².
    pub(crate) fn shortest_span(self, speed_squared: f64) -> f64 {
        let speed = speed_squared.sqrt();
        speed * SHORTEST_SPAN * (speed / self.jerk).sqrt()
    }
}

/// The law to start from on `run`, between these `ends`.
pub(crate) fn law(constraints: &Constraints<'_>, run: &Range<usize>, ends: Ends) -> Result<Law, Error> {
    let (path, last) = (constraints.path(), run.end - 1);
    let total: f64 = run.clone().map(|index| path.segment(index).length).sum();
    let at_ends = Stations::new(constraints, vec![(run.start, 0.0), (last, path.segment(last).length)]);
    let ramps = [0, 1].map(|end| {
        // As long as s⃛ could stay at its limit: until s̈ or half of ṡ is reached, or a twelfth of the run.
        let Capacity { speed, acceleration, jerk } = Capacity::at(&at_ends, end);
        let time = (acceleration / jerk).min((speed / jerk).sqrt());
        let ramp = if jerk.is_finite() { (jerk * time.powi(3) / 6.0).min(total / 12.0) } else { 0.0 };
        // No quartic follows a span on which ṡ² grows tenfold. So at a slow end, it is about the way that doubles ṡ².
        let (speed, gain) = (ends[end][0].sqrt(), ends[end][1].abs());
        let time = (speed / jerk).sqrt() + gain / jerk;
        let doubling = (time * (speed + 0.5 * gain * time)).max(0.5 * speed * speed / acceleration);
        let doubling = if doubling > 0.0 && gain < 0.5 * acceleration { doubling } else { f64::INFINITY };
        match ends[end] {
            [0.0, _] => (0.25 * ramp).max(SHORTEST_RAMP * total),
            [_, 0.0] => doubling.min(1e-3 * total),
            // A small part of the time in which s̈ could be taken back, and of that in which it would bring rest.
            [x, u] => {
                let (time, gaining) =
                    (u.abs().max(0.1 * acceleration.min(1e3 * u.abs())) / jerk / 16.0, u * [1.0, -1.0][end] > 0.0);
                let way = (time * (x.sqrt() + 0.5 * u.abs() * time)).max(SHORTEST_RAMP * total).min(1e-3 * total);
                way.min(4.0 * doubling).min(if gaining { way } else { 0.02 * x / u.abs() })
            }
        }
    });

    let spans = grid::initial(constraints, run, ramps);
    let count = spans.len();
    let mut law = Law { spans, controls: vec![1.0; count], ends };
    law.meet_ends();
    let (cells, stations) = grid::cells(constraints, &law, last);
    let capacities = capacities(count, &cells, &stations);

    for span in 1..count - 1 {
        law.controls[span] = capacities[span].speed.powi(2);
    }
    let forward = (1..count - 1).map(|span| (span - 1, span));
    for (from, to) in forward.clone().chain(forward.map(|(_, span)| (count - span, count - 1 - span))) {
        law.controls[to] = law.controls[to].min(reached(
            law.controls[from],
            0.5 * (law.spans[from].length + law.spans[to].length),
            capacities[to],
            total,
        ));
    }
    match law.controls[1..count - 1].iter().position(|control| !(*control > 0.0 && *control < 1e100)) {
        Some(span) => Err(constraints.unbounded_in(law.spans[span].start.0)),
        None => Ok(without_slivers(law, &capacities)),
    }
}

/// About the ṡ² that is reached from `start` over `distance`, by s̈ and by a steady s⃛.
fn reached(start: f64, distance: f64, capacity: Capacity, total: f64) -> f64 {
    let by_jerk = (start.powf(0.75) + (3.0 * capacity.jerk).sqrt() * distance).powf(4.0 / 3.0);
    let halfway = (capacity.jerk * total * total / 4.0).powf(2.0 / 3.0).max(start);
    (start + 1.6 * capacity.acceleration * distance).min(by_jerk).min(halfway)
}

/// `law` with each span that is too short for its speed joined to those after it.
fn without_slivers(law: Law, capacities: &[Capacity]) -> Law {
    let count = law.spans.len();
    let (mut spans, mut controls): (Vec<Span>, Vec<f64>) = (Vec::new(), Vec::new());
    let mut needed = 0.0;
    for (index, (span, control)) in law.spans.into_iter().zip(law.controls).enumerate() {
        let (kept, own) = (spans.len(), capacities[index].shortest_span(control));
        match spans.last_mut() {
            Some(previous) if previous.length < needed && kept > 2 && index + 1 < count => {
                previous.length += span.length;
                (controls[kept - 1], needed) = (controls[kept - 1].min(control), own.min(needed));
            }
            _ => {
                spans.push(span);
                controls.push(control);
                needed = own;
            }
        }
    }
    Law { spans, controls, ends: law.ends }
}

/// For each span, what the limits allow there.
pub(crate) fn capacities(spans: usize, cells: &[Cell], stations: &Stations<'_>) -> Vec<Capacity> {
    let mut capacities = vec![Capacity::ANY; spans];
    for (index, cell) in cells.iter().enumerate() {
        capacities[cell.span] =
            (0..3).flat_map(|k| stations.jerk_rows(3 * index + k)).fold(capacities[cell.span], Capacity::within);
    }
    capacities
}
