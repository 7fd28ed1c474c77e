//! One convex step, by Mehrotra's interior-point method.
//!
//! Each node has unknowns of its own: a step along each of its spare motions, one in the logarithm of its interval's
//! duration, and the share by which that interval may pass its rows. With that share high enough, no step at all is a
//! point inside every row, and the method starts there.

use kinetempo_optimise::Skyline;

/// It ends at this mean product of a slack and its multiplier, per unit of the radius. A mean interval costs 1.
const GAP: f64 = 2e-3;
const MOST_ITERATIONS: usize = 30;
const TO_BOUNDARY: f64 = 0.99;

/// Σ slope·unknown ≤ `room`. Its entries go on from the last row's up to `end`.
#[derive(Clone, Copy)]
struct Row {
    end: usize,
    room: f64,
}

/// A row's slack and multiplier, and their steps.
#[derive(Clone, Copy, Default)]
struct Pair {
    slack: f64,
    dual: f64,
    d_slack: f64,
    d_dual: f64,
}

pub(super) struct Program {
    /// The unknowns of one node.
    width: usize,
    /// The objective's curvature, its slopes at zero, and the Newton matrix.
    curvature: Skyline,
    costs: Vec<f64>,
    matrix: Skyline,
    rows: Vec<Row>,
    columns: Vec<u32>,
    slopes: Vec<f64>,
    /// For each node, the most that its interval passes a row by.
    excesses: Vec<f64>,
}

impl Program {
    /// Under limits of third order, which make it `smooth`, a row spans four nodes instead of three.
    pub(super) fn new(nodes: usize, freedom: usize, smooth: bool) -> Self {
        let width = freedom + 2;
        let starts =
            (0..nodes * width).map(|unknown| (unknown / width).saturating_sub(2 + usize::from(smooth)) * width);
        let matrix = Skyline::new(starts.collect());
        let (costs, excesses) = (vec![0.0; nodes * width], vec![0.0; nodes]);
        Self {
            width,
            curvature: matrix.clone(),
            costs,
            matrix,
            rows: Vec::new(),
            columns: Vec::new(),
            slopes: Vec::new(),
            excesses,
        }
    }

    pub(super) fn clear(&mut self) {
        self.curvature.clear();
        self.costs.fill(0.0);
        self.excesses.fill(0.0);
        self.rows.clear();
        self.columns.clear();
        self.slopes.clear();
    }

    /// An interval costs its `duration`, and this `price` for passing its rows.
    pub(super) fn add_interval(&mut self, node: usize, duration: f64, price: f64) {
        let clock = (node + 1) * self.width - 2;
        self.costs[clock] += duration;
        *self.curvature.at(clock, clock) += duration;
        self.costs[clock + 1] = price;
    }

    /// Adds `weight` times the square of a `value` that has these `slopes`.
    pub(super) fn add_square(&mut self, columns: &[u32], slopes: &[f64], value: f64, weight: f64) {
        if weight > 0.0 {
            self.curvature.add_outer(columns, slopes, 2.0 * weight);
            columns
                .iter()
                .zip(slopes)
                .for_each(|(&column, slope)| self.costs[column as usize] += 2.0 * weight * value * slope);
        }
    }

    /// Adds a row that the interval from `node` may pass.
    pub(super) fn add_row(
        &mut self,
        node: usize,
        columns: &[u32],
        slopes: impl Iterator<Item = f64> + Clone,
        room: f64,
    ) {
        let (own, entries) =
            (((node + 1) * self.width - 1) as u32, columns.iter().copied().zip(slopes).filter(|entry| entry.1 != 0.0));
        let (before, after) = (entries.clone().filter(|entry| entry.0 < own), entries.filter(|entry| entry.0 > own));
        self.push(before.chain([(own, -1.0)]).chain(after), room);
        self.excesses[node] = self.excesses[node].max(-room);
    }

    fn push(&mut self, entries: impl IntoIterator<Item = (u32, f64)>, room: f64) {
        for (column, slope) in entries {
            self.columns.push(column);
            self.slopes.push(slope);
        }
        self.rows.push(Row { end: self.columns.len(), room });
    }

    /// The best unknowns within `radius`. `None` if the numbers fail.
    pub(super) fn solve(&mut self, radius: f64) -> Option<Vec<f64>> {
        let (count, mut unknowns) = (self.costs.len(), vec![0.0; self.costs.len()]);
        for unknown in 0..count {
            if unknown % self.width == self.width - 1 {
                unknowns[unknown] = self.excesses[unknown / self.width] + radius;
                self.costs[unknown] = self.costs[unknown].max(1.0);
                self.push([(unknown as u32, -1.0)], 0.0);
            } else {
                [-1.0, 1.0].into_iter().for_each(|sign| self.push([(unknown as u32, sign)], radius));
            }
        }
        let Self { curvature, costs, matrix, rows, columns, slopes, .. } = self;
        let entries = |row: usize| {
            let own = row.checked_sub(1).map_or(0, |before| rows[before].end)..rows[row].end;
            (&columns[own.clone()], &slopes[own])
        };
        let dot = |row: usize, values: &[f64]| {
            let (columns, slopes) = entries(row);
            columns.iter().zip(slopes).map(|(&column, slope)| slope * values[column as usize]).sum::<f64>()
        };
        let start = |row: usize| {
            Some(rows[row].room - dot(row, &unknowns)).map(|slack| Pair {
                slack,
                dual: 2.0 * radius / slack,
                ..Pair::default()
            })
        };
        let (mut pairs, mut step): (Vec<Pair>, _) = ((0..rows.len()).filter_map(start).collect(), vec![0.0; count]);

        for _ in 0..MOST_ITERATIONS {
            let gap = pairs.iter().map(|pair| pair.slack * pair.dual).sum::<f64>() / pairs.len() as f64;
            if gap < GAP * radius {
                break;
            }
            matrix.copy_from(curvature);
            for (row, pair) in pairs.iter().enumerate() {
                matrix.add_outer(entries(row).0, entries(row).1, pair.dual / pair.slack);
            }
            matrix.factor_from(0).ok()?;
            let mut descent: Vec<f64> = costs.iter().map(|cost| -cost).collect();
            curvature.subtract_product(&unknowns, &mut descent);

            // A step toward no gap tells how far the gap can fall, and what the products of the steps will add.
            let (mut aim, mut trust, mut reach) = (0.0, 0.0, [0.0; 2]);
            for is_corrector in [false, true] {
                let target = |pair: &Pair| aim - trust * pair.d_slack * pair.d_dual;
                step.copy_from_slice(&descent);
                for (row, pair) in pairs.iter().enumerate().filter(|_| is_corrector) {
                    let ((columns, slopes), push) = (entries(row), target(pair) / pair.slack);
                    columns.iter().zip(slopes).for_each(|(&column, slope)| step[column as usize] -= push * slope);
                }
                matrix.solve(&mut step);
                let mut falls = [TO_BOUNDARY; 2];
                for (row, pair) in pairs.iter_mut().enumerate() {
                    let d_slack = -dot(row, &step);
                    (pair.d_dual, pair.d_slack) =
                        ((target(pair) - pair.dual * d_slack) / pair.slack - pair.dual, d_slack);
                    falls = [falls[0].max(-pair.d_slack / pair.slack), falls[1].max(-pair.d_dual / pair.dual)];
                }
                reach = falls.map(|fall| TO_BOUNDARY / fall);
                trust = reach[0].min(reach[1]);
                aim = gap * (1.0 - trust).powi(2).clamp(0.05, 0.6);
            }
            unknowns.iter_mut().zip(&step).for_each(|(unknown, step)| *unknown += reach[0] * step);
            for pair in &mut pairs {
                (pair.slack, pair.dual) = (pair.slack + reach[0] * pair.d_slack, pair.dual + reach[1] * pair.d_dual);
            }
        }
        unknowns.iter().all(|unknown| unknown.is_finite()).then_some(unknowns)
    }
}
