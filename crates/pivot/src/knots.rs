//! Knot creation: Algorithm 1, with the tests of Table 1.

use kinetempo_kinematics::linkage::Linkage;

use crate::Error;
use crate::interval::{Coordinates, Interval, Knot};

/// The nominal number of intervals on the whole path.
const NOMINAL: f64 = 4.0;

/// ε_s as a share of the normalising factor of s: where a corner or a straight line then keeps to the
/// path, and where it does not. Near a singularity, a closed form is too noisy to bisect further than the
/// first without need. On a short path the first is at most [`SHORT_OF_WHOLE`] of it.
const SHORT: f64 = 5e-6;
const SHORTEST: f64 = 2e-9;
const SHORT_OF_WHOLE: f64 = 1e-4;

/// A difference spans about this much in the normalised coordinates, but no more than a share of the
/// way to the next knot, and no less than a share of the normalising factor of s.
const DIFFERENCE: f64 = 1e-5;
const DIFFERENCE_OF_SPACING: f64 = 0.03;
const LEAST_DIFFERENCE: f64 = 2e-11;

/// Test A looks at these shares of an interval. The paper looks only half way, where the error of a
/// cubic with wrong end slopes can be zero. Between them the error can be a little higher, so only the
/// share [`USABLE`] of the tolerance is used.
pub(crate) const PROBES: [f64; 5] = [0.3, 0.7, 0.5, 0.12, 0.88];
pub(crate) const USABLE: f64 = 0.7;

/// Where the first two probes find less than this share of the tolerance, the others are left out.
const NEGLIGIBLE: f64 = 0.03;

/// A break is a corner if the directions on its two sides differ by more than this.
const CORNER: f64 = 1e-3;

/// A linear self-motion is checked against the path at so many steps.
const SELF_MOTION_STEPS: usize = 32;

const MOST_KNOTS: usize = 2_000_000;

/// What the tests allow, for each coordinate.
pub(crate) struct Thresholds {
    /// The normalising factors α.
    pub(crate) sizes: Vec<f64>,
    /// (16).
    pub(crate) changes: Vec<f64>,
    /// A, for (21) and (22).
    pub(crate) accelerations: Vec<f64>,
    /// (16) for the distance that the tip travels, if that is limited.
    pub(crate) tool: Option<(Linkage, f64)>,
}

impl Thresholds {
    /// Test B.
    fn changes_little(&self, interval: &Interval<'_>) -> bool {
        let travels_little = |(linkage, most): &(Linkage, f64)| {
            let [from, to] = interval.ends.map(|knot| linkage.position(|joint| knot.at[joint]));
            let way = to + from * -1.0;
            way.inner(&way) <= most * most
        };
        self.changes.iter().enumerate().all(|(index, &most)| interval.change(index).abs() <= most)
            && self.tool.iter().all(travels_little)
    }

    /// Test L at the start (0), and test R at the end (1).
    ///
    /// Monotonicity is by Fritsch and Carlson's bound of three times the mean slope. With the two times of
    /// (24), an interval around a point where s stands still would fail at every size.
    fn bends_little(&self, interval: &Interval<'_>, end: usize) -> bool {
        /// The most that a normalised slope may differ from its mean where the limits allow more, and the
        /// least that is allowed where they would demand less.
        const BEND: (f64, f64) = (0.25, 0.01);
        let (driver, last) = (interval.driver, self.sizes.len() - 1);
        let steady = (0..=last).all(|index| {
            let natural = self.sizes[index] / self.sizes[driver];
            let allowed = (self.accelerations[index] / (8.0 * self.accelerations[driver])).min(BEND.0 * natural);
            let allowed =
                if self.accelerations[driver].is_finite() { allowed.max(BEND.1 * natural) } else { BEND.0 * natural };
            (interval.slope(end, index) - interval.mean_slope(index)).abs() <= allowed
        });
        interval.advance(end) > 0.0
            && steady
            && (0.0..=3.0 * interval.mean_slope(last)).contains(&interval.slope(end, last))
    }
}

pub(crate) struct Creation<'a, S, E> {
    pub(crate) thresholds: &'a Thresholds,
    pub(crate) solve: S,
    pub(crate) error: E,
    pub(crate) range: (f64, f64),
    pub(crate) scratch: Coordinates,
}

impl<S: FnMut(f64, &mut [f64]) -> Result<(), Error>, E: Fn(f64, &[f64]) -> f64> Creation<'_, S, E> {
    /// The knots from the first of `breaks` to the last, where the joints are near `start`.
    pub(crate) fn knots(&mut self, breaks: &[f64], start: &[f64]) -> Result<Vec<Knot>, Error> {
        let whole = self.range.1 - self.range.0;
        let gaps: Vec<f64> = breaks.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let gap_from = |index: usize| gaps[index..].iter().copied().find(|&gap| gap > 0.0).unwrap_or(whole);
        let mut done = vec![self.knot(breaks[0], start, true, gap_from(0))?];
        for (index, pair) in breaks.windows(2).enumerate() {
            let count = (NOMINAL * gaps[index] / whole).ceil().max(0.0) as usize;
            for step in 1..count {
                self.extend(&mut done, pair[0] + gaps[index] * step as f64 / count as f64, None)?;
            }
            if count > 0 {
                self.extend(&mut done, pair[1], Some(gap_from(index + 1)))?;
            } else {
                done.last_mut().into_iter().for_each(|knot| knot.breaks += 1);
            }
        }
        Ok(self.split_between_corners(done))
    }

    /// Bisects its way from the last of `done` to `parameter`. A break has the `gap` to the next one.
    fn extend(&mut self, done: &mut Vec<Knot>, parameter: f64, gap: Option<f64>) -> Result<(), Error> {
        let shortest = SHORTEST * self.size();
        let short = (SHORT * self.size()).min(SHORT_OF_WHOLE * (self.range.1 - self.range.0)).max(shortest);
        let spacing = (parameter - done[done.len() - 1].parameter()).min(gap.unwrap_or(f64::INFINITY));
        // Each knot ahead, with the index of the knot whose joints it was solved near.
        let mut ahead = vec![(self.knot(parameter, &done[done.len() - 1].at, gap.is_some(), spacing)?, done.len())];
        while let Some((mut to, near)) = ahead.pop() {
            let count = done.len();
            let from = &mut done[count - 1];
            let step = to.parameter() - from.parameter();
            // From further back, a solution may have been taken on another turn of a joint.
            if near != count
                && !self.thresholds.changes_little(&Interval::new(from, &to, &self.thresholds.sizes))
                && self.coordinates(to.parameter(), &from.at)? != to.at
            {
                to = self.knot(to.parameter(), &from.at, to.breaks > 0, step.min(spacing))?;
            }
            let interval = Interval::new(from, &to, &self.thresholds.sizes);
            let (small, bends) = (
                self.thresholds.changes_little(&interval),
                [0, 1].map(|end| !self.thresholds.bends_little(&interval, end)),
            );
            if small && bends == [false; 2] && self.on_path(&interval) {
                done.push(to);
            } else if count > MOST_KNOTS {
                return Err(Error::OffPath(from.parameter()));
            } else if step <= short
                && small
                && bends[0] != bends[1]
                && self.make_corner(from, &mut to, usize::from(bends[1]))
            {
                done.push(to);
            } else if step <= shortest || (step <= short && self.check_straight(&from.at, &to.at).is_ok()) {
                self.go_straight(done, to)?;
            } else {
                let middle = self.knot(from.parameter() + 0.5 * step, &from.at, false, 0.5 * step)?;
                ahead.extend([(to, count), (middle, count)]);
            }
        }
        Ok(())
    }

    fn size(&self) -> f64 {
        self.thresholds.sizes[self.thresholds.sizes.len() - 1]
    }

    fn coordinates(&mut self, parameter: f64, near: &[f64]) -> Result<Coordinates, Error> {
        let joints = self.thresholds.sizes.len() - 1;
        let mut at = Vec::with_capacity(joints + 1);
        at.extend_from_slice(&near[..joints]);
        (self.solve)(parameter, &mut at)?;
        at.push(parameter);
        if at.iter().all(|value| value.is_finite()) { Ok(at) } else { Err(Error::NoSolution(parameter)) }
    }

    /// The knot at `parameter`, about `spacing` from its neighbours. Its direction comes from differences,
    /// which are finite even at a singularity. A break is looked at from each side, to find a corner at once.
    fn knot(&mut self, parameter: f64, near: &[f64], is_break: bool, spacing: f64) -> Result<Knot, Error> {
        let at = self.coordinates(parameter, near)?;
        let at_end = parameter == self.range.0 || parameter == self.range.1;
        let sizes = &self.thresholds.sizes;
        let differ = |[before, after]: &[Coordinates; 2]| {
            before.iter().zip(after).zip(sizes).any(|((a, b), size)| (a - b).abs() > CORNER * size)
        };
        let mut sides = self.sides(&at, (DIFFERENCE * self.size()).min(DIFFERENCE_OF_SPACING * spacing))?;
        if is_break && differ(&sides) {
            // A tight bend looks like a corner from afar, and noise does from close by.
            match self.sides(&at, 0.0)? {
                close if differ(&close) => return Ok(Knot { at, directions: sides, corner: true, breaks: 1 }),
                close => sides = close,
            }
        }
        let through: Coordinates = sides[0].iter().zip(&sides[1]).map(|(a, b)| 0.5 * (a + b)).collect();
        Ok(Knot { at, directions: [through.clone(), through], corner: at_end, breaks: usize::from(is_break) })
    }

    /// The directions, of normalised length 1, before and after `at`. At an end both are the same.
    fn sides(&mut self, at: &Coordinates, step: f64) -> Result<[Coordinates; 2], Error> {
        let (parameter, (first, last)) = (at[at.len() - 1], self.range);
        let least = (LEAST_DIFFERENCE * self.size()).max(16.0 * f64::EPSILON * parameter.abs());
        let mut side = |sign: f64| {
            let mut step = step.max(least);
            loop {
                let mut change = self.coordinates((parameter + sign * step).clamp(first, last), at)?;
                change.iter_mut().zip(at).for_each(|(to, from)| *to = sign * (*to - from));
                let squares = change.iter().zip(&self.thresholds.sizes).map(|(change, size)| (change / size).powi(2));
                let length = squares.sum::<f64>().sqrt();
                if length <= 4.0 * DIFFERENCE || step == least {
                    change.iter_mut().for_each(|change| *change /= length);
                    return Ok::<_, Error>(change);
                }
                // At a singularity, the joints move with the square root of the step.
                step = (step * (DIFFERENCE / length).powi(2)).max(least);
            }
        };
        Ok([side(if parameter > first { -1.0 } else { 1.0 })?, side(if parameter < last { 1.0 } else { -1.0 })?])
    }

    /// Test A.
    fn on_path(&mut self, interval: &Interval<'_>) -> bool {
        let mut negligible = true;
        for (index, share) in PROBES.into_iter().enumerate() {
            interval.evaluate(share, &mut self.scratch);
            let (joints, parameter) = self.scratch.split_at(self.scratch.len() - 1);
            let error = (self.error)(parameter[0], joints);
            negligible &= error < NEGLIGIBLE;
            if !(error <= USABLE) || (negligible && index == 1) {
                return negligible;
            }
        }
        true
    }

    /// Procedure 1, for the side of the corner at this `end` that lies in the interval. The other side
    /// keeps its direction, with which its own interval has passed or will be tested. Says whether the
    /// interval is then sound, and changes nothing if not.
    fn make_corner(&mut self, from: &mut Knot, to: &mut Knot, end: usize) -> bool {
        let interval = Interval::new(from, to, &self.thresholds.sizes);
        let direction =
            (0..from.at.len()).map(|index| 2.0 * interval.mean_slope(index) - interval.slope(1 - end, index)).collect();
        let mut ends = [from.clone(), to.clone()];
        (ends[end].directions[1 - end], ends[end].corner) = (direction, true);
        let sound = self.on_path(&Interval::new(&ends[0], &ends[1], &self.thresholds.sizes));
        if sound {
            [*from, *to] = ends;
        }
        sound
    }

    /// Refuses a straight line that leaves the path.
    fn check_straight(&self, from: &Coordinates, to: &Coordinates) -> Result<(), Error> {
        let last = from.len() - 1;
        let is_on_path = |share: f64| {
            let at: Coordinates = from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect();
            (self.error)(at[last], &at[..last]) <= 0.5 * (1.0 + USABLE)
        };
        let is_self_motion =
            (0..last).any(|joint| (to[joint] - from[joint]).abs() >= 1e-4 * self.thresholds.sizes[joint]);
        if (0..=SELF_MOTION_STEPS).all(|step| is_on_path(step as f64 / SELF_MOTION_STEPS as f64)) {
            Ok(())
        } else if is_self_motion && is_on_path(0.0) && is_on_path(1.0) {
            Err(Error::CurvedSelfMotion(from[last]))
        } else {
            Err(Error::OffPath(from[last]))
        }
    }

    /// Joins the last of `done` to `to` by a straight line between two corners, with knots as test B
    /// asks. This is how a linear self-motion is passed.
    fn go_straight(&mut self, done: &mut Vec<Knot>, mut to: Knot) -> Result<(), Error> {
        let count = done.len();
        let from = done[count - 1].at.clone();
        self.check_straight(&from, &to.at)?;
        let change: Coordinates = to.at.iter().zip(&from).map(|(to, from)| to - from).collect();
        let at =
            |share: f64| from.iter().zip(&change).map(|(from, change)| from + share * change).collect::<Coordinates>();
        let parts = change
            .iter()
            .zip(&self.thresholds.changes)
            .fold(2.0, |parts: f64, (change, most)| parts.max(change.abs() / most))
            .ceil()
            .min(1e4) as usize;
        (done[count - 1].directions[1], done[count - 1].corner) = (change.clone(), true);
        done.extend((1..parts).map(|part| Knot {
            at: at(part as f64 / parts as f64),
            directions: [change.clone(), change.clone()],
            corner: false,
            breaks: 0,
        }));
        (to.directions[0], to.corner) = (change, true);
        done.push(to);
        Ok(())
    }

    /// With a constant acceleration, nothing could move between two corners that are neighbours.
    fn split_between_corners(&mut self, knots: Vec<Knot>) -> Vec<Knot> {
        let mut all: Vec<Knot> = Vec::with_capacity(knots.len() + 8);
        for knot in knots {
            if let Some(previous) = all.last().filter(|previous| previous.corner && knot.corner) {
                let interval = Interval::new(previous, &knot, &self.thresholds.sizes);
                let middle = |index| {
                    1.5 * interval.mean_slope(index) - 0.25 * (interval.slope(0, index) + interval.slope(1, index))
                };
                let direction: Coordinates = (0..knot.at.len()).map(middle).collect();
                interval.evaluate(0.5, &mut self.scratch);
                all.push(Knot {
                    at: self.scratch.clone(),
                    directions: [direction.clone(), direction],
                    corner: false,
                    breaks: 0,
                });
            }
            all.push(knot);
        }
        all
    }
}
