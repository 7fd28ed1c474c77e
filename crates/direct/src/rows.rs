//! The limited values at one set of unknowns, with their derivatives.

use kinetempo_optimise::Sparse;
use kinetempo_trajectory::Quantity;

use crate::mesh::{Form, Mesh, Piece, WINDOW};

/// A value y that must lie between two ends, and that may also add `effort`·T·y² to what is minimised.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) value: f64,
    /// The lower and the upper end, of which the nearer is about 1 from the middle.
    pub(crate) ends: [f64; 2],
    pub(crate) effort: f64,
    pub(crate) piece: u32,
    /// The limit; `None` for the corridor.
    pub(crate) limit: Option<(Quantity, u16)>,
    /// The power of the speed that it grows with.
    pub(crate) degree: u8,
    /// Where its entries end.
    pub(crate) end: u32,
}

/// Each row's entries are the unknowns that it depends on, in order. The last is its leg's θ.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub(crate) rows: Vec<Row>,
    pub(crate) columns: Vec<u32>,
    /// ∂y/∂x, and zero for an unknown that is held.
    pub(crate) slopes: Vec<f64>,
    /// ∂²y/∂x∂θ.
    pub(crate) twists: Vec<f64>,
}

/// One row's entries.
pub(crate) struct Entries<'a> {
    pub(crate) columns: &'a [u32],
    pub(crate) slopes: &'a [f64],
    pub(crate) twists: &'a [f64],
}

/// A [`Form`] at one duration.
#[derive(Clone, Copy)]
pub(crate) struct Timed {
    pub(crate) factors: [f64; WINDOW],
    /// p − r: how each factor changes with θ.
    pub(crate) rates: [f64; WINDOW],
}

impl Timed {
    #[inline]
    pub(crate) fn new(form: &Form, piece: &Piece, duration: f64) -> Self {
        let mut rates = [0.0; WINDOW];
        rates.iter_mut().zip(&piece.blocks).for_each(|(rate, block)| *rate = f64::from(block.power - form.order));
        Self { factors: form.factors(piece, duration), rates }
    }

    /// The value for a joint with these `values`, and its first two derivatives by θ.
    #[inline]
    pub(crate) fn of(&self, values: &[f64; WINDOW]) -> [f64; 3] {
        let mut sums = [0.0; 3];
        for slot in 0..WINDOW {
            let term = self.factors[slot] * values[slot];
            sums = [
                sums[0] + term,
                sums[1] + term * self.rates[slot],
                sums[2] + term * self.rates[slot] * self.rates[slot],
            ];
        }
        sums
    }
}

impl Rows {
    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.columns.clear();
        self.slopes.clear();
        self.twists.clear();
    }

    /// Adds an entry to the row that comes next.
    #[inline(always)]
    pub(crate) fn entry(&mut self, column: usize, slope: f64, twist: f64) {
        self.columns.push(column as u32);
        self.slopes.push(slope);
        self.twists.push(twist);
    }

    /// Ends a row, which has these first two derivatives by θ.
    #[inline(always)]
    pub(crate) fn finish(&mut self, mesh: &Mesh, row: Row, by_clock: [f64; 2]) {
        self.entry(mesh.clocks[mesh.pieces[row.piece as usize].leg], by_clock[0], by_clock[1]);
        self.rows.push(Row { end: self.columns.len() as u32, ..row });
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Row, Entries<'_>)> {
        let mut start = 0;
        self.rows.iter().map(move |row| {
            let own = std::mem::replace(&mut start, row.end as usize)..row.end as usize;
            (
                row,
                Entries {
                    columns: &self.columns[own.clone()],
                    slopes: &self.slopes[own.clone()],
                    twists: &self.twists[own],
                },
            )
        })
    }
}

impl Row {
    /// How far it is beyond its ends; negative inside.
    #[inline]
    pub(crate) fn excess(&self) -> f64 {
        if self.value.is_nan() { f64::INFINITY } else { (self.value - self.ends[1]).max(self.ends[0] - self.value) }
    }
}

impl Entries<'_> {
    pub(crate) fn sparse(&self) -> Sparse<'_> {
        Sparse(self.columns, self.slopes)
    }

    pub(crate) fn clock(&self) -> usize {
        self.columns[self.columns.len() - 1] as usize
    }

    /// Whether no unknown can change it.
    pub(crate) fn is_fixed(&self) -> bool {
        self.slopes.iter().all(|&slope| slope == 0.0)
    }
}
