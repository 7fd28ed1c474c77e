//! What is inside a mesh.
//!
//! A point is inside if rays from it leave the closed [shells](crate::shells) more often than they enter them, or the other
//! way round. So a hollow part has no material in its hollow, shells may overlap, and a mesh that is inside out is still
//! solid. A shell that sticks out of another is no hollow of it, whichever way it faces.

use std::collections::BTreeMap;

use crate::hull::{Bounds, placed};
use crate::sets::Sets;
use crate::shells::Shells;
use crate::solid::Shape;
use crate::tree::Surface;
use crate::{Pose, Vector};

/// So many rays vote, since one may leave through a hole. A closed shell gives the same answer to all.
const VOTES: usize = 15;

/// A ray through an edge or a vertex has no vote. So many are tried before a point counts as inside for want of votes.
const MOST_RAYS: usize = 60;

impl Shape {
    /// A point of `guest` that is inside this mesh, in whose frame the guest has this `pose`. Their surfaces are taken to be
    /// apart, so one point stands for all that hangs together with it.
    pub(crate) fn point_inside(&self, guest: &Self, pose: &Pose) -> Option<Vector> {
        if self.surface.triangles.is_empty() || guest.tree.hull.is_plane() {
            return None;
        }
        let points = guest.delegates.get_or_init(|| delegates(&guest.surface));
        let is_in_box = |point: &Vector| self.tree.hull.bounds.offset_to(point) == Vector::zeros();
        points.iter().map(|point| placed(pose, point)).filter(is_in_box).find(|point| self.encloses(point))
    }

    /// Whether `point`, which is not on the surface, is inside.
    fn encloses(&self, point: &Vector) -> bool {
        let shells = self.shells.get_or_init(|| Shells::of(&self.surface));
        let is_clear = |windings: &BTreeMap<u32, i64>| {
            let with = |sign: i64| windings.iter().filter(move |it| it.1.signum() == sign).map(|it| *it.0);
            windings.values().sum::<i64>() == 0
                && with(1).all(|first| with(-1).all(|second| shells.are_nested([first, second])))
        };
        let votes = (1..=MOST_RAYS).filter_map(|ray| self.windings(shells, point, &axes(ray))).take(VOTES);
        votes.filter(is_clear).nth(VOTES / 2).is_none()
    }

    /// For each shell, how often the ray along the last of the `axes` leaves it, less how often it enters. `None` if that is
    /// not clear.
    ///
    /// Each vertex is projected alike for all its triangles, and rounding can take a difference of two products to zero
    /// but not beyond. So no ray slips between two triangles.
    fn windings(&self, shells: &Shells, point: &Vector, axes: &[Vector; 3]) -> Option<BTreeMap<u32, i64>> {
        let may_hit = |bounds: &Bounds| {
            let slack = 1e-9 * (bounds.center.amax() + bounds.half.amax() + point.amax());
            let reaches = |axis: &Vector| bounds.extent(axis) + slack >= axis.dot(point);
            [axes[0], -axes[0], axes[1], -axes[1], axes[2]].iter().all(reaches)
        };
        let (mut windings, mut is_clear) = (BTreeMap::new(), true);
        self.tree.visit(&may_hit, &mut |triangle| {
            let sense = shells.senses[triangle as usize];
            let [a, b, c] = self.surface.corners(triangle).map(|corner| axes.map(|axis| axis.dot(&(corner - point))));
            // A triangle of no width may be in line with the point, and then every ray is in its plane.
            let is_aside = |axis: usize| a[axis].min(b[axis]).min(c[axis]) * a[axis].max(b[axis]).max(c[axis]) > 0.0;
            let sides = [(b, c), (c, a), (a, b)].map(|(from, to)| from[0] * to[1] - from[1] * to[0]);
            let is_missed = sides.iter().any(|&side| side > 0.0) && sides.iter().any(|&side| side < 0.0);
            if sense == 0 || is_missed || is_aside(0) {
                return;
            }
            is_clear &= !sides.contains(&0.0);
            let turn = sides[0].signum();
            if turn * (sides[0] * a[2] + sides[1] * b[2] + sides[2] * c[2]) > 0.0 {
                *windings.entry(shells.shells[triangle as usize]).or_default() += turn as i64 * i64::from(sense);
            }
        });
        is_clear.then_some(windings)
    }
}

/// A vertex of each set of triangles that hang together. A primitive has none, and holds its origin.
fn delegates(surface: &Surface) -> Vec<Vector> {
    if surface.triangles.is_empty() {
        return vec![Vector::zeros()];
    }
    let mut sets = Sets::of_corners(surface.vertices.len(), surface.triangles.iter().copied());
    (0..).zip(&surface.vertices).filter(|&(index, _)| sets.find(index) == index as usize).map(|it| *it.1).collect()
}

/// The frame of the ray with this `number`. Irrational steps spread the rays, and keep them off the edges of regular shapes.
fn axes(number: usize) -> [Vector; 3] {
    let [height, around] =
        [0.754_877_666_246_692_7, 0.569_840_290_998_053_2].map(|step| (step * number as f64).fract());
    let (z, (sine, cosine)) = (2.0 * height - 1.0, kinetempo_numeric::Scalar::sin_cos(std::f64::consts::TAU * around));
    let across = (1.0 - z * z).sqrt();
    let (ray, side) = (Vector::new(across * cosine, across * sine, z), Vector::new(-sine, cosine, 0.0));
    [side, ray.cross(&side), ray]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solid;

    /// What a ray up from `point` finds of one triangle, which counts although it is not closed.
    fn winding(corners: [[f64; 3]; 3], point: [f64; 3]) -> Option<i64> {
        let shape = Solid::mesh(&corners, &[[0, 1, 2]]).unwrap().shape;
        let mut shells = Shells::of(&shape.surface);
        shells.senses = vec![1];
        Some(shape.windings(&shells, &point.into(), &[Vector::x(), Vector::y(), Vector::z()])?.values().sum())
    }

    #[test]
    fn a_ray_leaves_through_a_slope_only_from_below_it() {
        // Over (1, 1), the slope is at z = 3.25.
        let [a, b, c] = [[0.0, 0.0, -4.0], [4.0, 0.0, 1.0], [0.0, 4.0, 20.0]];
        for (corners, leaves) in [([a, b, c], 1), ([b, c, a], 1), ([c, a, b], 1), ([b, a, c], -1)] {
            assert_eq!([3.2, 3.3].map(|z| winding(corners, [1.0, 1.0, z])), [Some(leaves), Some(0)]);
            assert_eq!(winding(corners, [3.0, 3.0, 0.0]), Some(0));
        }
    }

    #[test]
    fn the_rays_have_square_frames_and_spread_evenly() {
        for frame in (1..=MOST_RAYS).map(|ray| nalgebra::Matrix3::from_columns(&axes(ray))) {
            assert!((frame.tr_mul(&frame) - nalgebra::Matrix3::identity()).amax() < 1e-12, "{frame}");
        }
        assert!((1..=VOTES).map(|ray| axes(ray)[2]).sum::<Vector>().norm() < 0.2 * VOTES as f64);
    }

    #[test]
    fn a_ray_through_an_edge_or_a_vertex_has_no_vote() {
        // The triangle's middle, its size and the point are each the largest number in turn.
        for (middle, half, z) in [(900.0, 1.0, 0.0), (0.0, 900.0, -1.0), (0.0, 1.0, -900.0)] {
            let [a, b, c] = [[-half, -half, middle], [half, -half, middle], [-half, half, middle]];
            for (corners, [x, y, _]) in [[a, b, c], [b, a, c]].into_iter().flat_map(|it| [a, b, c].map(|at| (it, at))) {
                assert_eq!([winding(corners, [x, y, z]), winding(corners, [0.0, 0.0, z])], [None; 2]);
            }
        }
    }
}
