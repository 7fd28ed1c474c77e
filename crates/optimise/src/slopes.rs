//! The slopes of one row: a vector g that is zero in most columns.

use std::ops::Range;

use crate::{Shape, Skyline};

/// What an interior-point method does with the slopes g of a row.
pub trait Slopes {
    /// g·`vector`.
    fn dot(&self, vector: &[f64]) -> f64;

    /// Adds `times`·g to `sum`.
    fn add_to(&self, sum: &mut [f64], times: f64);

    /// Adds `weight`·g·gᵀ to `matrix`, which must have room for it.
    fn add_outer(&self, matrix: &mut Skyline<impl Shape>, weight: f64);

    /// Does the same for four `rows` in one pass and says so, if that is quicker than one by one.
    fn add_four_outers(_rows: [&Self; 4], _matrix: &mut Skyline<impl Shape>, _weights: [f64; 4]) -> bool {
        false
    }
}

/// The first column, and the values from there on. Adding to a `u32` cannot overflow, which saves a check for each use.
#[derive(Clone, Copy, Debug)]
pub struct Dense<V>(pub u32, pub V);

impl<V: AsRef<[f64]>> Dense<V> {
    #[inline(always)]
    fn columns(&self) -> Range<usize> {
        self.0 as usize..self.0 as usize + self.1.as_ref().len()
    }
}

impl<V: AsRef<[f64]>> Slopes for Dense<V> {
    #[inline(always)]
    fn dot(&self, vector: &[f64]) -> f64 {
        self.1.as_ref().iter().zip(&vector[self.columns()]).map(|(value, other)| value * other).sum()
    }

    #[inline(always)]
    fn add_to(&self, sum: &mut [f64], times: f64) {
        sum[self.columns()].iter_mut().zip(self.1.as_ref()).for_each(|(sum, value)| *sum += times * value);
    }

    #[inline(always)]
    fn add_outer(&self, matrix: &mut Skyline<impl Shape>, weight: f64) {
        let values = self.1.as_ref();
        for (index, value) in values.iter().enumerate().rev() {
            Dense(self.0, &values[..=index]).add_to(matrix.row(self.0 as usize + index), weight * value);
        }
    }

    /// Long rows on the same columns then load and store each entry once. Shorter ones are unrolled, or gain little.
    #[inline(always)]
    fn add_four_outers(rows: [&Self; 4], matrix: &mut Skyline<impl Shape>, weights: [f64; 4]) -> bool {
        const LONG: usize = 5;
        let columns = rows[0].columns();
        if columns.len() < LONG || rows.iter().any(|row| row.columns() != columns) {
            return false;
        }
        let [a, b, c, d] = rows.map(|row| &row.1.as_ref()[..columns.len()]);
        for (index, row) in columns.clone().enumerate() {
            let times = [weights[0] * a[index], weights[1] * b[index], weights[2] * c[index], weights[3] * d[index]];
            for (k, sum) in matrix.row(row)[columns.start..][..=index].iter_mut().enumerate() {
                *sum += times[0] * a[k] + times[1] * b[k] + times[2] * c[k] + times[3] * d[k];
            }
        }
        true
    }
}

/// Increasing columns, and their values.
#[derive(Clone, Copy, Debug)]
pub struct Sparse<'a>(pub &'a [u32], pub &'a [f64]);

impl Slopes for Sparse<'_> {
    #[inline(always)]
    fn dot(&self, vector: &[f64]) -> f64 {
        self.0.iter().zip(self.1).map(|(&column, value)| value * vector[column as usize]).sum()
    }

    #[inline(always)]
    fn add_to(&self, sum: &mut [f64], times: f64) {
        self.0.iter().zip(self.1).for_each(|(&column, value)| sum[column as usize] += times * value);
    }

    #[inline]
    fn add_outer(&self, matrix: &mut Skyline<impl Shape>, weight: f64) {
        for (index, (&row, value)) in self.0.iter().zip(self.1).enumerate() {
            Sparse(&self.0[..=index], self.1).add_to(matrix.row(row as usize), weight * value);
        }
    }
}
