//! The nearest points of two convex sets, by the method of Gilbert, Johnson and Keerthi.
//!
//! It only proposes. Its direction proves a gap once the sets' extents along it are compared, and its two points are
//! means of points of the sets, so they bound the distance from above however the search went.

use crate::Vector;

/// Polytopes take under ten steps. A round surface gains about a bit in each.
const MOST_STEPS: usize = 100;

/// In metres: far below any tolerance, and above the rounding of an arm's coordinates.
const CONVERGED: f64 = 1e-12;

pub(crate) struct Proposal {
    /// A unit vector from the first set toward the second.
    pub(crate) direction: Vector,
    /// A point of each set.
    pub(crate) points: [Vector; 2],
}

/// Searches from the unit vector `direction`. For any such, `facing` gives the first set's furthest point along it, and the
/// second's against it. The search ends early once the sets are more than `far` apart, or two points are within `near`.
pub(crate) fn propose(
    facing: impl Fn(&Vector) -> [Vector; 2],
    mut direction: Vector,
    [near, far]: [f64; 2],
) -> Proposal {
    let mut corners = [[Vector::zeros(); 2]; 4];
    let (mut count, mut distance, mut gap) = (0, f64::INFINITY, f64::NEG_INFINITY);
    let mut best = Proposal { direction, points: corners[0] };
    for _ in 0..MOST_STEPS {
        corners[count] = facing(&direction);
        let along = direction.dot(&(corners[count][1] - corners[count][0]));
        if along > gap {
            (gap, best.direction) = (along, direction);
        }
        if count == 0 {
            best.points = corners[0];
        }
        if gap > far || distance - gap <= CONVERGED {
            break;
        }
        let face = nearest_face(&corners.map(|[first, second]| second - first), count);
        if !(face.distance < distance) {
            break;
        }
        let (all, mut points) = (corners, [Vector::zeros(); 2]);
        count = 0;
        for (corner, weight) in all.iter().zip(face.weights).filter(|(_, weight)| *weight > 0.0) {
            points = [points[0] + corner[0] * weight, points[1] + corner[1] * weight];
            corners[count] = *corner;
            count += 1;
        }
        (distance, best.points) = (face.distance, points);
        match face.outward.try_normalize(1e-150) {
            Some(outward) if distance > near && count < 4 => direction = outward,
            _ => break,
        }
    }
    best
}

/// The point of a simplex that is nearest to the origin.
struct Face {
    /// Of the simplex's corners. None is negative, and their sum is 1.
    weights: [f64; 4],
    distance: f64,
    /// Square to the face, toward that point. Close to the origin, the point itself has lost its direction to rounding.
    outward: Vector,
}

/// Tries each face that has the `newest` of the `corners`, which is the last that counts. The others were searched before.
fn nearest_face(corners: &[Vector; 4], newest: usize) -> Face {
    let apex = corners[newest];
    let mut best = Face { weights: [0.0; 4], distance: f64::INFINITY, outward: apex };
    // The weights of the older corners are over a common `whole`, and the newest has the rest.
    let mut offer = |shares: &[(usize, f64)], whole: f64, outward: Vector| {
        let mut weights = [0.0; 4];
        shares.iter().for_each(|&(corner, share)| weights[corner] = share / whole);
        weights[newest] = 1.0 - weights.iter().sum::<f64>();
        if weights.iter().all(|&weight| weight >= 0.0) {
            let distance = (0..=newest).map(|corner| corners[corner] * weights[corner]).sum::<Vector>().norm();
            if distance < best.distance {
                best = Face { weights, distance, outward };
            }
        }
    };
    offer(&[], 1.0, apex);
    let edges = corners.map(|corner| corner - apex);
    for (first, edge) in edges[..newest].iter().enumerate() {
        offer(&[(first, -apex.dot(edge))], edge.norm_squared(), edge.cross(&apex).cross(edge));
        for (second, other) in edges[..first].iter().enumerate() {
            let normal = edge.cross(other);
            let shares = [(first, other.cross(&apex).dot(&normal)), (second, apex.cross(edge).dot(&normal))];
            offer(&shares, normal.norm_squared(), normal * normal.dot(&apex).signum());
        }
    }
    if newest == 3 {
        let across = |corner: usize| edges[(corner + 1) % 3].cross(&edges[(corner + 2) % 3]);
        offer(&[0, 1, 2].map(|corner| (corner, -apex.dot(&across(corner)))), edges[0].dot(&across(0)), Vector::zeros());
    }
    best
}
