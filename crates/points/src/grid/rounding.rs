//! Rounding points to few decimals, so that the curve between them hardly changes.
//!
//! Moving one end of a short step by δ changes a cubic's acceleration by 6δ/h², and a quintic's jerk by 60δ/h³. It is a
//! third and a tenth of that if the velocity and the acceleration there go along. So the errors of all values are chosen
//! together, for the least sum of each step's mean square of that derivative, with a weak pull on the positions. That is a
//! banded quadratic form. Its unknowns are eliminated from the last to the first. They are then solved for from the first
//! to the last, and each is rounded before the next is found, which is Babai's nearest-plane method.

use kinetempo_certify::Certified;
use kinetempo_trajectory::{Point, Quantity};

use crate::format::PointFormat;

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
    let (orders, last) = (2 + usize::from(!points[0].accelerations.is_empty()), points.len() - 1);
    let crowding = (WANDERING * format.quantum() * (motion.joints() as f64).sqrt() / room).clamp(1.0, 30.0);
    let bulges = [(OF_THE_ROOM * room / format.quantum()).max(NEAR_A_LIMIT), NEAR_A_LIMIT];
    let both = bulges.map(|bulge| eliminated(points, orders, seconds, PULL * crowding.powi(orders as i32), bulge));
    let mut errors = vec![0.0; orders * points.len()];
    for (joint, &retreat) in retreats.iter().enumerate() {
        let factors = &both[usize::from(retreat > 0.0)];
        draw_in(points, joint, retreat, motion);
        move_ends_onto_decimals(points, joint, format);
        for (index, point) in points.iter_mut().enumerate() {
            for (order, value) in values(point, joint).enumerate() {
                let (row, unit) = (index * orders + order, seconds.powi(order as i32));
                let earlier = factors[row][1..].iter().zip(errors[..row].iter().rev());
                let wanted = if index == 0 || index == last { 0.0 } else { -earlier.map(|(a, b)| a * b).sum::<f64>() };
                let rounded = format.rounded(*value + wanted / unit);
                errors[row] = (rounded - std::mem::replace(value, rounded)) * unit;
            }
        }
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

/// For each value, what the errors of the five before it are multiplied by to give the opposite of its own best error.
/// Time is in steps of the grid, and the last point has no error. A `bulge` of so many decimals weighs 1.
fn eliminated(points: &[Point], orders: usize, seconds: f64, pull: f64, bulge: f64) -> Vec<[f64; 6]> {
    let (form, mut band): (&[[f64; 6]], _) =
        (if orders == 2 { &CUBIC } else { &QUINTIC }, vec![[0.0; 6]; orders * points.len()]);
    for (index, pair) in points.windows(2).enumerate() {
        let whole = (pair[1].time_from_start - pair[0].time_from_start).as_secs_f64() / seconds;
        for (end, order) in [0, 1].into_iter().flat_map(|end| (1..orders).map(move |order| (end, order))) {
            band[(index + end) * orders + order][0] +=
                (BULGES[order - 1] * (whole - 1.0).powi(order as i32) / bulge).powi(2);
        }
        let steps = whole.min(LONGEST);
        for (row, column) in (0..2 * orders).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let entry = form[row][column] + if row == column && row % orders == 0 { pull } else { 0.0 };
            let power = (row % orders + column % orders) as i32 - 2 * orders as i32;
            band[index * orders + row][row - column] += entry * steps.powi(power);
        }
    }
    for row in (orders..band.len() - orders).rev() {
        let own = band[row];
        for back in 1..6.min(row + 1) {
            (back..6).for_each(|further| band[row - back][further - back] -= own[back] * own[further] / own[0]);
        }
        band[row] = own.map(|entry| entry / own[0]);
    }
    band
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
