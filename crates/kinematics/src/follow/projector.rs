//! Internal: the joints nearest to a guess that put the tip on a pose, and the motions that leave it there.

use nalgebra::{Cholesky, Isometry3, Matrix6, Matrix6xX, U6, Vector6};

use super::follower::Follower;

/// Newton's method stops at the first size of the error, and its result counts at the second.
const CONVERGED: f64 = 1e-14;
const ON_THE_POSE: f64 = 1e-10;
const MOST_ITERATIONS: usize = 30;

/// The longest step, in radians.
const LONGEST_STEP: f64 = 0.3;

/// Directions in which the tip moves by less than the root of this count as free.
const DAMPING: f64 = 1e-11;

/// Lengths are divided by the follower's size, in the joints and in the error alike.
pub struct Projector<'a> {
    follower: Follower<'a>,
    size: f64,
    /// What each joint's value is divided by.
    units: Vec<f64>,
    jacobian: Matrix6xX<f64>,
}

impl<'a> Projector<'a> {
    /// A projector for what `follower` follows.
    pub fn new(follower: Follower<'a>) -> Self {
        let size = follower.size();
        let units: Vec<f64> =
            follower.chain.joints().iter().map(|joint| if joint.slides() { size } else { 1.0 }).collect();
        Self { jacobian: Matrix6xX::zeros(units.len()), follower, size, units }
    }

    /// For each joint, how much of it counts as a radian.
    pub fn units(&self) -> &[f64] {
        &self.units
    }

    /// The error at `joints`, and the factors of the Jacobian times its transpose there.
    fn linearise(&mut self, joints: &[f64], wanted: &Isometry3<f64>) -> Option<(Vector6<f64>, Cholesky<f64, U6>)> {
        let actual = self.follower.chain.forward_with_jacobian(joints, &mut self.jacobian);
        let mut gram = Matrix6::identity() * DAMPING;
        for (mut column, unit) in self.jacobian.column_iter_mut().zip(&self.units) {
            let turn = self.follower.counted(column.fixed_rows::<3>(3).into(), &actual);
            let own = Vector6::new(
                column[0] / self.size,
                column[1] / self.size,
                column[2] / self.size,
                turn.x,
                turn.y,
                turn.z,
            ) * *unit;
            column.copy_from(&own);
            gram += own * own.transpose();
        }
        let (shift, turn) =
            ((actual.translation.vector - wanted.translation.vector) / self.size, self.follower.turn(&actual, wanted));
        Some((Vector6::new(shift.x, shift.y, shift.z, turn.x, turn.y, turn.z), gram.cholesky()?))
    }

    /// Moves `joints` by least steps until the tip is on `wanted`, and says whether it got there.
    pub fn project(&mut self, joints: &mut [f64], wanted: &Isometry3<f64>) -> bool {
        let mut size = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let Some((error, gram)) = self.linearise(joints, wanted) else { return false };
            let before = std::mem::replace(&mut size, error.norm());
            if size < CONVERGED || (size < ON_THE_POSE && size > 0.5 * before) {
                break;
            }
            let pull = gram.solve(&error);
            let length = self.jacobian.column_iter().map(|column| column.dot(&pull).powi(2)).sum::<f64>().sqrt();
            for ((joint, column), unit) in joints.iter_mut().zip(self.jacobian.column_iter()).zip(&self.units) {
                *joint -= column.dot(&pull) * unit * (LONGEST_STEP / length).min(1.0);
            }
        }
        size < ON_THE_POSE
    }

    /// The motions of `joints` that leave the tip where it is: up to `most` of them, one row after another. Each counts
    /// as a radian, and is square to the others.
    pub fn spare_motions(&mut self, joints: &[f64], most: usize) -> Vec<f64> {
        let count = joints.len();
        let Some((_, gram)) = self.linearise(joints, &Isometry3::identity()) else { return Vec::new() };
        // I − JᵀG⁻¹J projects onto them. Cholesky's method with pivoting takes them out of it one by one.
        let mut rest = Vec::with_capacity(count * count);
        for (row, own) in self.jacobian.column_iter().enumerate() {
            let pull = gram.solve(&own.into_owned());
            rest.extend(
                self.jacobian
                    .column_iter()
                    .enumerate()
                    .map(|(column, other)| f64::from(row == column) - other.dot(&pull)),
            );
        }
        let mut motions = Vec::new();
        for _ in 0..most {
            let pivot = (0..count).max_by(|&a, &b| rest[a * count + a].total_cmp(&rest[b * count + b])).unwrap_or(0);
            let square = rest[pivot * count + pivot];
            if !(square > 0.5 / count as f64) {
                break;
            }
            let motion: Vec<f64> = rest[pivot * count..][..count].iter().map(|value| value / square.sqrt()).collect();
            (0..count * count).for_each(|index| rest[index] -= motion[index / count] * motion[index % count]);
            motions.extend(motion.iter().zip(&self.units).map(|(value, unit)| value * unit));
        }
        motions
    }
}
