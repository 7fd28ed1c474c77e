//! Closed-form inverse kinematics of the planar arm with two links.

use nalgebra::Vector3;

use crate::{Chain, Error};

/// How far a target may be outside the workspace and still count as on its boundary, as a share of
/// the reach: rounding only.
pub(crate) const BOUNDARY: f64 = 1e-12;

/// The rounding of a distance, as a share of the reach.
pub(crate) const ON_BOUNDARY: f64 = 8.0 * f64::EPSILON;

/// Which way an elbow bends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elbow {
    /// Above the line from the shoulder to the wrist. On the planar arm, q₂ ≤ 0.
    Up,
    /// Below it.
    Down,
}

/// An arm of two links in the x-y plane, stretched along x when both joints are at zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlanarArm {
    links: [f64; 2],
}

impl PlanarArm {
    /// The arm whose links have these lengths.
    ///
    /// # Errors
    /// Unless both lengths are finite and above zero.
    pub fn new(first: f64, second: f64) -> Result<Self, Error> {
        let valid = |length: f64| length.is_normal() && length > 0.0;
        if valid(first) && valid(second) {
            Ok(Self { links: [first, second] })
        } else {
            Err(Error::WrongGeometry("a planar two-link arm"))
        }
    }

    /// The closed form for `chain`, if it is such an arm.
    ///
    /// # Errors
    /// If the chain has another geometry.
    pub fn of(chain: &Chain) -> Result<Self, Error> {
        let tip = |angles: [f64; 2]| Ok::<_, Error>(chain.forward(&angles)?.translation.vector);
        let (stretched, folded) = (tip([0.0; 2])?.x, tip([0.0, std::f64::consts::PI])?.x);
        let arm = Self::new(0.5 * (stretched + folded), 0.5 * (stretched - folded))?;
        for angles in [[0.0, 0.0], [0.7, -1.9], [-2.1, 0.4]] {
            let [x, y] = arm.forward(angles);
            if (tip(angles)? - Vector3::new(x, y, 0.0)).norm() > BOUNDARY * stretched {
                return Err(Error::WrongGeometry("a planar two-link arm"));
            }
        }
        Ok(arm)
    }

    /// Where the tip is.
    pub fn forward(&self, [shoulder, elbow]: [f64; 2]) -> [f64; 2] {
        let [first, second] = self.links;
        [
            first * shoulder.cos() + second * (shoulder + elbow).cos(),
            first * shoulder.sin() + second * (shoulder + elbow).sin(),
        ]
    }

    /// The joint angles that put the tip on `target`. At the origin, where any first angle will do,
    /// they are the limit from the positive x axis.
    ///
    /// # Errors
    /// If the target is out of reach.
    pub fn inverse(&self, target: [f64; 2], elbow: Elbow) -> Result<[f64; 2], Error> {
        let miss = self.distance_outside(target);
        if miss <= BOUNDARY * (self.links[0] + self.links[1]) {
            Ok(self.closest(target, elbow))
        } else {
            Err(Error::OutOfReach(miss))
        }
    }

    /// Like [`Self::inverse`], but a target outside the workspace gives the nearest point in it.
    pub fn closest(&self, [x, y]: [f64; 2], elbow: Elbow) -> [f64; 2] {
        let ([first, second], distance) = (self.links, length(x, y));
        let (sum, difference) = (first + second, (first - second).abs());
        // Within rounding of a boundary is on it. The roots below would turn that rounding into 10⁻⁸ rad.
        let distance = match ON_BOUNDARY * sum {
            rounding if distance > sum - rounding => sum,
            rounding if distance < difference + rounding => difference,
            _ => distance,
        };
        // The half-angle forms of the law of cosines keep their digits at both boundaries.
        let root = |a: f64, b: f64| (a * b).max(0.0).sqrt();
        let bend = 2.0 * root(sum - distance, sum + distance).atan2(root(distance - difference, distance + difference));
        let lift = match distance {
            0.0 => std::f64::consts::FRAC_PI_2,
            _ => {
                2.0 * root(sum - distance, distance + (second - first))
                    .atan2(root(sum + distance, distance + (first - second)))
            }
        };
        let side = if elbow == Elbow::Up { 1.0 } else { -1.0 };
        [y.atan2(x) + side * lift, -side * bend]
    }

    /// How far `target` is outside the workspace; zero or less inside it, and infinite for NaN.
    fn distance_outside(&self, [x, y]: [f64; 2]) -> f64 {
        let ([first, second], distance) = (self.links, length(x, y));
        (distance - first - second).max((first - second).abs() - distance).min(f64::INFINITY)
    }
}

/// `hypot` for lengths of an arm, which need none of its costly guards against overflow.
pub(crate) fn length(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}
