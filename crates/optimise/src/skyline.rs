//! A symmetric matrix whose rows each start at some column, and its Cholesky factor, which has the same shape.

/// The lower triangle, and its factor.
#[derive(Clone, Debug)]
pub struct Skyline {
    /// The first column of each row.
    starts: Vec<usize>,
    /// Where column 0 of each row would be in `entries`. It may wrap around.
    bases: Vec<usize>,
    entries: Vec<f64>,
    /// The factor, with the inverse of its diagonal.
    factor: Vec<f64>,
}

/// A pivot within this share of its diagonal entry is rounding, and is raised to it.
const NOISE: f64 = 1e-14;

/// One that is further below zero than this share shows that the matrix is not positive definite.
const NEGATIVE: f64 = 1e-11;

impl Skyline {
    /// A matrix of zeros whose rows start at these columns.
    pub fn new(starts: Vec<usize>) -> Self {
        let mut size = 0_usize;
        let base = |(row, &start): (usize, &usize)| {
            size += row + 1 - start;
            size.wrapping_sub(row + 1)
        };
        let bases = starts.iter().enumerate().map(base).collect();
        Self { starts, bases, entries: vec![0.0; size], factor: vec![0.0; size] }
    }

    /// Makes every entry zero.
    pub fn clear(&mut self) {
        self.entries.fill(0.0);
    }

    /// Takes the entries of `other`, which has the same shape.
    pub fn copy_from(&mut self, other: &Self) {
        self.entries.copy_from_slice(&other.entries);
    }

    /// The entry on or below the diagonal.
    #[inline(always)]
    pub fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.entries[self.bases[row].wrapping_add(column)]
    }

    /// Adds `weight`·g·gᵀ for the vector g that has `values` in the increasing `columns`.
    #[inline]
    pub fn add_outer(&mut self, columns: &[u32], values: &[f64], weight: f64) {
        for (index, (&row, &value)) in columns.iter().zip(values).enumerate() {
            let (base, scaled) = (self.bases[row as usize], weight * value);
            for (&column, &other) in columns[..=index].iter().zip(values) {
                self.entries[base.wrapping_add(column as usize)] += scaled * other;
            }
        }
    }

    /// Takes the matrix times `vector` from `into`.
    pub fn subtract_product(&self, vector: &[f64], into: &mut [f64]) {
        for (row, (&start, &base)) in self.starts.iter().zip(&self.bases).enumerate() {
            let entries = &self.entries[base.wrapping_add(start)..=base.wrapping_add(row)];
            into[row] -= dot(entries, &vector[start..=row]);
            into[start..row].iter_mut().zip(entries).for_each(|(sum, entry)| *sum -= entry * vector[row]);
        }
    }

    /// Factors the rows from `first` on.
    ///
    /// # Errors
    /// The row at which the matrix shows not to be positive definite.
    pub fn factor_from(&mut self, first: usize) -> Result<(), usize> {
        for row in first..self.starts.len() {
            let start = self.starts[row];
            let begin = self.bases[row].wrapping_add(start);
            let (done, own) = self.factor.split_at_mut(begin);
            let own = &mut own[..=row - start];
            own.copy_from_slice(&self.entries[begin..=begin + row - start]);
            for column in start..row {
                let (from, base) = (start.max(self.starts[column]), self.bases[column]);
                let other = &done[base.wrapping_add(from)..=base.wrapping_add(column)];
                let sum = dot(&own[from - start..column - start], &other[..column - from]);
                own[column - start] = (own[column - start] - sum) * other[column - from];
            }
            let (diagonal, left) = (own[row - start], &own[..row - start]);
            let pivot = diagonal - dot(left, left);
            if !(pivot > -NEGATIVE * diagonal && diagonal > 0.0) {
                return Err(row);
            }
            own[row - start] = 1.0 / pivot.max(NOISE * diagonal).sqrt();
        }
        Ok(())
    }

    /// Turns the right `side` into the solution.
    pub fn solve(&self, side: &mut [f64]) {
        let of_row = |row: usize| {
            let (start, base) = (self.starts[row], self.bases[row]);
            (start, &self.factor[base.wrapping_add(start)..base.wrapping_add(row)], self.factor[base.wrapping_add(row)])
        };
        for row in 0..side.len() {
            let (start, left, inverse) = of_row(row);
            side[row] = (side[row] - dot(left, &side[start..row])) * inverse;
        }
        for row in (0..side.len()).rev() {
            let (start, left, inverse) = of_row(row);
            side[row] *= inverse;
            let value = side[row];
            side[start..row].iter_mut().zip(left).for_each(|(side, entry)| *side -= entry * value);
        }
    }
}

/// Four sums at once, so that the additions overlap.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}
