//! The paper's own scheme: every transition takes the fraction k of its legs. This is Algorithm 2.

use kinetempo_problem::Watch;

use crate::leg::Leg;
use crate::search;
use crate::transition::{Gauge, Stop, Transition, tick};

/// Where no time fits, the faster leg slows down by this factor, at most so often.
const SLOWING: (f64, usize) = (0.9, 400);

/// The longest transition, in multiples of the time that its ends are apart at the legs' speeds: between
/// two legs, and from or to rest. The paper's own reach about this. A longer one swings back along the
/// legs, and costs more time than slower legs do.
const LONGEST: (f64, f64) = (2.0, 4.0);

/// For each corner, its transition.
pub(crate) fn transitions(
    legs: &mut [Leg],
    gauge: &mut Gauge<'_>,
    fraction: f64,
    weight: f64,
    watch: Watch<'_>,
) -> Result<Vec<Vec<Transition>>, Stop> {
    let mut found: Vec<Vec<Transition>> = Vec::new();
    let mut slowed = vec![0; legs.len() + 1];
    while found.len() <= legs.len() {
        let corner = found.len();
        tick(watch, corner, legs.len())?;
        let sides = [corner.checked_sub(1).map(|before| &legs[before]), legs.get(corner)];
        let with_time =
            |time| Transition::new(sides, sides.map(|leg| leg.map_or(0.0, |leg| fraction * leg.length)), time);
        let multiple = if sides.iter().all(Option::is_some) { LONGEST.0 } else { LONGEST.1 };
        let longest = multiple * with_time(1.0).natural_time();
        let nearest = with_time(1.0).least_deviation_time().min(longest);
        let mut fits = |time| gauge.fits(&with_time(time));
        let time = if fits(nearest) {
            let shortest = search::backward(nearest, &mut fits);
            Some(weight * shortest + (1.0 - weight) * nearest).filter(|&time| fits(time)).or(Some(shortest))
        } else {
            search::forward(nearest, longest, fits)
        };
        match time {
            Some(time) => found.push(vec![with_time(time)]),
            None if slowed[corner] == SLOWING.1 => {
                return Err(Stop::NoTransition(corner, gauge.load(&with_time(nearest))));
            }
            None => {
                slowed[corner] += 1;
                let cap = SLOWING.0 * sides.iter().flatten().fold(0.0, |most, leg| leg.speed.max(most));
                legs.iter_mut()
                    .take(corner + 1)
                    .skip(corner.saturating_sub(1))
                    .for_each(|leg| leg.speed = leg.speed.min(cap));
                found.pop();
            }
        }
    }
    Ok(found)
}
