//! Rounding points to few decimals, so that the curve between them hardly changes.
//!
//! Moving one end of a short step by δ changes a cubic's acceleration by 6δ/h², and a quintic's jerk by 60δ/h³. It is a
//! third and a tenth of that if the velocity and the acceleration there go along. So the errors of all values are chosen
//! together, for the least sum of each step's mean square of that derivative, with a weak pull on the positions. That is a
//! banded quadratic form. Its unknowns are eliminated from the last to the first. They are then solved for from the first
//! to the last, and each is rounded before the next is found, which is Babai's nearest-plane method.

use kinetempo_certify::Certified;
use kinetempo_optimise::{Band, Skyline};
use kinetempo_trajectory::{End, Point, Quantity};

use crate::format::PointFormat;
use crate::start::{at_the_start, must_keep_acceleration};

/// The mean squares of a cubic's acceleration and of a quintic's jerk on a step of 1 s, as forms in the two ends' values.
const CUBIC: [[f64; 6]; 4] = [
    [12.0, 6.0, -12.0, 6.0, 0.0, 0.0],
    [6.0, 4.0, -6.0, 2.0, 0.0, 0.0],
    [-12.0, -6.0, 12.0, -6.0, 0.0, 0.0],
    [6.0, 2.0, -6.0, 4.0, 0.0, 0.0],
];
const QUINTIC: [[f64; 6]; 6] = [
    [720.0, 360.0, 60.0, -720.0, 360.0, -60.0],
    [360.0, 192.0, 36.0, -360.0, 168.0, -24.0],
    [60.0, 36.0, 9.0, -60.0, 24.0, -3.0],
    [-720.0, -360.0, -60.0, 720.0, -360.0, 60.0],
    [360.0, 168.0, 24.0, -360.0, 192.0, -36.0],
    [-60.0, -24.0, -3.0, 60.0, -36.0, 9.0],
];

/// What a position's error weighs in those forms. It then wanders by up to about `WANDERING` of the last decimal.
const PULL: f64 = 0.05;
const WANDERING: f64 = 8.0;

/// How far a long step bulges for an error of 1 in the velocity and in the acceleration at an end, if it takes 1 s.
const BULGES: [f64; 2] = [0.2, 0.02];

/// A bulge should take about this share of the room, and near a position limit so many of the last decimal.
const OF_THE_ROOM: f64 = 0.05;
const NEAR_A_LIMIT: f64 = 2.0;

/// A step counts as at most so many of the grid's, which keeps the equations well conditioned.
const LONGEST: f64 = 60.0;

/// Rounds `points` of `motion`, which are on a grid of so many `seconds`, as `format` asks. They have about this much
/// `room`. Each joint is first drawn in from its position limits by its entry of `retreats`.
pub(super) fn round(
    points: &mut [Point],
    format: &PointFormat,
    seconds: f64,
    room: f64,
    motion: &Certified,
    retreats: &[f64],
) {
    if format.decimals.is_none() {
        return;
    }
    let orders = 2 + usize::from(!points[0].accelerations.is_empty());
    let crowding = (WANDERING * format.quantum() * (motion.joints() as f64).sqrt() / room).clamp(1.0, 30.0);
    let bulges = [(OF_THE_ROOM * room / format.quantum()).max(NEAR_A_LIMIT), NEAR_A_LIMIT];
    let both = bulges.map(|bulge| eliminated(points, orders, seconds, PULL * crowding.powi(orders as i32), bulge));
    let count = orders * points.len();
    let kept = if motion.ends()[0] == End::Rest { 0..0 } else { 1..2 + usize::from(must_keep_acceleration(motion)) };
    let start = [1, 2].map(|order| at_the_start(motion, order, format));
    for (joint, &retreat) in retreats.iter().enumerate() {
        let form = &both[usize::from(retreat > 0.0)];
        draw_in(points, joint, retreat, motion);
        move_ends_onto_decimals(points, joint, format);
        form.substitute_back(&mut vec![0.0; count], |row, best_error| {
            let (index, order) = ((count - 1 - row) / orders, (count - 1 - row) % orders);
            let unit = seconds.powi(order as i32);
            let value = values(&mut points[index], joint).nth(order).expect("each point has each order");
            let rounded = match index {
                0 if kept.contains(&order) => start[order - 1][joint],
                0 => format.rounded(*value),
                _ => format.rounded(*value + best_error / unit),
            };
            (rounded - std::mem::replace(value, rounded)) * unit
        });
    }
    for mimic in motion.requirements().mimics() {
        for point in points.iter_mut() {
            let led: Vec<f64> = values(point, mimic.leader).map(|value| *value * mimic.factor).collect();
            values(point, mimic.follower).zip(led).for_each(|(value, led)| *value = led);
            point.positions[mimic.follower] += mimic.offset;
        }
    }
}

/// A joint's position, velocity and any acceleration.
fn values(point: &mut Point, joint: usize) -> impl Iterator<Item = &mut f64> {
    [&mut point.positions, &mut point.velocities, &mut point.accelerations]
        .into_iter()
        .filter_map(move |it| it.get_mut(joint))
}

/// The quadratic form in the errors, factored, with the last value in the first row. Time is in steps of the grid, and
/// the last point has no error. A `bulge` of so many decimals weighs 1.
fn eliminated(points: &[Point], orders: usize, seconds: f64, pull: f64, bulge: f64) -> Skyline<Band<5>> {
    let form: &[[f64; 6]] = if orders == 2 { &CUBIC } else { &QUINTIC };
    let last = orders * points.len() - 1;
    let mut matrix = Skyline::banded(last + 1);
    for (index, pair) in points.windows(2).enumerate() {
        let whole = (pair[1].time_from_start - pair[0].time_from_start).as_secs_f64() / seconds;
        for (end, order) in [0, 1].into_iter().flat_map(|end| (1..orders).map(move |order| (end, order))) {
            let row = last - (index + end) * orders - order;
            matrix.row(row)[row] += (BULGES[order - 1] * (whole - 1.0).powi(order as i32) / bulge).powi(2);
        }
        let steps = whole.min(LONGEST);
        for (row, column) in (0..2 * orders).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let entry = form[row][column] + if row == column && row % orders == 0 { pull } else { 0.0 };
            let power = (row % orders + column % orders) as i32 - 2 * orders as i32;
            matrix.row(last - index * orders - column)[last - index * orders - row] += entry * steps.powi(power);
        }
    }
    (0..orders).for_each(|row| matrix.hold(row));
    // A value whose pivot is lost to cancellation is rounded on its own.
    let mut first = 0;
    while let Err(row) = matrix.factor_from(first) {
        matrix.hold(row);
        first = row;
    }
    matrix
}

/// Scales a joint's motion so that it keeps at least `retreat` from its position limits.
fn draw_in(points: &mut [Point], joint: usize, retreat: f64, motion: &Certified) {
    let Some(extent) = motion.bounds(Quantity::Position, joint).filter(|_| retreat > 0.0) else { return };
    let (range, from) = (motion.limits().range(Quantity::Position, joint), [extent.lower(), extent.upper()]);
    let to = from.map(|end| end.max(range.lower() + retreat).min(range.upper() - retreat));
    let scale = ((to[1] - to[0]) / (from[1] - from[0])).min(1.0);
    for point in points {
        point.positions[joint] -= from[0];
        values(point, joint).for_each(|value| *value *= scale);
        point.positions[joint] += to[0];
    }
}

/// Adds a slow drift to a joint, which takes its first and last position to their rounded values. A joint that stands
/// still then has nothing left to round.
fn move_ends_onto_decimals(points: &mut [Point], joint: usize, format: &PointFormat) {
    let ends = [&points[0], &points[points.len() - 1]];
    let [first, last] = ends.map(|point| format.rounded(point.positions[joint]) - point.positions[joint]);
    let duration = ends[1].time_from_start.as_secs_f64().max(1e-9);
    // The quintic that has no velocity or acceleration at either end.
    let law = [first, 0.0, 0.0, 10.0 * (last - first), -15.0 * (last - first), 6.0 * (last - first)];
    for point in points {
        let share = point.time_from_start.as_secs_f64() / duration;
        for (order, value) in values(point, joint).enumerate() {
            *value += kinetempo_numeric::polynomial::evaluate(&law, order, share) / duration.powi(order as i32);
        }
    }
}
