//! Limits that depend on the motor.

use crate::Error;

/// A permanent-magnet DC motor: u = R·i + L·di/dt + k·q̇ with τ = k·i.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DcMotor {
    pub(crate) voltage: DriveWeights,
    /// R, L and k as they were given.
    pub(crate) constants: [f64; 3],
}

impl DcMotor {
    /// A motor with this resistance R (Ω), inductance L (H) and torque constant k (N·m/A). The
    /// constant is the one at the joint: the motor's own times the gear ratio.
    ///
    /// # Errors
    /// Unless the resistance and the constant are above zero, and the inductance is not negative.
    pub fn new(resistance: f64, inductance: f64, torque_constant: f64) -> Result<Self, Error> {
        let constant = positive("torque constant", torque_constant)?;
        let voltage = DriveWeights {
            torque: positive("resistance", resistance)? / constant,
            torque_rate: not_negative("inductance", inductance)? / constant,
            velocity: constant,
        };
        Ok(Self { voltage, constants: [resistance, inductance, torque_constant] })
    }
}

/// A limited quantity as `torque`·τ + `torque_rate`·τ̇ + `velocity`·q̇. No weight is negative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DriveWeights {
    /// The weight of τ.
    pub torque: f64,
    /// The weight of τ̇.
    pub torque_rate: f64,
    /// The weight of q̇.
    pub velocity: f64,
}

pub(crate) fn positive(what: &'static str, value: f64) -> Result<f64, Error> {
    if value.is_normal() && value > 0.0 {
        Ok(value)
    } else {
        Err(Error::BadNumber { what, value, rule: "finite and above zero" })
    }
}

pub(crate) fn not_negative(what: &'static str, value: f64) -> Result<f64, Error> {
    if value.is_finite() && value >= 0.0 {
        Ok(value)
    } else {
        Err(Error::BadNumber { what, value, rule: "finite and not negative" })
    }
}
