//! A length along a polyline that its noise does not add to.
//!
//! A point is dragged along by a rope that is a little shorter than the tube's radius. It moves only while the rope is
//! taut, so it stands still through a pause and passes over noise, but follows every real corner, reversal and loop.
//! The way that it has gone is the parameter. That lags by the rope's length, so it is averaged with the same from the
//! far end. It changes continuously with the points.

use super::Tube;
use crate::waypoints::Rows;

/// The rope's length, as a share of the radius. Points that get one parameter are this near to one place.
const ROPE: f64 = 0.8;

/// Zero, then the parameter of each point, and then the whole length. The curve has some way to go before it passes
/// the first point and after the last, since the dragged point never gets there.
pub(super) fn along(points: &Rows, tubes: &[Tube]) -> Vec<f64> {
    let (forward, backward) = (dragged(points.iter(), tubes), dragged(points.iter().rev(), tubes));
    let steps = forward.iter().zip(backward.iter().rev()).map(|(forward, backward)| 0.5 * (forward + backward));
    let mut sum = 0.0;
    std::iter::once(0.0)
        .chain(steps)
        .map(|step| {
            sum += step;
            sum
        })
        .collect()
}

/// How far the dragged point moves as the rope's end goes to each of `points`, and how far it then has left to go.
fn dragged<'a>(points: impl Iterator<Item = &'a [f64]> + Clone, tubes: &[Tube]) -> Vec<f64> {
    let mut at = points.clone().next().unwrap_or_default().to_vec();
    let pulls = points.clone().map(|point| (point, ROPE)).chain(points.last().map(|last| (last, 0.0)));
    let pull = |(point, rope): (&[f64], f64)| {
        let of_tube = |tube: &Tube| {
            let distance = tube.distance(point, &at);
            let moved = (distance - rope * tube.radius).max(0.0);
            if moved > 0.0 {
                tube.coordinates.clone().for_each(|index| at[index] += (point[index] - at[index]) * (moved / distance));
            }
            (tube.lever * moved).powi(2)
        };
        tubes.iter().map(of_tube).sum::<f64>().sqrt()
    };
    pulls.map(pull).collect()
}
