//! The judge's own record of what was asked and when, and whether a motion keeps to it.

use anyhow::{Result, bail, ensure};
use kinetempo::paths::Shape;
use kinetempo::{Arm, Limits, Motion, Path, Planner, Quantity, Uncertainty};
use kinetempo_testing::{Draw, distance, distance_to_polyline, needs_smoothness, shares_at, tool_rates};

use super::claims;
use super::trace::{Sample, Trace};
use crate::stress::case::{Case, Route};

/// Times that differ by no more than this, in seconds, are the same but for rounding.
const SAME_TIME: f64 = 1e-9;

/// A share of a limit above this is beyond it. The differences that give the tool's rate are good to about this.
const WITHIN: f64 = 1.0 + 1e-8;

/// The jumps in position, velocity and acceleration that are no jumps: ten times the certificate's tolerances.
const JUMPS: [f64; 3] = [1e-8, 1e-6, 1e-5];

/// Chords cut corners, so the ways of two motions to one place may differ by this share of the whole.
const SAME_WAY: f64 = 2e-3;

/// A speed is surely out of reach at this many times its bound. A joint that first backs off gains about 2% on it.
const OUT_OF_REACH: f64 = 1.05;

/// So many places of a motion are looked for on its course.
const PLACES: usize = 30;

/// Limits, and when they take over. That is one known time, until a change before it moves it out of sight.
#[derive(Clone)]
pub(super) struct Era {
    pub(super) asked: f64,
    pub(super) earliest: f64,
    pub(super) latest: f64,
    /// Only those on the joints count.
    pub(super) limits: Limits,
    /// The tool's speed on each move of a tool path, and last, anywhere else.
    tool_speeds: Vec<f64>,
    tool_acceleration: f64,
}

#[derive(Clone)]
pub(super) struct Record<'a> {
    pub(super) case: &'a Case,
    pub(super) eras: Vec<Era>,
    pub(super) changes: usize,
    pub(super) last_change: f64,
    /// The whole curve that the arm is on, also what a stop leaves of it.
    course: Trace,
    /// The way at the end of each move of a tool path.
    move_ends: Vec<f64>,
    /// The way at which new waypoints have left the case's route.
    left_route: Option<f64>,
    /// The last override above zero.
    share: f64,
    /// The time of the stop that is in force.
    stopped: Option<f64>,
}

impl Era {
    /// `limits` from `time` on, under the tool path's own.
    fn new(time: f64, limits: Limits, route: &Route, has_left_route: bool) -> Self {
        let [speed, mut tool_acceleration] =
            [Quantity::ToolSpeed, Quantity::ToolAcceleration].map(|quantity| limits.range(quantity, 0).upper());
        let mut tool_speeds = Vec::new();
        if let Route::Tool { route, .. } = route {
            let own =
                |index| route.move_speeds.get(index).map_or(route.tool_speed, |own: &f64| own.min(route.tool_speed));
            tool_speeds.extend((0..route.path.poses().len() - 1).map(|index| own(index).min(speed)));
            if !has_left_route {
                tool_acceleration = tool_acceleration.min(route.tool_acceleration);
            }
        }
        let fastest = tool_speeds.iter().copied().reduce(f64::max).filter(|_| !has_left_route);
        tool_speeds.push(fastest.unwrap_or(speed));
        Self { asked: time, earliest: time, latest: time, limits, tool_speeds, tool_acceleration }
    }

    /// The looser of each limit of the two.
    fn or(self, other: Self) -> Self {
        let mut limits = self.limits.clone();
        for (quantity, joint, own) in self.limits.iter() {
            let other = other.limits.range(quantity, joint);
            let (lower, upper) = (own.lower().min(other.lower()), own.upper().max(other.upper()));
            limits = limits.with_joint_range(quantity, joint, lower, upper).expect("a wider range is valid");
        }
        let tool_speeds = self.tool_speeds.iter().zip(&other.tool_speeds).map(|(own, other)| own.max(*other)).collect();
        Self { limits, tool_speeds, tool_acceleration: self.tool_acceleration.max(other.tool_acceleration), ..self }
    }

    fn allows_all_of(&self, other: &Self) -> bool {
        let mut ranges = self.limits.iter().map(|(quantity, joint, own)| (own, other.limits.range(quantity, joint)));
        ranges.all(|(own, other)| own.lower() <= other.lower() && own.upper() >= other.upper())
            && self.tool_speeds.iter().zip(&other.tool_speeds).all(|(own, other)| own >= other)
            && self.tool_acceleration >= other.tool_acceleration
    }
}

/// What was asked.
impl<'a> Record<'a> {
    pub(super) fn new(case: &'a Case, planned: &Motion) -> Self {
        let course = Trace::of(planned);
        let era = Era::new(0.0, case.limits.clone(), &case.route, false);
        let times = planned.waypoint_times().iter().take(era.tool_speeds.len()).skip(1);
        let move_ends = times.map(|&time| course.way_at(time)).collect();
        Self {
            case,
            eras: vec![era],
            changes: 0,
            last_change: 0.0,
            course,
            move_ends,
            left_route: None,
            share: 1.0,
            stopped: None,
        }
    }

    pub(super) fn newest(&self) -> &Era {
        &self.eras[self.eras.len() - 1]
    }

    /// Limits that state nothing of the tool keep the last ones that were asked for by their time.
    pub(super) fn era_with(&self, time: f64, limits: Limits, tool_speed: Option<f64>) -> Era {
        let mut era = Era::new(time, limits, &self.case.route, self.left_route.is_some());
        if tool_speed.is_none() {
            let kept = self.eras.iter().rfind(|era| era.asked <= time).unwrap_or(&self.eras[0]);
            (era.tool_speeds, era.tool_acceleration) = (kept.tool_speeds.clone(), kept.tool_acceleration);
        }
        era
    }

    pub(super) fn era_with_scaled_tool(&self, time: f64, factor: f64) -> Era {
        let tool_speeds = self.newest().tool_speeds.iter().map(|speed| factor * speed).collect();
        Era { asked: time, earliest: time, latest: time, tool_speeds, ..self.newest().clone() }
    }

    /// Enters a change at `time` with any `new` limits, and judges the time from which `motion` says that they hold.
    pub(super) fn enter_limits(&mut self, time: f64, new: Option<Era>, before: &Motion, motion: &Motion) -> Result<()> {
        let stated = claims::limits_hold_from(motion, new.as_ref().unwrap_or(self.newest()).asked)?;
        let known = self.newest().latest;
        match &new {
            Some(new) => self.is_soon_enough(new, stated, before)?,
            None => ensure!(time < known || (stated - known).abs() <= SAME_TIME, "{known} s moves to {stated} s"),
        }
        for era in self.eras.iter_mut().skip(1).filter(|era| era.latest > time || era.asked == time) {
            era.earliest = era.earliest.min(time).max(era.asked);
            era.latest = f64::INFINITY;
        }
        if let Some(new) = new {
            self.eras.retain(|era| era.asked <= time);
            self.eras.push(new);
        }
        let newest = self.eras.last_mut().expect("the first limits stay");
        ensure!(stated >= newest.asked - SAME_TIME, "limits for {} s hold from {stated} s", newest.asked);
        (newest.earliest, newest.latest) = (stated, stated);
        self.changes += 1;
        self.last_change = time;
        Ok(())
    }

    fn is_soon_enough(&self, new: &Era, stated: f64, before: &Motion) -> Result<()> {
        let time = new.asked;
        if stated <= time + SAME_TIME {
            return Ok(());
        }
        let state = before.at(time);
        let is_still = |rates: &[f64]| rates.iter().all(|rate| rate.abs() <= 1e-12);
        let rests = is_still(&state.velocity) && (time == 0.0 || is_still(&state.acceleration));
        ensure!(!rests, "the arm is at rest, but the limits hold only from {stated} s");
        let mut coming = (0..self.eras.len()).filter(|&index| self.end_of(index) >= time);
        let are_higher = coming.all(|index| new.allows_all_of(&self.eras[index]));
        ensure!(!are_higher, "no limit is lower, but they hold only from {stated} s");
        // A stop would use limits that were asked for a later time, and these replace them.
        if self.eras.iter().any(|era| era.asked > time) {
            return Ok(());
        }
        let stop = before.stop_at(time).map_or(f64::INFINITY, |stopped| stopped.duration());
        // A stop that is under way may end a little later than one that is asked for anew.
        let stop = if self.stopped.is_some_and(|since| since <= time) { stop.max(before.duration()) } else { stop };
        ensure!(stated <= stop + SAME_TIME, "the limits hold from {stated} s, and a stop ends at {stop} s");
        Ok(())
    }

    pub(super) fn enter_share(&mut self, time: f64, share: f64) {
        self.stopped = (share == 0.0).then_some(time);
        if share > 0.0 {
            self.share = share;
        }
    }

    pub(super) fn enter_course(&mut self, time: f64, course: Trace) {
        self.left_route = Some(course.way_at(time).min(self.left_route.unwrap_or(f64::INFINITY)));
        self.course = course;
        self.stopped = None;
    }

    /// The time by which later limits have surely taken over from this era's.
    fn end_of(&self, index: usize) -> f64 {
        self.eras[index + 1..].iter().map(|era| era.latest).fold(f64::INFINITY, f64::min)
    }

    fn may_hold(&self, index: usize, time: f64) -> bool {
        (self.eras[index].earliest - SAME_TIME..=self.end_of(index) + SAME_TIME).contains(&time)
    }

    pub(super) fn ends_moving(&self) -> bool {
        !self.case.options.at_rest()[1] && self.left_route.is_none() && self.stopped.is_none()
    }

    /// A time within which the arm can surely come to rest: three times what a line takes under the least favourable
    /// limits. It is infinite where more than velocity, acceleration and jerk is limited.
    pub(super) fn braking_time(&self) -> f64 {
        let mut limits = self.eras.iter().flat_map(|era| era.limits.iter());
        if limits.any(|limit| limit.0.derivative_order().is_none()) || self.eras[0].tool_acceleration.is_finite() {
            return f64::INFINITY;
        }
        let ends = |quantity, joint| {
            let ranges = self.eras.iter().map(move |era| era.limits.range(quantity, joint));
            ranges.flat_map(|range| [-range.lower(), range.upper()])
        };
        let ratio = |of, to, joint| ends(of, joint).fold(0.0, f64::max) / ends(to, joint).fold(f64::INFINITY, f64::min);
        let on_a_line = |joint| {
            ratio(Quantity::Velocity, Quantity::Acceleration, joint)
                + 2.0 * ratio(Quantity::Acceleration, Quantity::Jerk, joint)
        };
        let times = (0..self.case.limits.joints()).map(on_a_line);
        3.0 * times.map(|time| if time.is_nan() { f64::INFINITY } else { time }).fold(0.0, f64::max)
    }

    pub(super) fn is_near_a_moving_end(&self, motion: &Motion, time: f64) -> bool {
        self.ends_moving() && motion.duration() - time < self.braking_time()
    }

    /// Whether the case's moving end is beyond the limits of `era`, or too near to a place where the arm must rest.
    ///
    /// From rest, a joint that travels x gets to a speed v with v² ≤ 2·A·x, and under a jerk limit with v³ ≤ 4.5·J·x². On
    /// a curve of the planner's choice the end also keeps its acceleration a, so t earlier the speed is v − a·t − J·t²/2
    /// or more.
    pub(super) fn rules_out_the_end(&self, era: &Era, before: &Motion) -> bool {
        if self.case.options.at_rest()[1] || self.left_route.is_some() {
            return false;
        }
        let (end, now) = (self.course.last(), Trace::of(before).way_at(era.asked));
        let ahead = &self.course.samples[self.course.samples.partition_point(|it| it.way < now).saturating_sub(1)..];
        let kink = ahead.windows(2).rposition(|pair| pair[0].way > now && self.course.bends_abruptly(pair));
        let rest = kink.filter(|_| needs_smoothness(&era.limits)).or(self.stopped.map(|_| 0));
        let is_open = |path: &Path| path.shape() == Shape::Free || self.case.options.planner == Some(Planner::Direct);
        let is_kept = matches!(&self.case.route, Route::Joints(path) if is_open(path) && path.joints() > 1);
        let [velocities, accelerations] = [1, 2].map(|order| self.course.derivative(end, order));
        let is_out_of_reach = |joint: usize| {
            let [velocity, acceleration, jerk] = [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk]
                .map(|it| era.limits.range(it, joint).magnitude());
            let (speed, gain) = (velocities[joint].abs(), accelerations[joint] * velocities[joint].signum());
            let steps =
                |from: usize| ahead[from..].windows(2).map(|it| (it[1].position[joint] - it[0].position[joint]).abs());
            let way = rest.map_or(f64::INFINITY, |from| steps(from).sum());
            let time = ((gain * gain + 2.0 * jerk * speed).sqrt() - gain) / jerk;
            let least_way = time * (speed - time * (gain / 2.0 + time * jerk / 6.0));
            let peak = speed + gain.min(0.0).powi(2) / (2.0 * jerk);
            speed > OUT_OF_REACH * (2.0 * acceleration * way).sqrt().min((4.5 * jerk * way * way).cbrt())
                || (is_kept && (least_way > OUT_OF_REACH * way || peak > OUT_OF_REACH * velocity))
        };
        (0..velocities.len()).any(is_out_of_reach)
            || self.shares(era, &self.course, std::slice::from_ref(end))[0].0 > 1.0
    }
}

/// Whether a motion keeps to it.
impl Record<'_> {
    /// The limits from `time` on, the joins and the couplings.
    pub(super) fn holds_for(&self, trace: &Trace, time: f64) -> Result<()> {
        let (share, quantity, at) = self.peak(trace, time);
        ensure!(share <= WITHIN, "the {quantity} reaches {share} of its limit at {at} s");
        self.is_continuous(trace)?;
        for coupling in Arm::from(&self.case.robot).couplings() {
            for (sample, order) in trace.samples.iter().flat_map(|sample| [0, 1, 2].map(|order| (sample, order))) {
                let values = trace.derivative(sample, order);
                let offset = if order == 0 { coupling.offset } else { 0.0 };
                let off = (values[coupling.follower] - coupling.factor * values[coupling.leader] - offset).abs();
                ensure!(off <= 2e-4, "derivative {order} of a mimic joint is off by {off:e} at {} s", sample.time);
            }
        }
        Ok(())
    }

    /// The largest share of a limit from `time` on, its quantity and its time. Where it is not known which limits hold,
    /// the looser of each counts.
    pub(super) fn peak(&self, trace: &Trace, time: f64) -> (f64, Quantity, f64) {
        let samples = &trace.samples[trace.samples.partition_point(|sample| sample.time < time - SAME_TIME)..];
        let holding = |time: f64| (0..self.eras.len()).filter(move |&index| self.may_hold(index, time));
        let all = samples.chunk_by(|a, b| holding(a.time).eq(holding(b.time))).flat_map(|run| {
            let eras = holding(run[0].time).map(|index| self.eras[index].clone());
            let shares = self.shares(&eras.reduce(Era::or).expect("some limits hold at any time"), trace, run);
            shares.into_iter().zip(run).map(|((share, quantity), sample)| (share, quantity, sample.time))
        });
        all.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, Quantity::Position, time))
    }

    /// The largest share of a limit of `era` at each of `samples`: on the model, on two arms within it, and at the tool.
    fn shares(&self, era: &Era, trace: &Trace, samples: &[Sample]) -> Vec<(f64, Quantity)> {
        let larger = |a: (f64, Quantity), b: (f64, Quantity)| if b.0 > a.0 { b } else { a };
        let on = |arm| shares_at(&trace.motion, &era.limits, arm, samples.iter().map(|it| (it.piece, it.elapsed)));
        let (model, mut draw) = (self.case.robot.dynamics(), Draw::new(samples.len() as u64));
        let uncertain = model.filter(|model| *model.uncertainty() != Uncertainty::default());
        let arms: Vec<_> = (0..2).filter_map(|_| Some(draw.arm_within(uncertain?))).collect();
        let mut shares = on(model);
        for arm in &arms {
            shares.iter_mut().zip(on(Some(arm))).for_each(|(most, own)| *most = larger(*most, own));
        }
        let is_limited = era.tool_speeds.iter().chain([&era.tool_acceleration]).any(|limit| limit.is_finite());
        let Some(chain) = self.case.robot.chain().filter(|_| is_limited) else { return shares };
        for (most, sample) in shares.iter_mut().zip(samples) {
            let [speed, rate] = tool_rates(&trace.motion, chain, sample.piece, sample.elapsed);
            *most = larger(*most, (speed / self.tool_speed_at(era, sample.way), Quantity::ToolSpeed));
            *most = larger(*most, (rate / era.tool_acceleration, Quantity::ToolAcceleration));
        }
        shares
    }

    /// Where two moves meet, that of the faster.
    fn tool_speed_at(&self, era: &Era, way: f64) -> f64 {
        let doubt = SAME_WAY * self.course.last().way;
        let speed = |way: f64| match self.left_route {
            Some(left) if way >= left => era.tool_speeds[self.move_ends.len()],
            _ => era.tool_speeds[self.move_ends.partition_point(|&end| end < way)],
        };
        speed(way - doubt).max(speed(way)).max(speed(way + doubt))
    }

    /// At every break, and with the standstill at an end that rests.
    fn is_continuous(&self, trace: &Trace) -> Result<()> {
        let breaks = trace.samples.windows(2).filter(|pair| pair[0].piece != pair[1].piece);
        let start = self.case.options.at_rest()[0].then_some((&trace.samples[0], None));
        let end = (!self.ends_moving()).then_some((trace.last(), None));
        for (sample, next) in breaks.map(|pair| (&pair[0], Some(&pair[1]))).chain(start).chain(end) {
            let mut eras = (0..self.eras.len()).filter(|&index| self.may_hold(index, sample.time));
            let is_smooth = eras.all(|index| needs_smoothness(&self.eras[index].limits));
            for order in usize::from(next.is_none())..2 + usize::from(is_smooth) {
                let after = next.map_or(vec![0.0; trace.motion.joints()], |next| trace.derivative(next, order));
                let jump = distance(&trace.derivative(sample, order), &after);
                ensure!(jump <= JUMPS[order], "derivative {order} jumps by {jump:e} at {} s", sample.time);
            }
        }
        Ok(())
    }

    /// From its start and in order, and unless it is stopped, to its end.
    pub(super) fn is_followed_by(&self, trace: &Trace, allowed: f64) -> Result<()> {
        let window = SAME_WAY * self.course.last().way + 10.0 * allowed;
        for sample in trace.samples.iter().rev().step_by(trace.samples.len().div_ceil(PLACES)) {
            ensure!(self.course.passes(sample, window, allowed), "it leaves the path at {} s", sample.time);
        }
        let (own, end) = (trace.last(), self.course.last());
        let arrives = distance(&own.position, &end.position) <= allowed && (own.way - end.way).abs() <= window;
        ensure!(arrives || self.stopped.is_some(), "it does not reach the end");
        Ok(())
    }

    /// Within `slack` of the deviation of a polyline of joints or of the tool's places, as long as it is on the route.
    pub(super) fn is_in_the_tube(&self, trace: &Trace, slack: f64) -> Result<()> {
        let tip = |position: &[f64]| Some(self.case.robot.chain()?.forward(position).ok()?.translation.vector);
        let (corners, deviation): (Vec<Vec<f64>>, f64) = match &self.case.route {
            Route::Joints(path) => match path.shape() {
                Shape::Polyline { max_deviation, .. } => (path.waypoints().map(Vec::from).collect(), max_deviation),
                _ => return Ok(()),
            },
            Route::Tool { route, .. } => (
                route.path.poses().iter().map(|pose| pose.translation.vector.as_slice().to_vec()).collect(),
                route.position_tolerance + route.move_deviations.iter().copied().fold(route.max_deviation, f64::max),
            ),
        };
        let until = self.left_route.map_or(f64::INFINITY, |left| left - SAME_WAY * self.course.last().way - 2e-3);
        for sample in trace.samples.iter().take_while(|sample| sample.way < until) {
            let off = match tip(&sample.position).filter(|_| matches!(self.case.route, Route::Tool { .. })) {
                Some(tip) => distance_to_polyline(tip.as_slice(), &corners),
                None => distance_to_polyline(&sample.position, &corners),
            };
            ensure!(off <= deviation + slack, "it is {off:e} off the route at {} s, not {deviation:e}", sample.time);
        }
        Ok(())
    }

    /// Once the arm has had the time to brake, a stop has ended, and an override uses only its share of the velocity.
    pub(super) fn is_paced_as_asked(&self, trace: &Trace) -> Result<()> {
        let settled = self.last_change.max(self.stopped.unwrap_or(0.0)).max(self.newest().latest) + self.braking_time();
        let share = if self.stopped.is_some() { 0.0 } else { self.share };
        for sample in trace.samples.iter().filter(|sample| sample.time > settled) {
            for (joint, velocity) in trace.derivative(sample, 1).into_iter().enumerate() {
                let range = self.newest().limits.range(Quantity::Velocity, joint);
                let used = (velocity / range.upper()).max(velocity / range.lower());
                if used > share + 1e-6 {
                    bail!("it runs at {used} of a velocity limit at {} s, and was asked for {share}", sample.time);
                }
            }
        }
        Ok(())
    }
}
