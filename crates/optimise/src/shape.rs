//! Where the rows of a lower triangle start, and where they are stored.

/// The shape of a skyline matrix.
pub trait Shape: Clone {
    /// The most entries that `row` has left of the diagonal.
    fn width(&self, row: usize) -> usize;

    /// Where column 0 of `row` would be stored.
    fn base(&self, row: usize) -> usize;
}

/// The same width for every row. The compiler knows it, and unrolls the loops along a row.
#[derive(Clone, Copy, Debug)]
pub struct Band<const WIDTH: usize>;

impl<const WIDTH: usize> Shape for Band<WIDTH> {
    fn width(&self, _: usize) -> usize {
        WIDTH
    }

    fn base(&self, row: usize) -> usize {
        (row + 1) * WIDTH
    }
}

/// A width and a base for each row.
#[derive(Clone, Debug)]
pub struct Ragged(pub(crate) Vec<[usize; 2]>);

impl Shape for Ragged {
    #[inline(always)]
    fn width(&self, row: usize) -> usize {
        self.0[row][0]
    }

    #[inline(always)]
    fn base(&self, row: usize) -> usize {
        self.0[row][1]
    }
}
