//! The corridor of a polyline.
//!
//! The points within the deviation of a segment are a convex set, so a piece whose controls are in it is in it
//! everywhere. Each leg keeps to its own segment, and ends within the deviation of its waypoint.

use kinetempo_optimise::{Skyline, Slopes, Sparse};

use crate::mesh::{Form, Piece};
use crate::model::Model;
use crate::rows::{Row, Rows, Timed};

/// The share of the squared deviation that is left for rounding.
const MARGIN: f64 = 1e-5;

/// A control, and how it lies to the set that it must be in.
struct Control<'a> {
    index: usize,
    piece: &'a Piece,
    form: Timed,
    /// From the nearest point of the segment or the waypoint, in deviations, with the first two derivatives by θ.
    offsets: &'a [[f64; 3]],
    /// The segment's direction, if the nearest point is inside it.
    along: Option<&'a [f64]>,
}

fn each_control(model: &Model<'_>, unknowns: &[f64], mut visit: impl FnMut(Control<'_>)) {
    let mesh = &model.mesh;
    let (mut offsets, mut direction) = (vec![[0.0; 3]; mesh.joints], Vec::new());
    let mut length = 0.0;
    for (index, piece) in mesh.pieces.iter().enumerate() {
        let starts_leg = index == 0 || mesh.pieces[index - 1].leg != piece.leg;
        if starts_leg {
            direction.clear();
            direction
                .extend(mesh.points[piece.leg + 1].iter().zip(&mesh.points[piece.leg]).map(|(to, from)| to - from));
            length = direction.iter().map(|step| step * step).sum::<f64>().sqrt();
            direction.iter_mut().for_each(|step| *step /= length.max(f64::MIN_POSITIVE));
        }
        let controls: &[Form] = &piece.controls[0][usize::from(!starts_leg || index == 0)..mesh.degree];
        for (own, form) in controls.iter().enumerate() {
            let form = Timed::new(form, piece, unknowns[mesh.clocks[piece.leg]].exp());
            (0..mesh.joints).for_each(|joint| offsets[joint] = form.of(&mesh.gather(piece, joint, unknowns)));
            let reach = if starts_leg && index > 0 && own == 0 { 0.0 } else { length };
            let way: f64 = offsets.iter().zip(&direction).map(|(offset, step)| offset[0] * step).sum();
            for (offset, step) in offsets.iter_mut().zip(&direction) {
                offset[0] -= way.clamp(0.0, reach) * step;
                *offset = offset.map(|value| value / model.deviation);
            }
            visit(Control {
                index,
                piece,
                form,
                offsets: &offsets,
                along: (0.0 < way && way < reach).then_some(&direction),
            });
        }
    }
}

/// A row for the square of each control's distance.
pub(crate) fn add_rows(model: &Model<'_>, unknowns: &[f64], rows: &mut Rows) {
    let mut pulls = vec![0.0; model.mesh.joints];
    each_control(model, unknowns, |Control { index, piece, form, offsets, .. }| {
        pulls.fill(0.0);
        offsets
            .iter()
            .zip(&model.mesh.leaders)
            .for_each(|(offset, &(leader, factor))| pulls[leader] += factor * offset[0]);
        for (slot, block) in piece.blocks.iter().enumerate().filter(|(slot, _)| form.factors[*slot] != 0.0) {
            for (joint, pull) in pulls.iter().enumerate().filter(|(joint, _)| !model.held[block.first + joint]) {
                let slope = 2.0 * pull * form.factors[slot] / model.deviation;
                rows.entry(block.first + joint, slope, slope * form.rates[slot]);
            }
        }
        let [value, rate, bend] =
            [0, 1, 2].map(|order| offsets.iter().map(|offset| offset[0] * offset[order]).sum::<f64>());
        let row = Row {
            value,
            ends: [f64::NEG_INFINITY, (1.0 - MARGIN) * (1.0 - model.margins[index]).powi(2)],
            effort: 0.0,
            piece: index as u32,
            limit: None,
            degree: 0,
            end: 0,
        };
        rows.finish(&model.mesh, row, [2.0 * rate, 2.0 * bend]);
    });
}

/// Adds each row's own curvature times its multiplier: twice the square of the control's change across the segment.
pub(crate) fn add_curvature(
    model: &Model<'_>,
    unknowns: &[f64],
    mut multipliers: impl Iterator<Item = f64>,
    matrix: &mut Skyline,
) {
    let (mut columns, mut slopes) = (Vec::new(), Vec::new());
    each_control(model, unknowns, |Control { piece, form, offsets, along, .. }| {
        let weight = 2.0 * multipliers.next().unwrap_or(0.0);
        // Adds `weight` times the square of the change in the direction that has these `parts`.
        let mut add = |parts: &[f64], first_joint: usize, weight: f64| {
            columns.clear();
            slopes.clear();
            for (slot, block) in piece.blocks.iter().enumerate().filter(|(slot, _)| form.factors[*slot] != 0.0) {
                for (joint, part) in (first_joint..).zip(parts).filter(|(joint, _)| !model.held[block.first + joint]) {
                    columns.push((block.first + joint) as u32);
                    slopes.push(part * form.factors[slot] / model.deviation);
                }
            }
            columns.push(model.mesh.clocks[piece.leg] as u32);
            slopes.push(offsets[first_joint..].iter().zip(parts).map(|(offset, part)| offset[1] * part).sum());
            Sparse(&columns, &slopes).add_outer(matrix, weight);
        };
        (0..offsets.len()).for_each(|joint| add(&[1.0], joint, weight));
        along.into_iter().for_each(|along| add(along, 0, -weight * (1.0 - 1e-12)));
    });
}
