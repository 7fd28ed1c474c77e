//! The limits on a motion that is played at a changing rate.
//!
//! With the motion's own time σ, the rate r = σ̇, c = ṙ and b = r̈, every limited value is a sum of 1, r, r², r³, c,
//! r·c and b, with factors that depend on σ alone. They are taken at the ends and the middles of short cells, and
//! are quadratic between.

use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_trajectory::{Limit, Limits, Measure, Tip, Trajectory};

use crate::pace::Step;
use crate::remainder::norm;

/// Slower than this, and with a smaller acceleration where that must be continuous, the motion is at rest.
const STILL: [f64; 2] = [1e-9, 1e-8];

/// The step of the differences along σ, as a share of the cell.
const DIFFERENCE: f64 = 1e-3;

/// A cell is narrowed, down to the second share of its width, until the velocity changes by the first share in it.
const STEADY: f64 = 0.03;
const NARROWEST: f64 = 0.2;

/// An uncertain model has rows for the loads that are worst at these rates, with the rate steady, rising and falling.
const RATES: [f64; 2] = [1.0, 0.3];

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
    tool: Option<Linkage>,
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
        let (is_smooth, tool) = (limits.smoothness_limit().is_some(), limits.linkage().cloned());
        // No rate up to 1 can pass a limit on a position or a speed.
        let matters = |limit: &Limit| limit.measure.order() > 1;
        let limits: Vec<Limit> = limits.each_row().filter(matters).collect();
        let has_drives = limits.iter().any(|limit| matches!(limit.measure, Measure::Drive(_)));
        let model = dynamics.filter(|_| has_drives).map(|model| (model, NewtonEuler::with_parts(model)));
        Self { motion, limits, tool, model, is_smooth, first, width, list: Vec::new() }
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
        // For each place, joint and part: gravity's, the velocity's and the inertia's torque, and their slopes.
        let torques = places.map(|at| {
            let mut parts = |at: f64| -> Vec<Vec<[f64; 3]>> {
                let (Some((_, evaluator)), [position, velocity, acceleration, _]) = (&mut self.model, state(at)) else {
                    return Vec::new();
                };
                evaluator.along_path(&position, &velocity, &acceleration).expect("the motion is proven on this model");
                let of_joint = |joint| {
                    let terms = [0, 2, 1].map(|term| evaluator.parts(term, joint));
                    (0..terms[0].len()).map(|part| terms.map(|all| all[part])).collect()
                };
                (0..position.len()).map(of_joint).collect()
            };
            let here = parts(at);
            let [before, after] = [-small, small].map(|shift| if has_rates { parts(at + shift) } else { here.clone() });
            let of_part = |joint: usize, part: usize| {
                (
                    here[joint][part],
                    [0, 1, 2].map(|term| (after[joint][part][term] - before[joint][part][term]) / (2.0 * small)),
                )
            };
            (0..here.len())
                .map(|joint| (0..here[joint].len()).map(|part| of_part(joint, part)).collect())
                .collect::<Vec<Vec<_>>>()
        });
        let mut rows = Vec::with_capacity(self.limits.len());
        for limit in &self.limits {
            let (joint, model) = (limit.joint, self.model.as_ref().map(|model| model.0));
            let of_joint = |place: usize| states[place].each_ref().map(|values| values[joint]);
            let Some((weights, model)) =
                (if let Measure::Drive(weights) = limit.measure { model.map(|it| (weights, it)) } else { None })
            else {
                let factors = [0, 1, 2].map(|place| {
                    let ([_, velocity, acceleration, jerk], [q, v, a, _]) = (of_joint(place), &states[place]);
                    match limit.measure {
                        Measure::Position | Measure::Velocity | Measure::Drive(_) => [0.0; 7],
                        Measure::Acceleration => [0.0, 0.0, acceleration, 0.0, velocity, 0.0, 0.0],
                        Measure::Jerk => [0.0, 0.0, 0.0, jerk, 0.0, 3.0 * acceleration, velocity],
                        Measure::Tool(kind) => {
                            let tip = self.tool.as_ref().map(|linkage| Tip::new(linkage, [q, v, a], 2));
                            let [lever, bend, constant] = tip.map_or([0.0; 3], |tip| kind.row(&tip));
                            // At rest a speed's rate is that of leaving, and a cell's end is where the tool arrives.
                            let is_arriving = kind.rate_of().is_some() && place == 2 && lever <= 1e-9 * bend;
                            [constant, 0.0, if is_arriving { -bend } else { bend }, 0.0, lever, 0.0, 0.0]
                        }
                    }
                });
                rows.push(Row::through(factors, [limit.range.lower(), limit.range.upper()]));
                continue;
            };
            let of_part = |place: usize, part: usize| -> Factors {
                let ([gravity, moving, inertia], slopes) = torques[place][joint][part];
                let [_, velocity, acceleration, _] = if part == 0 { of_joint(place) } else { [0.0; 4] };
                let viscous = model.viscous_friction()[joint];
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
                let mut sum: Factors =
                    std::array::from_fn(|term| weights.torque * torque[term] + weights.torque_rate * rate[term]);
                sum[1] += weights.velocity * velocity;
                sum
            };
            let parts =
                [0, 1, 2].map(|place| (0..model.parts(joint)).map(|part| of_part(place, part)).collect::<Vec<_>>());
            // Dry friction takes from both ends of the range unless the direction is plain.
            let dry = weights.torque * model.coulomb_friction()[joint];
            let is_going = |sign: f64| states.iter().all(|state| sign * state[1][joint] > 0.0);
            let [least, most] = [if is_going(1.0) { dry } else { -dry }, if is_going(-1.0) { -dry } else { dry }];
            let range = [limit.range.lower() - least, limit.range.upper() - most];
            rows.extend(loads(model, &parts[1], range).into_iter().map(|load| {
                let loaded = |parts: &Vec<Factors>| {
                    std::array::from_fn(|term| parts.iter().zip(&load).map(|(part, weight)| weight * part[term]).sum())
                };
                Row::through(parts.each_ref().map(loaded), range)
            }));
        }
        Cell { ends, starts_still: is_still(motion, piece, ends[0], self.is_smooth), rows }
    }
}

impl Row {
    /// The row with these factors at the start, the middle and the end.
    fn through([start, middle, end]: [Factors; 3], range: [f64; 2]) -> Self {
        let factors = [[1.0, 0.0, 0.0], [-3.0, 4.0, -1.0], [2.0, -4.0, 2.0]]
            .map(|[a, b, c]| std::array::from_fn(|term| a * start[term] + b * middle[term] + c * end[term]));
        Self { factors, range }
    }
}

/// The loads that get a row, for a drive with these `parts` and this `range`.
fn loads(model: &Dynamics, parts: &[Factors], range: [f64; 2]) -> Vec<Vec<f64>> {
    if parts.len() == 1 {
        return vec![vec![1.0]];
    }
    let mut loads = Vec::new();
    for (rate, side) in RATES.into_iter().flat_map(|rate| [(rate, 0), (rate, 1)]) {
        let steady = |part: &Factors| part[0] + rate * (part[1] + rate * (part[2] + rate * part[3]));
        let control = |part: &Factors| if parts[0][6] == 0.0 { part[4] } else { part[6] };
        let to_the_limit = ((range[side] - steady(&parts[0])) / control(&parts[0])).clamp(-1e9, 1e9);
        for change in [0.0, 0.3 * to_the_limit, to_the_limit].into_iter().filter(|change| !change.is_nan()) {
            let values: Vec<f64> = parts.iter().map(|part| steady(part) + change * control(part)).collect();
            let mut load = vec![0.0; parts.len()];
            model.worst_load(&values, [-1.0, 1.0][side], &mut load);
            loads.extend((!loads.contains(&load)).then_some(load));
        }
    }
    loads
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
