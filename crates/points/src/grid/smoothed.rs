//! A motion as a uniform B-spline whose controls are its samples.
//!
//! The derivatives of such a spline are differences of the controls, and so means of the motion's own. It therefore
//! keeps every kinematic limit that the motion keeps, wherever the grid falls, and a limit on a drive very nearly. It is
//! quadratic if the points have no accelerations, and cubic if they have. It takes one or two steps longer than the
//! motion, and cuts a bend by an eighth or a sixth of the controls' second difference.

use std::time::Duration;

use kinetempo_certify::{Certified, Requirements, tolerance};
use kinetempo_numeric::polynomial;
use kinetempo_trajectory::{End, Point, Quantity, Trajectory};
use nalgebra::DVector;

use crate::proof::FURTHEST;
use crate::start::{lead, leading_time, most_lead};

/// A moving start is joined to the spline over at least so many steps, which makes the joining's own acceleration small.
const JOINING: usize = 30;

/// A moving start takes on the slow-down over about this share of the motion, or the second if it [leads](Start::Leading).
const EASING: [f64; 2] = [0.03, 0.25];

/// How a moving start, which must keep its speed, goes over to the slower motion.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// Along the curve. That takes a little more braking at first.
    Eased,
    /// The slower motion has some slack at once, and the points get ahead of it and fall back. That leaves the curve by a
    /// little, but also serves a start that is on a limit.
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
    /// Whether the arm rests before it.
    from_rest: bool,
}

pub(super) struct Smoothed<'a> {
    pub(super) motion: &'a Certified,
    pub(super) room: Room,
    pub(super) runs: Vec<Run>,
    /// How many of position, velocity and acceleration a point has. It is also the spline's degree.
    orders: usize,
    step: Duration,
    stretch: f64,
    /// The rate of a moving start, and the share of the motion in which that goes over to the slower one.
    easing: (f64, f64),
    /// How many steps the arm waits at a resting start.
    wait: f64,
    /// What is added to the first knots, so that a moving start is met exactly.
    joining: Option<Trajectory>,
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
        // A step feels the motion up to a step beyond its own start, and must not feel a change before its time.
        let wait = if required.schedule().changes().chain(required.route().left_at()).any(|time| time > 0.0) {
            1.0
        } else {
            0.0
        };
        let easing = (1.0, EASING[usize::from(start == Start::Leading)]);
        let mut smoothed = Self { motion, room, runs: Vec::new(), orders, step, stretch, easing, wait, joining: None };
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
        let mut joining = JOINING;
        if start == Start::Leading {
            let seconds = leading_time(motion).min(stops[0]).max(JOINING as f64 * smoothed.seconds());
            smoothed.easing.0 = (1.0 / stretch).max(1.0 - most_lead(motion, room.aside, seconds));
            joining = (seconds / smoothed.seconds()) as usize;
        }
        let (mut first, mut start) = (0, 0.0);
        for end in stops {
            let mut run =
                Run { first, last: first, start, end, from_rest: start > 0.0 || motion.ends()[0] == End::Rest };
            // The last knot is the first whose controls are all at the end.
            let (mut short, mut enough) =
                (0, ((end - start) * stretch.max(1.0) / smoothed.seconds()) as usize + 2 * orders + 1);
            while enough - short > 1 {
                let middle = short.midpoint(enough);
                let earliest = smoothed.planned(&run, (first + middle) as f64 - smoothed.reach());
                *(if earliest >= end - 1e-9 * smoothed.seconds() { &mut enough } else { &mut short }) = middle;
            }
            run.last = if end > start { first + enough } else { first };
            smoothed.runs.push(run);
            (first, start) = (run.last, end);
        }
        smoothed.joining = smoothed.joining(joining);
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
        if run.from_rest {
            let wait = if run.first == 0 { self.wait } else { 0.0 };
            return run.start + (elapsed - (self.reach() + wait) * self.seconds()) / self.stretch;
        }
        // The rate goes over to 1/stretch as (1 + x)·e⁻ˣ does to zero, so it does not change at first.
        let easing = (self.easing.1 * run.end).max(4.0 * self.seconds());
        let x = elapsed / easing;
        elapsed / self.stretch + (self.easing.0 - 1.0 / self.stretch) * easing * (2.0 - (2.0 + x) * (-x).exp())
    }

    /// The motion's position at a `time` of its own. Before a moving start it goes on as it starts.
    pub(super) fn position(&self, run: &Run, time: f64) -> DVector<f64> {
        let at =
            |order: usize, time: f64| DVector::from_iterator(self.motion.joints(), self.motion.derivative(order, time));
        if time < 0.0 && !run.from_rest {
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
        let mut values = if self.orders == 2 {
            vec![&first + (&second - &first) / 2.0, (second - first) / seconds]
        } else {
            let (before, after) = (&second - first, control(2) - &second);
            vec![
                second + (&after - &before) / 6.0,
                (&before + &after) / (2.0 * seconds),
                (after - before) / seconds.powi(2),
            ]
        };
        let time = knot as f64 * seconds;
        if let Some(joining) = self.joining.as_ref().filter(|joining| time < joining.duration() - 0.5 * seconds) {
            for (order, values) in values.iter_mut().enumerate() {
                let added =
                    (0..values.len()).map(|joint| polynomial::evaluate(joining.coefficients(0, joint), order, time));
                *values += DVector::from_iterator(values.len(), added);
            }
        }
        point.time_from_start = self.time(knot);
        for (list, values) in
            [&mut point.positions, &mut point.velocities, &mut point.accelerations].into_iter().zip(values)
        {
            *list = values.iter().map(|value| value + 0.0).collect();
        }
        point
    }

    /// The curve from what the first knot lacks of a moving start, to nothing after at most so many `steps`.
    fn joining(&self, steps: usize) -> Option<Trajectory> {
        let run = self.runs.first().filter(|run| !run.from_rest && run.last > 0)?;
        lead(self.motion, self.point(0), self.point(run.last.min(steps))).ok()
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
