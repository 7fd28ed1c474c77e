//! A motion as a uniform B-spline whose controls are its samples.
//!
//! The derivatives of such a spline are differences of the controls, and so means of the motion's own. It therefore
//! keeps every kinematic limit that the motion keeps, wherever the grid falls, and a limit on a drive very nearly. It is
//! quadratic if the points have no accelerations, and cubic if they have. It takes one or two steps longer than the
//! motion, and cuts a bend by an eighth or a sixth of the controls' second difference.

use std::time::Duration;

use kinetempo_certify::{Certified, Requirements, tolerance};
use kinetempo_trajectory::{End, Limits, Point, Quantity, Trajectory};
use nalgebra::DVector;

use super::gauge::Gauge;
use super::rate::Rate;
use crate::lead::{ahead, combined, lacking_at_the_start, lead, leading_time, longest_lead, most_lead};
use crate::proof::FURTHEST;
use crate::start::must_keep_acceleration;

/// A moving start is joined to the spline over at least so many steps, which makes the joining's own acceleration small.
const JOINING: usize = 30;

/// How a moving start, which must keep its speed, goes over to the slower motion.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// Along the curve, at once.
    Eased,
    /// With a lead for as long as the motion brakes, and then along the curve.
    Leading,
}

/// How far the points' curve may be from the planned one, in rad or m.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// Across the direction of motion.
    pub(super) aside: f64,
    /// In any direction, besides what smoothing takes.
    pub(super) thinning: f64,
}

/// A part of the motion from one stop to the next, on knots of its own.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) first: usize,
    pub(super) last: usize,
    /// On the motion's clock.
    pub(super) start: f64,
    pub(super) end: f64,
    /// Whether the arm rests before it, and how many steps it then waits.
    from_rest: bool,
    wait: f64,
}

pub(super) struct Smoothed<'a> {
    pub(super) motion: &'a Certified,
    pub(super) room: Room,
    pub(super) runs: Vec<Run>,
    /// How many of position, velocity and acceleration a point has. It is also the spline's degree.
    orders: usize,
    step: Duration,
    stretch: f64,
    /// That of a moving start.
    rate: Rate,
    /// What is added to the knots from these times on, so that a moving start is met exactly and feels no change too soon.
    leads: Vec<(Duration, Trajectory)>,
}

impl<'a> Smoothed<'a> {
    /// `motion`, taking `stretch` times as long. On a route of lines, it comes to rest wherever that does.
    pub(super) fn new(
        motion: &'a Certified,
        orders: usize,
        step: Duration,
        stretch: f64,
        room: Room,
        start: Start,
    ) -> Self {
        let required = motion.requirements();
        let keeps_stops = required.route().lines().is_some();
        let seconds = step.as_secs_f64();
        let is_still = |piece: usize, order: usize, tolerance: f64| {
            motion.derivative_in(piece, order, 0.0).all(|value| value.abs() <= tolerance)
        };
        let may_jump = |time: f64| {
            [time.next_down(), time].iter().any(|&time| required.schedule().at(time).smoothness_limit().is_none())
        };
        let stops = (1..motion.pieces()).filter(|&piece| {
            keeps_stops
                && is_still(piece, 1, tolerance::VELOCITY_JUMP)
                && (may_jump(motion.breaks()[piece]) || is_still(piece, 2, tolerance::ACCELERATION_JUMP))
        });
        let stops: Vec<f64> = stops.map(|piece| motion.breaks()[piece]).chain([motion.duration()]).collect();
        let (mut joining, mut least, mut rate) = (JOINING, 0, Rate::new(motion, [1.0, 1.0 / stretch], 0.0, seconds));
        if start == Start::Leading {
            // An arm that brakes all the way to a stop can only overshoot it, and fall back afterwards.
            let overshoots = Rate::after_braking(motion, [1.0, 1.0 / stretch], seconds).from >= stops[0];
            let longest = if overshoots { f64::INFINITY } else { stops[0] };
            joining = joining.max((leading_time(motion).min(longest) / seconds) as usize);
            least = if overshoots { joining } else { 0 };
            let first = (1.0 / stretch).max(1.0 - most_lead(motion, room.aside, joining as f64 * seconds));
            rate = Rate::after_braking(motion, [first, 1.0 / stretch], seconds);
        }
        let mut smoothed = Self { motion, room, runs: Vec::new(), orders, step, stretch, rate, leads: Vec::new() };
        let has_changes = required.schedule().changes().chain(required.route().left_at()).any(|time| time > 0.0);
        let (mut first, mut start) = (0, 0.0);
        for end in stops {
            // A step feels the motion up to a step beyond its own start, and must not feel a change before its time. With a
            // control on the place where the route is left, the spline keeps to the route for as long as it can.
            let left = required.route().left_at().filter(|left| (start..end).contains(left));
            let wait = f64::from(first == 0 && has_changes)
                + left.map_or(0.0, |left| ((start - left) * stretch / seconds).rem_euclid(1.0));
            let from_rest = start > 0.0 || motion.ends()[0] == End::Rest;
            let mut run = Run { first, last: first, start, end, from_rest, wait };
            // The last knot is the first whose controls are all at the end.
            let (mut short, mut enough) =
                (0, ((end - start) * stretch.max(1.0) / seconds + wait) as usize + 2 * orders + 1);
            while enough - short > 1 {
                let middle = short.midpoint(enough);
                let earliest = smoothed.planned(&run, (first + middle) as f64 - smoothed.reach());
                *(if earliest >= end - 1e-9 * smoothed.seconds() { &mut enough } else { &mut short }) = middle;
            }
            run.last = if end > start { (first + enough).max(least) } else { first };
            smoothed.runs.push(run);
            (first, start) = (run.last, end);
        }
        if !smoothed.runs[0].from_rest && smoothed.runs[0].last > 0 {
            smoothed.add_lead(0, vec![lacking_at_the_start(motion, smoothed.point(0))], joining);
            for (time, before) in required.schedule().changes().zip(required.schedule().all()) {
                smoothed.hold_back(time, before);
            }
        }
        smoothed
    }

    pub(super) fn seconds(&self) -> f64 {
        self.step.as_secs_f64()
    }

    pub(super) fn last(&self) -> usize {
        self.runs[self.runs.len() - 1].last
    }

    /// The run of the step that begins at `knot`.
    pub(super) fn run_from(&self, knot: usize) -> &Run {
        &self.runs[self.runs.partition_point(|run| run.last <= knot).min(self.runs.len() - 1)]
    }

    /// How many steps a knot's controls lie on each side of it.
    fn reach(&self) -> f64 {
        0.5 * (self.orders - 1) as f64
    }

    /// The motion's time that a place on the grid stands for. It may be beyond the ends of the `run`.
    pub(super) fn planned(&self, run: &Run, knot: f64) -> f64 {
        let elapsed = (knot - run.first as f64) * self.seconds();
        match run.from_rest {
            true => run.start + (elapsed - (self.reach() + run.wait) * self.seconds()) / self.stretch,
            false => self.rate.time_after(elapsed),
        }
    }

    /// The motion's position at a `time` of its own. Before a moving start it goes on as it starts. If the acceleration is
    /// to be kept, its changes are mirrored, so that the spline starts with it.
    pub(super) fn position(&self, run: &Run, time: f64) -> DVector<f64> {
        let at =
            |order: usize, time: f64| DVector::from_iterator(self.motion.joints(), self.motion.derivative(order, time));
        if time < 0.0 && !run.from_rest {
            if must_keep_acceleration(self.motion) {
                return 2.0 * at(0, 0.0) - at(0, (-time).min(run.end)) + at(2, 0.0) * (time * time);
            }
            return at(0, 0.0) + (at(1, 0.0) + at(2, 0.0) * (0.5 * time)) * time;
        }
        at(0, time.clamp(run.start, run.end))
    }

    /// The control at a place on the grid. Where the spline would cut a bend by more than there is room for, it is
    /// moved outward by as much.
    fn control(&self, run: &Run, knot: f64) -> DVector<f64> {
        let [before, own, after] = [-1.0, 0.0, 1.0].map(|beside| self.position(run, self.planned(run, knot + beside)));
        let (time, close) = (self.planned(run, knot), 1e-9 * self.seconds());
        if (run.from_rest && time <= run.start + close) || time >= run.end - close {
            return self.position(run, if time >= run.end - close { run.end } else { run.start });
        }
        let cut = ((&before - &own) + (&after - &own)) * (self.orders as f64 + 1.0) / 24.0;
        // This leaves at most 57% of the room, and next to nothing is moved where a third of it will do.
        let excess = |part: DVector<f64>, room: f64| &part / (1.0 + (room / part.norm()).powi(4));
        let across = excess(across(&cut, &(after - before)), self.room.aside);
        let mut moved = &own - excess(cut - &across, FURTHEST) - across;
        for (joint, value) in moved.iter_mut().enumerate() {
            let range = self.motion.limits().range(Quantity::Position, joint);
            *value = value.clamp(range.lower().min(own[joint]), range.upper().max(own[joint]));
        }
        moved
    }

    pub(super) fn point(&self, knot: usize) -> Point {
        let (run, seconds, mut point) = (self.run_from(knot), self.seconds(), Point::default());
        let control = |index: usize| self.control(run, (knot + index) as f64 - self.reach());
        let (first, second) = (control(0), control(1));
        let values = if self.orders == 2 {
            vec![&first + (&second - &first) / 2.0, (second - first) / seconds]
        } else {
            let (before, after) = (&second - first, control(2) - &second);
            vec![
                second + (&after - &before) / 6.0,
                (&before + &after) / (2.0 * seconds),
                (after - before) / seconds.powi(2),
            ]
        };
        point.time_from_start = self.time(knot);
        for (list, values) in
            [&mut point.positions, &mut point.velocities, &mut point.accelerations].into_iter().zip(values)
        {
            *list = values.iter().map(|value| value + 0.0).collect();
        }
        self.leads.iter().fold(point, |point, (from, lead)| ahead(point, lead, *from))
    }

    /// Adds `offsets` to the knots `from` one on. They then fall to nothing in at most so many `steps`, or as the room asks.
    fn add_lead(&mut self, from: usize, offsets: Vec<Point>, steps: usize) {
        let until = from + offsets.len() - 1;
        let steps = steps.min((longest_lead(&offsets[until - from], FURTHEST) / self.seconds()).ceil() as usize);
        let end = self.time((until + steps.max(1)).min(self.runs[0].last) - from);
        self.leads.extend(lead(offsets, end).ok().map(|lead| (self.step * from as u32, lead)));
    }

    /// A moving start cannot wait, so the spline may feel a change before its `time`. If it then passes the limits that
    /// hold `before`, it carries its last step on until that time.
    fn hold_back(&mut self, time: f64, before: &Limits) {
        let (from, until) = (self.knots_around(time)[0], (time / self.seconds()).ceil() as usize);
        let step = |knot: usize| Trajectory::through(self.motion.joints(), &[self.point(knot), self.point(knot + 1)]);
        let mut gauge = Gauge::new(self.motion, before);
        let keeps = |knot: usize| step(knot).is_ok_and(|step| gauge.keeps(&step, [time; 2], 0.0, [0.0; 2]));
        if from == 0 || until >= self.runs[0].last || (from..until).all(keeps) {
            return;
        }
        let Ok(last) = step(from - 1) else { return };
        let offset = |knot: usize| {
            let mut point = self.point(knot);
            point.time_from_start = self.time(knot - from);
            combined(point, -1.0, |order| {
                last.derivative_in(0, order, (knot + 1 - from) as f64 * self.seconds()).collect()
            })
        };
        self.add_lead(from, (from..=until).map(offset).collect(), usize::MAX);
    }

    /// The last knot before the spline feels the motion at `time`, and the first after which it no longer does.
    pub(super) fn knots_around(&self, time: f64) -> [usize; 2] {
        // A time at a stop is the end of one run and the start of the next.
        let run = &self.runs[self.runs.partition_point(|run| run.end < time).min(self.runs.len() - 1)];
        if time >= run.end || (time <= run.start && run.from_rest) {
            return [if time >= run.end { run.last } else { run.first }; 2];
        }
        // The steps up to a knot have controls up to its reach, and each of those has a look at its neighbours.
        let reach = self.reach() + 1.0;
        let first_beyond = |beside: f64| {
            let (mut before, mut beyond) = (run.first, run.last + 1);
            while before < beyond {
                let middle = before.midpoint(beyond);
                match self.planned(run, middle as f64 + beside) > time {
                    true => beyond = middle,
                    false => before = middle + 1,
                }
            }
            beyond
        };
        [first_beyond(reach).max(run.first + 1) - 1, first_beyond(-reach).min(run.last)]
    }

    /// What is `required` on the motion's clock, on that of the grid; and the knots at which that changes.
    pub(super) fn on_the_grid(&self, required: &Requirements) -> (Requirements, Vec<usize>) {
        let times = required.schedule().changes().chain(required.route().left_at());
        let mut knots: Vec<usize> = times.flat_map(|time| self.knots_around(time)).collect();
        knots.extend(
            required
                .schedule()
                .changes()
                .chain(required.route().left_at())
                .map(|time| (time / self.seconds()).ceil() as usize),
        );
        knots.sort_unstable();
        let blur = |time: f64| {
            let [before, after] = self.knots_around(time);
            [before, after.max((time / self.seconds()).ceil() as usize)].map(|knot| self.time(knot).as_secs_f64())
        };
        (required.clone().blurred(self.motion.waypoint_times(), &blur), knots)
    }

    pub(super) fn time(&self, knot: usize) -> Duration {
        Duration::from_nanos((self.step.as_nanos() as u64).saturating_mul(knot as u64))
    }

    /// About when the curve through these `knots` passes each waypoint.
    pub(super) fn waypoint_times(&self, knots: &[usize]) -> impl Iterator<Item = f64> {
        self.motion.waypoint_times().iter().map(move |&time| {
            let run = &self.runs[self.runs.partition_point(|run| run.end < time).min(self.runs.len() - 1)];
            let own = &knots
                [knots.partition_point(|&knot| knot < run.first)..knots.partition_point(|&knot| knot <= run.last)];
            if time <= run.start || time >= run.end {
                return self.seconds() * if time >= run.end { run.last } else { run.first } as f64;
            }
            let next = own.partition_point(|&knot| self.planned(run, knot as f64) <= time).clamp(1, own.len() - 1);
            let [from, to] = [own[next - 1], own[next]].map(|knot| knot as f64);
            let [early, late] = [from, to].map(|knot| self.planned(run, knot));
            self.seconds() * (from + (to - from) * ((time - early) / (late - early)).clamp(0.0, 1.0))
        })
    }
}

/// The part of `offset` that is square to a `direction`, or all of it if there is none.
pub(super) fn across(offset: &DVector<f64>, direction: &DVector<f64>) -> DVector<f64> {
    direction.try_normalize(1e-300).map_or_else(|| offset.clone(), |unit| offset - &unit * unit.dot(offset))
}
