//! Rows for the limits on torque, torque rate and voltage, and on the tool.
//!
//! On each piece a torque is taken as the quadratic through its values at the start, the middle and the end. Its rows
//! are the Bézier controls of that, and of its derivative for the rate. What the quadratic misses is left to a margin,
//! and to the proof. A value of the tool is treated like a torque. Dry friction is taken to act against the motor whichever
//! way it turns. For an uncertain model, each control has a row for the load on which it is highest, and one for the
//! lowest.

use kinetempo_trajectory::Quantity;

use crate::channels::{Channel, Drives};
use crate::model::{Goal, Model};
use crate::probes::{Probes, Sample};
use crate::rows::{Row, Rows};

/// The share of a limit that is left for what the quadratic misses of a torque, and of its rate.
const MARGIN: f64 = 5e-4;
const RATE_MARGIN: f64 = 3e-3;

/// The dynamics of so many pieces are computed at once.
const BATCH: usize = 16;

/// The Bézier controls of a quadratic, and of its derivative times the duration, by its three values.
const CONTROLS: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [-0.5, 2.0, -0.5], [0.0, 0.0, 1.0]];
const RATES: [[f64; 3]; 3] = [[-3.0, 4.0, -1.0], [-1.0, 0.0, 1.0], [1.0, -4.0, 3.0]];

/// Room for the rows of one piece.
#[derive(Default)]
struct Scratch {
    /// At the three places: the value that is probed, and the velocity.
    samples: [[Sample; 3]; 2],
    sum: Sample,
    /// For an uncertain model: each part's share in a row, and its weight.
    parts: Vec<f64>,
    load: Vec<f64>,
}

impl Drives {
    pub(crate) fn add_rows(&self, model: &Model<'_>, unknowns: &[f64], rows: &mut Rows) {
        let (mesh, mut probes, mut scratch) = (&model.mesh, Probes::default(), Scratch::default());
        for (batch, pieces) in mesh.pieces.chunks(BATCH).enumerate() {
            probes.take(mesh, pieces, unknowns, self.smooth.as_ref(), model.limits.linkage(), &self.kinds);
            for (own, piece) in pieces.iter().enumerate() {
                let duration = unknowns[mesh.clocks[piece.leg]].exp() * piece.share;
                for channel in &self.channels {
                    self.add_channel(
                        model,
                        channel,
                        (&probes, own),
                        (batch * BATCH + own, duration),
                        &mut scratch,
                        rows,
                    );
                }
            }
        }
    }

    /// The rows of `channel` on the piece with this `index` and `duration`, which is the probes' `own`.
    fn add_channel(
        &self,
        model: &Model<'_>,
        &Channel { limit, probed, of_value, of_rate, of_velocity, dry_friction }: &Channel,
        (probes, own): (&Probes, usize),
        (index, duration): (usize, f64),
        Scratch { samples: [values, velocities], sum, parts, load }: &mut Scratch,
        rows: &mut Rows,
    ) {
        let (mesh, piece, has_rate) = (&model.mesh, &model.mesh.pieces[index], of_rate > 0.0);
        let unit = limit.range.upper().min(-limit.range.lower());
        let usable = 1.0 - model.margins[index] - if has_rate { RATE_MARGIN } else { MARGIN };
        let ends = [limit.range.lower() * usable + dry_friction, limit.range.upper() * usable - dry_friction]
            .map(|end| end / unit);
        let is_effort = matches!(model.goal, Goal::Effort(_)) && limit.quantity == Quantity::Torque;
        let joint = limit.measure.weights().map(|_| limit.joint);
        let uncertain = self.smooth.as_ref().filter(|model| model.is_uncertain()).zip(joint);
        for place in 0..3 {
            probes.value(mesh, piece, 3 * own + place, probed, &[1.0], &mut values[place]);
            if let Some(joint) = joint.filter(|_| of_velocity != 0.0) {
                probes.velocity(mesh, piece, 3 * own + place, joint, &mut velocities[place]);
            }
        }
        // The model itself comes first. An uncertain one counts there only for the effort, and then has rows for each end.
        let signs: &[f64] = if uncertain.is_some() { &[0.0, -1.0, 1.0][usize::from(!is_effort)..] } else { &[0.0] };
        for &sign in signs {
            let is_effort = is_effort && sign == 0.0;
            // Simpson's rule for the effort needs the middle value, which is no control.
            for control in 0..3 + usize::from(is_effort) {
                let is_implied = match control {
                    1 => of_value == 0.0,
                    2 => mesh.degree == 3 && !has_rate && !is_effort && index + 1 < mesh.pieces.len(),
                    _ => false,
                };
                if is_implied {
                    continue;
                }
                let factors = [0, 1, 2].map(|place| {
                    let by_value = CONTROLS.get(control).map_or(f64::from(place == 1), |weights| weights[place]) / unit;
                    (by_value, RATES.get(control).map_or(0.0, |weights| weights[place]) / (unit * duration))
                });
                if let Some((arm, joint)) = uncertain.filter(|_| sign != 0.0) {
                    let weights = factors.map(|(by_value, by_rate)| of_value * by_value + of_rate * by_rate);
                    let of_part = |part| {
                        (0..3).map(|place| weights[place] * probes.parts(3 * own + place, 0, joint)[part]).sum::<f64>()
                    };
                    parts.clear();
                    parts.extend((0..arm.parts(joint)).map(of_part));
                    load.resize(parts.len(), 0.0);
                    arm.worst_load(parts, sign, load);
                    for place in (0..3).filter(|&place| factors[place].0 != 0.0 || has_rate) {
                        probes.value(mesh, piece, 3 * own + place, probed, load, &mut values[place]);
                    }
                }
                sum.reset(piece.blocks.len() * mesh.joints);
                for (place, (by_value, by_rate)) in factors.into_iter().enumerate() {
                    let terms = [
                        (&values[place], of_value * by_value, 0.0),
                        (&velocities[place], of_velocity * by_value, 0.0),
                        (&values[place], of_rate * by_rate, -1.0),
                    ];
                    terms
                        .into_iter()
                        .filter(|term| term.1 != 0.0)
                        .for_each(|(sample, weight, rate)| sum.add(sample, weight, rate));
                }
                let columns = piece.blocks.iter().flat_map(|block| block.first..block.first + mesh.joints);
                columns
                    .zip(&sum.slopes)
                    .filter(|(column, _)| !model.held[*column])
                    .for_each(|(column, slope)| rows.entry(column, slope[0], slope[1]));
                let effort = if is_effort { piece.share * [1.0, 0.0, 1.0, 4.0][control] / 6.0 } else { 0.0 };
                let keeps = |side: f64| control < 3 && (uncertain.is_none() || sign == side);
                let ends = [(-1.0, ends[0]), (1.0, ends[1])]
                    .map(|(side, end)| if keeps(side) { end } else { side * f64::INFINITY });
                let (degree, limit) = (limit.measure.order() as u8, Some((limit.quantity, limit.joint as u16)));
                rows.finish(
                    mesh,
                    Row { value: sum.value[0], ends, effort, piece: index as u32, limit, degree, end: 0 },
                    [sum.value[1], sum.value[2]],
                );
            }
        }
    }
}
