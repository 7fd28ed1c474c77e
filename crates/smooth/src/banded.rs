//! One convex step: an interior-point method that uses the band.
//!
//! It minimises Σ weightᵢ/√yᵢ subject to rows that each touch three neighbouring unknowns. The
//! Newton system then has five diagonals, so an iteration takes time linear in the path.

/// `factors` · (y[`middle` − 1], y[`middle`], y[`middle` + 1]) ≤ `room`.
///
/// The unknowns are padded: y[0] and the last two do not exist, and their factors must be zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inequality {
    pub(crate) middle: usize,
    pub(crate) factors: [f64; 3],
    pub(crate) room: f64,
}

const MOST_ITERATIONS: usize = 60;

/// The duality gap, as a share of the objective, and the rows' residual at which to stop.
const GAP: f64 = 2e-5;
const RESIDUAL: f64 = 1e-6;

/// How near a step may go to a boundary, and how far it may shrink an unknown.
const TO_BOUNDARY: f64 = 0.99;
const MOST_SHRINKING: f64 = 0.8;

impl Inequality {
    #[inline(always)]
    pub(crate) fn value(&self, y: &[f64]) -> f64 {
        let y = &y[self.middle - 1..self.middle + 2];
        self.factors[0] * y[0] + self.factors[1] * y[1] + self.factors[2] * y[2]
    }

    #[inline(always)]
    fn subtract_from(&self, sum: &mut [f64], times: f64) {
        sum[self.middle - 1..self.middle + 2]
            .iter_mut()
            .zip(self.factors)
            .for_each(|(sum, factor)| *sum -= times * factor);
    }
}

/// A row's slack and multiplier, and their steps.
#[derive(Clone, Copy)]
struct Pair {
    slack: f64,
    dual: f64,
    residual: f64,
    d_slack: f64,
    d_dual: f64,
}

/// Mehrotra's primal-dual method from y = 1, which need not be feasible. An unknown with no weight
/// stays at 1. If the rows cannot all hold, the result is the last iterate. Also returns the number of
/// iterations.
pub(crate) fn minimise(weights: &[f64], rows: &[Inequality]) -> (Vec<f64>, usize) {
    let count = weights.len();
    let scale = count as f64 / weights.iter().sum::<f64>();
    let mut y = vec![1.0; count];
    let pair = |row: &Inequality| {
        let slack = (row.room - row.value(&y)).abs().max(0.1);
        Pair { slack, dual: 0.02 / slack, residual: 0.0, d_slack: 0.0, d_dual: 0.0 }
    };
    let mut pairs: Vec<Pair> = rows.iter().map(pair).collect();
    let (mut band, mut descent, mut step) = (vec![[0.0; 3]; count], vec![0.0; count], vec![0.0; count]);

    for iteration in 0..MOST_ITERATIONS {
        let mut objective = 0.0;
        for i in 0..count {
            let term = scale * weights[i] / y[i].sqrt();
            (descent[i], band[i]) =
                (0.5 * term / y[i], [if term > 0.0 { 0.75 * term / (y[i] * y[i]) } else { 1.0 }, 0.0, 0.0]);
            objective += term;
        }
        let (mut gap, mut infeasibility) = (0.0, 0.0_f64);
        step.copy_from_slice(&descent);
        for (row, pair) in rows.iter().zip(&mut pairs) {
            pair.residual = row.value(&y) + pair.slack - row.room;
            (gap, infeasibility) = (gap + pair.slack * pair.dual, infeasibility.max(pair.residual.abs()));
            let (weight, [a, b, c]) = (pair.dual / pair.slack, row.factors);
            let band = &mut band[row.middle - 1..row.middle + 2];
            band[0] = [band[0][0] + weight * a * a, band[0][1] + weight * a * b, band[0][2] + weight * a * c];
            band[1] = [band[1][0] + weight * b * b, band[1][1] + weight * b * c, band[1][2]];
            band[2][0] += weight * c * c;
            row.subtract_from(&mut step, weight * pair.residual);
        }
        if gap < GAP * objective && infeasibility < RESIDUAL {
            return (y, iteration);
        }
        factor(&mut band);

        // The predictor aims every product of slack and multiplier at zero.
        solve(&band, &mut step);
        let (primal, dual) = follow(rows, &mut pairs, &step, |_| 0.0);
        let predicted: f64 = pairs.iter().map(|p| (p.slack + primal * p.d_slack) * (p.dual + dual * p.d_dual)).sum();
        let centre = (predicted / gap).powi(2).clamp(1e-3, 1.0) * gap / rows.len() as f64;
        // After a short predictor, its second-order term says little about the step that is taken.
        let trust = primal.min(dual);
        let target = |pair: &Pair| centre - trust * pair.d_slack * pair.d_dual;

        step.copy_from_slice(&descent);
        for (row, pair) in rows.iter().zip(&pairs) {
            row.subtract_from(&mut step, (target(pair) + pair.dual * pair.residual) / pair.slack);
        }
        solve(&band, &mut step);
        let (primal, dual) = follow(rows, &mut pairs, &step, target);
        let shrinking = step.iter().zip(&y).fold(0.0_f64, |most, (step, y)| most.max(-step / y));
        let (primal, dual) = ((TO_BOUNDARY * primal).min(MOST_SHRINKING / shrinking), TO_BOUNDARY * dual);
        if !(primal > 1e-9 && step.iter().all(|step| step.is_finite())) {
            return (y, iteration);
        }
        y.iter_mut().zip(&step).for_each(|(y, step)| *y += primal * step);
        for pair in &mut pairs {
            (pair.slack, pair.dual) = (pair.slack + primal * pair.d_slack, pair.dual + dual * pair.d_dual);
        }
    }
    (y, MOST_ITERATIONS)
}

/// Sets the steps of slacks and multipliers that go with `step`, and returns how much of each keeps
/// them positive, up to all.
#[inline(always)]
fn follow(rows: &[Inequality], pairs: &mut [Pair], step: &[f64], target: impl Fn(&Pair) -> f64) -> (f64, f64) {
    let (mut primal, mut dual) = (1.0_f64, 1.0_f64);
    for (row, pair) in rows.iter().zip(pairs) {
        let d_slack = -pair.residual - row.value(step);
        pair.d_dual = (target(pair) - pair.dual * d_slack) / pair.slack - pair.dual;
        pair.d_slack = d_slack;
        if pair.slack + primal * pair.d_slack < 0.0 {
            primal = -pair.slack / pair.d_slack;
        }
        if pair.dual + dual * pair.d_dual < 0.0 {
            dual = -pair.dual / pair.d_dual;
        }
    }
    (primal, dual)
}

/// L·D·Lᵀ in place. Entry k of `band[i]` is at row i + k and column i, and the diagonal becomes 1/D.
fn factor(band: &mut [[f64; 3]]) {
    // A pivot that has lost this share of its size to cancellation is rounding, and is raised to it.
    const NOISE: f64 = 1e-15;
    let diagonal: Vec<f64> = band.iter().map(|column| column[0]).collect();
    for i in 0..band.len() - 2 {
        let [pivot, first, second] = band[i];
        let inverse = 1.0 / pivot.max(NOISE * diagonal[i]);
        band[i] = [inverse, first * inverse, second * inverse];
        band[i + 1][0] -= first * first * inverse;
        band[i + 1][1] -= first * second * inverse;
        band[i + 2][0] -= second * second * inverse;
    }
}

fn solve(band: &[[f64; 3]], values: &mut [f64]) {
    for i in 0..band.len() - 2 {
        values[i + 1] -= band[i][1] * values[i];
        values[i + 2] -= band[i][2] * values[i];
    }
    for i in (0..band.len() - 2).rev() {
        values[i] = values[i] * band[i][0] - band[i][1] * values[i + 1] - band[i][2] * values[i + 2];
    }
}

#[cfg(test)]
mod tests {
    use clarabel::algebra::CscMatrix;
    use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
    use kinetempo_testing::Draw;

    use super::*;

    /// The same program with tᵢ ≥ 1/√yᵢ as the power cone tᵢ^⅔·yᵢ^⅓ ≥ 1. `None` if the solver stalls.
    fn by_general_solver(weights: &[f64], rows: &[Inequality]) -> Option<f64> {
        let n = weights.len();
        let mut entries: Vec<_> = rows
            .iter()
            .enumerate()
            .flat_map(|(at, row)| (0..3).map(move |k| (at, row.middle - 1 + k, row.factors[k])))
            .collect();
        let (mut room, mut cones) =
            (rows.iter().map(|row| row.room).collect::<Vec<_>>(), vec![SupportedConeT::NonnegativeConeT(rows.len())]);
        for i in (0..n).filter(|&i| weights[i] > 0.0) {
            entries.extend([(room.len(), n + i, -1.0), (room.len() + 1, i, -1.0)]);
            room.extend([0.0, 0.0, 1.0]);
            cones.push(SupportedConeT::PowerConeT(2.0 / 3.0));
        }
        let (at, columns, values) = entries.into_iter().collect();
        let matrix = CscMatrix::new_from_triplets(room.len(), 2 * n, at, columns, values);
        let (cost, settings) =
            ([&vec![0.0; n], weights].concat(), DefaultSettings { verbose: false, ..DefaultSettings::default() });
        let mut solver =
            DefaultSolver::new(&CscMatrix::zeros((2 * n, 2 * n)), &cost, &matrix, &room, &cones, settings).unwrap();
        solver.solve();
        (solver.solution.status == SolverStatus::Solved).then_some(solver.solution.obj_val)
    }

    #[test]
    fn the_optimum_is_that_of_a_general_cone_solver() {
        let mut compared = 0;
        for seed in 0..14 {
            let mut draw = Draw::new(seed);
            let exists = |i: usize| f64::from((1..38).contains(&i));
            let weights: Vec<f64> = (0..40).map(|i| exists(i) * draw.magnitude(0.1, 10.0)).collect();
            let mut rows = Vec::new();
            for middle in 1..38 {
                rows.push(Inequality { middle, factors: [0.0, 1.0, 0.0], room: 4.0 });
                for _ in 0..4 {
                    let factors = [0, 1, 2].map(|k| exists(middle - 1 + k) * draw.between(-9.0, 9.0));
                    rows.push(Inequality { middle, factors, room: 1.0 });
                }
            }
            let (y, iterations) = minimise(&weights, &rows);
            let objective: f64 = weights.iter().zip(&y).map(|(weight, y)| weight / y.sqrt()).sum();
            assert!(rows.iter().all(|row| row.value(&y) <= row.room + 1e-5));
            let Some(expected) = by_general_solver(&weights, &rows) else { continue };
            compared += 1;
            assert!((objective / expected - 1.0).abs() < 1e-4, "{objective} for {expected} after {iterations} steps");
        }
        assert!(compared >= 10);
    }
}
