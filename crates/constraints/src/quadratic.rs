//! Each limit over a whole span, as three rows.
//!
//! Let x be ṡ² at the span's start, u the constant s̈, and σ the offset into the span, so that
//! ṡ² = x + 2uσ. On a cubic path q̈ = q′u + q″(x + 2uσ) is a quadratic in σ. It lies between its
//! three Bernstein coefficients, and those are linear in u and x: bounding them bounds q̈
//! everywhere. A torque is not a polynomial, nor is the tool's speed, so the quadratic through its values at the ends and
//! the middle stands in for it. The margin covers the difference, and the certificate checks that.

use kinetempo_numeric::Lanes;
use kinetempo_trajectory::Quantity;

use crate::constraints::Bound;
use crate::table::{Block, Bow};

/// The share of a velocity or acceleration limit that is left for rounding.
const KINEMATIC_MARGIN: f64 = 1e-6;

/// The share of a drive's headroom that is left for the interpolation error, and to let the proof
/// finish without cutting the pieces finer. It costs half as much in time.
const DRIVE_MARGIN: f64 = 2e-4;

/// Where gravity leaves a drive less than this share of its limit, margins are taken of this share.
const LEAST_HEADROOM: f64 = 0.1;

/// How far ṡ may stray from what a span expects, as a share, before a viscous row can be wrong.
const SPEED_RANGE: f64 = 0.01;

/// Under a bow β, an acceleration gains a cubic term, which is at most this factor on β·Δq″ from a quadratic.
const CUBIC: f64 = 0.15;

/// The rows `lower[k]` ≤ `acceleration[k]`·u + `speed_squared[k]`·x ≤ `upper[k]`.
pub(crate) struct Quadratic<L> {
    pub(crate) acceleration: [L; 3],
    pub(crate) speed_squared: [L; 3],
    pub(crate) lower: [L; 3],
    pub(crate) upper: [L; 3],
    /// About how much room the lower and the upper end give up half way, because friction is bounded
    /// over the whole span. A finer grid wins it back.
    pub(crate) given_up: [L; 2],
}

/// The Bernstein coefficients of the quadratic with these values at the start, middle and end.
#[inline(always)]
pub(crate) fn through<L: Lanes>([start, middle, end]: [L; 3]) -> [L; 3] {
    [start, middle * 2.0 - (start + end) * 0.5, end]
}

/// The value half way of the quadratic with these Bernstein coefficients.
#[inline(always)]
pub(crate) fn middle<L: Lanes>([first, second, third]: [L; 3]) -> L {
    (first + third) * 0.25 + second * 0.5
}

/// The share of its room that a row uses, from its value and the room that is left.
#[inline(always)]
pub(crate) fn share<L: Lanes>(value: L, left: L) -> L {
    value.abs() / (value.abs() + left.abs() + 1e-280)
}

/// The factors of s̈ itself at the start and at the end.
#[inline(always)]
pub(crate) fn factors<L: Lanes>(rows: &Quadratic<L>, length: L) -> [L; 2] {
    [rows.acceleration[0], rows.acceleration[2] - rows.speed_squared[2] * length * 2.0]
}

impl<L: Lanes> Bow<L> {
    /// Moves what the bow adds to `rows` into their ends.
    #[inline(always)]
    fn shift(&self, rows: &mut Quadratic<L>, length: L) {
        let (a, b) = (factors(rows, length), rows.speed_squared);
        let added = through([a[0] * self.bend, middle(b) * self.height * 0.5, -a[1] * self.bend]);
        let doubt = (self.height * (b[2] - b[0])).abs() * CUBIC + a[0].abs().max(a[1].abs()) * self.doubt;
        for k in 0..3 {
            (rows.lower[k], rows.upper[k]) = (rows.lower[k] - added[k] + doubt, rows.upper[k] - added[k] - doubt);
        }
    }
}

impl<L: Lanes> Block<'_, L> {
    /// The Bernstein coefficients of a joint's q′.
    #[inline(always)]
    fn slope(&self, joint: usize) -> [L; 3] {
        let ([_, c1, c2, c3], h) = (self.cubic(joint, self.start), self.length);
        [c1, c1 + c2 * h, c1 + (c2 * 2.0 + c3 * h * 3.0) * h]
    }

    /// The same for the quadratic that stands in for a speed of the tool per unit of ṡ, with a margin for the difference.
    #[inline(always)]
    pub(crate) fn tool_slope(&self, bound: &Bound) -> [L; 3] {
        let (slots, mut slopes) = (self.torques.len() / 3, [self.start; 3]);
        for k in 0..3 {
            slopes[k] = self.start.load(&self.torques[k * slots + bound.slot][0]) * (1.0 + 0.5 * DRIVE_MARGIN);
        }
        through(slopes)
    }

    /// The Bernstein coefficients of a quadratic that is at least 1/ṡ for every ṡ that keeps the
    /// velocity limits. A joint's share of its limit is convex in q′, so the shares of the
    /// coefficients bound it.
    #[inline(always)]
    pub(crate) fn slowness(&self, velocities: &[Bound]) -> [L; 3] {
        let mut slowness = [self.start.constant(0.0); 3];
        for bound in velocities {
            let own = self.slowness_under(bound);
            for k in 0..3 {
                slowness[k] = slowness[k].max(own[k]);
            }
        }
        slowness
    }

    /// The same for one limit.
    #[inline(always)]
    pub(crate) fn slowness_under(&self, bound: &Bound) -> [L; 3] {
        let mut slope = if bound.measure.kind().is_some() { self.tool_slope(bound) } else { self.slope(bound.joint) };
        let (per_upper, per_lower, scale) =
            (1.0 / bound.upper, 1.0 / bound.lower, self.margin + (1.0 + KINEMATIC_MARGIN));
        for k in 0..3 {
            slope[k] = (slope[k] * per_upper).max(slope[k] * per_lower) * scale;
        }
        slope
    }

    #[inline(always)]
    pub(crate) fn quadratic(&self, bound: &Bound) -> Quadratic<L> {
        let mut rows =
            if bound.quantity == Quantity::Acceleration { self.acceleration(bound) } else { self.drive(bound) };
        if let Some(bow) = &self.bow {
            bow.shift(&mut rows, self.length);
        }
        rows
    }

    #[inline(always)]
    fn acceleration(&self, bound: &Bound) -> Quadratic<L> {
        let ([_, c1, c2, c3], h) = (self.cubic(bound.joint, self.start), self.length);
        let (curvature, growth) = (c2 * 2.0, c3 * h * 3.0);
        let usable = -self.margin + (1.0 - KINEMATIC_MARGIN);
        Quadratic {
            acceleration: [c1, c1 + curvature * h * 1.5, c1 + (curvature * 3.0 + growth * 5.0) * h],
            speed_squared: [curvature, curvature + growth, curvature + growth * 2.0],
            lower: [usable * bound.lower; 3],
            upper: [usable * bound.upper; 3],
            given_up: [h.constant(0.0); 2],
        }
    }

    #[inline(always)]
    fn drive(&self, bound: &Bound) -> Quadratic<L> {
        let (zero, slots) = (self.start.constant(0.0), self.torques.len() / 3);
        let mut rows = Quadratic {
            acceleration: [zero; 3],
            speed_squared: [zero; 3],
            lower: [zero; 3],
            upper: [zero; 3],
            given_up: [zero; 2],
        };
        let share = self.margin + DRIVE_MARGIN;
        for k in 0..3 {
            let [inertial, centrifugal, gravity] = &self.torques[k * slots + bound.slot];
            rows.acceleration[k] = zero.load(inertial) * bound.torque;
            rows.speed_squared[k] = zero.load(centrifugal) * bound.torque;
            let held = zero.load(gravity) * bound.torque;
            (rows.lower[k], rows.upper[k]) = (-held + bound.lower, -held + bound.upper);
        }
        let below = share * rows.lower[1].abs().max(zero.constant(-LEAST_HEADROOM * bound.lower));
        let above = share * rows.upper[1].abs().max(zero.constant(LEAST_HEADROOM * bound.upper));
        for k in 0..3 {
            (rows.lower[k], rows.upper[k]) = (rows.lower[k] + below, rows.upper[k] - above);
        }
        if bound.viscous != 0.0 || bound.coulomb != 0.0 {
            self.add_friction(bound, &mut rows);
        }
        for k in 1..3 {
            rows.acceleration[k] = rows.acceleration[k] + rows.speed_squared[k] * self.length * k as f64;
        }
        Quadratic {
            acceleration: through(rows.acceleration),
            speed_squared: through(rows.speed_squared),
            lower: through(rows.lower),
            upper: through(rows.upper),
            given_up: rows.given_up,
        }
    }

    /// Adds friction to `rows`, which hold values at the start, middle and end.
    #[inline(always)]
    fn add_friction(&self, bound: &Bound, rows: &mut Quadratic<L>) {
        let (zero, slope) = (self.start.constant(0.0), self.slope(bound.joint));

        // Dry friction acts either way, unless the joint clearly moves one way throughout.
        let clearly = self.lanes(|span| if span.at_rest != [false; 2] { f64::INFINITY } else { 1e-9 });
        let (least, most) = (slope[0].min(slope[1]).min(slope[2]), slope[0].max(slope[1]).max(slope[2]));
        let dry = zero.constant(bound.coulomb);
        let (least_dry, most_dry) = (clearly.if_less(least, dry, -dry), most.if_less(-clearly, -dry, dry));

        // The viscous term d·ṡ takes the tangent of ṡ = √(ṡ²) at `speed`. That overstates ṡ, which
        // is safe for the end of the row that d pushes toward. The other end gives up the most that
        // it is overstated by in the expected range. To keep standstill possible in a pass that
        // expects far too high a speed, neither end gives up all its headroom.
        let (from, to) = (self.lanes(|span| span.expected[0].sqrt()), self.lanes(|span| span.expected[1].sqrt()));
        let drag = [slope[0] * bound.viscous, middle(slope) * bound.viscous, slope[2] * bound.viscous];
        let mut speed = ((from + to) * 0.5).min(zero.constant(1e100));
        for k in 0..3 {
            (rows.lower[k], rows.upper[k]) = (rows.lower[k] - least_dry, rows.upper[k] - most_dry);
            let headroom = drag[k].if_less(zero, -rows.lower[k], rows.upper[k]);
            speed = zero.if_less(headroom, speed.min(headroom * 1.8 / (drag[k].abs() + 1e-100)), speed);
        }
        let speed = speed.max(zero.constant(1e-100));
        let stray = (from.max(to) * (1.0 + SPEED_RANGE) - speed).max(speed - from.min(to) * (1.0 - SPEED_RANGE));
        let overstated = (stray * stray / speed * 0.5).min(speed * 0.5);
        let (way, viscous) = (middle(slope).sign(), (drag[1] * overstated).abs() * 0.5);
        rows.given_up = [(dry * way - least_dry) * way.abs() + viscous, (most_dry - dry * way) * way.abs() + viscous];
        for k in 0..3 {
            rows.speed_squared[k] = rows.speed_squared[k] + drag[k] / speed * 0.5;
            let (offset, doubt) = (drag[k] * speed * 0.5, drag[k] * overstated);
            rows.lower[k] = rows.lower[k] - offset + doubt.max(zero);
            rows.upper[k] = rows.upper[k] - offset + doubt.min(zero);
        }
    }
}
