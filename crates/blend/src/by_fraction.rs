//! The paper's own scheme: every transition takes the fraction k of its legs. This is Algorithm 2.

use crate::leg::Leg;
use crate::search;
use crate::transition::{Gauge, Load, Transition};

/// Where no time fits, the legs on both sides slow down by this factor, at most so often.
const SLOWING: (f64, usize) = (0.8, 200);

/// For each corner, its transition. The error is the corner that has none, and why.
pub(crate) fn transitions(
    legs: &mut [Leg],
    gauge: &mut Gauge<'_>,
    fraction: f64,
    weight: f64,
) -> Result<Vec<Vec<Transition>>, (usize, Load)> {
    let mut found: Vec<Vec<Transition>> = Vec::new();
    let mut slowed = vec![0; legs.len() + 1];
    while found.len() <= legs.len() {
        let corner = found.len();
        let sides = [corner.checked_sub(1).map(|before| &legs[before]), legs.get(corner)];
        let with_time =
            |time| Transition::new(sides, sides.map(|leg| leg.map_or(0.0, |leg| fraction * leg.length)), time);
        let nearest = with_time(1.0).least_deviation_time();
        let mut fits = |time| gauge.fits(&with_time(time));
        let time = if fits(nearest) {
            let shortest = search::backward(nearest, &mut fits);
            Some(weight * shortest + (1.0 - weight) * nearest).filter(|&time| fits(time)).or(Some(shortest))
        } else {
            search::forward(nearest, fits)
        };
        match time {
            Some(time) => found.push(vec![with_time(time)]),
            None if slowed[corner] == SLOWING.1 => return Err((corner, gauge.load(&with_time(nearest)))),
            None => {
                slowed[corner] += 1;
                legs.iter_mut().take(corner + 1).skip(corner.saturating_sub(1)).for_each(|leg| leg.speed *= SLOWING.0);
                found.pop();
            }
        }
    }
    Ok(found)
}
