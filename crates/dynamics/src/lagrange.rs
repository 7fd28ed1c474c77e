//! The equations of motion in closed form, from the Lagrangian.
//!
//! With Tₗ the 4 × 4 pose of link l and Sᵢ the 4 × 4 twist of joint i, both in the root frame,
//! ∂Tₗ/∂qᵢ = Sᵢ·Tₗ and ∂²Tₗ/∂qⱼ∂qₖ = Sⱼ·Sₖ·Tₗ for j ≤ k ≤ l. Let Wₗ be the second moments ∫ r·rᵀ dm
//! of link l and all beyond it, with r in homogeneous coordinates. Then
//!
//! - Mᵢⱼ = tr(Sⱼ·W·Sᵢᵀ), with W taken at max(i, j),
//! - Cᵢⱼₖ = tr(Sⱼ·Sₖ·W·Sᵢᵀ) for j ≤ k, with W taken at max(i, k), and
//! - gᵢ = −gravity · (Sᵢ·Wᵢ·e₄).

use nalgebra::{DMatrix, DVector, Isometry3, Matrix3, Matrix4, Vector3};

use crate::error::{require_finite, require_length};
use crate::{Dynamics, Error, Inertia};

/// Computes a model's inertia matrix, Coriolis tensor and gravity torque, in time cubic in the
/// joints and without allocating.
#[derive(Clone, Debug)]
pub struct Lagrange<'a> {
    model: &'a Dynamics,
    /// Each link's second moments in its own frame.
    bodies: Vec<Matrix4<f64>>,
    twists: Vec<Matrix4<f64>>,
    moments: Vec<Matrix4<f64>>,
    terms: LagrangeTerms,
    torque: Vec<f64>,
}

/// The terms of τᵢ = Σ Mᵢⱼ·q̈ⱼ + Σ Cᵢⱼₖ·q̇ⱼ·q̇ₖ + gᵢ at one position.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LagrangeTerms {
    /// M, joints × joints, with the rotors on its diagonal.
    pub inertia: DMatrix<f64>,
    /// For each joint i, the symmetric matrix Cᵢ.
    pub coriolis: Vec<DMatrix<f64>>,
    /// g, the torque that holds the arm still.
    pub gravity: DVector<f64>,
}

impl<'a> Lagrange<'a> {
    /// An evaluator for `model`.
    pub fn new(model: &'a Dynamics) -> Self {
        let n = model.joints();
        let square = DMatrix::zeros(n, n);
        Self {
            model,
            bodies: (0..n).map(|link| second_moments(&model.loaded_link(link))).collect(),
            twists: vec![Matrix4::zeros(); n],
            moments: vec![Matrix4::zeros(); n],
            terms: LagrangeTerms { coriolis: vec![square.clone(); n], inertia: square, gravity: DVector::zeros(n) },
            torque: vec![0.0; n],
        }
    }

    /// The model.
    pub fn model(&self) -> &'a Dynamics {
        self.model
    }

    /// The terms with the joints at `position`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    pub fn terms(&mut self, position: &[f64]) -> Result<&LagrangeTerms, Error> {
        let n = self.model.joints();
        self.place(position)?;
        self.sum_moments();
        let (twists, moments, terms) = (&self.twists, &self.moments, &mut self.terms);
        for i in 0..n {
            terms.gravity[i] = -self.model.gravity().dot(&(twists[i] * moments[i].column(3)).xyz());
            for k in 0..n {
                let weighted = twists[i] * moments[i.max(k)];
                terms.inertia[(i, k)] = twists[k].dot(&weighted);
                let swept = weighted * twists[k].transpose();
                for j in 0..=k {
                    let entry = twists[j].dot(&swept);
                    (terms.coriolis[i][(j, k)], terms.coriolis[i][(k, j)]) = (entry, entry);
                }
            }
            terms.inertia[(i, i)] += self.model.rotor_inertia()[i];
        }
        Ok(&self.terms)
    }

    /// Each joint's torque, friction included, in time linear in the joints.
    ///
    /// # Errors
    /// If a list does not have a value for each joint.
    pub fn torque(&mut self, position: &[f64], velocity: &[f64], acceleration: &[f64]) -> Result<&[f64], Error> {
        let n = self.model.joints();
        require_length("velocities", velocity, n)?;
        require_length("accelerations", acceleration, n)?;
        self.place(position)?;
        // The same sums, taken over the joints first: link l has Ṫ = V·T and T̈ = A·T, and gravity is
        // an upward acceleration of the root.
        let (mut v, mut a) = (Matrix4::zeros(), Matrix4::zeros());
        a.fixed_view_mut::<3, 1>(0, 3).copy_from(&-self.model.gravity());
        for l in 0..n {
            let own = self.twists[l] * velocity[l];
            a += (v * 2.0 + own) * own + self.twists[l] * acceleration[l];
            v += own;
            self.moments[l] = a * self.moments[l];
        }
        self.sum_moments();
        for (i, torque) in self.torque.iter_mut().enumerate() {
            let direction = if velocity[i] == 0.0 { 0.0 } else { velocity[i].signum() };
            *torque = self.twists[i].dot(&self.moments[i])
                + self.model.rotor_inertia()[i] * acceleration[i]
                + self.model.viscous_friction()[i] * velocity[i]
                + self.model.coulomb_friction()[i] * direction;
        }
        Ok(&self.torque)
    }

    /// Sets the twists, and each link's own moments.
    fn place(&mut self, position: &[f64]) -> Result<(), Error> {
        require_length("positions", position, self.model.joints())?;
        require_finite("position", position)?;
        let mut pose = Isometry3::identity();
        for (i, joint) in self.model.chain().joints().iter().enumerate() {
            let frame = pose * joint.origin();
            let axis = frame * joint.axis().into_inner();
            let (turn, shift) =
                if joint.slides() { (Vector3::zeros(), axis) } else { (axis, frame.translation.vector.cross(&axis)) };
            self.twists[i].fixed_view_mut::<3, 3>(0, 0).copy_from(&turn.cross_matrix());
            self.twists[i].fixed_view_mut::<3, 1>(0, 3).copy_from(&shift);
            pose *= joint.transform(position[i]);
            let matrix = pose.to_homogeneous();
            self.moments[i] = matrix * self.bodies[i] * matrix.transpose();
        }
        Ok(())
    }

    /// Adds to each link's moments those of all links beyond it.
    fn sum_moments(&mut self) {
        for i in (1..self.moments.len()).rev() {
            self.moments[i - 1] = self.moments[i - 1] + self.moments[i];
        }
    }
}

/// ∫ r·rᵀ dm over a body, with r in homogeneous coordinates.
fn second_moments(body: &Inertia) -> Matrix4<f64> {
    let center = body.center().push(1.0);
    let mut moments = center * center.transpose() * body.mass();
    let mut spatial = moments.fixed_view_mut::<3, 3>(0, 0);
    spatial += Matrix3::identity() * (0.5 * body.tensor().trace()) - body.tensor();
    moments
}
