//! A length along a polyline that its noise does not add to.
//!
//! A point is dragged along by a rope that is a little shorter than the tube's radius. It moves only while the rope is
//! taut, so it stands still through a pause and passes over noise, but follows every real corner, reversal and loop.
//! The way that it has gone is the parameter. That lags by the rope's length, so it is averaged with the same from the
//! far end. It changes continuously with the points.

use super::wanted::{Tube, Wanted};

/// The rope's length, as a share of the radius. Points that get one parameter are this near to one place.
const ROPE: f64 = 0.8;

/// Zero, then the parameter of each point, and then the whole length. The curve has some way to go before it passes
/// the first point and after the last, since the dragged point never gets there.
pub(super) fn along(wanted: &Wanted<'_>) -> Vec<f64> {
    let all = 0..wanted.points.len();
    let (forward, backward) = (dragged(wanted, all.clone()), dragged(wanted, all.rev()));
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
fn dragged(wanted: &Wanted<'_>, points: impl DoubleEndedIterator<Item = usize> + Clone) -> Vec<f64> {
    let mut at = wanted.points.row(points.clone().next().unwrap_or(0)).to_vec();
    let pulls = points.clone().map(|point| (point, ROPE)).chain(points.rev().take(1).map(|last| (last, 0.0)));
    let pull = |(index, rope): (usize, f64)| {
        let point = wanted.points.row(index);
        let of_tube = |(own, tube): (usize, &Tube)| {
            let distance = tube.distance(point, &at);
            let moved = (distance - rope * wanted.radius(own, [index.saturating_sub(1), index])).max(0.0);
            if moved > 0.0 {
                tube.coordinates.clone().for_each(|index| at[index] += (point[index] - at[index]) * (moved / distance));
            }
            (tube.lever * moved).powi(2)
        };
        wanted.tubes.iter().enumerate().map(of_tube).sum::<f64>().sqrt()
    };
    pulls.map(pull).collect()
}
