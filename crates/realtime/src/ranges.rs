//! The limits on each joint's position and its derivatives, as plain numbers.

use kinetempo_trajectory::{LARGEST_LIMIT, Limits, Measure, Quantity};

/// The derivatives of the position, in order.
pub const QUANTITIES: [Quantity; 4] = [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk];

/// One joint's lower and upper end for each derivative.
pub(crate) type Ranges = [[f64; 2]; 4];

/// Each joint's range for each derivative.
pub fn ranges(limits: &Limits) -> Vec<Ranges> {
    let mut ranges = vec![[[f64::NEG_INFINITY, f64::INFINITY]; 4]; limits.joints()];
    for limit in limits.each() {
        match limit.measure {
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => {
                let ends = [limit.range.lower(), limit.range.upper()];
                ranges[limit.joint][limit.measure.order()] =
                    ends.map(|end| if end.abs() < LARGEST_LIMIT { end } else { end * f64::INFINITY });
            }
            Measure::Drive(_) | Measure::Tool(_) => {}
        }
    }
    ranges
}
