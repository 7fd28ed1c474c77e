//! Transitions that keep within a deviation of the polyline.
//!
//! Each corner gets its own k on each leg, chosen so that the transition is symmetric. Its time τ is
//! then the least-deviation time of (28), and it misses the corner by exactly τ·‖q̇_β − q̇_α‖/4. The
//! backward search finds the shortest τ. If even the longest that the deviation and the legs allow
//! does not fit, the legs slow down, or the arm stops on the corner where that is quicker.

use kinetempo_problem::Watch;

use crate::leg::Leg;
use crate::search;
use crate::transition::{Gauge, Load, Stop, Transition, tick};

/// The least and the most that one try slows a leg by.
const SLOWING: (f64, f64) = (0.97, 0.1);
const MOST_TRIES: usize = 600;

/// Slowing a leg changes the corner at its other end, so corners are visited forward and backward
/// until nothing changes. After so many passes, those that still change become stops.
const MOST_PASSES: usize = 40;

/// The share of the deviation that is left for rounding.
const MARGIN: f64 = 1e-6;

/// For each corner, one transition, or the one into a stop and the one out of it.
pub(crate) fn transitions(
    legs: &mut [Leg],
    gauge: &mut Gauge<'_>,
    deviation: f64,
    watch: Watch<'_>,
) -> Result<Vec<Vec<Transition>>, Stop> {
    let (count, deviation) = (legs.len(), deviation * (1.0 - MARGIN));
    let mut stops: Vec<bool> = (0..=count).map(|corner| corner == 0 || corner == count || deviation == 0.0).collect();
    let mut open = vec![true; count + 1];
    for pass in 0.. {
        if !open.contains(&true) {
            break;
        }
        for step in 0..=count {
            let corner = if pass % 2 == 0 { step } else { count - step };
            tick(watch.part(0.0, 0.4), step, count)?;
            if !std::mem::take(&mut open[corner]) {
                continue;
            }
            let sides = [corner.checked_sub(1), (corner < count).then_some(corner)];
            let before = sides.map(|leg| leg.map(|leg| legs[leg].speed));
            stops[corner] = stops[corner] || pass >= MOST_PASSES || settle(legs, sides, gauge, deviation).is_err();
            for one_side in
                [[sides[0], None], [None, sides[1]]].into_iter().filter(|sides| stops[corner] && *sides != [None; 2])
            {
                settle(legs, one_side, gauge, f64::INFINITY).map_err(|load| Stop::NoTransition(corner, load))?;
            }
            for (side, leg) in sides.into_iter().enumerate().filter_map(|(side, leg)| Some((side, leg?))) {
                open[leg + side] |= before[side] != Some(legs[leg].speed);
            }
        }
    }
    let mut at = |corner: usize| {
        let [before, after] = [corner.checked_sub(1).map(|before| &legs[before]), legs.get(corner)];
        let parts = if stops[corner] {
            vec![([before, None], f64::INFINITY), ([None, after], f64::INFINITY)]
        } else {
            vec![([before, after], deviation)]
        };
        let shortest = |(sides, deviation)| {
            let time = search::backward(longest(sides, deviation).time, |time| {
                gauge.fits(&Transition::symmetric(sides, time))
            });
            Transition::symmetric(sides, time)
        };
        parts.into_iter().filter(|(sides, _)| sides.iter().any(Option::is_some)).map(shortest).collect()
    };
    (0..=count).map(|corner| tick(watch.part(0.4, 1.0), corner, count).map(|()| at(corner))).collect()
}

/// The longest symmetric transition that takes at most half of each leg and keeps `deviation`.
fn longest(sides: [Option<&Leg>; 2], deviation: f64) -> Transition {
    let by_legs = sides.into_iter().flatten().fold(f64::INFINITY, |time, leg| time.min(0.5 * leg.time()));
    Transition::symmetric(sides, by_legs.min(4.0 * deviation / Transition::symmetric(sides, 1.0).velocity_change()))
}

/// Slows the legs with the indices `sides` until their longest transition fits. If that fails, or
/// costs two legs more time than a stop would, they are left as they were.
fn settle(legs: &mut [Leg], sides: [Option<usize>; 2], gauge: &mut Gauge<'_>, deviation: f64) -> Result<(), Load> {
    let mut trial = sides.map(|leg| leg.map(|leg| legs[leg].clone()));
    let total = |trial: &[Option<Leg>; 2]| trial.iter().flatten().map(Leg::time).sum::<f64>();
    let (mut affordable, mut tries) = (None, 0);
    loop {
        let transition = longest(trial.each_ref().map(Option::as_ref), deviation);
        let load = gauge.load(&transition);
        if load.share <= 1.0 {
            sides.into_iter().flatten().zip(trial.into_iter().flatten()).for_each(|(index, leg)| legs[index] = leg);
            return Ok(());
        }
        // The time that the transition lacks goes with its load. A stop takes that, for the share of
        // the two speeds that it has to take away and give back.
        let needed = transition.time * load.share;
        let speeds: f64 = trial.iter().flatten().map(|leg| leg.speed).sum();
        let stop = needed * speeds / transition.velocity_change();
        let affordable =
            *affordable.get_or_insert(if sides.contains(&None) { f64::INFINITY } else { total(&trial) + stop });

        let by_deviation = trial.iter().flatten().all(|leg| transition.time < 0.5 * leg.time());
        for leg in trial.iter_mut().flatten().filter(|leg| by_deviation || 0.5 * leg.time() < needed) {
            let lacking = if by_deviation { load.share } else { needed / (0.5 * leg.time()) };
            leg.speed *= (0.999 / lacking.sqrt()).max(SLOWING.1).min(SLOWING.0);
        }
        tries += 1;
        if tries == MOST_TRIES || !(total(&trial) <= affordable) {
            return Err(load);
        }
    }
}
