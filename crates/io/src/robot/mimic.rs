//! Mimic joints, which files may leave out since their leaders decide them.

use kinetempo_trajectory::{Axis, Error, Trajectory};

use crate::Robot;

impl Robot {
    /// Internal: the indices of the joints that mimic no other.
    #[doc(hidden)]
    pub fn driven_joints(&self) -> Vec<usize> {
        let is_driven = |joint: &usize| self.arm.couplings().iter().all(|coupling| coupling.follower != *joint);
        (0..self.axes().len()).filter(is_driven).collect()
    }

    /// Internal: those joints themselves.
    #[doc(hidden)]
    pub fn driven_axes(&self) -> Vec<Axis> {
        self.driven_joints().into_iter().map(|joint| self.axes()[joint].clone()).collect()
    }

    /// Internal: the motion of all joints, from that of the `driven` ones. Its uncertainty takes in the rounding.
    ///
    /// # Errors
    /// If `driven` has another number of joints, or a product is not finite.
    #[doc(hidden)]
    pub fn with_mimic_joints(&self, driven: &Trajectory) -> Result<Trajectory, Error> {
        let columns = self.driven_joints();
        // For each joint: the column that decides it, the factor and the offset.
        let source = |joint: usize| {
            let coupling = self.arm.couplings().iter().find(|coupling| coupling.follower == joint);
            let (leader, factor, offset) = coupling.map_or((joint, 1.0, 0.0), |it| (it.leader, it.factor, it.offset));
            Some((columns.iter().position(|&column| column == leader)?, factor, offset))
        };
        let sources: Option<Vec<_>> = (0..self.axes().len()).map(source).collect();
        let sources = sources.filter(|_| driven.joints() == columns.len()).ok_or(Error::BadShape)?;
        driven.mimicked(&sources)
    }
}
