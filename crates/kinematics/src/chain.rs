use nalgebra::{Isometry3, Matrix6xX, Vector3};

use crate::joint::require_finite;
use crate::{Error, Joint};

/// A serial chain of joints, from a fixed root frame to a tip frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    joints: Vec<Joint>,
    tip: Isometry3<f64>,
}

impl Chain {
    /// The chain of these joints, from the root outward. The tip is the last link's frame.
    ///
    /// # Errors
    /// If there is no joint, or two have the same name.
    pub fn new(joints: Vec<Joint>) -> Result<Self, Error> {
        if joints.is_empty() {
            return Err(Error::NoJoints);
        }
        let mut names = std::collections::HashSet::new();
        if let Some(twin) = joints.iter().find(|joint| !names.insert(joint.name())) {
            return Err(Error::DuplicateName(twin.name().to_owned()));
        }
        Ok(Self { joints, tip: Isometry3::identity() })
    }

    /// Puts the tip at `tip` in the last link's frame.
    ///
    /// # Errors
    /// If the pose is not finite.
    pub fn with_tip(self, tip: Isometry3<f64>) -> Result<Self, Error> {
        require_finite(&tip, "tip")?;
        Ok(Self { tip, ..self })
    }

    /// The joints, from the root outward.
    pub fn joints(&self) -> &[Joint] {
        &self.joints
    }

    /// The tip's frame in the last link's frame.
    pub fn tip(&self) -> &Isometry3<f64> {
        &self.tip
    }

    /// Each link's pose in the root frame, with the joints at `position`.
    ///
    /// # Errors
    /// Unless there is a finite value for each joint.
    pub fn link_poses<'a>(&'a self, position: &'a [f64]) -> Result<impl Iterator<Item = Isometry3<f64>> + 'a, Error> {
        self.check(position)?;
        Ok(self.joints.iter().zip(position).scan(Isometry3::identity(), |pose, (joint, &q)| {
            *pose *= joint.transform(q);
            Some(*pose)
        }))
    }

    /// Forward kinematics: the tip's pose in the root frame.
    ///
    /// # Errors
    /// Unless there is a finite value for each joint.
    pub fn forward(&self, position: &[f64]) -> Result<Isometry3<f64>, Error> {
        Ok(self.link_poses(position)?.last().unwrap_or_default() * self.tip)
    }

    /// The geometric Jacobian, 6 × joints. It maps joint velocities to the linear velocity of the
    /// tip's origin (rows 0 to 2) and the angular velocity (rows 3 to 5), both in the root frame.
    ///
    /// # Errors
    /// Unless there is a finite value for each joint.
    pub fn jacobian(&self, position: &[f64]) -> Result<Matrix6xX<f64>, Error> {
        self.check(position)?;
        let mut jacobian = Matrix6xX::zeros(self.joints.len());
        self.forward_with_jacobian(position, &mut jacobian);
        Ok(jacobian)
    }

    /// Fills `jacobian` and returns the tip's pose. The caller has checked the sizes.
    pub(crate) fn forward_with_jacobian(&self, position: &[f64], jacobian: &mut Matrix6xX<f64>) -> Isometry3<f64> {
        // First the velocity of the point at the root's origin, then moved to the tip.
        let mut pose = Isometry3::identity();
        for ((joint, &q), mut column) in self.joints.iter().zip(position).zip(jacobian.column_iter_mut()) {
            let frame = pose * joint.origin();
            let axis = frame * joint.axis().into_inner();
            let (linear, angular) =
                if joint.slides() { (axis, Vector3::zeros()) } else { (frame.translation.vector.cross(&axis), axis) };
            column.fixed_rows_mut::<3>(0).copy_from(&linear);
            column.fixed_rows_mut::<3>(3).copy_from(&angular);
            pose *= joint.transform(q);
        }
        pose *= self.tip;
        for mut column in jacobian.column_iter_mut() {
            let linear = column.fixed_rows::<3>(0) + column.fixed_rows::<3>(3).cross(&pose.translation.vector);
            column.fixed_rows_mut::<3>(0).copy_from(&linear);
        }
        pose
    }

    pub(crate) fn check(&self, position: &[f64]) -> Result<(), Error> {
        if position.len() != self.joints.len() {
            return Err(Error::WrongLength { expected: self.joints.len(), found: position.len() });
        }
        match position.iter().position(|q| !q.is_finite()) {
            Some(joint) => Err(Error::NotFinite(self.joints[joint].name().to_owned())),
            None => Ok(()),
        }
    }
}
