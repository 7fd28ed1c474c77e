use nalgebra::{Isometry3, Matrix3, Point3, Vector3};

use crate::Error;
use crate::error::require_finite;

/// How far a tensor may be from symmetric and positive, as a share of its norm. Descriptions round
/// their numbers, which can push the zero moment of a thin rod below zero.
const TENSOR_TOLERANCE: f64 = 1e-3;

/// The mass of a rigid body and how it is spread, in some frame. The default is no mass at all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inertia {
    mass: f64,
    center: Vector3<f64>,
    tensor: Matrix3<f64>,
}

impl Inertia {
    /// A body of `mass` (kg) with its centre of mass at `center` (m), and `tensor` (kg·m²) taken
    /// about that centre.
    ///
    /// # Errors
    /// If the numbers are not those of a possible body.
    pub fn new(mass: f64, center: impl Into<Vector3<f64>>, tensor: Matrix3<f64>) -> Result<Self, Error> {
        let center = center.into();
        require_finite("mass", &[mass])?;
        require_finite("centre of mass", &center)?;
        require_finite("inertia tensor", &[tensor.norm()])?;
        if mass < 0.0 {
            return Err(Error::Negative("mass"));
        }
        let symmetric = (tensor + tensor.transpose()) * 0.5;
        let allowed = TENSOR_TOLERANCE * tensor.norm() + f64::MIN_POSITIVE;
        let positive = (symmetric + Matrix3::identity() * allowed).cholesky().is_some();
        if !positive || (tensor - symmetric).norm() > allowed {
            return Err(Error::BadTensor);
        }
        Ok(Self { mass, center, tensor: symmetric })
    }

    /// All of `mass` at the point `center`.
    ///
    /// # Errors
    /// If the mass is negative, or a number is not finite.
    pub fn point_mass(mass: f64, center: impl Into<Vector3<f64>>) -> Result<Self, Error> {
        Self::new(mass, center, Matrix3::zeros())
    }

    /// The mass, in kg.
    pub fn mass(&self) -> f64 {
        self.mass
    }

    /// The centre of mass, in m.
    pub fn center(&self) -> &Vector3<f64> {
        &self.center
    }

    /// The inertia tensor about the centre of mass, in kg·m².
    pub fn tensor(&self) -> &Matrix3<f64> {
        &self.tensor
    }

    /// The same body, seen from a frame in which its own frame has `pose`.
    #[must_use]
    pub fn transformed(&self, pose: &Isometry3<f64>) -> Self {
        let rotation = pose.rotation.to_rotation_matrix().into_inner();
        Self {
            mass: self.mass,
            center: (pose * Point3::from(self.center)).coords,
            tensor: rotation * self.tensor * rotation.transpose(),
        }
    }

    /// The tensor about `point`, by the parallel-axis theorem.
    pub(crate) fn tensor_about(&self, point: &Vector3<f64>) -> Matrix3<f64> {
        // −[r]² has y² + z² on its diagonal, where |r|² − x² would cancel.
        let cross = (self.center - point).cross_matrix();
        self.tensor - cross * cross * self.mass
    }
}

/// Two bodies in the same frame, joined into one.
impl std::ops::Add for Inertia {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let mass = self.mass + other.mass;
        let moment = self.center * self.mass + other.center * other.mass;
        let center = if mass > 0.0 { moment / mass } else { Vector3::zeros() };
        Self { mass, center, tensor: self.tensor_about(&center) + other.tensor_about(&center) }
    }
}
