//! The convex program of one step.
//!
//! Each node has unknowns of its own: a step along each of its spare motions, one in the logarithm of its interval's
//! duration, and the share by which that interval may pass its rows. With that share high enough, no step at all is a
//! point inside every row, and the solver starts there.

use std::ops::Range;

use kinetempo_optimise::{Quadratic, Settings, Skyline, Slopes, Sparse, minimise};

/// The mean product of a slack and its multiplier at the start and at the end, per unit of the radius. A mean interval
/// costs 1. The next step linearises anew, so a rough optimum will do.
const PRODUCTS: [f64; 2] = [2.0, 2e-3];

/// The product falls evenly, so that a step ends near the middle of its rows and leaves room for what they miss.
const CENTRING: [f64; 2] = [0.05, 0.6];

pub(super) struct Program {
    /// The unknowns of one node.
    width: usize,
    objective: Quadratic,
    /// For each row Σ slope·unknown ≤ room: where its columns and slopes are, and the room.
    rows: Vec<(Range<usize>, f64)>,
    columns: Vec<u32>,
    slopes: Vec<f64>,
    /// For each node, the most that its interval passes a row by.
    excesses: Vec<f64>,
}

impl Program {
    /// Under limits of third order, which make it `smooth`, a row spans four nodes instead of three.
    pub(super) fn new(nodes: usize, freedom: usize, smooth: bool) -> Self {
        let width = freedom + 2;
        let start = |unknown: usize| (unknown / width).saturating_sub(2 + usize::from(smooth)) * width;
        let curvature = Skyline::new((0..nodes * width).map(start));
        let objective = Quadratic { costs: vec![0.0; nodes * width], curvature };
        Self { width, objective, rows: Vec::new(), columns: Vec::new(), slopes: Vec::new(), excesses: vec![0.0; nodes] }
    }

    /// An interval costs its `duration`, and this `price` for passing its rows.
    pub(super) fn add_interval(&mut self, node: usize, duration: f64, price: f64) {
        let clock = (node + 1) * self.width - 2;
        self.objective.costs[clock] += duration;
        self.objective.curvature.row(clock)[clock] += duration;
        self.objective.costs[clock + 1] = price;
    }

    /// Adds `weight` times the square of a `value` that has these `slopes`.
    pub(super) fn add_square(&mut self, columns: &[u32], slopes: &[f64], value: f64, weight: f64) {
        if weight > 0.0 {
            Sparse(columns, slopes).add_outer(&mut self.objective.curvature, 2.0 * weight);
            Sparse(columns, slopes).add_to(&mut self.objective.costs, 2.0 * weight * value);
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
        let first = self.columns.len();
        for (column, slope) in entries {
            self.columns.push(column);
            self.slopes.push(slope);
        }
        self.rows.push((first..self.columns.len(), room));
    }

    /// The best unknowns within `radius`.
    pub(super) fn solve(mut self, radius: f64) -> Vec<f64> {
        let mut unknowns = vec![0.0; self.objective.costs.len()];
        for unknown in 0..unknowns.len() {
            if unknown % self.width == self.width - 1 {
                unknowns[unknown] = self.excesses[unknown / self.width] + radius;
                self.objective.costs[unknown] = self.objective.costs[unknown].max(1.0);
                self.push([(unknown as u32, -1.0)], 0.0);
            } else {
                [-1.0, 1.0].into_iter().for_each(|sign| self.push([(unknown as u32, sign)], radius));
            }
        }
        let row = |(own, room): (Range<usize>, f64)| (Sparse(&self.columns[own.clone()], &self.slopes[own]), room);
        let rows: Vec<_> = self.rows.into_iter().map(row).collect();
        let [first_product, last_product] = PRODUCTS.map(|product| product * radius);
        let gap = last_product * rows.len() as f64;
        let settings = Settings { gap, first_product, least_slack: 0.0, centring: CENTRING, ..Settings::default() };
        minimise(&self.objective, &rows, &mut unknowns, &settings);
        unknowns
    }
}
