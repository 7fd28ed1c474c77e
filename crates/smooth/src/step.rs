//! One convex step: the least Σ weightᵢ/√yᵢ, subject to rows that each touch three neighbouring unknowns.
//!
//! The Newton matrix then has five diagonals, so an iteration takes time linear in the path.

use kinetempo_optimise::{Band, Dense, Objective, Settings, Skyline};

/// The factors of three neighbouring unknowns, and the room for their sum. The unknowns are padded: the first and the last
/// two do not exist, and their factors must be zero.
pub(crate) type Inequality = (Dense<[f64; 3]>, f64);

/// How far one iteration may shrink an unknown. The objective has a pole at zero, which its expansion does not show.
const MOST_SHRINKING: f64 = 0.8;

/// The weights, with a mean of 1.
struct Time(Vec<f64>);

impl Objective for Time {
    type Shape = Band<2>;

    fn matrix(&self) -> Skyline<Band<2>> {
        Skyline::banded(self.0.len())
    }

    fn expand(&self, y: &[f64], matrix: &mut Skyline<Band<2>>, descent: &mut [f64]) -> f64 {
        matrix.clear();
        let mut time = 0.0;
        for (index, (weight, y)) in self.0.iter().zip(y).enumerate() {
            let term = weight / y.sqrt();
            descent[index] = 0.5 * term / y;
            matrix.row(index)[index] = if term > 0.0 { 0.75 * term / (y * y) } else { 1.0 };
            time += term;
        }
        time
    }

    fn longest_step(&self, y: &[f64], step: &[f64]) -> f64 {
        MOST_SHRINKING / step.iter().zip(y).fold(f64::MIN_POSITIVE, |most, (step, y)| most.max(-step / y))
    }
}

/// The best y, found from y = 1, and the number of iterations. An unknown with no weight stays at 1.
pub(crate) fn minimise(weights: &[f64], rows: &[Inequality]) -> (Vec<f64>, usize) {
    let scale = weights.len() as f64 / weights.iter().sum::<f64>();
    let time = Time(weights.iter().map(|weight| scale * weight).collect());
    let mut y = vec![1.0; weights.len()];
    let iterations = kinetempo_optimise::minimise(&time, rows, &mut y, &Settings::default());
    (y, iterations)
}

#[cfg(test)]
mod tests {
    use clarabel::algebra::CscMatrix;
    use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
    use kinetempo_optimise::Slopes;
    use kinetempo_testing::Draw;

    use super::*;

    /// The same program with tᵢ ≥ 1/√yᵢ as the power cone tᵢ^⅔·yᵢ^⅓ ≥ 1. `None` if the solver stalls.
    fn by_general_solver(weights: &[f64], rows: &[Inequality]) -> Option<f64> {
        let n = weights.len();
        let mut entries: Vec<_> = rows
            .iter()
            .enumerate()
            .flat_map(|(at, (Dense(first, factors), _))| (0..3).map(move |k| (at, *first as usize + k, factors[k])))
            .collect();
        let (mut room, mut cones) =
            (rows.iter().map(|row| row.1).collect::<Vec<_>>(), vec![SupportedConeT::NonnegativeConeT(rows.len())]);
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
                rows.push((Dense(middle as u32 - 1, [0.0, 1.0, 0.0]), 4.0));
                for _ in 0..4 {
                    let factors = [0, 1, 2].map(|k| exists(middle - 1 + k) * draw.between(-9.0, 9.0));
                    rows.push((Dense(middle as u32 - 1, factors), 1.0));
                }
            }
            let (y, iterations) = minimise(&weights, &rows);
            let objective: f64 = weights.iter().zip(&y).map(|(weight, y)| weight / y.sqrt()).sum();
            assert!(rows.iter().all(|(slopes, room)| slopes.dot(&y) <= room + 1e-5));
            let Some(expected) = by_general_solver(&weights, &rows) else { continue };
            compared += 1;
            assert!((objective / expected - 1.0).abs() < 1e-4, "{objective} for {expected} after {iterations} steps");
        }
        assert!(compared >= 10);
    }
}
