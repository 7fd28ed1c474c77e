//! Tridiagonal systems, as splines give them. Craig's is not symmetric, so a Cholesky factor would not serve.

/// Solves A·X = B in linear time by elimination without pivoting, which is stable when A is
/// diagonally dominant.
///
/// `rows[i]` holds the entries left of, on and right of the diagonal. `values` holds B row by row,
/// with any number of columns, and receives X. `rows` is overwritten. Returns `None` if a pivot is
/// zero or not finite, or if `values` is not a whole number of columns.
///
/// ```
/// use kinetempo_numeric::tridiagonal::solve;
///
/// let mut rows = [[0.0, 2.0, 1.0], [1.0, 2.0, 0.0]];
/// let mut values = [4.0, 5.0];
/// solve(&mut rows, &mut values).unwrap();
/// assert_eq!(values, [1.0, 2.0]);
/// ```
#[must_use]
pub fn solve(rows: &mut [[f64; 3]], values: &mut [f64]) -> Option<()> {
    let columns = values.len().checked_div(rows.len()).unwrap_or(0);
    if columns * rows.len() != values.len() {
        return None;
    }
    for i in 0..rows.len() {
        let [left, mut pivot, right] = rows[i];
        if i > 0 {
            pivot -= left * rows[i - 1][2];
        }
        if pivot == 0.0 || !pivot.is_finite() {
            return None;
        }
        rows[i][2] = right / pivot;
        let (done, row) = values[..(i + 1) * columns].split_at_mut(i * columns);
        if i == 0 {
            row.iter_mut().for_each(|value| *value /= pivot);
        }
        let above = &done[i.saturating_sub(1) * columns..];
        row.iter_mut().zip(above).for_each(|(value, above)| *value = (*value - left * above) / pivot);
    }
    for i in (0..rows.len().saturating_sub(1)).rev() {
        let (row, below) = values[i * columns..].split_at_mut(columns);
        row.iter_mut().zip(below).for_each(|(value, below)| *value -= rows[i][2] * *below);
    }
    Some(())
}
