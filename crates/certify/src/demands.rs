//! Internal: what a problem asks of a motion besides its limits.

use std::sync::Arc;

use kinetempo_trajectory::{Interval, Limits, Measure, Quantity, Trajectory};

use crate::continuity::{at_end_of, uncertainty};
use crate::{Certifier, Corridor, Fault, Finding, Peak, tolerance};

#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Demands {
    pub corridor: Option<Arc<Corridor>>,
    /// Whether the motion may end before the corridor does.
    pub may_stop: bool,
    pub mimics: Vec<Mimic>,
    /// At the start and at the end: the velocity, and the acceleration. The latter counts only where it cannot jump.
    pub ends: [[Wanted; 2]; 2],
}

/// `follower` = `factor`·`leader` + `offset`.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Mimic {
    pub follower: usize,
    pub leader: usize,
    pub factor: f64,
    pub offset: f64,
}

/// A velocity or an acceleration at an end.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub enum Wanted {
    #[default]
    Any,
    Each(Vec<f64>),
    /// The Euclidean speed of the joints, or how fast that grows.
    Along(f64),
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) findings: Vec<Finding>,
    pub(crate) peaks: Vec<Peak>,
    /// Bounds on the distance and on the angle from the route, over all moves.
    pub(crate) furthest: [f64; 2],
    pub(crate) cells: usize,
    /// When the waypoints are passed, if the speed on each move rests on other times that the motion claims.
    pub(crate) true_times: Option<Vec<f64>>,
}

impl Demands {
    /// The same, for a motion whose timing has been changed.
    #[must_use]
    pub fn retimed(&self) -> Self {
        Self { ends: Default::default(), ..self.clone() }
    }

    /// When `motion` passes each waypoint, or nothing if it does not. Where `limits` change the tool's speed, the faster
    /// move gets all the time in which the motion is near enough to the waypoint.
    pub fn waypoint_times(&self, motion: &Trajectory, limits: &Limits) -> Vec<f64> {
        self.corridor.as_ref().map_or_else(Vec::new, |corridor| corridor.waypoint_times(motion, limits))
    }

    pub(crate) fn prove(&self, motion: &Trajectory, limits: &Limits, times: &[f64]) -> Outcome {
        let mut outcome =
            self.corridor.as_ref().map_or_else(Outcome::default, |it| it.prove(motion, limits, times, self.may_stop));
        outcome.findings.extend(self.mimics.iter().filter_map(|mimic| mimic.broken(motion, limits)));
        for (end, order) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
            outcome.findings.extend(self.ends[end][order - 1].missed(motion, limits, end, order));
        }
        outcome
    }
}

/// The finding for a difference in `off`, unless all of that is `allowed`.
fn missed(
    limits: &Limits,
    what: (Quantity, usize),
    place: (usize, f64),
    off: Interval,
    allowed: f64,
) -> Option<Finding> {
    let least = off.lower().max(-off.upper());
    let (fault, value) = if least > allowed { (Fault::Missed, least) } else { (Fault::Unproven, off.magnitude()) };
    (!(off.magnitude() <= allowed)).then(|| Finding::new(fault, limits, what, place, value, allowed))
}

/// The length of a vector.
fn length(values: &[Interval]) -> Interval {
    let square = values.iter().fold(Interval::point(0.0), |sum, &value| sum + value * value);
    Interval::new(square.lower().max(0.0).sqrt().next_down(), square.upper().sqrt().next_up())
}

impl Wanted {
    fn missed(&self, motion: &Trajectory, limits: &Limits, end: usize, order: usize) -> Option<Finding> {
        if matches!(self, Self::Any) {
            return None;
        }
        let (quantity, allowed) = [(Quantity::Velocity, 1.0), (Quantity::Acceleration, 10.0)][order - 1];
        let allowed = |value: f64| allowed * tolerance::END_STATE + tolerance::RELATIVE * value.abs();
        let counts = |joint: usize| {
            let holds_it =
                |measure: Measure, own: usize| measure.order() == 3 && (own == joint || measure != Measure::Jerk);
            order == 1 || limits.each().any(|limit| holds_it(limit.measure, limit.joint))
        };
        let (place, is) =
            ((end * (motion.pieces() - 1), end as f64 * motion.duration()), at_end_of(motion, order, end == 1));
        let finding = match self {
            Self::Each(values) => (0..is.len()).filter(|&joint| counts(joint)).find_map(|joint| {
                missed(limits, (quantity, joint), place, is[joint] + -values[joint], allowed(values[joint]))
            }),
            &Self::Along(value) if (0..is.len()).all(counts) => {
                let velocity = at_end_of(motion, 1, end == 1);
                let speed = length(&velocity);
                let along = match order {
                    1 => speed,
                    _ if speed.lower() <= tolerance::VELOCITY_JUMP => length(&is) * [1.0, -1.0][end],
                    _ => {
                        let gain = is.iter().zip(&velocity).fold(Interval::point(0.0), |sum, (&a, &v)| sum + a * v);
                        gain * Interval::new((1.0 / speed.upper()).next_down(), (1.0 / speed.lower()).next_up())
                    }
                };
                let finding = missed(limits, (quantity, 0), place, along + -value, allowed(value))?;
                Some(Finding { axis: crate::route::whole_arm(limits), ..finding })
            }
            Self::Along(_) | Self::Any => None,
        };
        Some(Finding { wanted: Some(format!("what is asked for at the {}", ["start", "end"][end])), ..finding? })
    }
}

impl Mimic {
    /// The follower's distance from where it should be is itself a motion, with limits on its position.
    fn broken(&self, motion: &Trajectory, limits: &Limits) -> Option<Finding> {
        let (mut coefficients, mut bounds) = (Vec::new(), Vec::with_capacity(motion.pieces()));
        for (piece, ends) in motion.breaks().windows(2).enumerate() {
            let (mut size, mut power) = (self.offset.abs(), 1.0);
            let [own, led] = [self.follower, self.leader].map(|joint| motion.coefficients(piece, joint));
            for (index, (own, led)) in own.iter().zip(led).enumerate() {
                coefficients.push(own - self.factor * led - if index == 0 { self.offset } else { 0.0 });
                (size, power) = (size + (own.abs() + (self.factor * led).abs()) * power, power * (ends[1] - ends[0]));
            }
            let [own, led] = [self.follower, self.leader].map(|joint| uncertainty(motion, piece, joint)[0].abs());
            bounds.push([4.0 * f64::EPSILON * size + (own + self.factor.abs() * led) * (1.0 + 1e-12), 0.0, 0.0, 0.0]);
        }
        let bounds = Trajectory::new(1, motion.breaks().to_vec(), coefficients).ok().and_then(|off| {
            let inside = tolerance::COUPLING - 2.0 * tolerance::POSITION_LIMIT;
            let range = Limits::new(1).with_position(-inside, inside).ok()?;
            Certifier::new(&range).with_rest_at(false, false).certify(off.with_uncertainty(bounds)).ok()
        });
        // Jumps are the joints' own, and are judged there.
        let (fault, place, value) = match bounds.map(crate::Verdict::proven) {
            Some(Ok(_)) => return None,
            Some(Err(rejection)) if rejection.bounds(Quantity::Position, 0)?.magnitude() <= tolerance::COUPLING => {
                return None;
            }
            Some(Err(rejection)) => match rejection
                .findings()
                .iter()
                .filter(|it| it.fault == Fault::Exceeded)
                .max_by(|a, b| a.share.total_cmp(&b.share))
            {
                Some(worst) => (Fault::Missed, (worst.piece, worst.time), worst.value.abs()),
                None => (Fault::Unproven, (rejection.worst().piece, rejection.worst().time), f64::INFINITY),
            },
            None => (Fault::Unproven, (0, 0.0), f64::INFINITY),
        };
        let finding =
            Finding::new(fault, limits, (Quantity::Position, self.follower), place, value, tolerance::COUPLING);
        Some(Finding { wanted: Some(format!("where {} has it", limits.axes()[self.leader].name())), ..finding })
    }
}
