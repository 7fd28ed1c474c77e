//! A symmetric matrix whose rows each start at some column, and its Cholesky factor, which has the same shape.

use crate::shape::{Band, Ragged, Shape};

/// A pivot within this share of its diagonal entry is what rounding has left of it, and is raised to that.
const NOISE: f64 = 1e-14;

/// One that is further below zero than this share is more than rounding: the matrix is not positive definite.
const NEGATIVE: f64 = 1e-11;

/// The lower triangle A, and L with A = L·Lᵀ. All work is linear in the rows, for a given width.
#[derive(Clone, Debug)]
pub struct Skyline<S = Ragged> {
    shape: S,
    rows: usize,
    entries: Vec<f64>,
    /// L, with the inverse of its diagonal.
    factor: Vec<f64>,
}

impl Skyline {
    /// A matrix of zeros whose rows start at these columns.
    pub fn new(starts: impl IntoIterator<Item = usize>) -> Self {
        let (mut shape, mut size) = (Vec::new(), 0);
        for (row, start) in starts.into_iter().enumerate() {
            shape.push([row - start, size - start]);
            size += row - start + 1;
        }
        Self { rows: shape.len(), shape: Ragged(shape), entries: vec![0.0; size], factor: vec![0.0; size] }
    }
}

impl<const WIDTH: usize> Skyline<Band<WIDTH>> {
    /// A matrix of zeros with so many `rows`.
    pub fn banded(rows: usize) -> Self {
        let size = rows * (WIDTH + 1);
        Self { shape: Band, rows, entries: vec![0.0; size], factor: vec![0.0; size] }
    }

    /// Takes `times` the column `index` from `side`.
    pub fn subtract_column(&self, index: usize, times: f64, side: &mut [f64]) {
        self.column(index).for_each(|(row, place)| side[row] -= times * self.entries[place]);
    }

    /// Makes the row and the column `index` those of the identity, so that this unknown equals its right side.
    pub fn hold(&mut self, index: usize) {
        self.column(index).for_each(|(row, place)| self.entries[place] = f64::from(row == index));
    }

    /// The rows of the whole symmetric column `index`, and where each entry is stored.
    fn column(&self, index: usize) -> impl Iterator<Item = (usize, usize)> + use<WIDTH> {
        let rows = index.saturating_sub(WIDTH)..self.rows.min(index + WIDTH + 1);
        rows.map(move |row| (row, Band::<WIDTH>.base(row.max(index)) + row.min(index)))
    }
}

impl<S: Shape> Skyline<S> {
    /// Makes every entry zero.
    pub fn clear(&mut self) {
        self.entries.fill(0.0);
    }

    /// Takes the entries of `other`, which has the same shape.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.entries.copy_from_slice(&other.entries);
    }

    /// The entries of `row`, by column. Only those from its start to the diagonal are its own.
    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[self.shape.base(row)..]
    }

    /// Takes the matrix times `vector` from `into`.
    pub(crate) fn subtract_product(&self, vector: &[f64], into: &mut [f64]) {
        for row in 0..self.rows {
            let start = row.saturating_sub(self.shape.width(row));
            let entries = &self.entries[self.shape.base(row)..][start..=row];
            into[row] -= dot(entries, &vector[start..=row]);
            into[start..row].iter_mut().zip(entries).for_each(|(sum, entry)| *sum -= entry * vector[row]);
        }
    }

    /// Factors the rows from `first` on.
    ///
    /// # Errors
    /// The row at which the matrix shows not to be positive definite.
    pub fn factor_from(&mut self, first: usize) -> Result<(), usize> {
        for row in first..self.rows {
            // Here and below, a full row has a call of its own, in which a band's width is a constant.
            let width = self.shape.width(row);
            if row < width { self.factor_row(row, row)? } else { self.factor_row(row, width)? }
        }
        Ok(())
    }

    #[inline(always)]
    fn factor_row(&mut self, row: usize, width: usize) -> Result<(), usize> {
        let start = row - width;
        let begin = self.shape.base(row) + start;
        let (done, own) = self.factor.split_at_mut(begin);
        let own = &mut own[..width + 1];
        own.copy_from_slice(&self.entries[begin..][..width + 1]);
        for (index, column) in (start..start + width).enumerate() {
            let shared = index.min(self.shape.width(column));
            let other = &done[self.shape.base(column) + column - shared..][..shared + 1];
            own[index] = (own[index] - dot(&own[index - shared..index], &other[..shared])) * other[shared];
        }
        let diagonal = own[width];
        let pivot = diagonal - dot(&own[..width], &own[..width]);
        if !(pivot > -NEGATIVE * diagonal && diagonal > 0.0) {
            return Err(row);
        }
        own[width] = 1.0 / pivot.max(NOISE * diagonal).sqrt();
        Ok(())
    }

    /// Turns the right `side` into the solution.
    pub fn solve(&self, side: &mut [f64]) {
        for row in 0..self.rows {
            let width = self.shape.width(row);
            if row < width { self.forward(row, row, side) } else { self.forward(row, width, side) }
        }
        self.substitute_back(side, |_, value| value);
    }

    /// Solves Lᵀ·x = `side` from the last unknown to the first. Each becomes what `settle` makes of its index and its
    /// value, before the next is found.
    pub fn substitute_back(&self, side: &mut [f64], mut settle: impl FnMut(usize, f64) -> f64) {
        for row in (0..self.rows).rev() {
            side[row] = settle(row, side[row] * self.factor[self.shape.base(row) + row]);
            let width = self.shape.width(row);
            if row < width { self.back(row, row, side) } else { self.back(row, width, side) }
        }
    }

    #[inline(always)]
    fn forward(&self, row: usize, width: usize, side: &mut [f64]) {
        let own = &self.factor[self.shape.base(row) + row - width..][..width + 1];
        let side = &mut side[row - width..][..width + 1];
        side[width] = (side[width] - dot(&own[..width], &side[..width])) * own[width];
    }

    #[inline(always)]
    fn back(&self, row: usize, width: usize, side: &mut [f64]) {
        let own = &self.factor[self.shape.base(row) + row - width..][..width];
        let value = side[row];
        side[row - width..row].iter_mut().zip(own).for_each(|(side, entry)| *side -= entry * value);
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
