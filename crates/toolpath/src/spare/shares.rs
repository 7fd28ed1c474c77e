//! What each interval between two nodes uses of the limits, and how that changes with the nodes around it.
//!
//! The mean velocity of an interval is that at its middle. At a node, the acceleration is the difference of the two mean
//! velocities beside it, over the time between their middles. Beyond a stop, the interval has no duration and no velocity.

use kinetempo_constraints::Capacities;
use kinetempo_dynamics::WorstCase;
use kinetempo_trajectory::{End, Limit, Measure, Quantity};

use super::nodes::Nodes;
use super::program::Program;
use super::task::Spare;

/// The step of the differences, as a share of the joints' way in the interval, and in the logarithm of a duration.
const DIFFERENCE: f64 = 1e-6;

/// Passing a position limit by this much counts like doubling any other, in rad or m.
const POSITION_UNIT: f64 = 0.1;

/// How far the nodes keep from a position limit, and how far if the search is cautious. The curve bulges between them.
const CLEARANCES: [f64; 2] = [3e-3, 2e-2];

/// The share of a drive that holding the arm may take.
const HOLDING: f64 = 0.97;

/// Drives are left out of an interval in which they are below this share, if every joint has an acceleration limit.
const IDLE: f64 = 0.4;

/// What passing a limit by all of it costs, in durations of the interval and of a mean one.
const PRICE: f64 = 20.0;

/// What the joints' calm is worth together, beside the duration. Velocity counts as an acceleration that builds it in
/// this share of the run.
const CALM: f64 = 4e-3;
const TENSION: f64 = 0.3;

/// A value, the range that it must be in, and what its square weighs. The nearer end of the range is about 1 away.
#[derive(Clone, Copy)]
struct Share {
    value: f64,
    range: [f64; 2],
    weight: f64,
}

/// The four nodes around an interval, and the durations of the three intervals between them.
struct Window {
    /// The joints, and then the distance that the tip has travelled.
    places: [Vec<f64>; 4],
    durations: [f64; 3],
    /// Before and after the interval: `None` if the run goes on, or else the speed at its end.
    ends: [Option<f64>; 2],
    /// The factor on the tool's speed, and about how long the run takes.
    slowness: f64,
    run: f64,
    has_drives: bool,
}

pub(super) struct Gauge<'a> {
    spare: &'a Spare<'a>,
    limits: Vec<Limit>,
    drives: Option<WorstCase<'a, f64>>,
    is_cautious: bool,
    is_smooth: bool,
    may_skip_drives: bool,
    /// For each joint, an acceleration that is large for it, and the range that its nodes keep to.
    brisk: Vec<f64>,
    ranges: Vec<[f64; 2]>,
    /// For each node, the distance that the tip has travelled.
    travelled: Vec<f64>,
    /// Position, velocity, acceleration and jerk: at the interval's start, its middle and its end, and standing still.
    states: [[Vec<f64>; 4]; 4],
    tool: [[f64; 3]; 3],
}

impl<'a> Gauge<'a> {
    pub(super) fn new(spare: &'a Spare<'a>, nodes: &Nodes, capacities: &Capacities, is_cautious: bool) -> Self {
        let (all, joints, duration) = (spare.limits, nodes.joints, nodes.durations.iter().sum::<f64>());
        let limits: Vec<Limit> = all.each().collect();
        let needs_rate =
            limits.iter().any(|it| matches!(it.measure, Measure::Drive(weights) if weights.torque_rate > 0.0));
        let model = spare.dynamics.filter(|_| limits.iter().any(|it| matches!(it.measure, Measure::Drive(_))));
        let range = |joint: usize| {
            let (range, start) = (all.range(Quantity::Position, joint), nodes.at(0)[joint]);
            let clearance = CLEARANCES[usize::from(is_cautious)].min(0.25 * (range.upper() - range.lower()));
            [(range.lower() + clearance).min(start), (range.upper() - clearance).max(start)]
        };
        Self {
            spare,
            drives: model.map(|model| WorstCase::new(model, needs_rate)),
            is_cautious,
            is_smooth: all.smoothness_limit().is_some(),
            may_skip_drives: limits.iter().filter(|it| it.measure == Measure::Acceleration).count() == joints,
            limits,
            brisk: capacities.0.iter().map(|can| can[1].min(1e3 * (nodes.len() as f64 / duration).powi(2))).collect(),
            ranges: (0..joints).map(range).collect(),
            travelled: nodes.parameters.iter().map(|&at| spare.route.path.travelled(at)).collect(),
            states: std::array::from_fn(|_| std::array::from_fn(|_| vec![0.0; joints])),
            tool: [[0.0; 3]; 3],
        }
    }

    /// The program for steps from `nodes` along their spare `motions`, within `radius`; and what the nodes cost.
    pub(super) fn linearise(&mut self, nodes: &Nodes, motions: &[f64], radius: f64) -> (Program, f64) {
        let (joints, freedom, last) = (nodes.joints, motions.len() / nodes.len() / nodes.joints, nodes.len() - 1);
        let (mean, width) = (nodes.durations.iter().sum::<f64>() / last as f64, freedom + 2);
        let (mut shares, mut moved, mut slopes, mut columns, mut cost) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), 0.0);
        let (mut own, speeds) = (Vec::new(), self.end_speeds());
        let mut program = Program::new(nodes.len(), freedom, self.is_smooth);
        for (run, interval) in nodes.runs().flat_map(|run| run.clone().map(move |interval| (run.clone(), interval))) {
            let node = |slot: usize| (interval + slot).saturating_sub(1).clamp(run.start, run.end);
            let during = [interval, interval + 1].map(|node| nodes.parameters[node]);
            let mut window = Window {
                places: std::array::from_fn(|slot| [nodes.at(node(slot)), &[self.travelled[node(slot)]]].concat()),
                durations: std::array::from_fn(|slot| {
                    if node(slot) < node(slot + 1) { nodes.durations[node(slot)] } else { 0.0 }
                }),
                ends: [(interval == run.start, interval == 0), (interval + 1 == run.end, interval + 1 == last)]
                    .map(|(is_end, is_outer)| is_end.then_some(f64::from(is_outer))),
                slowness: self.spare.limits.slowness_during(self.spare.route.path.pose_parameters(), during)[0],
                run: mean * run.len() as f64,
                has_drives: self.drives.is_some(),
            };
            (0..2).for_each(|end| window.ends[end] = window.ends[end].map(|is_outer| is_outer * speeds[end]));
            if self.measure(&window, &mut shares) < IDLE && self.may_skip_drives && window.has_drives {
                window.has_drives = false;
                self.measure(&window, &mut shares);
            }

            // Only a limit of third order needs the fourth node.
            let way = (0..joints)
                .fold(1e-6, |most, joint| (window.places[2][joint] - window.places[1][joint]).abs().max(most));
            slopes.clear();
            columns.clear();
            let (slots, durations) = (3 + usize::from(self.is_smooth), window.durations);
            for slot in (0..slots).filter(|&slot| node(slot) + 1 == interval + slot) {
                for unknown in
                    (0..=freedom).filter(|&unknown| unknown < freedom || (slot + 1 < slots && durations[slot] > 0.0))
                {
                    let step = DIFFERENCE * if unknown < freedom { way } else { 1.0 };
                    own.clone_from(&window.places[slot]);
                    match motions[node(slot) * freedom * joints..][..freedom * joints].chunks(joints).nth(unknown) {
                        Some(motion) => window.places[slot]
                            .iter_mut()
                            .zip(motion)
                            .for_each(|(joint, motion)| *joint += step * motion),
                        None => window.durations[slot] *= step.exp(),
                    }
                    self.measure(&window, &mut moved);
                    slopes.extend(moved.iter().zip(&shares).map(|(moved, share)| (moved.value - share.value) / step));
                    columns.push((node(slot) * width + unknown) as u32);
                    window.durations = durations;
                    window.places[slot].copy_from_slice(&own);
                }
            }

            let (duration, mut passed) = (nodes.durations[interval], 0.0_f64);
            program.add_interval(interval, duration / mean, PRICE * (1.0 + duration / mean));
            for (index, &Share { value, range, weight }) in shares.iter().enumerate() {
                own.clear();
                own.extend(slopes[index..].iter().step_by(shares.len()));
                program.add_square(&columns, &own, value, weight * duration / mean);
                let reach = radius * own.iter().map(|slope| slope.abs()).sum::<f64>();
                for (sign, room) in
                    [(-1.0, value - range[0]), (1.0, range[1] - value)].into_iter().filter(|side| side.1 < reach)
                {
                    // What no step can change would only hide the others.
                    if reach > 0.0 {
                        program.add_row(interval, &columns, own.iter().map(|slope| sign * slope), room);
                        passed = passed.max(-room);
                    }
                }
            }
            // Most of a small excess is the last step's own error, and costs only what slowing down would.
            cost += duration * (1.0 + 0.5 * passed) + PRICE * mean * (passed - 10.0 * radius * radius).max(0.0);
        }
        (program, cost)
    }

    /// The joints' speed at the start and at the end of the path.
    fn end_speeds(&self) -> [f64; 2] {
        let options = self.spare.options;
        let ends = [(options.start_speed, &options.start), (options.end_speed, &options.end)];
        let speeds = ends.map(|(speed, state)| speed.max(state.velocity.iter().map(|it| it * it).sum::<f64>().sqrt()));
        [0, 1].map(|end| if options.ends()[end] == End::Moving { speeds[end] } else { 0.0 })
    }

    /// Sets the states from `window`.
    fn move_to(&mut self, &Window { ref places, durations, ends, .. }: &Window) {
        let joints = places[0].len() - 1;
        let mean = |slot: usize, at: usize| (places[slot + 1][at] - places[slot][at]) / durations[slot];
        let speed = if ends == [None; 2] {
            1.0
        } else {
            (0..joints).map(|joint| mean(1, joint).powi(2)).sum::<f64>().sqrt().max(1e-100)
        };
        for at in 0..=joints {
            let (own, mut rates) = (mean(1, at), [[0.0; 3]; 3]);
            for (end, sign) in [(0, 1.0), (1, -1.0)] {
                let (beside, other) =
                    (ends[end].map_or_else(|| mean(2 * end, at), |end| own * end / speed), durations[2 * end]);
                let per_time = 1.0 / (durations[1] + other);
                rates[2 * end] =
                    [(own * other + beside * durations[1]) * per_time, 2.0 * sign * (own - beside) * per_time, 0.0];
            }
            // Where the acceleration is continuous, it is zero at a stop, and a steady jerk covers the interval.
            let jerk = match ends {
                [Some(0.0), _] => 3.0 * rates[0][1],
                [_, Some(0.0)] => -3.0 * rates[2][1],
                _ => rates[2][1] - rates[0][1],
            };
            rates[1] = [own, 0.5 * (rates[0][1] + rates[2][1]), jerk / durations[1]];
            if at == joints {
                self.tool = rates;
                continue;
            }
            let positions = [places[1][at], places[1][at].midpoint(places[2][at]), places[2][at]];
            for place in 0..3 {
                self.states[place][0][at] = positions[place];
                (0..3).for_each(|order| self.states[place][order + 1][at] = rates[place][order]);
            }
            self.states[3][0][at] = positions[2];
        }
    }

    /// Lists what the interval of `window` must keep, in the same order for every window of that interval. Returns the
    /// largest share of a drive.
    fn measure(&mut self, window: &Window, shares: &mut Vec<Share>) -> f64 {
        const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
        self.move_to(window);
        shares.clear();
        let (joints, mut most) = (self.brisk.len(), 0.0_f64);
        for (joint, brisk) in self.brisk.iter().enumerate() {
            let calm = [self.states[1][1][joint] / (TENSION * window.run), self.states[0][2][joint]];
            shares.extend(calm.map(|rate| Share { value: rate / brisk, range: FREE, weight: CALM / joints as f64 }));
        }
        // A node between two intervals is the later one's. Limits of odd order are taken half way.
        let is_due = [true, true, window.ends[1].is_some(), window.ends[1] == Some(0.0) || self.is_cautious];
        for (place, state) in self.states.iter().enumerate().filter(|&(place, _)| is_due[place]) {
            let mut drives = self.drives.as_mut().filter(|_| window.has_drives && (place != 1 || self.is_smooth));
            drives.iter_mut().for_each(|drives| drives.move_to(state).expect("the nodes have the model's joints"));
            for &Limit { joint, range, measure, .. } in &self.limits {
                let unit = range.upper().min(-range.lower());
                let share = |value: f64| Share {
                    value: value / unit,
                    range: [range.lower() / unit, range.upper() / unit],
                    weight: 0.0,
                };
                let is_own = place < 3 && (place == 1) == (measure.order() != 2);
                match (measure, &mut drives) {
                    (Measure::Drive(weights), Some(drives)) if is_own || place == 3 => {
                        let bounds = drives.extremes(joint, weights.torque, weights.torque_rate).bounds;
                        let [lowest, highest] = bounds.map(|it| {
                            share((it + weights.velocity * state[1][joint]) / if place == 3 { HOLDING } else { 1.0 })
                        });
                        shares.extend([
                            Share { range: [lowest.range[0], FREE[1]], ..lowest },
                            Share { range: [FREE[0], highest.range[1]], ..highest },
                        ]);
                        most = most.max(-lowest.value).max(highest.value);
                    }
                    _ if !is_own => {}
                    (Measure::Position, _) => shares.push(Share {
                        value: window.places[2][joint] / POSITION_UNIT,
                        range: self.ranges[joint].map(|end| end / POSITION_UNIT),
                        weight: 0.0,
                    }),
                    (Measure::Velocity | Measure::Acceleration | Measure::Jerk, _) => {
                        shares.push(share(state[measure.order()][joint]))
                    }
                    (Measure::Tool(kind), _) if kind.is_of_travel() => {
                        let slowness = if kind.is_by_move() { window.slowness } else { 1.0 };
                        shares.push(share(self.tool[place][kind.order() - 1] * slowness))
                    }
                    (Measure::Tool(kind), _) => {
                        let tip = self.spare.limits.tip([&state[0], &state[1], &state[2]]);
                        shares.extend(tip.map(|tip| share(kind.value(&tip))))
                    }
                    (Measure::Drive(_), _) => {}
                }
            }
        }
        most
    }
}
