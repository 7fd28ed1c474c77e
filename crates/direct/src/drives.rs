//! Rows for the limits on torque, torque rate and voltage.
//!
//! On each piece a torque is taken as the quadratic through its values at the start, the middle and the end. Its rows
//! are the Bézier controls of that, and of its derivative for the rate. What the quadratic misses is left to a margin,
//! and to the proof. Slopes come from differences of the batched dynamics. Dry friction is taken to act against the
//! motor whichever way it turns.

use kinetempo_dynamics::Dynamics;
use kinetempo_trajectory::{DriveWeights, Limit, Limits, Measure, Quantity};

use crate::mesh::WINDOW;
use crate::model::{Goal, LARGEST_LIMIT, Model};
use crate::rows::{Row, Rows, Timed};

/// The share of a limit that is left for what the quadratic misses of a torque, and of its rate.
const MARGIN: f64 = 5e-4;
const RATE_MARGIN: f64 = 3e-3;

/// The step of the differences, as a share of the value or of 1.
const DIFFERENCE: f64 = 1e-7;

/// The dynamics of so many pieces are computed at once.
const BATCH: usize = 16;

/// The Bézier controls of a quadratic, and of its derivative times the duration, by its three values.
const CONTROLS: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [-0.5, 2.0, -0.5], [0.0, 0.0, 1.0]];
const RATES: [[f64; 3]; 3] = [[-3.0, 4.0, -1.0], [-1.0, 0.0, 1.0], [1.0, -4.0, 3.0]];

#[derive(Clone, Debug)]
pub(crate) struct Drives {
    /// Without its dry friction, which has no slope.
    smooth: Dynamics,
    channels: Vec<Channel>,
}

#[derive(Clone, Copy, Debug)]
struct Channel {
    limit: Limit,
    weights: DriveWeights,
    dry_friction: f64,
}

/// One joint's torque or velocity at one place of a piece.
#[derive(Clone, Default)]
struct Sample {
    /// The value, and its first two derivatives by θ.
    value: [f64; 3],
    /// By block and then joint: the slope, and its derivative by θ.
    slopes: Vec<[f64; 2]>,
}

impl Sample {
    fn reset(&mut self, unknowns: usize) {
        self.value = [0.0; 3];
        self.slopes.clear();
        self.slopes.resize(unknowns, [0.0; 2]);
    }

    /// Adds `other` times `weight`·e^(`rate`·θ).
    #[inline]
    fn add(&mut self, other: &Self, weight: f64, rate: f64) {
        let [value, first, second] = other.value;
        let change = [value, first + rate * value, second + 2.0 * rate * first + rate * rate * value];
        (0..3).for_each(|order| self.value[order] += weight * change[order]);
        for (own, &[slope, twist]) in self.slopes.iter_mut().zip(&other.slopes) {
            *own = [own[0] + weight * slope, own[1] + weight * (twist + rate * slope)];
        }
    }
}

impl Drives {
    /// `None` if no drive is limited.
    pub(crate) fn new(limits: &Limits, model: &Dynamics) -> Option<Self> {
        let channel = |limit: Limit| match limit.measure {
            Measure::Drive(weights) => {
                Some(Channel { limit, weights, dry_friction: weights.torque * model.coulomb_friction()[limit.joint] })
            }
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => None,
        };
        let is_real = |channel: &Channel| channel.limit.range.upper().min(-channel.limit.range.lower()) < LARGEST_LIMIT;
        let channels: Vec<Channel> = limits.each().filter_map(channel).filter(is_real).collect();
        let smooth = model.clone().with_coulomb_friction(&vec![0.0; model.joints()]).ok()?;
        (!channels.is_empty()).then_some(Self { smooth, channels })
    }

    pub(crate) fn limits_a_torque(&self) -> bool {
        self.channels.iter().any(|channel| channel.limit.quantity == Quantity::Torque)
    }

    pub(crate) fn add_rows(&self, model: &Model<'_>, unknowns: &[f64], rows: &mut Rows) {
        let (mesh, joints) = (&model.mesh, model.mesh.joints);
        let per_place = (1 + 3 * joints) * joints;
        let (mut states, mut torques): ([Vec<f64>; 3], Vec<f64>) = Default::default();
        let (mut forms, mut values): (Vec<[Timed; 3]>, Vec<[[f64; 3]; 3]>) = Default::default();
        let mut samples: Vec<[[Sample; 3]; 2]> = vec![Default::default(); joints];
        for (batch, pieces) in mesh.pieces.chunks(BATCH).enumerate() {
            // At each place: the state, and then the same with each of its numbers moved a little.
            states.iter_mut().for_each(Vec::clear);
            forms.clear();
            values.clear();
            for (piece, place) in pieces.iter().flat_map(|piece| (0..3).map(move |place| (piece, place))) {
                let duration = unknowns[mesh.clocks[piece.leg]].exp();
                let own = [0, 1, 2].map(|order| Timed::new(&piece.at(order, place), piece, duration));
                forms.push(own);
                values.extend(
                    (0..joints)
                        .map(|joint| mesh.gather(piece, joint, unknowns))
                        .map(|blocks| own.map(|form| form.of(&blocks))),
                );
                for (order, states) in states.iter_mut().enumerate() {
                    let (start, here) = (states.len(), &values[values.len() - joints..]);
                    states.extend((0..joints).map(|joint| {
                        here[joint][order][0] + if order == 0 { mesh.points[piece.leg][joint] } else { 0.0 }
                    }));
                    (0..3 * joints).for_each(|_| states.extend_from_within(start..start + joints));
                    for joint in 0..joints {
                        let moved = &mut states[start + (1 + order * joints + joint) * joints + joint];
                        *moved += DIFFERENCE * moved.abs().max(1.0);
                    }
                }
            }
            torques.resize(states[0].len(), 0.0);
            self.smooth
                .torques(&states[0], &states[1], &states[2], &mut torques)
                .expect("the model has the mesh's joints");

            for (own, piece) in pieces.iter().enumerate() {
                for (place, at) in (0..3).map(|place| (place, 3 * own + place)) {
                    let (forms, values, first) = (&forms[at], &values[at * joints..][..joints], at * per_place);
                    for (driven, [torque, velocity]) in
                        samples.iter_mut().enumerate().map(|(joint, [a, b])| (joint, [&mut a[place], &mut b[place]]))
                    {
                        torque.reset(piece.blocks.len() * joints);
                        velocity.reset(piece.blocks.len() * joints);
                        torque.value[0] = torques[first + driven];
                        for (order, joint) in (0..3).flat_map(|order| (0..joints).map(move |joint| (order, joint))) {
                            let moved = first + (1 + order * joints + joint) * joints;
                            let slope = (torques[moved + driven] - torque.value[0])
                                / (states[order][moved + joint] - states[order][first + joint]);
                            (1..3)
                                .for_each(|by_clock| torque.value[by_clock] += slope * values[joint][order][by_clock]);
                            torque.add_form(&forms[order], mesh.leaders[joint], joints, slope);
                        }
                        velocity.value = values[driven][1];
                        velocity.add_form(&forms[1], mesh.leaders[driven], joints, 1.0);
                    }
                }
                self.add_piece(
                    model,
                    batch * BATCH + own,
                    unknowns[mesh.clocks[piece.leg]].exp() * piece.share,
                    &samples,
                    rows,
                );
            }
        }
    }

    /// The rows of the piece with this `index`, from each joint's torque and velocity at its three places.
    fn add_piece(&self, model: &Model<'_>, index: usize, duration: f64, samples: &[[[Sample; 3]; 2]], rows: &mut Rows) {
        let (mesh, mut sum) = (&model.mesh, Sample::default());
        let piece = &mesh.pieces[index];
        for &Channel { limit, weights, dry_friction } in &self.channels {
            let ([torques, velocities], has_rate) = (&samples[limit.joint], weights.torque_rate > 0.0);
            let unit = limit.range.upper().min(-limit.range.lower());
            let usable = 1.0 - model.margins[index] - if has_rate { RATE_MARGIN } else { MARGIN };
            let ends = [limit.range.lower() * usable + dry_friction, limit.range.upper() * usable - dry_friction]
                .map(|end| end / unit);
            let is_effort = matches!(model.goal, Goal::Effort(_)) && limit.quantity == Quantity::Torque;
            // Simpson's rule for the effort needs the middle value, which is no control.
            for control in 0..3 + usize::from(is_effort) {
                let is_implied = match control {
                    1 => weights.torque == 0.0,
                    2 => mesh.degree == 3 && !has_rate && !is_effort && index + 1 < mesh.pieces.len(),
                    _ => false,
                };
                if is_implied {
                    continue;
                }
                sum.reset(piece.blocks.len() * mesh.joints);
                for place in 0..3 {
                    let of_value = CONTROLS.get(control).map_or(f64::from(place == 1), |weights| weights[place]) / unit;
                    let of_rate = RATES.get(control).map_or(0.0, |weights| weights[place]) / (unit * duration);
                    let parts = [
                        (&torques[place], weights.torque * of_value, 0.0),
                        (&velocities[place], weights.velocity * of_value, 0.0),
                        (&torques[place], weights.torque_rate * of_rate, -1.0),
                    ];
                    parts
                        .into_iter()
                        .filter(|part| part.1 != 0.0)
                        .for_each(|(sample, weight, rate)| sum.add(sample, weight, rate));
                }
                let columns = piece.blocks.iter().flat_map(|block| block.first..block.first + mesh.joints);
                columns
                    .zip(&sum.slopes)
                    .filter(|(column, _)| !model.held[*column])
                    .for_each(|(column, slope)| rows.entry(column, slope[0], slope[1]));
                let effort = if is_effort { piece.share * [1.0, 0.0, 1.0, 4.0][control] / 6.0 } else { 0.0 };
                let ends = if control == 3 { [f64::NEG_INFINITY, f64::INFINITY] } else { ends };
                let (limit, degree) = (Some((limit.quantity, limit.joint as u16)), 2 + u8::from(has_rate));
                rows.finish(
                    mesh,
                    Row { value: sum.value[0], ends, effort, piece: index as u32, limit, degree, end: 0 },
                    [sum.value[1], sum.value[2]],
                );
            }
        }
    }
}

impl Sample {
    /// Adds `times` the slopes of `form` on a joint that moves as `factor` times `joint`.
    #[inline]
    fn add_form(&mut self, form: &Timed, (joint, factor): (usize, f64), joints: usize, times: f64) {
        for (slot, own) in (0..WINDOW).zip(self.slopes[joint..].iter_mut().step_by(joints)) {
            let slope = times * factor * form.factors[slot];
            *own = [own[0] + slope, own[1] + slope * form.rates[slot]];
        }
    }
}
