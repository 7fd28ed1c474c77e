use crate::Error;

/// How far the real arm may be from its model. The default is not at all. Start from it, and set fields.
///
/// ```
/// use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
/// use kinetempo_dynamics::{Dynamics, Inertia, Uncertainty};
///
/// let rod = Joint::standard_dh("pivot", JointKind::Revolute, Dh { a: 0.5, ..Dh::default() })?;
/// let arm = Dynamics::new(Chain::new(vec![rod])?, vec![Inertia::point_mass(2.0, [0.0; 3])?])?;
///
/// // The gripper holds from nothing to 3 kg, and the rod's mass is known to 10%.
/// let mut uncertainty = Uncertainty::default();
/// (uncertainty.payload_mass, uncertainty.mass) = (1.0, 0.1);
/// let arm = arm.with_payload(Inertia::point_mass(3.0, [0.0; 3])?).with_uncertainty(uncertainty)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The share by which each moving body's mass and inertia may be higher or lower, independently of the others.
    pub mass: f64,
    /// The share by which the payload's mass and inertia may be lower: 1 if the gripper may be empty. The model's
    /// payload is the heaviest.
    pub payload_mass: f64,
    /// How far the payload's centre may be off along each axis of the tip, in metres.
    pub payload_center: f64,
}

impl Uncertainty {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let values = [
            ("tolerance of the masses", self.mass),
            ("share that the payload may lack", self.payload_mass),
            ("tolerance of the payload's centre", self.payload_center),
        ];
        values
            .into_iter()
            .find(|(_, value)| !(0.0..=1.0).contains(value))
            .map_or(Ok(()), |it| Err(Error::NotAShare(it.0)))
    }
}
