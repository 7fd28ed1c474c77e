use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use kinetempo_optimise::{Dense, Quadratic, Settings, Skyline, Slopes, minimise};
use kinetempo_testing::Draw;

fn quadratic(costs: &[f64], diagonal: &[f64]) -> Quadratic {
    let mut curvature = Skyline::new(vec![0; costs.len()]);
    diagonal.iter().enumerate().for_each(|(row, &value)| curvature.row(row)[row] = value);
    Quadratic { costs: costs.to_vec(), curvature }
}

fn exact() -> Settings {
    Settings { gap: 1e-9, residual: 1e-9, ..Settings::default() }
}

#[test]
fn the_nearest_point_of_a_half_plane_is_found_from_outside_it() {
    let rows = [(Dense(0, [1.0, 1.0]), -1.0), (Dense(0, [-1.0, 0.0]), 5.0)];
    let mut x = [0.0; 2];
    minimise(&quadratic(&[-2.0, -1.0], &[1.0, 1.0]), &rows, &mut x, &exact());
    assert!(x[0].abs() < 1e-7 && (x[1] + 1.0).abs() < 1e-7, "{x:?}");
}

#[test]
fn rows_that_cannot_all_hold_leave_finite_numbers() {
    let rows = [(Dense(0, [1.0]), -1.0), (Dense(0, [-1.0]), -1.0)];
    let mut x = [0.0];
    minimise(&quadratic(&[1.0], &[1.0]), &rows, &mut x, &exact());
    assert!(x[0].abs() <= 1.0, "{x:?}");
}

#[test]
fn the_optimum_is_that_of_a_general_solver() {
    for seed in 0..60 {
        let mut draw = Draw::new(seed);
        let count = draw.count(1, 12);
        let costs = draw.vector(count, 3.0);
        let diagonal: Vec<f64> = (0..count).map(|_| f64::from(draw.chance(0.7)) * draw.magnitude(1e-3, 10.0)).collect();
        // Rows that hold at some point, and a box around that.
        let inside = draw.vector(count, 1.0);
        let mut rows = Vec::new();
        for column in 0..count {
            for _ in 0..4 {
                let slopes = Dense(column as u32, draw.vector(count - column, 2.0));
                let room = slopes.dot(&inside) + draw.magnitude(1e-2, 1.0);
                rows.push((slopes, room));
            }
            rows.extend([-1.0, 1.0].map(|sign| (Dense(column as u32, vec![sign]), 2.0)));
        }
        let mut x = vec![0.0; count];
        let iterations = minimise(&quadratic(&costs, &diagonal), &rows, &mut x, &exact());

        let least: f64 = (0..count).map(|i| (costs[i] + 0.5 * diagonal[i] * x[i]) * x[i]).sum();
        let expected = by_general_solver(&costs, &diagonal, &rows);
        assert!((least - expected).abs() < 1e-6, "seed {seed}: {least} for {expected}");
        assert!(rows.iter().all(|(slopes, room)| slopes.dot(&x) <= room + 1e-8), "seed {seed}");
        assert!(iterations <= 30, "seed {seed}: {iterations}");
    }
}

fn by_general_solver(costs: &[f64], diagonal: &[f64], rows: &[(Dense<Vec<f64>>, f64)]) -> f64 {
    let count = costs.len();
    let curvature =
        CscMatrix::new_from_triplets(count, count, (0..count).collect(), (0..count).collect(), diagonal.into());
    let entries = rows.iter().enumerate().flat_map(|(row, (Dense(first, values), _))| {
        (*first as usize..).zip(values).map(move |(column, &value)| (row, column, value))
    });
    let (at, columns, values) = entries.collect();
    let matrix = CscMatrix::new_from_triplets(rows.len(), count, at, columns, values);
    let room: Vec<f64> = rows.iter().map(|row| row.1).collect();
    let cones = [SupportedConeT::NonnegativeConeT(rows.len())];
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver = DefaultSolver::new(&curvature, costs, &matrix, &room, &cones, settings).unwrap();
    solver.solve();
    assert_eq!(solver.solution.status, SolverStatus::Solved);
    solver.solution.obj_val
}
