//! Compound profiles: speed up, cruise, slow down.

use kinetempo_constraints::Constraints;
use kinetempo_dynamics::Dynamics;
use kinetempo_problem::Watch;
use kinetempo_trajectory::Trajectory;

use crate::law::along_runs;
use crate::{Error, Scaling, TimeLaw};

/// The shares of a run that each of its two ramps is tried with.
const RAMPS: [f64; 7] = [0.5, 0.35, 0.2, 0.1, 0.04, 0.01, 0.001];

impl TimeLaw {
    /// From rest to rest over `length`: a constant `acceleration` up to `speed`, a cruise, and a
    /// constant `braking`. If the length is too short for a cruise, the peak is lower.
    ///
    /// # Errors
    /// If no such law fits these numbers.
    pub fn trapezoid(length: f64, acceleration: f64, speed: f64, braking: f64) -> Result<Self, Error> {
        let peak = speed.min((length / (0.5 / acceleration + 0.5 / braking)).sqrt());
        let (rise, fall) = (0.5 * peak * peak / acceleration, 0.5 * peak * peak / braking);
        Self::with_cruise(Self::quadratic(rise, 0.0, peak)?, length, peak, Self::quadratic(fall, peak, 0.0)?)
    }

    /// From rest to rest over `length` with continuous acceleration: a quartic over the first
    /// `ramp` up to `speed`, a cruise, and the mirror image of the first.
    ///
    /// # Errors
    /// If no such law fits these numbers.
    pub fn smooth_trapezoid(length: f64, ramp: f64, speed: f64) -> Result<Self, Error> {
        let (rest, cruise) = ([0.0; 2], [speed, 0.0]);
        Self::with_cruise(Self::quartic(ramp, rest, cruise)?, length, speed, Self::quartic(ramp, cruise, rest)?)
    }

    fn with_cruise(rise: Self, length: f64, speed: f64, fall: Self) -> Result<Self, Error> {
        match length - rise.length() - fall.length() {
            left if left.abs() <= 4.0 * f64::EPSILON * length => rise.then(fall),
            left => rise.then(Self::linear(left, speed)?)?.then(fall),
        }
    }
}

/// A smooth trapezoid on each run between stops, at the fastest scale that the run admits, with the
/// ramps that make it quickest.
pub(crate) fn smooth(
    constraints: &Constraints<'_>,
    dynamics: Option<&Dynamics>,
    margin: f64,
    watch: Watch<'_>,
) -> Result<Trajectory, Error> {
    let (path, scaling) = (constraints.path(), Scaling::new(constraints.limits()).with_dynamics(dynamics));
    let mut runs = Vec::new();
    for run in path.runs(true) {
        let length: f64 = run.clone().map(|segment| path.segment(segment).length).sum();
        let mut best: Option<TimeLaw> = None;
        for ramp in RAMPS {
            watch.tick(run.start as f64 / path.segments().len() as f64)?;
            let law = TimeLaw::smooth_trapezoid(length, ramp * length, length)?;
            let Some(fastest) = scaling.admissible(&along_runs(path, &[(run.clone(), law.clone())])?)?.fastest() else {
                continue;
            };
            if fastest.factor.is_infinite() {
                return Err(constraints.unbounded_in(run.start).into());
            }
            let law = law.sped_up(fastest.factor * (1.0 - margin))?;
            if best.as_ref().is_some_and(|best| best.duration() < law.duration()) {
                break;
            }
            best = Some(law);
        }
        let Some(best) = best else {
            constraints.check_holding(64)?;
            return Err(Error::NoLaw("no scale of a smooth trapezoid keeps the limits"));
        };
        runs.push((run, best));
    }
    along_runs(path, &runs)
}
