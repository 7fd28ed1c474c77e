//! The limits as rows in the controls, about the current profile.
//!
//! With s⃛ = ṡ·u′, every limit reads P + √x·L ≤ bound, where P and L are linear in the controls.
//! Velocity, acceleration and torque have no L, and are exact. Jerk and torque rate say
//! L ≤ bound/√x, and the tangent of that convex function lies below it, so a step never passes them.
//! Viscous friction and inductance mix the two, and take Newton's linearisation.
//!
//! Each limit gives three rows on a cell: the Bernstein coefficients of the quadratic through its
//! values at the three stations.

use kinetempo_constraints::{JerkRow, Row, Stations};
use kinetempo_optimise::Dense;
use kinetempo_trajectory::{Measure, Quantity};

use crate::grid::Cell;
use crate::law::{Form, Forms, Law, dot, mix};
use crate::margin::{Easing, MARGIN};
use crate::step::Inequality;

/// A row that is this near its limit joins the working set, and stays in it.
const WATCHED: f64 = 0.75;

/// The most that one step may multiply a control by.
const MOST_GROWTH: f64 = 4.0;

/// The rows of one convex step, and how the profile that they were made about stands to the limits.
pub(crate) struct Linearised {
    pub(crate) rows: Vec<Inequality>,
    pub(crate) worst: Worst,
    /// For each span, by what share it could be sped up half way.
    pub(crate) unused: Vec<f64>,
}

/// The row that uses the largest share of its limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Worst {
    pub(crate) share: f64,
    /// The segment, and the offset into it.
    pub(crate) place: (usize, f64),
    pub(crate) quantity: Quantity,
    pub(crate) joint: usize,
}

/// `form`·controls ≤ `room`.
#[derive(Clone, Copy)]
struct Side {
    form: Form,
    room: f64,
}

/// One station's forms, and their values on the current profile.
struct Point {
    forms: Forms,
    x: f64,
    speed: f64,
}

impl Point {
    /// The upper and the lower side of `limit`, whose ends are `ends`.
    #[inline(always)]
    fn sides(&self, limit: &JerkRow, (lower, upper): (f64, f64), controls: [f64; 3]) -> [Side; 2] {
        let (row, Forms { x, u, slope }) = (&limit.row, self.forms);
        if row.is_speed() {
            let share = (row.speed / upper).max(row.speed / lower);
            return [Side { form: mix(share * share, x, 0.0, x), room: 1.0 }, Side { form: [0.0; 3], room: 1.0 }];
        }
        let rate = mix(1.0, mix(limit.cross, u, limit.speed_cubed, x), limit.jerk, slope);
        let form = mix(1.0, mix(row.acceleration, u, row.speed_squared, x), self.speed, rate);
        let (constant, is_rate) =
            (self.speed * row.speed, matches!(row.quantity, Quantity::Jerk | Quantity::TorqueRate));
        let side = |sign: f64, end: f64| {
            // What √x·L is taken to be, in the term for the change of √x.
            let lever = 0.5
                * if is_rate {
                    end.min(1e3 * (upper.min(-lower)))
                } else {
                    sign * (constant + self.speed * dot(rate, controls))
                };
            Side { form: mix(sign, form, lever / self.x, x), room: end - sign * constant + lever }
        };
        [side(1.0, upper), side(-1.0, -lower)]
    }
}

/// ṡ, s̈ and s⃛ at each station.
pub(crate) fn paces(law: &Law, cells: &[Cell]) -> Vec<[f64; 3]> {
    let pace = |span: usize, share: f64| {
        let (Forms { x, u, slope }, controls) = (law.forms(span, share), law.around(span));
        let speed = dot(x, controls).sqrt();
        [speed, dot(u, controls), speed * dot(slope, controls)]
    };
    cells.iter().flat_map(|cell| cell.shares.map(|share| pace(cell.span, share))).collect()
}

/// `watched` has an entry for each row of each cell, and remembers the working set.
pub(crate) fn linearise(law: &Law, cells: &[Cell], stations: &Stations<'_>, watched: &mut Vec<bool>) -> Linearised {
    let count = law.spans.len();
    let worst = Worst { share: 0.0, place: law.spans[0].start, quantity: Quantity::Jerk, joint: 0 };
    let mut result = Linearised { rows: Vec::new(), worst, unused: vec![1.0; count] };
    let mut limits: [Vec<JerkRow>; 3] = Default::default();
    let measure = |limit: JerkRow| stations.constraints().limits().measure(limit.row.quantity, limit.row.joint);
    let measures: Vec<Measure> = stations.jerk_rows(0).filter_map(measure).collect();
    watched.resize(6 * cells.len() * stations.jerk_rows(0).count(), false);
    let easing = Easing::of(law, cells, stations);

    for ((index, cell), watched) in
        cells.iter().enumerate().zip(watched.chunks_exact_mut(6 * stations.jerk_rows(0).count()))
    {
        let (span, controls) = (cell.span, law.around(cell.span));
        let points = cell.shares.map(|share| law.forms(span, share)).map(|forms| {
            let x = dot(forms.x, controls);
            Point { forms, x, speed: x.sqrt() }
        });
        for (k, limits) in limits.iter_mut().enumerate() {
            limits.clear();
            limits.extend(stations.jerk_rows(3 * index + k));
        }
        // Only the controls between the first and the last are unknowns, scaled by their values.
        let scales: Form = std::array::from_fn(|k| if (2..count).contains(&(span + k)) { controls[k] } else { 0.0 });
        let (usable, stiffest) = (1.0 - MARGIN - law.spans[span].margin, stiffest(&limits[1]));
        let of_speeds = easing.as_ref().map(|it| cell.shares.map(|share| it.usable(law, span, share).max(usable)));

        for (limit, watched) in watched.chunks_exact_mut(6).enumerate() {
            let here = [&limits[0][limit], &limits[1][limit], &limits[2][limit]];
            let reverses = law.rest_side(span) != 0
                || here[0].direction != here[1].direction
                || here[1].direction != here[2].direction;
            let ends = here.map(|limit| if reverses { limit.either_way } else { (limit.row.lower, limit.row.upper) });
            let usable = of_speeds.filter(|_| here[0].row.is_speed()).unwrap_or([usable; 3]);
            let ends = [narrowed(ends[0], usable[0]), narrowed(ends[1], usable[1]), narrowed(ends[2], usable[2])];
            // Written out, since `array::from_fn` may not be inlined, which costs 4% of a whole plan.
            let sides = [
                points[0].sides(here[0], ends[0], controls),
                points[1].sides(here[1], ends[1], controls),
                points[2].sides(here[2], ends[2], controls),
            ];
            let (quantity, joint) = (here[1].row.quantity, here[1].row.joint);

            let length = law.spans[span].length * (cell.shares[2] - cell.shares[0]);
            let jumps = measures[limit].kind().is_some_and(|kind| kind.rate_of().is_some())
                && turns_back(&here[0].row, &here[2].row, length);

            for (side, watched) in watched.chunks_exact_mut(3).enumerate() {
                let [start, half_way, end] = [sides[0][side], sides[1][side], sides[2][side]];
                let control = Side {
                    form: mix(2.0, half_way.form, -0.5, mix(1.0, start.form, 1.0, end.form)),
                    room: 2.0 * half_way.room - 0.5 * (start.room + end.room),
                };
                let control = if jumps { half_way } else { control };
                let headroom = match measures[limit].order() {
                    0 | 1 => 1.0,
                    _ => [ends[1].1, ends[1].0][side]
                        .abs()
                        .max(0.01 * (ends[1].1.abs().min(ends[1].0.abs()) + 1e-6 * (ends[1].1 - ends[1].0).min(1e6))),
                };
                let share = |row: &Side| 1.0 - (row.room - dot(row.form, controls)) / headroom;
                let degree = if here[1].jerk == 0.0 { 2.0 } else { 3.0 };
                result.unused[span] = result.unused[span].min((1.0 - share(&half_way)).max(0.0) / degree);

                for (k, (row, watched)) in [start, control, end].iter().zip(watched).enumerate() {
                    let share = share(row);
                    if !(share <= result.worst.share) {
                        result.worst = Worst { share, place: stations.points()[3 * index + k], quantity, joint };
                    }
                    *watched |= share > WATCHED || (k == 1 && stiffest.contains(&limit));
                    if *watched {
                        let factors = [0, 1, 2].map(|k| row.form[k] * scales[k] / headroom);
                        let room = 1.0 - share + factors.iter().sum::<f64>();
                        // A row in the boundary values alone cannot be helped, and would only stall the step.
                        result.rows.extend((factors != [0.0; 3]).then_some((Dense(span as u32, factors), room)));
                    }
                }
            }
        }
    }
    result.rows.extend((1..count - 1).map(|span| (Dense(span as u32, [0.0, 1.0, 0.0]), MOST_GROWTH)));
    result
}

/// The `usable` share of a range.
#[inline(always)]
fn narrowed((lower, upper): (f64, f64), usable: f64) -> (f64, f64) {
    (lower + (1.0 - usable) * lower.abs(), upper - (1.0 - usable) * upper.abs())
}

/// Whether the tool turns back between these rows of its acceleration, which are `length` apart. The rate of its speed then
/// changes sign at full size, and a quadratic through that would overshoot on any grid.
fn turns_back(start: &Row, end: &Row, length: f64) -> bool {
    let (falling, rising) = (-start.speed_squared, end.speed_squared);
    falling > 0.0 && rising > 0.0 && start.acceleration + end.acceleration < (falling + rising) * length
}

/// The limits that bound s̈ and s⃛ most. Their rows are always in the working set, since without them a
/// step could put a kink anywhere.
fn stiffest(limits: &[JerkRow]) -> [usize; 2] {
    let most = |factor: fn(&JerkRow) -> f64| {
        let stiffness =
            limits.iter().map(|limit| factor(limit).abs() / limit.row.upper.min(-limit.row.lower).abs()).enumerate();
        stiffness.filter(|entry| entry.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(usize::MAX, |entry| entry.0)
    };
    [most(|limit| limit.row.acceleration), most(|limit| limit.jerk)]
}
