//! Mimic joints, which files may leave out since their leaders decide them.

use kinetempo_trajectory::{Axis, Error, Trajectory, TrajectoryBuilder};

use super::Robot;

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
        let mut builder = TrajectoryBuilder::new(sources.len(), driven.degree(), driven.pieces());
        let mut uncertainty = Vec::with_capacity(sources.len() * driven.pieces());
        for (piece, ends) in driven.breaks().windows(2).enumerate() {
            builder.push_until(ends[1], |joint, coefficients| {
                let (column, factor, offset) = sources[joint];
                for (own, leaders) in coefficients.iter_mut().zip(driven.coefficients(piece, column)) {
                    *own = factor * leaders;
                }
                let rounding = if columns.contains(&joint) { 0.0 } else { 2.0 * f64::EPSILON };
                let leaders = driven.uncertainty().get(piece * columns.len() + column).copied().unwrap_or_default();
                uncertainty.push(std::array::from_fn(|order| {
                    let size =
                        most(coefficients, order, ends[1] - ends[0]) + if order == 0 { offset.abs() } else { 0.0 };
                    (1.0 + rounding) * factor.abs() * leaders[order] + rounding * size
                }));
                coefficients[0] += offset;
            });
        }
        Ok(builder.finish()?.with_waypoint_times(driven.waypoint_times().to_vec())?.with_uncertainty(uncertainty))
    }
}

/// A bound on a polynomial's derivative of this `order`, from 0 to `step`.
fn most(coefficients: &[f64], order: usize, step: f64) -> f64 {
    let term = |power: usize| coefficients[power].abs() * (0..order).map(|it| (power - it) as f64).product::<f64>();
    (order..coefficients.len()).rev().fold(0.0, |sum, power| sum * step + term(power))
}
