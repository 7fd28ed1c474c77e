//! The limits on a motion that is played at a changing rate.
//!
//! With the motion's own time σ, the rate r = σ̇, c = ṙ and b = r̈, every limited value is a sum of 1, r, r², r³, c,
//! r·c and b, with factors that depend on σ alone. They are taken at the ends and the middles of short cells, and
//! are quadratic between.

use kinetempo_dynamics::NewtonEuler;
use kinetempo_trajectory::{Limit, Measure};

use super::pace::Step;
use super::remainder::norm;
use crate::{Dynamics, Limits, Trajectory};

/// Slower than this, and with a smaller acceleration where that must be continuous, the motion is at rest.
const STILL: [f64; 2] = [1e-9, 1e-8];

/// The step of the differences along σ, as a share of the cell.
const DIFFERENCE: f64 = 1e-3;

/// A cell is narrowed, down to the second share of its width, until the velocity changes by the first share in it.
const STEADY: f64 = 0.03;
const NARROWEST: f64 = 0.2;

type Factors = [f64; 7];

struct Row {
    /// By the power of the share of the cell.
    factors: [Factors; 3],
    range: [f64; 2],
}

pub(super) struct Cell {
    pub(super) ends: [f64; 2],
    /// Whether the motion is at rest at the start, so that the rate can jump there.
    pub(super) starts_still: bool,
    rows: Vec<Row>,
}

/// The cells from some σ on, made as they are needed.
pub(super) struct Cells<'a> {
    motion: &'a Trajectory,
    limits: Vec<Limit>,
    model: Option<(&'a Dynamics, NewtonEuler<'a, f64>)>,
    pub(super) is_smooth: bool,
    first: f64,
    width: f64,
    list: Vec<Cell>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(
        motion: &'a Trajectory,
        limits: &Limits,
        dynamics: Option<&'a Dynamics>,
        first: f64,
        width: f64,
    ) -> Self {
        let is_smooth = limits.smoothness_limit().is_some();
        // No rate up to 1 can pass a limit on the position or the velocity.
        let matters = |limit: &Limit| !matches!(limit.measure, Measure::Position | Measure::Velocity);
        let limits: Vec<Limit> = limits.each().filter(matters).collect();
        let has_drives = limits.iter().any(|limit| matches!(limit.measure, Measure::Drive(_)));
        let model = dynamics.filter(|_| has_drives).map(|model| (model, NewtonEuler::new(model)));
        Self { motion, limits, model, is_smooth, first, width, list: Vec::new() }
    }

    /// `None` past the motion's end.
    pub(super) fn get(&mut self, index: usize) -> Option<&Cell> {
        while self.list.len() <= index {
            let from = self.list.last().map_or(self.first, |cell| cell.ends[1]);
            if from >= self.motion.duration() {
                return None;
            }
            let piece = self.motion.piece_at(from);
            let end = self.motion.breaks()[piece + 1];
            let size = |order: usize| norm(self.motion.derivative_in(piece, order, from - self.motion.breaks()[piece]));
            let width = (STEADY * size(1) / size(2)).min(self.width).max(NARROWEST * self.width);
            let to = if end - from <= 1.3 * width { end } else { (from + width).max(from.next_up()) };
            let cell = self.cell(piece, [from, to]);
            self.list.push(cell);
        }
        self.list.get(index)
    }

    fn cell(&mut self, piece: usize, ends: [f64; 2]) -> Cell {
        let (motion, small) = (self.motion, DIFFERENCE * (ends[1] - ends[0]));
        let state = |at: f64| -> [Vec<f64>; 4] {
            std::array::from_fn(|order| motion.derivative_in(piece, order, at - motion.breaks()[piece]).collect())
        };
        let places = [ends[0], ends[0].midpoint(ends[1]), ends[1]];
        let states = places.map(state);
        let has_rates =
            self.limits.iter().any(|it| matches!(it.measure, Measure::Drive(weights) if weights.torque_rate != 0.0));
        // For each place and joint: gravity's, the velocity's and the inertia's part of the torque, and their slopes.
        let torques = places.map(|at| {
            let mut parts = |at: f64| -> Vec<[f64; 3]> {
                let [position, velocity, acceleration, _] = state(at);
                let terms =
                    self.model.as_mut().and_then(|(_, it)| it.along_path(&position, &velocity, &acceleration).ok());
                terms.into_iter().flatten().map(|it| [it.gravity, it.centrifugal, it.inertial]).collect()
            };
            let here = parts(at);
            let [before, after] = [-small, small].map(|shift| if has_rates { parts(at + shift) } else { here.clone() });
            let slopes =
                before.iter().zip(&after).map(|(a, b)| [0, 1, 2].map(|part| (b[part] - a[part]) / (2.0 * small)));
            here.iter().copied().zip(slopes).collect::<Vec<_>>()
        });
        let row = |limit: &Limit| {
            let joint = limit.joint;
            let [viscous, dry] = self
                .model
                .as_ref()
                .map_or([0.0; 2], |(model, _)| [model.viscous_friction()[joint], model.coulomb_friction()[joint]]);
            let [start, middle, end]: [Factors; 3] = [0, 1, 2].map(|place| {
                let [_, velocity, acceleration, jerk] = states[place].each_ref().map(|values| values[joint]);
                match limit.measure {
                    Measure::Position | Measure::Velocity => [0.0; 7],
                    Measure::Acceleration => [0.0, 0.0, acceleration, 0.0, velocity, 0.0, 0.0],
                    Measure::Jerk => [0.0, 0.0, 0.0, jerk, 0.0, 3.0 * acceleration, velocity],
                    Measure::Drive(weights) => {
                        let ([gravity, moving, inertia], slopes) =
                            torques[place].get(joint).copied().unwrap_or_default();
                        let torque = [gravity, viscous * velocity, moving, 0.0, inertia, 0.0, 0.0];
                        let rate = [
                            0.0,
                            slopes[0],
                            viscous * acceleration,
                            slopes[1],
                            viscous * velocity,
                            2.0 * moving + slopes[2],
                            inertia,
                        ];
                        let mut sum: Factors = std::array::from_fn(|term| {
                            weights.torque * torque[term] + weights.torque_rate * rate[term]
                        });
                        sum[1] += weights.velocity * velocity;
                        sum
                    }
                }
            });
            let factors = [[1.0, 0.0, 0.0], [-3.0, 4.0, -1.0], [2.0, -4.0, 2.0]]
                .map(|[a, b, c]| std::array::from_fn(|term| a * start[term] + b * middle[term] + c * end[term]));
            // Dry friction takes from both ends of the range unless the direction is plain.
            let dry = if let Measure::Drive(weights) = limit.measure { weights.torque * dry } else { 0.0 };
            let is_going = |sign: f64| states.iter().all(|state| sign * state[1][joint] > 0.0);
            let [least, most] = [if is_going(1.0) { dry } else { -dry }, if is_going(-1.0) { -dry } else { dry }];
            Row { factors, range: [limit.range.lower() - least, limit.range.upper() - most] }
        };
        Cell {
            ends,
            starts_still: is_still(motion, piece, ends[0], self.is_smooth),
            rows: self.limits.iter().map(row).collect(),
        }
    }
}

/// Whether `motion` is at rest at this `time` of a `piece`, with no acceleration either if it must be `smooth`.
pub(super) fn is_still(motion: &Trajectory, piece: usize, time: f64, smooth: bool) -> bool {
    (1..=1 + usize::from(smooth)).all(|order| {
        motion.derivative_in(piece, order, time - motion.breaks()[piece]).all(|value| value.abs() <= STILL[order - 1])
    })
}

impl Cell {
    /// The range of b at `step` if the motion is `smooth`, and else that of c. Also whether the limits hold that
    /// this has no part in.
    ///
    /// A `margin` of each limit is left, but a steady rate is always allowed: the motion is known to bear that.
    #[inline]
    pub(super) fn controls(&self, step: &Step, smooth: bool, margin: f64) -> ([f64; 2], bool) {
        let (along, rate) = ((step.place - self.ends[0]) / (self.ends[1] - self.ends[0]), step.rate);
        let (mut controls, mut holds) = ([f64::NEG_INFINITY, f64::INFINITY], true);
        for Row { factors: [start, slope, bend], range } in &self.rows {
            let own: Factors = std::array::from_fn(|term| start[term] + along * (slope[term] + along * bend[term]));
            let (steady, by_change) =
                (own[0] + rate * (own[1] + rate * (own[2] + rate * own[3])), own[4] + rate * own[5]);
            let (taken, slope) = if smooth { (by_change * step.change, own[6]) } else { (0.0, by_change) };
            let reserve = margin * range[1].abs().min(range[0].abs());
            let room = [(range[0] + reserve - steady).min(0.0) - taken, (range[1] - reserve - steady).max(0.0) - taken];
            if slope != 0.0 {
                let [lower, upper] = if slope > 0.0 { room } else { [room[1], room[0]] };
                controls = [controls[0].max(lower / slope), controls[1].min(upper / slope)];
            } else {
                holds &= room[0] <= 0.0 && 0.0 <= room[1];
            }
        }
        (controls, holds)
    }
}
