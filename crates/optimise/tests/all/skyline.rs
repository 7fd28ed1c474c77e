use kinetempo_optimise::{Band, Dense, Shape, Skyline, Slopes, Sparse};
use kinetempo_testing::Draw;
use nalgebra::{DMatrix, DVector};

/// Makes `matrix` a random positive definite one whose rows have these `starts`, and returns the same as a dense one.
fn fill(draw: &mut Draw, matrix: &mut Skyline<impl Shape>, starts: &[usize]) -> DMatrix<f64> {
    let mut dense = DMatrix::identity(starts.len(), starts.len());
    for (row, &start) in starts.iter().enumerate() {
        matrix.row(row)[row] += 1.0;
        for (column, value) in [(start, draw.between(-2.0, 2.0)), (draw.count(start, row), draw.between(-2.0, 2.0))] {
            let mut slopes = DVector::zeros(starts.len());
            slopes[column] = value;
            slopes[row] = 1.0;
            let first = usize::from(column == row);
            Sparse(&[column as u32, row as u32][first..], &[value, 1.0][first..]).add_outer(matrix, 3.0);
            dense += 3.0 * &slopes * slopes.transpose();
        }
    }
    dense
}

fn band_starts(rows: usize) -> Vec<usize> {
    (0..rows).map(|row| row.saturating_sub(3)).collect()
}

fn assert_solves(draw: &mut Draw, mut matrix: Skyline<impl Shape>, starts: &[usize]) {
    let dense = fill(draw, &mut matrix, starts);
    let mut side = draw.vector(starts.len(), 1.0);
    let expected = dense.lu().solve(&DVector::from_column_slice(&side)).unwrap();
    matrix.factor_from(0).unwrap();
    matrix.solve(&mut side);
    assert!((DVector::from_vec(side) - expected).amax() < 1e-12);
}

#[test]
fn each_shape_solves_as_a_dense_matrix_does() {
    for rows in 1..30 {
        let mut draw = Draw::new(rows as u64);
        let starts: Vec<usize> = (0..rows).map(|row| draw.count(0, row)).collect();
        assert_solves(&mut draw, Skyline::new(starts.clone()), &starts);
        assert_solves(&mut draw, Skyline::<Band<3>>::banded(rows), &band_starts(rows));
    }
}

#[test]
fn a_held_unknown_keeps_its_value_and_the_others_their_equations() {
    for held in 0..9 {
        let mut matrix = Skyline::<Band<3>>::banded(9);
        let dense = fill(&mut Draw::new(1), &mut matrix, &band_starts(9));
        let mut side = [1.0; 9];
        matrix.subtract_column(held, 0.7, &mut side);
        side[held] = 0.7;
        matrix.hold(held);
        matrix.factor_from(0).unwrap();
        matrix.solve(&mut side);
        let product = dense * DVector::from_column_slice(&side);
        assert_eq!(side[held], 0.7);
        assert!((0..9).all(|row| row == held || (product[row] - 1.0).abs() < 1e-12));
    }
}

#[test]
fn an_indefinite_matrix_names_its_row_and_can_be_mended_from_there() {
    let mut matrix = Skyline::new([0, 0]);
    Dense(0, [1.0, 2.0]).add_outer(&mut matrix, 1.0);
    matrix.row(1)[1] = 3.0;
    assert_eq!(matrix.factor_from(0), Err(1));
    matrix.row(1)[1] = 5.0;
    matrix.factor_from(1).unwrap();
    let mut side = [3.0, 7.0];
    matrix.solve(&mut side);
    assert_eq!(side, [1.0, 1.0]);
}

#[test]
fn an_unknown_makes_up_for_how_the_later_one_was_settled() {
    // The least of (x − 2y)² + y², with y settled at 1.
    let mut matrix = Skyline::<Band<1>>::banded(2);
    Dense(0, [1.0, -2.0]).add_outer(&mut matrix, 1.0);
    matrix.row(1)[1] += 1.0;
    matrix.factor_from(0).unwrap();
    let mut values = [0.0; 2];
    matrix.substitute_back(&mut values, |row, value| if row == 1 { 1.0 } else { value });
    assert_eq!(values, [2.0, 1.0]);
}
