//! The limits at one via point: the velocity ceiling (17), and the wedge of slopes under it.
//!
//! s̈ is linear in s between via points and continuous across them, so ṡ² is a quadratic spline. Its
//! control point on an interval is the ṡ² that would be reached if s̈ then fell straight to zero:
//! the very quantity of the paper's look-ahead condition. Via point k sees the controls z and z⁺ of
//! the intervals on its two sides, of lengths h and h⁺, and has
//!
//! s̈ = (z⁺ − z)/(h + h⁺) and ṡ² = z + h·s̈.
//!
//! Keeping each control under the ceilings at both ends of its interval is the look-ahead condition,
//! since s̈ = 0 is then always possible next.

use kinetempo_constraints::{Row, Stations};
use kinetempo_trajectory::Quantity;

pub(crate) struct Wedges<'a> {
    pub(crate) stations: &'a Stations<'a>,
    pub(crate) lengths: &'a [f64],
    /// For each via point, the share of the limits on ṡ² and s̈ that may be used.
    pub(crate) usable: &'a [f64],
    pub(crate) ellipsoid: bool,
}

impl Wedges<'_> {
    /// (17): the highest ṡ² at a via point at which s̈ = 0 is allowed.
    #[inline]
    pub(crate) fn ceiling(&self, point: usize) -> f64 {
        let (mut slowness, mut curving) = (0.0_f64, 0.0);
        for row in self.stations.rows(point) {
            let share = |factor: f64| factor / if factor > 0.0 { row.upper } else { row.lower };
            if self.is_in_ellipsoid(&row) {
                curving += (row.speed_squared / radius(&row)).powi(2);
            } else if row.upper <= 0.0 || row.lower >= 0.0 {
                return 0.0;
            } else {
                slowness = slowness.max(match (row.speed_squared, row.speed) {
                    (bend, 0.0) => share(bend),
                    (0.0, slope) => share(slope).powi(2),
                    _ => row.steady_speed().powi(-2),
                });
            }
        }
        self.usable[point] / slowness.max(curving.sqrt())
    }

    /// The highest control on the far side of a via point, given the one on the near side, which must
    /// be under its ceiling. The far side is the later one if `forward`.
    #[inline]
    pub(crate) fn reach(&self, point: usize, control: f64, forward: bool) -> f64 {
        let (before, after) =
            (point.checked_sub(1).map_or(0.0, |k| self.lengths[k]), self.lengths.get(point).copied().unwrap_or(0.0));
        let (near, sign) = if forward { (before, 1.0) } else { (after, -1.0) };
        let (usable, level) = (self.usable[point], control / self.usable[point]);
        // The unknown is s̈ in the direction of travel, for limits at their full size.
        let (mut most, mut ellipsoid) = (f64::INFINITY, [0.0; 3]);
        for row in self.stations.rows(point).filter(|row| !row.is_speed()) {
            let factor = sign * row.acceleration + near * row.speed_squared;
            let steady = row.speed_squared * level + if row.speed == 0.0 { 0.0 } else { row.speed * level.sqrt() };
            if self.is_in_ellipsoid(&row) {
                let (factor, steady) = (factor / radius(&row), steady / radius(&row));
                ellipsoid =
                    [ellipsoid[0] + factor * factor, ellipsoid[1] + factor * steady, ellipsoid[2] + steady * steady];
            } else if factor != 0.0 {
                most = most.min((if factor > 0.0 { row.upper } else { row.lower } - steady) / factor);
            }
        }
        // (18), solved for s̈.
        let [a, b, c] = ellipsoid;
        if a > 0.0 {
            most = most.min(((b * b + a * (1.0 - c)).max(0.0).sqrt() - b) / a);
        }
        control + usable * most.max(0.0) * (before + after)
    }

    fn is_in_ellipsoid(&self, row: &Row) -> bool {
        self.ellipsoid && row.quantity == Quantity::Acceleration
    }
}

/// The ellipsoid's half axis for an acceleration row.
fn radius(row: &Row) -> f64 {
    row.upper.min(-row.lower)
}
