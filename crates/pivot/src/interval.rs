//! One interval between knots, as cubics in its driving coordinate (section 4).

/// The joints, then s as one more coordinate, (2).
pub(crate) type Coordinates = Vec<f64>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Knot {
    pub(crate) at: Coordinates,
    /// The curve's direction before and after the knot, at any scale. They are the same unless it is a
    /// corner.
    pub(crate) directions: [Coordinates; 2],
    pub(crate) corner: bool,
    /// How many of the caller's breaks it is.
    pub(crate) breaks: usize,
}

impl Knot {
    pub(crate) fn parameter(&self) -> f64 {
        self.at[self.at.len() - 1]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Interval<'a> {
    pub(crate) ends: [&'a Knot; 2],
    /// The index of the driving coordinate x.
    pub(crate) driver: usize,
}

impl<'a> Interval<'a> {
    /// Definition 1: the coordinate that changes most, measured by its normalising factor, drives.
    pub(crate) fn new(from: &'a Knot, to: &'a Knot, sizes: &[f64]) -> Self {
        let change = |index: &usize| (to.at[*index] - from.at[*index]).abs() / sizes[*index];
        Self { ends: [from, to], driver: (0..sizes.len()).max_by(|a, b| change(a).total_cmp(&change(b))).unwrap_or(0) }
    }

    pub(crate) fn change(&self, coordinate: usize) -> f64 {
        self.ends[1].at[coordinate] - self.ends[0].at[coordinate]
    }

    /// How fast the driving coordinate advances along the direction at the start (0) or the end (1). It
    /// is not positive if that points backward.
    pub(crate) fn advance(&self, end: usize) -> f64 {
        self.ends[end].directions[1 - end][self.driver] * self.change(self.driver).signum()
    }

    /// (5): a coordinate's derivative by the distance that x has gone, at the start or the end.
    pub(crate) fn slope(&self, end: usize, coordinate: usize) -> f64 {
        self.ends[end].directions[1 - end][coordinate] / self.advance(end)
    }

    /// (7): the same on average.
    pub(crate) fn mean_slope(&self, coordinate: usize) -> f64 {
        self.change(coordinate) / self.length()
    }

    /// |Δx|.
    pub(crate) fn length(&self) -> f64 {
        self.change(self.driver).abs()
    }

    /// A coordinate's Hermite cubic in a parameter that runs `scale` times as far as x.
    pub(crate) fn cubic(&self, coordinate: usize, scale: f64) -> [f64; 4] {
        let [from, to, mean] = [self.slope(0, coordinate), self.slope(1, coordinate), self.mean_slope(coordinate)]
            .map(|slope| slope / scale);
        let length = self.length() * scale;
        [
            self.ends[0].at[coordinate],
            from,
            (3.0 * mean - 2.0 * from - to) / length,
            (from + to - 2.0 * mean) / (length * length),
        ]
    }

    /// Sets `at` to the coordinates at `share` of the way.
    pub(crate) fn evaluate(&self, share: f64, at: &mut [f64]) {
        let (rest, length) = (1.0 - share, self.length());
        let (toward, leaving, arriving) = (
            share * share * (1.0 + 2.0 * rest),
            length * share * rest * rest / self.advance(0),
            -length * share * share * rest / self.advance(1),
        );
        for (index, value) in at.iter_mut().enumerate() {
            *value = self.ends[0].at[index]
                + toward * self.change(index)
                + leaving * self.ends[0].directions[1][index]
                + arriving * self.ends[1].directions[0][index];
        }
    }
}
