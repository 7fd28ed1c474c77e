//! Uncertain models, and single arms within them.

use kinetempo_dynamics::{Dynamics, Inertia, Uncertainty};
use nalgebra::Vector3;

use crate::Draw;

impl Draw {
    /// `model` with one, two or all three kinds of uncertainty.
    #[doc(hidden)]
    pub fn uncertain(&mut self, model: Dynamics) -> Dynamics {
        let (kinds, mut uncertainty) = (self.count(1, 7), Uncertainty::default());
        let mut one_of =
            |kind: usize, values: &[f64]| if kinds & kind == 0 { 0.0 } else { values[self.count(0, values.len() - 1)] };
        uncertainty.mass = one_of(1, &[0.01, 0.1, 0.3]);
        uncertainty.payload_mass = one_of(2, &[0.2, 1.0, 1.0]);
        uncertainty.payload_center = one_of(4, &[0.005, 0.02, 0.1]);
        model.with_uncertainty(uncertainty).expect("the shares are in range")
    }

    /// One of the arms that `model` stands for. Most of its numbers are at an end of their range.
    #[doc(hidden)]
    pub fn arm_within(&mut self, model: &Dynamics) -> Dynamics {
        let shares: Vec<f64> = (0..model.joints() + 4).map(|_| self.between(-4.0, 4.0).clamp(-1.0, 1.0)).collect();
        arm_at(model, &shares)
    }
}

/// The arm of `model` with each number at a share from −1 to 1 of its range: the payload's mass, the three coordinates
/// of its centre, and then each body's mass.
pub fn arm_at(model: &Dynamics, shares: &[f64]) -> Dynamics {
    let uncertainty = model.uncertainty();
    let changed = |body: &Inertia, factor: f64, shift: Vector3<f64>| {
        Inertia::new(factor * body.mass(), body.center() + shift, body.tensor() * factor).expect("the body is physical")
    };
    let bodies = model.links().iter().zip(&shares[4..]);
    let links = bodies.map(|(link, share)| changed(link, 1.0 + share * uncertainty.mass, Vector3::zeros())).collect();
    let shift = Vector3::from_column_slice(&shares[1..4]) * uncertainty.payload_center;
    let payload = changed(model.payload(), 1.0 - 0.5 * (1.0 - shares[0]) * uncertainty.payload_mass, shift);
    let arm = Dynamics::new(model.chain().clone(), links).and_then(|arm| {
        let arm = arm.with_gravity(*model.gravity())?.with_rotor_inertia(model.rotor_inertia())?;
        arm.with_viscous_friction(model.viscous_friction())?.with_coulomb_friction(model.coulomb_friction())
    });
    arm.expect("the model is valid").with_payload(payload)
}
