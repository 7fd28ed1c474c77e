//! The small dense quadratic program of one local step.
//!
//! It is solved thousands of times for each plan, with tens of unknowns, so a general sparse solver
//! would spend most of its time setting up.

use nalgebra::{DMatrix, DVector};

const MOST_ITERATIONS: usize = 40;

/// The duality gap at which the answer is good enough. The objective is a logarithm of time.
const GAP: f64 = 1e-9;

/// Minimises `cost`·x + ½·Σ `curvature`·x² subject to `rows`·x ≤ `room`, by Mehrotra's primal-dual
/// interior-point method. The program must be feasible and bounded.
pub(crate) fn minimise(
    cost: &DVector<f64>,
    curvature: &DVector<f64>,
    rows: &DMatrix<f64>,
    room: &DVector<f64>,
) -> DVector<f64> {
    let count = room.len() as f64;
    let (mut x, mut slack, mut dual) =
        (DVector::zeros(cost.len()), room.map(|room| room.max(0.1)), DVector::repeat(room.len(), 1.0 / count.sqrt()));
    for _ in 0..MOST_ITERATIONS {
        let dual_residual = cost + curvature.component_mul(&x) + rows.tr_mul(&dual);
        let primal_residual = rows * &x + &slack - room;
        let gap = slack.dot(&dual);
        if gap < GAP && primal_residual.amax() < GAP {
            break;
        }
        let weights = dual.component_div(&slack);
        let mut weighted = rows.clone();
        weighted.column_iter_mut().for_each(|mut column| column.component_mul_assign(&weights));
        let Some(factor) = (weighted.transpose() * rows + DMatrix::from_diagonal(curvature)).cholesky() else { break };

        // The Newton step that takes each product of slack and dual to `target`.
        let step = |target: DVector<f64>| {
            let pull = target.component_div(&slack) - &dual + weights.component_mul(&primal_residual);
            let dx = factor.solve(&(-&dual_residual - rows.tr_mul(&pull)));
            let moved = rows * &dx;
            let (d_slack, d_dual) = (-&primal_residual - &moved, pull + weights.component_mul(&moved));
            let pairs = slack.iter().zip(&d_slack).chain(dual.iter().zip(&d_dual));
            let length = pairs.fold(
                1.0_f64,
                |length, (value, change)| if *change < 0.0 { length.min(-0.995 * value / change) } else { length },
            );
            (dx, d_slack, d_dual, length)
        };
        let (_, d_slack, d_dual, length) = step(DVector::zeros(room.len()));
        let centring = ((&slack + &d_slack * length).dot(&(&dual + &d_dual * length)) / gap).powi(3);
        let (dx, d_slack, d_dual, length) =
            step(d_slack.component_mul(&d_dual).map(|product| centring * gap / count - product));
        if !(dx.iter().all(|value| value.is_finite()) && length > 0.0) {
            break;
        }
        (x, slack, dual) = (x + dx * length, slack + d_slack * length, dual + d_dual * length);
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_point_of_a_half_plane_is_found() {
        let (cost, curvature) = (DVector::from_vec(vec![-2.0, -1.0]), DVector::repeat(2, 1.0));
        let rows = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, -1.0, 0.0]);
        let x = minimise(&cost, &curvature, &rows, &DVector::from_vec(vec![-1.0, 5.0]));
        assert!((x - DVector::from_vec(vec![0.0, -1.0])).norm() < 1e-7);
    }
}
