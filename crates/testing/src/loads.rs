//! Single arms within an uncertain model.

use kinetempo_dynamics::{Dynamics, Inertia};
use nalgebra::Vector3;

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
