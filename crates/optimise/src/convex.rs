//! The least of a convex f(x) subject to rows gᵢ·x ≤ roomᵢ, by Mehrotra's primal-dual interior-point method.
//!
//! Each row has a slack s and a multiplier λ. Newton's method aims each s·λ at a target, and with the steps of s and λ
//! eliminated its equations are (∇²f + Σ λ/s·g·gᵀ)·Δx = −∇f − Σ g·(target + λ·residual)/s. Each iteration factors that
//! matrix once, and solves twice: a predictor aims at zero, which tells how low a target the corrector can aim at.

use crate::{Pair, Ragged, Shape, Skyline, Slopes};

/// The tuning of [`minimise`]. The defaults suit rows whose room is about 1, and an objective of about 1 for each unknown.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// 60. A program that can be solved takes 10 to 30, so this only ends one whose rows cannot all hold.
    pub most_iterations: usize,
    /// 2·10⁻⁵. The search may end once Σs·λ, which bounds what is left to gain, is this share of the objective's size.
    /// That is well below what a planner's grid loses.
    pub gap: f64,
    /// 10⁻⁶. No row may then be passed by more than this, which is well within a planner's margin.
    pub residual: f64,
    /// 0.1. No slack starts lower, since a row that starts on its boundary would keep the first steps short.
    pub least_slack: f64,
    /// 0.02. Each s·λ starts at this. With tens of rows for each unknown, the gap then starts near the objective.
    pub first_product: f64,
    /// From 10⁻³ to 1: the corrector's target, as a share of the mean s·λ. Below that, the next steps get short.
    pub centring: [f64; 2],
    /// 0.99. How much of the way to a boundary a step may go. Any nearer, and it takes iterations to get away again.
    pub to_boundary: f64,
    /// 10⁻⁹. A shorter share of the Newton step than this changes nothing, and ends the search.
    pub shortest_step: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            most_iterations: 60,
            gap: 2e-5,
            residual: 1e-6,
            least_slack: 0.1,
            first_product: 0.02,
            centring: [1e-3, 1.0],
            to_boundary: 0.99,
            shortest_step: 1e-9,
        }
    }
}

/// A convex function f.
pub trait Objective {
    /// The shape of its Newton matrix.
    type Shape: Shape;

    /// A matrix with room for ∇²f, and for the outer product of each row.
    fn matrix(&self) -> Skyline<Self::Shape>;

    /// Sets `matrix` to ∇²f and `descent` to −∇f at `x`. Returns the size by which the gap is measured.
    fn expand(&self, x: &[f64], matrix: &mut Skyline<Self::Shape>, descent: &mut [f64]) -> f64;

    /// How many times `step` may be taken from `x`, for f to stay defined.
    fn longest_step(&self, _x: &[f64], _step: &[f64]) -> f64 {
        f64::INFINITY
    }
}

/// `costs`·x + ½·xᵀ·`curvature`·x. Its size counts as 1.
pub struct Quadratic {
    /// The slopes at zero.
    pub costs: Vec<f64>,
    /// It also has room for the rows.
    pub curvature: Skyline,
}

impl Objective for Quadratic {
    type Shape = Ragged;

    fn matrix(&self) -> Skyline {
        self.curvature.clone()
    }

    fn expand(&self, x: &[f64], matrix: &mut Skyline, descent: &mut [f64]) -> f64 {
        matrix.copy_from(&self.curvature);
        descent.iter_mut().zip(&self.costs).for_each(|(descent, cost)| *descent = -cost);
        self.curvature.subtract_product(x, descent);
        1.0
    }
}

/// Moves `x`, which need not keep the `rows`, to the optimum. Each row is its slopes and its room. If they cannot all
/// hold, or the numbers fail, `x` is the last iterate, which is finite. Returns the number of iterations.
pub fn minimise(objective: &impl Objective, rows: &[(impl Slopes, f64)], x: &mut [f64], settings: &Settings) -> usize {
    let first_pair = |room: f64| {
        let slack = room.abs().max(settings.least_slack);
        Pair { slack, dual: settings.first_product / slack, residual: slack - room, ..Pair::default() }
    };
    let mut pairs: Vec<Pair> = rows.iter().map(|(slopes, room)| first_pair(room - slopes.dot(x))).collect();
    let mut matrix = objective.matrix();
    let mut descent = vec![0.0; x.len()];

    for iteration in 0..settings.most_iterations {
        let size = objective.expand(x, &mut matrix, &mut descent);
        let gap: f64 = pairs.iter().map(|pair| pair.slack * pair.dual).sum();
        if gap < settings.gap * size && pairs.iter().all(|pair| pair.residual < settings.residual) {
            return iteration;
        }
        add_rows(&mut matrix, rows, &pairs);
        if matrix.factor_from(0).is_err() {
            return iteration;
        }

        let (_, [primal, dual]) = newton_step(&matrix, &descent, rows, &mut pairs, |_| 0.0);
        let predicted: f64 = pairs.iter().map(|p| (p.slack + primal * p.d_slack) * (p.dual + dual * p.d_dual)).sum();
        let [least, most] = settings.centring;
        let centre = (predicted / gap).powi(2).clamp(least, most) * gap / rows.len() as f64;
        // After a short predictor, its second-order term says little about the step that is taken.
        let trust = primal.min(dual);
        let target = |pair: &Pair| centre - trust * pair.d_slack * pair.d_dual;
        let (step, reach) = newton_step(&matrix, &descent, rows, &mut pairs, target);

        let [primal, dual] = reach.map(|reach| settings.to_boundary * reach);
        let primal = primal.min(objective.longest_step(x, &step));
        if !(primal > settings.shortest_step && step.iter().all(|step| step.is_finite())) {
            return iteration;
        }
        x.iter_mut().zip(&step).for_each(|(x, step)| *x += primal * step);
        for pair in &mut pairs {
            pair.slack += primal * pair.d_slack;
            pair.dual += dual * pair.d_dual;
            pair.residual *= 1.0 - primal;
        }
    }
    settings.most_iterations
}

/// Adds Σ λ/s·g·gᵀ to `matrix`. Long dense rows are quickest if they come first.
fn add_rows<G: Slopes>(matrix: &mut Skyline<impl Shape>, rows: &[(G, f64)], pairs: &[Pair]) {
    let weight = |pair: &Pair| pair.dual / pair.slack;
    let mut done = 0;
    for (rows, pairs) in rows.as_chunks::<4>().0.iter().zip(pairs.as_chunks::<4>().0) {
        if !G::add_four_outers(rows.each_ref().map(|row| &row.0), matrix, pairs.each_ref().map(weight)) {
            break;
        }
        done += 4;
    }
    rows[done..].iter().zip(&pairs[done..]).for_each(|((slopes, _), pair)| slopes.add_outer(matrix, weight(pair)));
}

/// The step toward s·λ = `target`, and how much of it, up to all, keeps the slacks and the multipliers from below zero.
#[inline(always)]
fn newton_step(
    factored: &Skyline<impl Shape>,
    descent: &[f64],
    rows: &[(impl Slopes, f64)],
    pairs: &mut [Pair],
    target: impl Fn(&Pair) -> f64,
) -> (Vec<f64>, [f64; 2]) {
    let mut step = descent.to_vec();
    for ((slopes, _), pair) in rows.iter().zip(&*pairs) {
        // A row that has held from the start adds nothing to the predictor.
        if target(pair) != 0.0 || pair.residual != 0.0 {
            slopes.add_to(&mut step, -pair.push(target(pair)));
        }
    }
    factored.solve(&mut step);
    let mut reach = [1.0; 2];
    for ((slopes, _), pair) in rows.iter().zip(pairs) {
        pair.follow(slopes.dot(&step), target(pair), &mut reach);
    }
    (step, reach)
}
