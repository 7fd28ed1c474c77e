//! Points on an even grid of times, for drivers that take few of them, on a period, or with few decimals.
//!
//! The motion is slowed by some *slack* and [smoothed] onto the grid, which keeps its limits. The slack then pays for
//! [thinning] the grid's points and for [rounding] them. The least slack is searched for with which the result is short
//! enough and is proven.

mod distance;
mod gauge;
mod rate;
mod rounding;
mod smoothed;
mod thinning;

use std::time::Duration;

use kinetempo_certify::{Certified, Corridor, Fault, Rejection, Requirements, Space, tolerance};
use kinetempo_trajectory::{Amount, End, Limit, Quantity, step_for_rounding};

pub(crate) use self::smoothed::Start;
use self::smoothed::{Room, Smoothed};
use crate::error::Error;
use crate::format::PointFormat;
use crate::lead::{leading_time, most_lead};
use crate::proof::{FURTHEST, Fitted, is_ever_smooth, prove, required_of_points};
use crate::sampler::{SHORTEST_STEP, closest_for_rounding};
use crate::sizes::{peaks, scales};

/// Without a limit on their number, there are enough points to stay this near to the smoothed motion.
const FAITHFUL: f64 = 1e-6;

/// The first slack that is tried, and the share of the slack, or this much, to which it is searched for.
const LEAST_SLACK: f64 = 5e-4;
const PRECISION: f64 = 0.06;

/// Rounding to a last decimal worth 1 changes a derivative by about this much, if the points are 1 s apart: a cubic's
/// acceleration, a quintic's acceleration, and its jerk.
const NOISE: [f64; 3] = [2.0, 3.0, 5.0];

/// The share of the slack that is left for that noise.
const FOR_NOISE: f64 = 0.75;

/// Rounded positions stray by up to about so many of the last decimal.
const STRAYING: f64 = 30.0;

/// A grid of our own choice is no finer than this, in seconds.
const FINEST: f64 = 1e-4;

/// No list has more points than this.
const MOST_POINTS: usize = 2_000_000;

/// How often the steps on which a proof fails are halved.
const MOST_REPAIRS: usize = 8;

/// Why a try gave no points.
enum Failure {
    TooMany,
    Strays,
    Rejected(Rejection),
}

struct Search<'a> {
    motion: &'a Certified,
    /// On the motion's clock.
    required: Requirements,
    /// Whether the proof leaves room for the controller's own rounding.
    with_rounding: bool,
    format: &'a PointFormat,
    /// How many of position, velocity and acceleration a point has.
    orders: usize,
    /// The shortest step that leaves room for the controller's own rounding, in seconds.
    closest: f64,
    /// For the acceleration and the jerk, the share of a limit that rounding takes if the points are 1 s apart.
    noise: [f64; 2],
    /// By about what share the motion could be sped up within its limits.
    headroom: f64,
    room: Room,
    start: Start,
}

/// The most that the grid of `format` adds to a motion without stops, in seconds.
pub(super) fn delay(format: &PointFormat) -> f64 {
    3.0 * format.period.unwrap_or_default().as_secs_f64()
}

/// The points of `motion`, which is slowed by up to the share `most_slack`.
pub(super) fn fit(motion: &Certified, format: &PointFormat, most_slack: f64, start: Start) -> Result<Fitted, Error> {
    let mut search = Search::new(motion, format, start)?;
    let (mut too_little, mut slack) = (0.0, search.first_slack().min(most_slack));
    let mut best = loop {
        match search.attempt(slack)? {
            Ok(fitted) => break fitted,
            Err(failure) if slack >= most_slack => return Err(search.explained(failure)),
            Err(_) => (too_little, slack) = (slack, most_slack.min(slack * if slack < 0.05 { 2.0 } else { 3.0 })),
        }
    };
    while too_little > 0.0 && slack - too_little > LEAST_SLACK.max(PRECISION * slack) {
        let middle = too_little.midpoint(slack);
        match search.attempt(middle)? {
            Ok(fitted) => (best, slack) = (fitted, middle),
            Err(_) => too_little = middle,
        }
    }
    // Points that are left over go to following the curve more closely.
    while format.max_points.is_some_and(|most| best.points.len() < most) && search.room.thinning > FAITHFUL {
        search.room.thinning *= 0.1;
        let Ok(fitted) = search.attempt(slack)? else { break };
        best = fitted;
    }
    Ok(best)
}

impl<'a> Search<'a> {
    fn new(motion: &'a Certified, format: &'a PointFormat, start: Start) -> Result<Self, Error> {
        let is_smooth = is_ever_smooth(motion);
        let (quintic, straying) = (is_smooth || format.table, format.quantum() * (motion.joints() as f64).sqrt());
        if straying > FURTHEST {
            return Err(Error::NoPoints(
                "so few decimals would move it by more than 0.001 rad or m; give more".to_owned(),
            ));
        }
        let mut closest = closest_for_rounding(motion, quintic).clamp(SHORTEST_STEP, 1e6);
        if is_smooth {
            // The controller's rounding also makes the acceleration jump, on each side of a point.
            let size = peaks(motion, 0).into_iter().fold(0.0, f64::max);
            closest = closest.max(step_for_rounding(3, 2, size, 0.4 * tolerance::ACCELERATION_JUMP));
        }
        let noise = |order: usize| {
            let scale = scales(motion, order).into_iter().fold(f64::INFINITY, f64::min);
            if order <= 2 + usize::from(quintic) { NOISE[order - 2 + usize::from(quintic)] / scale } else { 0.0 }
        };
        let shares = motion
            .requirements()
            .schedule()
            .all()
            .flat_map(|it| it.each())
            .filter(|limit| limit.quantity != Quantity::Position);
        let pace =
            |it: Limit| motion.peak_share(it.quantity, it.joint).unwrap_or(1.0).powf(1.0 / it.measure.order() as f64);
        let used = shares.map(pace).fold(0.0, f64::max);

        let aside = motion.requirements().route().lines().map_or(FURTHEST, |corridor| room_within(corridor, motion));
        Ok(Self {
            motion,
            required: required_of_points(motion, format, STRAYING * straying),
            // A table's rows are where its period has them, and no controller's arithmetic is assumed of it.
            with_rounding: format.period.is_none_or(|period| !format.table || period.as_secs_f64() >= closest),
            format,
            orders: 2 + usize::from(quintic),
            closest,
            noise: [2, 3].map(|order| noise(order) * format.quantum()),
            headroom: (1.0 - used).max(0.0),
            room: Room { aside, thinning: if format.max_points.is_some() { FURTHEST } else { FAITHFUL } },
            start,
        })
    }

    /// The slack that balances its own cost against that of the step which rounding then needs. An eased start takes
    /// on its slack at once, so it is known how many whole steps the motion then takes.
    fn first_slack(&self) -> f64 {
        let duration = self.motion.duration();
        let is_eased = self.start == Start::Eased && self.motion.ends()[0] != End::Rest;
        let (added, step) = ((self.orders - 1) as f64, |slack: f64| self.step(slack).as_secs_f64());
        let cost = |slack: f64| match is_eased {
            true => step(slack) * ((duration * (1.0 + slack) / step(slack)).ceil() + added),
            false => duration * slack + added * self.step_for_noise(slack),
        };
        let slacks = std::iter::successors(Some(LEAST_SLACK), |slack| Some(1.3 * slack)).take(24);
        slacks.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(LEAST_SLACK)
    }

    /// The shortest step, in seconds, on which rounding takes only its part of what `slack` frees.
    fn step_for_noise(&self, slack: f64) -> f64 {
        let of_order = |order: i32| {
            let freed = 1.0 - (1.0 + slack).powi(-order);
            (self.noise[order as usize - 2] / (FOR_NOISE * freed)).powf(1.0 / f64::from(order))
        };
        of_order(2).max(of_order(3))
    }

    fn step(&self, slack: f64) -> Duration {
        let motion = self.motion;
        // A leading start has only the slack of its lead, which itself takes a third, and the least that a stop leaves.
        // But the noise is that of the weakest joint under the lowest limits, so shorter steps are worth trying too.
        let lead = || 0.6 * most_lead(motion, self.room.aside, leading_time(motion)) + LEAST_SLACK;
        let slack = if self.start == Start::Leading { (slack * slack.min(lead())).sqrt() } else { slack };
        let least = self.closest.max(self.step_for_noise(slack));
        let (unit, least) = match (self.format.period, self.format.decimals) {
            (Some(period), _) if self.format.table => return period,
            (Some(period), _) => (period, least),
            // Drivers that round to a millionth count whole milliseconds.
            (None, Some(decimals @ ..=6)) => (Duration::from_nanos(10_u64.pow(9 - u32::from(decimals.min(3)))), least),
            (None, _) => (Duration::from_micros(1), least.max(FINEST.min(1e-3 * self.motion.duration()))),
        };
        unit * (least / unit.as_secs_f64()).ceil().max(1.0) as u32
    }

    fn smoothed(&self, slack: f64) -> Smoothed<'a> {
        let (motion, step) = (self.motion, self.step(slack));
        // A motion that leaves its limits unused keeps its own duration, as far as that is on the grid.
        let steps = (motion.duration() / step.as_secs_f64() - 1e-9).ceil() - (self.orders - 1) as f64;
        let unchanged = (1.0 - 1e-12) * steps * step.as_secs_f64() / motion.duration();
        let may_hurry = motion.ends()[0] == End::Rest
            && self.required.schedule().changes().chain(self.required.route().left_at()).next().is_none();
        let stretch = (1.0 + slack - self.headroom).max(if may_hurry { unchanged } else { 1.0 });
        Smoothed::new(motion, self.orders, step, stretch, self.room, self.start)
    }

    /// The knots of `smoothed` that are kept, unless they are more than `most`.
    fn knots(&self, smoothed: &Smoothed<'_>, slack: f64, most: usize) -> Option<Vec<usize>> {
        if self.format.table && self.format.period.is_some() {
            return (smoothed.last() < most).then(|| (0..=smoothed.last()).collect());
        }
        let noise = [0, 1].map(|index| self.noise[index] / smoothed.seconds().powi(2 + index as i32));
        thinning::knots(smoothed, &self.required, 0.1 * slack.min(0.1), noise, most)
    }

    fn attempt(&mut self, slack: f64) -> Result<Result<Fitted, Failure>, Error> {
        loop {
            let outcome = self.repaired(slack)?;
            let is_off_route = matches!(&outcome, Err(Failure::Rejected(rejection)) if rejection.leaves_route() || rejection.touches());
            // Every route has its tolerance for room.
            if !is_off_route || self.room.aside < tolerance::PATH {
                return Ok(outcome);
            }
            self.room.aside *= 0.25;
        }
    }

    /// Points for this `slack`, with more of them where the proof fails.
    fn repaired(&self, slack: f64) -> Result<Result<Fitted, Failure>, Error> {
        let (smoothed, most) = (self.smoothed(slack), self.format.max_points.unwrap_or(usize::MAX).min(MOST_POINTS));
        if !(smoothed.seconds() * (smoothed.last() as f64) < f64::from(i32::MAX)) {
            return Err(Error::NotForController("takes less than 2³¹ s"));
        }
        let Some(mut knots) = self.knots(&smoothed, slack, most) else { return Ok(Err(Failure::TooMany)) };
        let mut retreats = vec![0.0; self.motion.joints()];
        let required = smoothed.on_the_grid(&self.required).0;
        for repairs in 0.. {
            let mut points: Vec<_> = knots.iter().map(|&knot| smoothed.point(knot)).collect();
            rounding::round(&mut points, self.format, smoothed.seconds(), self.room.aside, self.motion, &retreats);
            let far = distance::steps_beyond(FURTHEST, &smoothed, &knots, &points)?;
            let before = (knots.len(), retreats.clone());
            let (steps, failure) = if far.is_empty() {
                match prove(&required, &points, smoothed.waypoint_times(&knots), self.with_rounding)? {
                    Ok(rebuilt) => {
                        return Ok(Ok(Fitted { with_rounding: self.with_rounding, ..Fitted::new(points, rebuilt) }));
                    }
                    Err(rejection) => {
                        self.retreat(&rejection, &mut retreats);
                        (rejection.findings().iter().map(|it| it.piece).collect(), Failure::Rejected(rejection))
                    }
                }
            } else {
                (far, Failure::Strays)
            };
            let middles: Vec<usize> =
                steps.iter().filter_map(|&step| Some(knots[step].midpoint(*knots.get(step + 1)?))).collect();
            knots.extend(middles);
            knots.sort_unstable();
            knots.dedup();
            if knots.len() > most {
                return Ok(Err(Failure::TooMany));
            } else if repairs == MOST_REPAIRS || before == (knots.len(), retreats.clone()) {
                return Ok(Err(failure));
            }
        }
        unreachable!("the last repair returns")
    }

    /// Draws a joint further in from its position limits, if rounding has taken it past one.
    fn retreat(&self, rejection: &Rejection, retreats: &mut [f64]) {
        let passed =
            rejection.findings().iter().filter(|it| it.quantity == Quantity::Position && it.fault != Fault::Jump);
        let mut joints: Vec<usize> = passed.map(|finding| finding.joint).collect();
        joints.sort_unstable();
        joints.dedup();
        for joint in joints {
            retreats[joint] =
                (3.0 * retreats[joint]).clamp(self.format.quantum(), 0.5 * STRAYING * self.format.quantum());
        }
    }

    fn explained(&self, failure: Failure) -> Error {
        const USUAL_SLACK: f64 = 0.02;
        let (format, smoothed) = (self.format, self.smoothed(USUAL_SLACK));
        let remedy = match (format.period, format.decimals) {
            (Some(_), Some(_)) if self.step_for_noise(1.0) > smoothed.seconds() => {
                "; give more decimals or a longer period"
            }
            (Some(_), Some(_)) => "; give more decimals or a shorter period",
            (Some(_), None) => "; give a shorter period",
            (None, Some(_)) => "; give more decimals",
            (None, None) => "",
        };
        Error::NoPoints(match failure {
            Failure::TooMany => match self.knots(&smoothed, USUAL_SLACK, MOST_POINTS) {
                Some(knots) => format!("it takes about {} points; allow more, or plan it in parts", knots.len()),
                None => format!("it takes over {MOST_POINTS} points; plan it in parts"),
            },
            Failure::Strays => format!("they leave it by more than {}{remedy}", Amount::new(FURTHEST, "rad or m")),
            Failure::Rejected(rejection) => format!("between them, {rejection}{remedy}"),
        })
    }
}

/// About how far the joints may move across the curve of `motion`, and still be in its `corridor`.
fn room_within(corridor: &Corridor, motion: &Certified) -> f64 {
    /// A motion that uses all of its room mostly does so only here and there, so this share is taken for granted.
    const GRANTED: f64 = 0.02;
    /// About what a radian of all joints together moves a tip by, in metres or radians.
    const LEVER: f64 = 1.5;
    let is_of_joints = matches!(corridor.space, Space::Joints);
    // Points of straight lines between stops stay on those lines.
    if is_of_joints && corridor.sags == [0.0; 2] && corridor.deviations == [[0.0; 2]] {
        return FURTHEST;
    }
    let peaks =
        motion.peaks().iter().filter(|it| matches!(it.quantity, Quantity::Deviation | Quantity::RotationDeviation));
    let rooms = peaks.map(|peak| (peak.limit - peak.value.value()).max(GRANTED * peak.limit));
    // A motion that has left its route has no such peak.
    let least = |group: usize| corridor.deviations.iter().map(|it| it[group]).fold(f64::INFINITY, f64::min);
    let otherwise = motion.requirements().route().left_at().map(|_| GRANTED * (corridor.tolerances[0] + least(0)));
    rooms.chain(otherwise).map(|room| room / if is_of_joints { 1.0 } else { LEVER }).fold(FURTHEST, f64::min)
}
