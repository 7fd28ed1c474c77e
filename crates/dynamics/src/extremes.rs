//! Models that stand for many arms, and the worst of those at one instant.
//!
//! A torque is linear in each body's mass and in the payload's, so their extremes are at the ends of their ranges, each
//! on its own. In the payload's offset d, taken in tolerances, it is Σ Lₖ·dₖ + Σ Sₖₗ·dₖ·dₗ + Σ Qₖ·dₖ². Along each axis that
//! is highest at an end, unless Qₖ < 0 and the slope ℓ there is small. The inside then passes the better end by
//! (2|Qₖ| − ℓ)²/4|Qₖ|, which is at most the *bulge* |Qₖ| − ℓ/2. So the highest corner plus the three bulges is a bound.

use std::fmt::Write;
use std::ops::Range;

use kinetempo_numeric::{Real, Scalar};

use crate::{Dynamics, Uncertainty};

/// Where a joint's parts have the payload's, and the nine of its centre.
pub(crate) const PAYLOAD: usize = 1;
pub(crate) const CENTER: Range<usize> = 2..11;

const QUADRANTS: [[f64; 2]; 4] = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];

/// Internal: the lowest and the highest that a value is on any arm of a model.
#[derive(Clone, Copy, Debug)]
pub struct Extremes<T> {
    /// No arm passes these.
    pub bounds: [T; 2],
    /// Some arm comes this near to each.
    pub gaps: [T; 2],
}

#[inline(always)]
fn positive_part<T: Scalar>(value: T) -> T {
    (value + value.absolute()) * 0.5
}

#[inline(always)]
fn larger<T: Scalar>(a: T, b: T) -> T {
    (a + b + (a - b).absolute()) * 0.5
}

/// With the offset at these ends of x and y: the terms without z, and the slope along z.
#[inline(always)]
fn edge<T: Scalar>(center: &[T], [x, y]: [f64; 2]) -> (T, T) {
    (center[0] * x + center[1] * y + center[5] * (x * y), center[2] + center[4] * x + center[3] * y)
}

/// Half of the least slope along each axis, wherever the other two are.
#[inline(always)]
fn half_slopes<T: Scalar>(center: &[T]) -> [T; 3] {
    let mixed = [center[3].absolute(), center[4].absolute(), center[5].absolute()];
    let mut slopes = mixed;
    for axis in 0..3 {
        slopes[axis] = positive_part(center[axis].absolute() - mixed[(axis + 1) % 3] - mixed[(axis + 2) % 3]) * 0.5;
    }
    slopes
}

impl Dynamics {
    /// Internal: whether the model stands for more than one arm.
    #[doc(hidden)]
    #[inline]
    pub fn is_uncertain(&self) -> bool {
        *self.uncertainty() != Uncertainty::default()
    }

    /// Internal: how many parts a joint's torque has.
    #[doc(hidden)]
    #[inline]
    pub fn parts(&self, joint: usize) -> usize {
        let bodies = if self.uncertainty().mass > 0.0 { self.joints() - joint } else { 0 };
        if self.is_uncertain() { self.first_body() + bodies } else { 1 }
    }

    #[inline]
    fn first_body(&self) -> usize {
        if self.uncertainty().payload_center > 0.0 { CENTER.end } else { CENTER.start }
    }

    /// Internal: the extremes of a value that is linear in a joint's torque, from its `parts`. Those are the value on
    /// the model itself, and then, if that is uncertain: the payload's part; L, S and Q, if its centre has a
    /// tolerance; and if the masses have one, that share of the part of each body from the joint's own on.
    #[doc(hidden)]
    #[inline(always)]
    pub fn extremes<T: Scalar>(&self, parts: &[T]) -> Extremes<T> {
        let zero = parts[0].constant(0.0);
        if parts.len() == 1 {
            return Extremes { bounds: [parts[0]; 2], gaps: [zero; 2] };
        }
        zero.compiled(
            #[inline(always)]
            || {
                let (mut spread, mut shifts, mut gaps) = (zero, [zero; 2], [zero; 2]);
                for body in &parts[self.first_body()..] {
                    spread = spread + body.absolute();
                }
                if self.uncertainty().payload_center > 0.0 {
                    let (center, slopes) = (&parts[CENTER], half_slopes(&parts[CENTER]));
                    for (index, quadrant) in QUADRANTS.into_iter().enumerate() {
                        let (level, slope) = edge(center, quadrant);
                        let rise = slope.absolute();
                        for (shift, corner) in shifts.iter_mut().zip([rise - level, rise + level]) {
                            *shift = if index == 0 { corner } else { larger(*shift, corner) };
                        }
                    }
                    for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
                        for axis in 0..3 {
                            let bulge = positive_part(center[6 + axis] * -sign - slopes[axis]);
                            (shifts[side], gaps[side]) =
                                (shifts[side] + center[6 + axis] * sign + bulge, gaps[side] + bulge);
                        }
                    }
                }
                let mut bounds = [zero; 2];
                for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
                    let relief = positive_part(parts[PAYLOAD] * -sign - shifts[side]) * self.uncertainty().payload_mass;
                    bounds[side] = parts[0] + (shifts[side] + spread + relief) * sign;
                }
                Extremes { bounds, gaps }
            },
        )
    }

    /// Internal: the load on which the value with these `parts` is highest if `sign` is 1, and lowest if it is −1.
    /// `load` gets a weight for each part, and the result is their weighted sum: the bound of [`Self::extremes`].
    #[doc(hidden)]
    #[inline(always)]
    pub fn worst_load<R: Real>(&self, parts: &[R], sign: R, load: &mut [R]) -> R {
        let (zero, one) = (sign.constant(0.0), sign.constant(1.0));
        load[0] = one;
        if parts.len() == 1 {
            return parts[0];
        }
        let (mut value, mut payload) = (parts[0], parts[PAYLOAD]);
        for part in self.first_body()..parts.len() {
            load[part] = parts[part].if_less(zero, -sign, sign);
            value = value + load[part] * parts[part];
        }
        if self.uncertainty().payload_center > 0.0 {
            let (center, slopes) = (&parts[CENTER], half_slopes(&parts[CENTER]));
            let (mut best, [mut x, mut y, mut z]) = (zero.constant(f64::NEG_INFINITY), [one; 3]);
            for quadrant in QUADRANTS {
                let (level, slope) = edge(center, quadrant);
                let corner = level * sign + slope.abs();
                (x, y) = (best.if_less(corner, zero + quadrant[0], x), best.if_less(corner, zero + quadrant[1], y));
                (z, best) = (best.if_less(corner, slope.if_less(zero, -sign, sign), z), best.max(corner));
            }
            load[CENTER][..6].copy_from_slice(&[x, y, z, y * z, z * x, x * y]);
            for axis in 0..3 {
                let fall = -(center[6 + axis] * sign);
                load[CENTER][6 + axis] = slopes[axis].if_less(fall, slopes[axis] / fall, one);
            }
            for part in CENTER {
                payload = payload + load[part] * parts[part];
            }
        }
        load[PAYLOAD] = (payload * sign).if_less(zero, zero.constant(-self.uncertainty().payload_mass), zero);
        for part in CENTER.start..self.first_body() {
            load[part] = load[part] * (load[PAYLOAD] + 1.0);
        }
        value + (payload - parts[PAYLOAD]) + load[PAYLOAD] * payload
    }

    /// Internal: a `load` of [`Self::worst_load`] on `joint`, in words.
    #[doc(hidden)]
    pub fn describe_load(&self, joint: usize, load: &[f64]) -> String {
        let (Uncertainty { mass, payload_center, .. }, mut clauses) = (*self.uncertainty(), Vec::new());
        let rounded = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
        let payload = self.payload().mass() * (1.0 + load.get(PAYLOAD).unwrap_or(&0.0));
        if payload > 0.0 {
            let mut clause = format!("a payload of {} kg", rounded(payload));
            if payload_center > 0.0 {
                let [x, y, z] = [0, 1, 2].map(|axis| payload_center.copysign(load[CENTER][axis]));
                write!(clause, " whose centre is off by ({x}, {y}, {z}) m").expect("a string takes any text");
            }
            clauses.push(clause);
        } else if self.payload().mass() > 0.0 {
            clauses.push("no payload".to_owned());
        }
        let bodies = load.get(self.first_body()..).unwrap_or_default().iter().zip(&self.chain().joints()[joint..]);
        for (weight, way) in [(1.0, "heavier"), (-1.0, "lighter")] {
            let names: Vec<&str> = bodies.clone().filter(|body| *body.0 == weight).map(|body| body.1.name()).collect();
            if !names.is_empty() {
                let noun = if names.len() == 1 { "body" } else { "bodies" };
                clauses.push(format!("the {noun} of {} {}% {way}", names.join(", "), rounded(100.0 * mass)));
            }
        }
        clauses.join(", and ")
    }
}
