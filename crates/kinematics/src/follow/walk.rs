//! Walking along the curve, leg by leg.

use kinetempo_numeric::bisect;
use nalgebra::Isometry3;

use super::follower::Follower;
use super::system::{Point, System};
use super::trace::{Step, Trace};
use crate::Error;

/// The first, the longest and the shortest step.
const STEPS: (f64, f64, f64) = (0.05, 0.25, 1e-11);

/// The most that the tangent may turn in one step.
const MOST_TURNING: f64 = 0.25;

/// Steps that gain no parameter may add up to this much: more than a turn of several joints.
const LONGEST_SELF_MOTION: f64 = 20.0;
const MOST_STEPS_PER_LEG: usize = 20_000;

/// A leg starts at a singularity if the parameter's part of the unit tangent is below so many times the
/// damping. Where a change of branch is asked for, the second number is near enough.
const SINGULAR: (f64, f64) = (10.0, 0.02);

/// From a singularity, the parameter must grow by this much per square of the step to count as growing.
const CURVING: f64 = 2e-3;

/// Where a path misses a singularity by about the tolerance, the walk can neither pass nor turn. It is
/// then tried again with these multiples of the tolerance, to turn at a finer one.
const TOLERANCES: [f64; 3] = [1.0, 1e-2, 1e-4];

/// The tolerance on a leg is at most this share of its length, so that even a tiny one has a direction,
/// and at least what rounding allows.
const SHORT_LEG: f64 = 1e-3;
const FINEST: f64 = 1e-13;

/// The damping, as a share of the square root of the tolerance: a curve that misses a crossing by δ
/// turns within √δ of it.
const DAMPING: f64 = 0.1;

impl Follower<'_> {
    /// The joints along a path that is smooth between its `knots`, on the branch of `start`.
    ///
    /// `target(leg, s, joints)` gives the pose at s by the formula of that leg, also a little beyond its
    /// ends, and sets the prescribed joints. `start` need only be near the first pose.
    ///
    /// # Errors
    /// If a joint or a knot is malformed, or the path goes out of reach or cannot be followed through a singularity.
    pub fn follow(
        &self,
        start: &[f64],
        knots: &[f64],
        target: impl Fn(usize, f64, &mut [f64]) -> Isometry3<f64>,
    ) -> Result<Trace, Error> {
        self.follow_while(start, knots, target, |_| true)
    }

    /// Internal: the same, asking before each step whether it `goes_on` from that value of the parameter.
    #[doc(hidden)]
    pub fn follow_while(
        &self,
        start: &[f64],
        knots: &[f64],
        target: impl Fn(usize, f64, &mut [f64]) -> Isometry3<f64>,
        mut goes_on: impl FnMut(f64) -> bool,
    ) -> Result<Trace, Error> {
        self.chain.check(start)?;
        if let Some(&joint) = self.prescribed.iter().find(|&&joint| joint >= start.len()) {
            return Err(Error::NoSuchJoint(joint));
        }
        if self.ranges.len() > start.len() {
            return Err(Error::NoSuchJoint(start.len()));
        }
        if knots.is_empty() || !knots.iter().all(|knot| knot.is_finite()) || !knots.is_sorted_by(|a, b| a < b) {
            return Err(Error::BadKnots);
        }
        walk(&mut System::new(self, start, &target), start, knots, &mut goes_on)
    }
}

fn walk(
    system: &mut System<'_>,
    start: &[f64],
    knots: &[f64],
    goes_on: &mut dyn FnMut(f64) -> bool,
) -> Result<Trace, Error> {
    let (last, tolerance) = (start.len(), system.tolerance);
    let mut first = Point::from_fn(last + 1, |i, _| start.get(i).unwrap_or(&knots[0]) / system.units[i]);
    if !system.search(&mut first) {
        return Err(Error::LeavesReach(knots[0]));
    }
    let units = system.units.clone();
    let mut trace = Trace {
        start: first,
        units,
        steps: Vec::new(),
        sums: vec![0.0],
        knots: vec![0.0],
        corners: Vec::new(),
        crossings: Vec::new(),
    };
    for (leg, &end) in knots[1..].iter().enumerate() {
        let kept = (trace.steps.len(), trace.corners.len(), trace.crossings.len());
        let mut failure = None;
        for share in TOLERANCES {
            trace.steps.truncate(kept.0);
            trace.sums.truncate(kept.0 + 1);
            trace.corners.truncate(kept.1);
            trace.crossings.truncate(kept.2);
            (system.leg, system.leg_length) = (leg, (end - knots[leg]) / system.units[last]);
            system.tolerance = (tolerance.min(SHORT_LEG * system.leg_length) * share).max(FINEST);
            system.damping = DAMPING * system.tolerance.sqrt();
            let outcome = Walk { system, trace: &mut trace, last, slack: tolerance }.leg(end, goes_on);
            if outcome == Err(Error::Cancelled) {
                return Err(Error::Cancelled);
            }
            failure = outcome.err().map(|error| failure.unwrap_or(error));
            if failure.is_none() {
                break;
            }
        }
        failure.map_or(Ok(()), Err)?;
        trace.knots.push(trace.length());
    }
    Ok(trace)
}

struct Walk<'a, 'b> {
    system: &'a mut System<'b>,
    trace: &'a mut Trace,
    /// The parameter's index in a point.
    last: usize,
    /// How far short of a leg's end the boundary may be, for the end to count as reached.
    slack: f64,
}

impl Walk<'_, '_> {
    /// The path's parameter at the end of the trace.
    fn reached(&self) -> f64 {
        self.trace.end()[self.last] * self.system.units[self.last]
    }

    fn leg(&mut self, end: f64, goes_on: &mut dyn FnMut(f64) -> bool) -> Result<(), Error> {
        let (last, end) = (self.last, end / self.system.units[self.last]);
        self.settle();
        let (mut tangent, mut size, mut idle) = (self.depart()?, STEPS.0, 0.0);
        let mut handedness = None;
        for _ in 0..MOST_STEPS_PER_LEG {
            if !goes_on(self.reached()) {
                return Err(Error::Cancelled);
            }
            let from = self.trace.end().clone();
            // The formula of a leg holds only a little beyond its end.
            size = size.min((1.5 * (end - from[last]) / tangent[last].max(1e-12)).max(STEPS.2));
            let Some((mut step, error)) = self.step(&from, &tangent, size) else {
                size *= 0.4;
                if size < STEPS.2 {
                    break;
                }
                continue;
            };
            let turns_back = step.tangents[1][last] < 0.0;
            if turns_back || step.points[1][last] >= end {
                step = self.cut(step, end);
                let short = end - step.points[1][last];
                if short <= self.slack || !turns_back {
                    self.land(step, end);
                    return Ok(());
                }
                self.trace.push(step);
                return Err(Error::LeavesReach(self.reached()));
            }
            idle = if step.points[1][last] - from[last] < self.system.tolerance * step.length {
                idle + step.length
            } else {
                0.0
            };
            if idle > LONGEST_SELF_MOTION {
                break;
            }
            self.system.tangent(&step.points[1], &step.tangents[1]);
            let hand = self.system.handedness().filter(|hand| hand.abs() > 1e-9);
            if hand.zip(handedness).is_some_and(|(now, before): (f64, f64)| now * before < 0.0) {
                self.trace.crossings.push(0.5 * (from[last] + step.points[1][last]) * self.system.units[last]);
            }
            (handedness, tangent) = (hand.or(handedness), step.tangents[1].clone());
            size = (size * (0.8 * error.powf(-0.25)).min(2.0)).min(STEPS.1);
            self.trace.push(step);
        }
        Err(Error::Stuck(self.reached()))
    }

    /// Moves the end of the trace onto the curve, if it is too far off for any step of this leg to be sound.
    fn settle(&mut self) {
        let Some(Step { points: [_, end], length, .. }) = self.trace.steps.last_mut() else { return };
        let mut exact = end.clone();
        if self.system.error(end) > self.system.tolerance
            && self.system.correct(&mut exact, false)
            && (&exact - &*end).norm() < MOST_TURNING * *length
        {
            *end = exact;
        }
    }

    /// A step of about this `size`, and its error as a share of the tolerance, if it is sound.
    fn step(&mut self, from: &Point, tangent: &Point, size: f64) -> Option<(Step, f64)> {
        let mut to = from + tangent * size;
        if !self.system.correct(&mut to, true) {
            return None;
        }
        let step = self.join(from, tangent, to);
        let chord = (&step.points[1] - from).normalize();
        if !step.tangents.iter().all(|tangent| (tangent - &chord).norm() < 0.5 * MOST_TURNING) {
            return None;
        }
        let error = [0.25, 0.5, 0.75].into_iter().map(|share| self.system.error(&step.at(share))).fold(0.0, f64::max)
            / self.system.tolerance;
        (error <= 1.0).then_some((step, error))
    }

    fn join(&mut self, from: &Point, tangent: &Point, to: Point) -> Step {
        let arriving = self.system.tangent(&to, tangent).0;
        // The chord, lengthened to a circular arc's.
        let length = (&to - from).norm() * (1.0 + (&arriving - tangent).norm_squared() / 16.0);
        Step { points: [from.clone(), to], tangents: [tangent.clone(), arriving], length }
    }

    /// The part of `step` up to where the parameter reaches `end`, or turns back.
    fn cut(&mut self, step: Step, end: f64) -> Step {
        let parameter = |share: f64| step.coordinate(self.last, share);
        let is_before = |share: f64| parameter(share) < end && parameter(share + 1e-6) > parameter(share);
        let mut to = step.at(bisect([0.0, 1.0], 45, is_before)[1]);
        self.system.correct(&mut to, true);
        self.join(&step.points[0], &step.tangents[0], to)
    }

    /// Ends the leg with `step`, moved to the parameter `end`.
    fn land(&mut self, step: Step, end: f64) {
        let mut to = step.points[1].clone();
        to[self.last] = end;
        // On the boundary the joints that reach `end` exactly may be far off, or none.
        let mut exact = to.clone();
        self.system.correct(&mut exact, false);
        if (&exact - &to).norm() < 0.01 * step.length {
            to = exact;
        }
        match self.trace.steps.last_mut() {
            // What is left is no more than the tolerance, and has no direction of its own.
            Some(previous) if step.length < 10.0 * self.system.tolerance && previous.length > 1e3 * step.length => {
                previous.points[1] = to
            }
            _ => {
                let step = self.join(&step.points[0], &step.tangents[0], to);
                self.trace.push(step);
            }
        }
    }

    /// The tangent at the start of a leg.
    fn depart(&mut self) -> Result<Point, Error> {
        let (last, from) = (self.last, self.trace.end().clone());
        let (onward, kept) = self.system.tangent(&from, &Point::from_fn(last + 1, |i, _| f64::from(i == last)));
        let changes_branch = self.system.follower.branch_changes.contains(&self.system.leg);
        if kept > if changes_branch { SINGULAR.1 } else { SINGULAR.0 * self.system.damping } {
            return Ok(onward);
        }
        // The joints must move before the parameter can. On the boundary they go back the way they came,
        // or on into the other branch.
        let mut reference = match self.trace.steps.last() {
            Some(step) => &step.tangents[1] * if changes_branch { 1.0 } else { -1.0 },
            None => Point::from_fn(last + 1, |i, _| (1.0 + 2.0 * i as f64).sin()),
        };
        reference[last] = 0.0;
        let (tangent, kept) = self.system.tangent(&from, &reference.normalize());
        let mut probe = &from + &tangent * STEPS.0;
        let gain = if kept > CURVING && self.system.correct(&mut probe, true) {
            (probe[last] - from[last]) / STEPS.0.powi(2)
        } else {
            0.0
        };
        match gain {
            _ if gain > CURVING => Ok(tangent),
            _ if gain < -CURVING => Err(Error::LeavesReach(self.reached())),
            _ => self.realign(&from),
        }
    }

    /// At a singularity with a self-motion, such as the wrist's, the path can be left only from certain
    /// joint values. Finds them from just ahead, goes there in a straight line, and returns the tangent.
    fn realign(&mut self, from: &Point) -> Result<Point, Error> {
        const AHEAD: f64 = 2e-3;
        let (last, here) = (self.last, self.reached());
        let (mut far, mut near) = (from.clone(), from.clone());
        far[last] += 2.0 * AHEAD;
        // A nudge, since exactly on a singularity there may be no slope to follow.
        far.iter_mut().take(last).enumerate().for_each(|(i, joint)| *joint += 1e-3 * (1.0 + 2.0 * i as f64).sin());
        let found = self.system.search(&mut far);
        near.copy_from(&far);
        near[last] -= AHEAD;
        if !(found && self.system.search(&mut near)) {
            return Err(Error::LeavesReach(here));
        }
        let mut aligned = &near * 2.0 - &far;
        aligned[last] = from[last];
        let on_path = self.system.correct(&mut aligned, false);
        let (shift, length) = (&aligned - from, (&aligned - from).norm());
        if !(on_path
            && (1..8).all(|eighth| self.system.error(&(from + &shift * (f64::from(eighth) / 8.0))) <= self.slack))
        {
            return Err(Error::CurvedSelfMotion(here));
        }
        if length > self.slack {
            let direction = shift / length;
            self.trace.push(Step {
                points: [from.clone(), aligned.clone()],
                tangents: [direction.clone(), direction],
                length,
            });
            self.trace.corners.push(self.trace.length());
        }
        Ok((near - aligned).normalize())
    }
}
