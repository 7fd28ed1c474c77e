//! What a driver asks of a list of points.

use std::time::Duration;

use crate::error::Error;

/// The shortest and the longest period.
const PERIODS: std::ops::RangeInclusive<Duration> = Duration::from_micros(25)..=Duration::from_secs(10);

/// A 64-bit number has no more decimals than this.
const MOST_DECIMALS: u8 = 15;

/// What a driver asks of a list of points. By default it asks nothing.
///
/// The curve that is rebuilt from the points stays within 10⁻³ rad of the planned one, and within any deviation or
/// tolerance of the route.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PointFormat {
    /// There are at most so many points; 2 or more.
    pub max_points: Option<usize>,
    /// Every time is a multiple of this; from 25 µs to 10 s.
    pub period: Option<Duration>,
    /// Every value has at most so many decimals; up to 15.
    pub decimals: Option<u8>,
    /// Whether the points are the rows of a table. Each then has accelerations, and there is one for every period.
    pub table: bool,
}

impl PointFormat {
    pub(super) fn check(&self) -> Result<(), Error> {
        let rules = [
            ("number of points", self.max_points.is_none_or(|most| most >= 2)),
            ("period", self.period.is_none_or(|period| PERIODS.contains(&period))),
            ("number of decimals", self.decimals.is_none_or(|decimals| decimals <= MOST_DECIMALS)),
        ];
        rules.into_iter().find(|rule| !rule.1).map_or(Ok(()), |(name, _)| Err(Error::BadFormat(name)))
    }

    /// The last decimal's worth, or zero.
    pub(super) fn quantum(&self) -> f64 {
        self.decimals.map_or(0.0, |decimals| 0.1_f64.powi(decimals.into()))
    }

    /// Internal: `value` with the format's decimals.
    #[doc(hidden)]
    pub fn rounded(&self, value: f64) -> f64 {
        // Both numbers of the division are exact, so it gives the number that is nearest to the decimal.
        let scale = |decimals: u8| 10_u64.pow(decimals.min(MOST_DECIMALS).into()) as f64;
        self.decimals.map(scale).map_or(value, |scale| (value * scale).round() / scale) + 0.0
    }
}
