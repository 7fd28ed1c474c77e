//! The limits and the objective, as rows in the unknowns.
//!
//! A polynomial lies between its Bézier controls, so limits on position, velocity, acceleration and jerk are bounds on
//! those, and then hold at every instant. A control on a knot is a mean of its neighbours, and needs no row of its own.

use kinetempo_realtime::{QUANTITIES, ranges};

use crate::channels::Drives;
use crate::mesh::WINDOW;
use crate::model::{Goal, Model};
use crate::rows::{Row, Rows, Timed};
use crate::tube;

/// What the joints' calm is worth together, beside the duration. Those that decide the time stay on their limits, and
/// the others take the least acceleration.
const CALM: f64 = 0.01;

/// Velocity counts too, as an acceleration that builds it in this share of the leg. That keeps a joint from swinging
/// out where it need not.
const TENSION: f64 = 0.15;

impl Model<'_> {
    /// Fills `rows` for these `unknowns`. They come in the same order every time, with the corridor's first.
    pub(crate) fn evaluate(&self, unknowns: &[f64], rows: &mut Rows) {
        rows.clear();
        if self.deviation > 0.0 {
            tube::add_rows(self, unknowns, rows);
        }
        self.add_kinematic_rows(unknowns, rows);
        if let Some(drives) = &self.drives {
            drives.add_rows(self, unknowns, rows);
        }
    }

    pub(crate) fn add_kinematic_rows(&self, unknowns: &[f64], rows: &mut Rows) {
        let (mesh, ranges) = (&self.mesh, ranges(self.limits));
        let mut values = vec![[0.0; WINDOW]; mesh.joints];
        // The order, and which of its controls.
        let controls: &[(usize, usize)] = if mesh.degree == 2 {
            &[(0, 1), (1, 0), (2, 0)]
        } else {
            &[(0, 1), (0, 2), (1, 1), (2, 0), (3, 0), (2, 1)]
        };
        for (index, piece) in mesh.pieces.iter().enumerate() {
            let (duration, usable) = (unknowns[mesh.clocks[piece.leg]].exp(), 1.0 - self.margins[index]);
            (0..mesh.joints).for_each(|joint| values[joint] = mesh.gather(piece, joint, unknowns));
            let is_last = index + 1 == mesh.pieces.len();
            for &(order, control) in controls.iter().filter(|&&control| control != (2, 1) || is_last) {
                let (form, efforts) =
                    (Timed::new(&piece.controls[order][control], piece, duration), self.efforts(index, order, control));
                for (joint, values) in values.iter().enumerate() {
                    let [lower, upper] = ranges[joint][order];
                    let (unit, ends) = match order {
                        0 if !self.near_limit[piece.leg * mesh.joints + joint] => continue,
                        0 => (
                            self.brisk[joint] * (0.25 * self.nominal[piece.leg]).powi(2),
                            [lower, upper].map(|end| end - mesh.points[piece.leg][joint]),
                        ),
                        _ => (
                            upper
                                .min(-lower)
                                .min(self.brisk[joint] * self.nominal[piece.leg].powi(2 - order as i32) * 1e3),
                            [lower * usable, upper * usable],
                        ),
                    };
                    let effort = efforts[0] * (unit / self.brisk[joint]).powi(2) + efforts[1] * unit * unit;
                    if effort == 0.0 && lower.is_infinite() && upper.is_infinite() {
                        continue;
                    }
                    let (per_unit, [value, rate, bend]) = (1.0 / unit, form.of(values));
                    let (leader, factor) = mesh.leaders[joint];
                    for (slot, block) in piece.blocks.iter().enumerate() {
                        if form.factors[slot] != 0.0 && !self.held[block.first + leader] {
                            let slope = form.factors[slot] * factor * per_unit;
                            rows.entry(block.first + leader, slope, slope * form.rates[slot]);
                        }
                    }
                    let (ends, limit) = (ends.map(|end| end * per_unit), Some((QUANTITIES[order], joint as u16)));
                    let row = Row {
                        value: value * per_unit,
                        ends,
                        effort,
                        piece: index as u32,
                        limit,
                        degree: order as u8,
                        end: 0,
                    };
                    rows.finish(mesh, row, [rate * per_unit, bend * per_unit]);
                }
            }
        }
    }

    /// What the square of a control weighs: as a share of what is brisk for the joint, and as it is.
    fn efforts(&self, index: usize, order: usize, control: usize) -> [f64; 2] {
        let (piece, joints) = (&self.mesh.pieces[index], self.mesh.joints as f64);
        let before = index.checked_sub(1).map(|before| &self.mesh.pieces[before]);
        let before = before.map_or(0.0, |before| before.share * self.nominal[before.leg] / self.nominal[piece.leg]);
        // A value on a knot stands for half of each piece beside it.
        let share = match (self.mesh.degree, order, control) {
            (2, 1, _) | (3, 2, 0) => 0.5 * (before + piece.share),
            (3, 2, _) => 0.5 * piece.share,
            _ => piece.share,
        };
        let has_torques = self.drives.as_ref().is_some_and(Drives::limits_a_torque);
        match (self.goal, order) {
            (Goal::Time, 1) => [CALM / joints * share / (TENSION * self.nominal[piece.leg]).powi(2), 0.0],
            (Goal::Time, 2) => [CALM / joints * share, 0.0],
            (Goal::Effort(_), 2) if has_torques => [1e-2 * CALM / joints * share, 0.0],
            (Goal::Effort(_), 2) => [0.0, share],
            _ => [0.0; 2],
        }
    }
}
