use kinetempo_kinematics::Chain;
use nalgebra::Vector3;

use crate::body::Bodies;
use crate::error::{require_finite, require_length};
use crate::{Error, Inertia, Uncertainty};

/// A chain with masses, gravity and drives: all that is needed to compute its torques.
#[derive(Clone, Debug, PartialEq)]
pub struct Dynamics {
    chain: Chain,
    links: Vec<Inertia>,
    payload: Inertia,
    gravity: Vector3<f64>,
    rotor_inertia: Vec<f64>,
    viscous_friction: Vec<f64>,
    coulomb_friction: Vec<f64>,
    uncertainty: Uncertainty,
    pub(crate) bodies: Bodies,
}

impl Dynamics {
    /// The chain with one inertia for each link, in that link's frame. Gravity is 9.81 m/s² along
    /// −z, and there is no payload, rotor inertia or friction.
    ///
    /// # Errors
    /// Unless there is an inertia for each link.
    pub fn new(chain: Chain, links: Vec<Inertia>) -> Result<Self, Error> {
        let joints = chain.joints().len();
        require_length("link inertias", &links, joints)?;
        let model = Self {
            chain,
            links,
            payload: Inertia::default(),
            gravity: Vector3::new(0.0, 0.0, -9.81),
            rotor_inertia: vec![0.0; joints],
            viscous_friction: vec![0.0; joints],
            coulomb_friction: vec![0.0; joints],
            uncertainty: Uncertainty::default(),
            bodies: Bodies::default(),
        };
        Ok(model.prepared())
    }

    /// Sets the acceleration of free fall, in m/s² in the root frame.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn with_gravity(self, gravity: impl Into<Vector3<f64>>) -> Result<Self, Error> {
        let gravity = gravity.into();
        require_finite("gravity", &gravity)?;
        Ok(Self { gravity, ..self }.prepared())
    }

    /// Sets the load that the tip carries, given in the tip's frame. It replaces any earlier one.
    #[must_use]
    pub fn with_payload(self, payload: Inertia) -> Self {
        Self { payload, ..self }.prepared()
    }

    /// Sets each rotor's inertia as its joint feels it, that is, times the gear ratio squared.
    ///
    /// # Errors
    /// Unless each joint has a value that is finite and not negative.
    pub fn with_rotor_inertia(self, values: &[f64]) -> Result<Self, Error> {
        Ok(Self { rotor_inertia: self.per_joint("rotor inertias", values)?, ..self })
    }

    /// Sets each joint's friction torque per unit of speed, in N·m·s/rad.
    ///
    /// # Errors
    /// Unless each joint has a value that is finite and not negative.
    pub fn with_viscous_friction(self, values: &[f64]) -> Result<Self, Error> {
        Ok(Self { viscous_friction: self.per_joint("viscous friction coefficients", values)?, ..self })
    }

    /// Sets each joint's dry friction torque, in N·m.
    ///
    /// # Errors
    /// Unless each joint has a value that is finite and not negative.
    pub fn with_coulomb_friction(self, values: &[f64]) -> Result<Self, Error> {
        Ok(Self { coulomb_friction: self.per_joint("Coulomb friction torques", values)?, ..self })
    }

    /// Makes the model stand for every arm within `uncertainty`. The evaluators still give the torques of the model
    /// itself.
    ///
    /// # Errors
    /// Unless each of its numbers is from 0 to 1.
    pub fn with_uncertainty(self, uncertainty: Uncertainty) -> Result<Self, Error> {
        uncertainty.check().map(|()| Self { uncertainty, ..self })
    }

    /// How far the real arm may be from the model.
    #[inline]
    pub fn uncertainty(&self) -> &Uncertainty {
        &self.uncertainty
    }

    /// The geometry.
    pub fn chain(&self) -> &Chain {
        &self.chain
    }

    /// The number of joints.
    pub fn joints(&self) -> usize {
        self.links.len()
    }

    /// Each link's inertia in its own frame, without the payload.
    pub fn links(&self) -> &[Inertia] {
        &self.links
    }

    /// The load at the tip, in the tip's frame.
    pub fn payload(&self) -> &Inertia {
        &self.payload
    }

    /// The acceleration of free fall, in the root frame.
    pub fn gravity(&self) -> &Vector3<f64> {
        &self.gravity
    }

    /// Each rotor's inertia as its joint feels it.
    pub fn rotor_inertia(&self) -> &[f64] {
        &self.rotor_inertia
    }

    /// Each joint's friction torque per unit of speed.
    pub fn viscous_friction(&self) -> &[f64] {
        &self.viscous_friction
    }

    /// Each joint's dry friction torque.
    pub fn coulomb_friction(&self) -> &[f64] {
        &self.coulomb_friction
    }

    /// A link's inertia, with the payload if it is the last.
    pub(crate) fn loaded_link(&self, link: usize) -> Inertia {
        if link + 1 == self.links.len() {
            self.links[link] + self.payload.transformed(self.chain.tip())
        } else {
            self.links[link]
        }
    }

    fn prepared(self) -> Self {
        let bodies = Bodies::of(&self.chain, |link| self.loaded_link(link), &self.payload, &self.gravity);
        Self { bodies, ..self }
    }

    fn per_joint(&self, what: &'static str, values: &[f64]) -> Result<Vec<f64>, Error> {
        require_length(what, values, self.joints())?;
        require_finite(what, values)?;
        if values.iter().any(|&x| x < 0.0) { Err(Error::Negative(what)) } else { Ok(values.to_vec()) }
    }
}
