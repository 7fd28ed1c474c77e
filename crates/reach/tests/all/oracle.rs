//! The convex program of Verscheure and others, solved by a general cone solver.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SupportedConeT};
use kinetempo_constraints::Constraints;
use kinetempo_reach::{Path, Reach};
use kinetempo_testing::Draw;
use kinetempo_trajectory::Quantity;

/// The least duration with the limits imposed only at the middle of each of `spans` equal spans,
/// which is accurate to second order.
fn convex_optimum(constraints: &Constraints<'_>, spans: usize) -> f64 {
    // The unknowns: x = ṡ² and r ≤ √x at each point, and the time t of each span.
    let (x, r, t) = (|i: usize| i, |i: usize| spans + 1 + i, |i: usize| 2 * spans + 2 + i);
    let h = constraints.path().length() / spans as f64;
    // Each row says that constant + terms lies in the cone.
    let mut rows: Vec<(f64, Vec<(usize, f64)>)> =
        [x(0), x(spans), r(0), r(spans)].map(|at| (0.0, vec![(at, 1.0)])).to_vec();
    for i in 0..spans {
        for row in constraints.rows_at((i as f64 + 0.5) * h) {
            if row.quantity == Quantity::Velocity {
                let share = (row.speed / row.upper).max(row.speed / row.lower).powi(2);
                rows.push((1.0, vec![(x(i), -0.5 * share), (x(i + 1), -0.5 * share)]));
                continue;
            }
            let (tilt, level) = (row.acceleration / (2.0 * h), 0.5 * row.speed_squared);
            rows.push((row.upper, vec![(x(i), tilt - level), (x(i + 1), -tilt - level)]));
            rows.push((-row.lower, vec![(x(i), level - tilt), (x(i + 1), level + tilt)]));
        }
    }
    let mut cones = vec![SupportedConeT::ZeroConeT(4), SupportedConeT::NonnegativeConeT(rows.len() - 4)];
    for i in 0..spans {
        if i > 0 {
            rows.extend([(1.0, vec![(x(i), 1.0)]), (-1.0, vec![(x(i), 1.0)]), (0.0, vec![(r(i), 2.0)])]);
            cones.push(SupportedConeT::SecondOrderConeT(3));
        }
        // t·(rᵢ + rᵢ₊₁) ≥ 2, with t in units of h.
        let sum = |sign: f64| (0.0, vec![(t(i), 1.0), (r(i), sign), (r(i + 1), sign)]);
        rows.extend([sum(1.0), sum(-1.0), (8.0_f64.sqrt(), vec![])]);
        cones.push(SupportedConeT::SecondOrderConeT(3));
    }
    let entries = || {
        rows.iter()
            .enumerate()
            .flat_map(|(index, row)| row.1.iter().map(move |&(column, value)| (index, column, -value)))
    };
    let (indices, columns, values) =
        (entries().map(|e| e.0).collect(), entries().map(|e| e.1).collect(), entries().map(|e| e.2).collect());
    let matrix = CscMatrix::new_from_triplets(rows.len(), t(spans), indices, columns, values);
    let cost: Vec<f64> = (0..t(spans)).map(|at| if at >= t(0) { h } else { 0.0 }).collect();
    let constants: Vec<f64> = rows.iter().map(|row| row.0).collect();
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver =
        DefaultSolver::new(&CscMatrix::zeros((t(spans), t(spans))), &cost, &matrix, &constants, &cones, settings)
            .unwrap();
    solver.solve();
    solver.solution.obj_val
}

#[test]
fn the_duration_is_within_three_thousandths_of_the_convex_optimum() {
    for seed in 0..6 {
        let mut draw = Draw::new(seed);
        let (model, path) = (draw.robot(3), Path::spline(&draw.waypoints(4, 3, 1.0)).unwrap());
        let limits = draw.torque_limits(&model, (0..=100).map(|step| path.at(path.length() * f64::from(step) / 100.0)));
        let limits = draw.limit(limits, Quantity::Velocity, 3.0);
        let limits = draw.limit(limits, Quantity::Acceleration, 8.0);
        let optimum = convex_optimum(&Constraints::new(&path, &limits, Some(&model)).unwrap(), 1500);
        let found = Reach::new(&limits).with_dynamics(&model).plan(&path).unwrap().duration();
        assert!((0.9995..1.003).contains(&(found / optimum)), "seed {seed}: {found} s against {optimum} s");
    }
}
