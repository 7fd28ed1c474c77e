//! The equations F(z) = 0 of a chain on a path.
//!
//! z is the joints followed by the path parameter. Lengths in z and in F are divided by the chain's
//! size, so that all are comparable with radians.

use nalgebra::{DVector, Isometry3, Matrix6, Matrix6xX, Vector6};

use super::follower::Follower;

/// The pose on a leg at a value of the parameter. It also sets the prescribed joints.
pub(super) type Target<'a> = &'a dyn Fn(usize, f64, &mut [f64]) -> Isometry3<f64>;

pub(super) type Point = DVector<f64>;

/// The step of the differences in the path parameter.
const DIFFERENCE: f64 = 1e-6;

/// Newton's method stops at this share of the tolerance, and its result counts at the second.
const CONVERGED: (f64, f64) = (1e-4, 0.3);
const MOST_ITERATIONS: usize = 8;

/// The most steps, and the longest, of a search from afar.
const SEARCH: (usize, f64) = (400, 0.25);

/// A redundant joint is pushed away from a limit within this distance, or this share of its range.
const CUSHION: (f64, f64) = (0.5, 0.25);
const STRONGEST_PUSH: f64 = 100.0;

pub(super) struct System<'a> {
    pub(super) follower: &'a Follower<'a>,
    target: Target<'a>,
    pub(super) leg: usize,
    /// In the units of z.
    pub(super) leg_length: f64,
    /// What each entry of z is multiplied by.
    pub(super) units: Point,
    /// The tolerance, in the units of F.
    pub(super) tolerance: f64,
    /// Directions in which F changes by less than this are treated as free.
    pub(super) damping: f64,
    pub(super) redundant: bool,
    joints: Vec<f64>,
    geometric: Matrix6xX<f64>,
    jacobian: Matrix6xX<f64>,
}

impl<'a> System<'a> {
    pub(super) fn new(follower: &'a Follower<'a>, start: &[f64], target: Target<'a>) -> Self {
        let (size, count) = (follower.size(), start.len());
        let units = Point::from_fn(count + 1, |i, _| {
            if follower.chain.joints().get(i).is_none_or(|joint| joint.slides()) { size } else { 1.0 }
        });
        let (geometric, jacobian) = (Matrix6xX::zeros(count), Matrix6xX::zeros(count + 1));
        let mut system = Self {
            follower,
            target,
            leg: 0,
            leg_length: 1.0,
            units,
            tolerance: follower.tolerance / size,
            damping: 0.0,
            redundant: false,
            joints: start.to_vec(),
            geometric,
            jacobian,
        };
        // The rank away from singularities, at angles that are nothing special.
        let ranks = [0.61, 1.37].map(|step| {
            system.linearise(
                &mut Point::from_fn(count + 1, |i, _| if i < count { 0.3 + step * (i + 1) as f64 } else { 0.0 }),
                false,
            );
            (&system.jacobian * system.jacobian.transpose())
                .symmetric_eigenvalues()
                .iter()
                .filter(|&&square| square > 1e-12)
                .count()
        });
        system.redundant = system.free().count() > ranks[0].max(ranks[1]);
        system
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.joints.len()).filter(|joint| !self.follower.prescribed.contains(joint))
    }

    /// Sets the prescribed joints in `z` and in `self.joints`, and returns the pose that is asked for.
    fn place(&mut self, z: &mut Point) -> Isometry3<f64> {
        let count = self.joints.len();
        (0..count).for_each(|joint| self.joints[joint] = z[joint] * self.units[joint]);
        let wanted = (self.target)(self.leg, z[count] * self.units[count], &mut self.joints);
        self.follower
            .prescribed
            .iter()
            .filter(|&&joint| joint < count)
            .for_each(|&joint| z[joint] = self.joints[joint] / self.units[joint]);
        wanted
    }

    fn difference(&self, actual: &Isometry3<f64>, wanted: &Isometry3<f64>) -> Vector6<f64> {
        let shift = (actual.translation.vector - wanted.translation.vector) / self.units[self.joints.len()];
        let turn = self.follower.turn(actual, wanted);
        Vector6::new(shift.x, shift.y, shift.z, turn.x, turn.y, turn.z)
    }

    /// The size of F, with the prescribed joints as `z` has them.
    pub(super) fn error(&mut self, z: &Point) -> f64 {
        let wanted = self.place(&mut z.clone());
        (0..self.joints.len()).for_each(|joint| self.joints[joint] = z[joint] * self.units[joint]);
        let actual = self.follower.chain.forward_with_jacobian(&self.joints, &mut self.geometric);
        self.difference(&actual, &wanted).norm()
    }

    /// How the prescribed joints and the pose asked for change with the parameter.
    fn drift(&mut self, z: &Point) -> (Point, Vector6<f64>) {
        let (mut before, mut after, last) = (z.clone(), z.clone(), self.joints.len());
        let step = DIFFERENCE.min(0.01 * self.leg_length);
        (before[last], after[last]) = (z[last] - step, z[last] + step);
        let per_step = 1.0 / (after[last] - before[last]);
        let poses = [self.place(&mut before), self.place(&mut after)];
        ((after - before) * per_step, self.difference(&poses[1], &poses[0]) * per_step)
    }

    /// F at `z`. Leaves its Jacobian by the free joints and, if it is `moving`, the parameter.
    fn linearise(&mut self, z: &mut Point, moving: bool) -> Vector6<f64> {
        let (last, drift) = (self.joints.len(), moving.then(|| self.drift(z)));
        let wanted = self.place(z);
        let actual = self.follower.chain.forward_with_jacobian(&self.joints, &mut self.geometric);
        let (per_size, turning) = (1.0 / self.units[last], f64::from(self.follower.with_orientation));
        let rows = Vector6::new(per_size, per_size, per_size, turning, turning, turning);
        let mut by_parameter = drift.as_ref().map_or(Vector6::zeros(), |drift| -drift.1);
        for joint in 0..last {
            let mut column = self.geometric.column(joint).component_mul(&rows) * self.units[joint];
            if self.follower.prescribed.contains(&joint) {
                by_parameter += column * drift.as_ref().map_or(0.0, |drift| drift.0[joint]);
                column.fill(0.0);
            }
            self.jacobian.set_column(joint, &column);
        }
        self.jacobian.set_column(last, &by_parameter);
        for mut column in self.jacobian.column_iter_mut().filter(|_| self.follower.free_axis.is_some()) {
            let turn = self.follower.counted(column.fixed_rows::<3>(3).into(), &actual);
            column.fixed_rows_mut::<3>(3).copy_from(&turn);
        }
        self.difference(&actual, &wanted)
    }

    /// The smallest change of z that changes F by `change`, with this `damping`.
    fn least_change(&self, change: Vector6<f64>, damping: f64) -> Point {
        let gram = self
            .jacobian
            .column_iter()
            .fold(Matrix6::identity() * damping.powi(2), |sum, column| sum + column * column.transpose());
        self.jacobian.tr_mul(&gram.cholesky().map_or(Vector6::zeros(), |factor| factor.solve(&change)))
    }

    /// Moves `z` onto the curve, or says that it could not. The parameter may move too, if `moving`.
    pub(super) fn correct(&mut self, z: &mut Point, moving: bool) -> bool {
        let mut best = (f64::INFINITY, z.clone());
        for _ in 0..MOST_ITERATIONS {
            let residual = self.linearise(z, moving);
            if !(residual.norm() < best.0) {
                break;
            }
            best = (residual.norm(), z.clone());
            if best.0 < CONVERGED.0 * self.tolerance {
                break;
            }
            *z -= self.least_change(residual, self.damping);
        }
        *z = best.1;
        best.0 <= CONVERGED.1 * self.tolerance
    }

    /// Like [`Self::correct`] at a fixed parameter, from far away, by Levenberg and Marquardt's method.
    pub(super) fn search(&mut self, z: &mut Point) -> bool {
        let mut size = f64::INFINITY;
        for _ in 0..SEARCH.0 {
            let residual = self.linearise(z, false);
            size = residual.norm();
            if size < CONVERGED.0 * self.tolerance {
                break;
            }
            *z -= self.least_change(residual, (0.5 * size).clamp(1e-7, 0.1)).cap_magnitude(SEARCH.1);
        }
        size <= self.tolerance
    }

    /// The part of `reference` that lies along the curve at the point last linearised.
    fn along(&self, mut reference: Point) -> Point {
        for _ in 0..3 {
            reference -= self.least_change(&self.jacobian * &reference, self.damping);
        }
        reference
    }

    /// The unit tangent at `z` that is nearest to `reference`, and how much of that it kept.
    pub(super) fn tangent(&mut self, z: &Point, reference: &Point) -> (Point, f64) {
        self.linearise(&mut z.clone(), true);
        let (last, mut free_part) = (self.joints.len(), reference.clone());
        self.follower.prescribed.iter().filter(|&&joint| joint < last).for_each(|&joint| free_part[joint] = 0.0);
        let mut tangent = self.along(free_part);
        let kept = tangent.norm();
        if self.redundant {
            // Of all tangents, the one that gains most parameter for its length, unless none gains any.
            let direct = self.along(Point::from_fn(last + 1, |i, _| f64::from(i == last)));
            if direct[last] > self.damping.powi(2) {
                let mut push = self.along(self.push(z));
                push -= &direct * (push[last] / direct[last]);
                let side = if direct.dot(&tangent) < 0.0 { -1.0 } else { 1.0 };
                tangent = (&direct + push * direct[last]) * side;
            }
        }
        let (drift, rate) = (self.drift(z).0, tangent[last]);
        self.follower
            .prescribed
            .iter()
            .filter(|&&joint| joint < last)
            .for_each(|&joint| tangent[joint] = drift[joint] * rate);
        (tangent.normalize(), kept)
    }

    /// The joint motion, per unit of the parameter, that would lead away from near limits.
    fn push(&self, z: &Point) -> Point {
        let mut push = Point::zeros(z.len());
        for (joint, &(lower, upper)) in self.free().filter_map(|joint| Some((joint, self.follower.ranges.get(joint)?)))
        {
            let (lower, upper) = (lower / self.units[joint], upper / self.units[joint]);
            let cushion = CUSHION.0.min(CUSHION.1 * (upper - lower));
            let strength = |room: f64| (cushion / room.max(1e-9) - 1.0).max(0.0).powi(2);
            let both = strength(z[joint] - lower) - strength(upper - z[joint]);
            push[joint] = both / (1.0 + both.abs() / STRONGEST_PUSH);
        }
        push
    }

    /// The determinant of the joints' Jacobian, which changes sign between branches. `None` unless that
    /// is square.
    pub(super) fn handedness(&self) -> Option<f64> {
        let (free, rows) = (self.free().collect::<Vec<_>>(), if self.follower.with_orientation { 6 } else { 3 });
        (free.len() == rows && self.follower.free_axis.is_none()).then(|| {
            nalgebra::DMatrix::from_fn(rows, rows, |row, column| self.jacobian[(row, free[column])]).determinant()
        })
    }
}
