//! Taking points from a motion, on whole nanoseconds and never close together.
//!
//! The motion's own breaks are the best places for points, since its acceleration or jerk jumps there. Some are too
//! close to be kept. A polynomial through the true states on both sides of such a jump overshoots it by up to two
//! thirds. So a short step with a break inside is *straightened*: it gets the mean acceleration, or for a quintic the
//! mean jerk, which keeps every limit that the motion keeps. That leaves the joints a few nanoradians off, and the
//! offset is then worked off over thousands of steps, which takes next to no acceleration.

use std::time::Duration;

use kinetempo_certify::Certified;
use kinetempo_trajectory::{AT_REST, End, Point, Quantity, Trajectory, step_for_rounding};

use crate::error::Error;
use crate::lead::{ahead, lacking_at_the_start, lead, leading_time};
use crate::proof::is_ever_smooth;
use crate::sizes::{peaks, scales};

/// The least time between points, in seconds.
pub(super) const SHORTEST_STEP: f64 = 25e-6;

/// The share of an acceleration and of a jerk limit that is left for the controller's rounding. Each costs under
/// 0.04% of the duration.
const ROUNDING_SHARES: [f64; 2] = [2e-4, 1e-3];

/// Offsets are worked off over this many shortest steps.
const WINDOW: u32 = 4000;

/// The largest offset from the planned motion, in rad or m.
const LARGEST_OFFSET: f64 = 1e-4;

/// How far the rebuilt motion may be from the planned one half way between points, offsets apart, in rad or m.
const DEVIATION: f64 = 1e-7;

/// Takes points from `motion`, slowed by `stretch`, at or near each of `times`, which are on its own clock.
pub(super) struct Sampler<'a> {
    motion: &'a Certified,
    quintic: bool,
    /// The least time between points.
    closest: Duration,
    times: Vec<f64>,
    pub(super) stretch: f64,
    /// For each joint, the share by which its motion is drawn toward the middle of its extent.
    shrink: Vec<f64>,
}

/// A point's time, and whether the step to it has a break inside.
#[derive(Clone, Copy)]
struct Tick {
    time: Duration,
    straightened: bool,
}

/// The least time between points at which the controller's rounding takes only its share of the limits.
pub(super) fn closest_for_rounding(motion: &Certified, quintic: bool) -> f64 {
    let (positions, velocities, mut closest) = (peaks(motion, 0), peaks(motion, 1), 0.0_f64);
    for order in 2..=2 + usize::from(quintic) {
        for (joint, scale) in scales(motion, order).into_iter().enumerate() {
            // A late time is rounded too, which is like a larger position.
            let size = positions[joint] + 0.1 * velocities[joint] * motion.duration();
            let allowed = ROUNDING_SHARES[order - 2] * scale;
            closest = closest.max(step_for_rounding(2 + usize::from(quintic), order, size, allowed));
        }
    }
    closest
}

impl<'a> Sampler<'a> {
    /// A sampler whose points are at least `closest` seconds apart.
    pub(super) fn new(motion: &'a Certified, closest: f64) -> Self {
        let closest = closest.clamp(SHORTEST_STEP, 1e6);
        let stretch = if motion.duration() > 0.0 { (8.0 * closest / motion.duration()).max(1.0) } else { 1.0 };
        let mut times = motion.breaks().to_vec();
        times.extend(motion.requirements().schedule().changes().filter(|&time| time < motion.duration()));
        times.sort_by(f64::total_cmp);
        Self {
            motion,
            quintic: is_ever_smooth(motion),
            closest: Duration::from_secs_f64(closest),
            times,
            stretch,
            shrink: vec![0.0; motion.joints()],
        }
    }

    pub(super) fn closest(&self) -> Duration {
        self.closest
    }

    pub(super) fn points(&self) -> Result<Vec<Point>, Error> {
        if !(self.motion.duration() * self.stretch < f64::from(i32::MAX)) {
            return Err(Error::NotForController("takes less than 2³¹ s"));
        }
        let clock = self.clock();
        let mut points: Vec<Point> = (0..clock.len()).map(|index| self.point(&clock, index)).collect();
        if self.motion.ends()[0] != End::Rest {
            self.lead(&mut points)?;
        }
        for joint in 0..self.motion.joints() {
            if self.straighten(&clock, &mut points, joint) > LARGEST_OFFSET {
                return Err(Error::NotForController("has no phases too short for the message's numbers"));
            }
            if let Some(extent) = self.motion.bounds(Quantity::Position, joint).filter(|_| self.shrink[joint] > 0.0) {
                let (middle, share) = (0.5 * (extent.lower() + extent.upper()), self.shrink[joint]);
                for point in &mut points {
                    point.positions[joint] -= share * (point.positions[joint] - middle);
                    let rates = [&mut point.velocities, &mut point.accelerations].map(|rates| rates.get_mut(joint));
                    rates.into_iter().flatten().for_each(|rate| *rate *= 1.0 - share);
                }
            }
        }
        Ok(points)
    }

    /// Gives a moving start the state that slowing down has taken from it. The lead ends by the first stop.
    fn lead(&self, points: &mut [Point]) -> Result<(), Error> {
        let is_still = |point: &Point| point.velocities.iter().all(|velocity| velocity.abs() <= AT_REST);
        let seconds = leading_time(self.motion);
        let is_last = |point: &Point| is_still(point) || point.time_from_start.as_secs_f64() >= seconds;
        let Some(last) = (1..points.len()).find(|&index| is_last(&points[index])) else { return Ok(()) };
        let lead = lead(vec![lacking_at_the_start(self.motion, points[0].clone())], points[last].time_from_start)?;
        points[..last].iter_mut().for_each(|point| *point = ahead(point.clone(), &lead, Duration::ZERO));
        Ok(())
    }

    /// Every time that is far enough from its neighbours, and a run of short steps across all others.
    fn clock(&self) -> Vec<Tick> {
        let times: Vec<Duration> = self.times.iter().map(|time| Duration::from_secs_f64(time * self.stretch)).collect();
        let (end, closest) = (times[times.len() - 1], self.closest);
        let mut clock = vec![Tick { time: Duration::ZERO, straightened: false }];
        while let Some(now) = clock.last().map(|tick| tick.time).filter(|&now| now < end) {
            let (next, earliest) = (times[times.partition_point(|&time| time <= now)], now + closest);
            let time = match times.get(times.partition_point(|&time| time < earliest)) {
                Some(&far_enough) if far_enough == next || far_enough < earliest + closest => far_enough,
                _ => earliest,
            };
            let time = if time == end || earliest + closest > end { end } else { time.min(end - closest) };
            clock.push(Tick { time, straightened: next < time });
        }
        clock
    }

    fn point(&self, clock: &[Tick], index: usize) -> Point {
        let (motion, is_last) = (self.motion, index + 1 == clock.len());
        let own = if is_last { motion.duration() } else { clock[index].time.as_secs_f64() / self.stretch };
        let orders = match motion.ends()[0] {
            _ if is_last => 1..3,
            End::Rest if index == 0 => 1..3,
            End::Reversal if index == 0 => 1..2,
            _ => 0..0,
        };
        let values = |order: usize| {
            let scale = if orders.contains(&order) { 0.0 } else { self.stretch.powi(-(order as i32)) };
            motion.derivative(order, own).map(|value| value * scale + 0.0).collect()
        };
        let mut point = Point::default();
        (point.time_from_start, point.positions, point.velocities) = (clock[index].time, values(0), values(1));
        point.accelerations = if self.quintic { values(2) } else { Vec::new() };
        point
    }

    /// Offsets one joint so that the marked steps are straight, and returns the largest offset.
    fn straighten(&self, clock: &[Tick], points: &mut [Point], joint: usize) -> f64 {
        let (window, end) = (self.closest * WINDOW, clock[clock.len() - 1].time);
        let (mut first, mut offsets, mut largest) = (0, vec![[0.0; 2]], 0.0_f64);
        for index in 1..clock.len() {
            let (from, to) = (&points[index - 1], &points[index]);
            let h = (to.time_from_start - from.time_from_start).as_secs_f64();
            let [mut position, mut velocity] = offsets[offsets.len() - 1];
            position += velocity * h;
            if clock[index].straightened {
                let (v0, v1, moved) =
                    (from.velocities[joint], to.velocities[joint], to.positions[joint] - from.positions[joint]);
                if self.quintic {
                    let (a0, a1) = (from.accelerations[joint], to.accelerations[joint]);
                    position += h * (v0 + h * (2.0 * a0 + a1) / 6.0) - moved;
                    velocity += 0.5 * h * (a0 + a1) - (v1 - v0);
                } else {
                    position += 0.5 * h * (v0 + v1) - moved;
                }
            }
            offsets.push([position, velocity]);

            let (start, now) = (clock[first].time, clock[index].time);
            if now == end || (now - start >= window && end - now >= window / 2) {
                // The quintic from nothing to the last offset, with no acceleration at either end, is taken away.
                let length = (now - start).as_secs_f64();
                let lead = velocity * length;
                let law = [
                    0.0,
                    0.0,
                    0.0,
                    10.0 * position - 4.0 * lead,
                    7.0 * lead - 15.0 * position,
                    6.0 * position - 3.0 * lead,
                ];
                for (point, offset) in points[first..index].iter_mut().zip(&offsets) {
                    let at = (point.time_from_start - start).as_secs_f64() / length;
                    let taken = |order: usize| {
                        kinetempo_numeric::polynomial::evaluate(&law, order, at) / length.powi(order as i32)
                    };
                    largest = largest.max((offset[0] - taken(0)).abs());
                    point.positions[joint] += offset[0] - taken(0);
                    point.velocities[joint] += offset[1] - taken(1);
                    point.accelerations.get_mut(joint).into_iter().for_each(|acceleration| *acceleration -= taken(2));
                }
                (first, offsets) = (index, vec![[0.0; 2]]);
            }
        }
        largest
    }

    /// Into how many parts each piece must be cut. The deviation falls with the step's fourth power.
    pub(super) fn parts_for_deviation(&self, rebuilt: &Trajectory) -> Vec<f64> {
        let parts = |ends: &[f64]| {
            let offsets = [ends[0], 0.5 * (ends[0] + ends[1]), ends[1]].map(|time| {
                let pairs = rebuilt.derivative(0, time).zip(self.motion.derivative(0, time / self.stretch));
                pairs.map(|(rebuilt, planned)| rebuilt - planned).collect::<Vec<f64>>()
            });
            let bulges =
                (0..rebuilt.joints()).map(|joint| offsets[1][joint] - 0.5 * (offsets[0][joint] + offsets[2][joint]));
            (bulges.fold(0.0, |most, bulge| bulge.abs().max(most)) / DEVIATION).powf(0.25)
        };
        rebuilt.breaks().windows(2).map(parts).collect()
    }

    /// Cuts the pieces between `breaks` into `parts`, and says whether there was room for any cut.
    pub(super) fn subdivide(&mut self, breaks: &[f64], parts: &[f64]) -> bool {
        const MOST_PARTS: f64 = 32.0;
        let before = self.times.len();
        for (ends, &parts) in breaks.windows(2).zip(parts).filter(|(_, parts)| **parts > 1.0) {
            let length = ends[1] - ends[0];
            let parts = (1.1 * parts).ceil().min(MOST_PARTS).min((0.5 * length / self.closest.as_secs_f64()).floor());
            self.times.extend((1..parts as usize).map(|part| (ends[0] + length * part as f64 / parts) / self.stretch));
        }
        self.times.sort_by(f64::total_cmp);
        self.times.len() > before
    }

    /// Draws a joint's extremes in by twice the `excess` by which one of them passes its limit.
    pub(super) fn retreat(&mut self, joint: usize, excess: f64) {
        if let Some(extent) = self.motion.bounds(Quantity::Position, joint) {
            let half = 0.5 * (extent.upper() - extent.lower());
            self.shrink[joint] = (self.shrink[joint] + 2.0 * excess / half).min(LARGEST_OFFSET / half).min(1.0);
        }
    }
}
