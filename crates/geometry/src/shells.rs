//! What is inside a mesh.
//!
//! A shell is a set of triangles that hang together. One that is closed, or nearly so, encloses material. One that is wide
//! open, such as a fence or a bin of no thickness, is only a surface. A point is inside if rays from it leave the closed
//! shells more often than they enter them, or the other way round. So a hollow part has no material in its hollow, shells
//! may overlap, and a mesh that is inside out is still solid.

use crate::Vector;
use crate::hull::Bounds;
use crate::tree::{Node, Surface};

/// A shell counts as closed while its holes have under this share of its area. A bin that is four times as deep as it is
/// wide has more.
const MOST_OPEN: f64 = 0.05;

/// So many rays vote, since one may leave through a hole. A closed shell gives the same answer to all.
const VOTES: usize = 5;

/// A ray through an edge or a vertex has no vote. So many are tried before a point counts as inside for want of votes.
const MOST_RAYS: usize = 40;

#[derive(Debug)]
pub(crate) struct Shells {
    /// For each triangle, the first one of its shell.
    first: Vec<u32>,
    /// For each such first triangle, whether its shell encloses material.
    is_closed: Vec<bool>,
}

impl Shells {
    pub(crate) fn of(surface: &Surface) -> Self {
        let count = surface.triangles.len();
        let mut sets = Sets::new(surface.vertices.len());
        surface.triangles.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| sets.join(a, other)));
        let mut first_of_set = vec![u32::MAX; surface.vertices.len()];
        let first_of = |(triangle, corners): (u32, &[u32; 3])| {
            let first = &mut first_of_set[sets.find(corners[0])];
            *first = triangle.min(*first);
            *first
        };
        let first: Vec<u32> = (0..).zip(&surface.triangles).map(first_of).collect();

        let mut spare = vec![0.0; count];
        for (triangle, &first) in (0..).zip(&first) {
            spare[first as usize] += MOST_OPEN * area(surface.corners(triangle)).norm();
        }
        holes(surface).for_each(|(triangle, area)| spare[first[triangle as usize] as usize] -= area);
        Self { first, is_closed: spare.iter().map(|&spare| spare > 0.0).collect() }
    }

    /// Whether `triangle` stands for its shell.
    pub(crate) fn starts_at(&self, triangle: u32) -> bool {
        self.first[triangle as usize] == triangle
    }

    /// Whether `point`, which is not on the surface, is inside.
    pub(crate) fn enclose(&self, surface: &Surface, tree: &Node, point: &Vector) -> bool {
        let windings = (1..=MOST_RAYS).filter_map(|ray| self.winding(surface, tree, point, &axes(ray)));
        windings.take(VOTES).filter(|&winding| winding == 0).count() <= VOTES / 2
    }

    /// How often the ray along the last of the `axes` leaves, less how often it enters. `None` if that is not clear.
    ///
    /// Each vertex is projected alike for all its triangles, and rounding can take a difference of two products to zero
    /// but not beyond. So no ray slips between two triangles.
    fn winding(&self, surface: &Surface, tree: &Node, point: &Vector, axes: &[Vector; 3]) -> Option<i64> {
        let may_hit = |bounds: &Bounds| {
            let slack = 1e-9 * (bounds.center.amax() + bounds.half.amax() + point.amax());
            let reaches = |axis: &Vector| bounds.extent(axis) + slack >= axis.dot(point);
            [axes[0], -axes[0], axes[1], -axes[1], axes[2]].iter().all(reaches)
        };
        let mut winding = Some(0);
        tree.visit(&may_hit, &mut |triangle| {
            let [first, second, third] = surface.triangles[triangle as usize];
            let has_three = first != second && second != third && third != first;
            if !(has_three && self.is_closed[self.first[triangle as usize] as usize]) {
                return;
            }
            let [a, b, c] = surface.corners(triangle).map(|corner| axes.map(|axis| axis.dot(&(corner - point))));
            let sides = [(b, c), (c, a), (a, b)].map(|(from, to)| from[0] * to[1] - from[1] * to[0]);
            if sides.iter().any(|&side| side > 0.0) && sides.iter().any(|&side| side < 0.0) {
                return;
            }
            let turn = sides[0].signum();
            let is_ahead = turn * (sides[0] * a[2] + sides[1] * b[2] + sides[2] * c[2]) > 0.0;
            winding = winding.filter(|_| !sides.contains(&0.0)).map(|sum| sum + i64::from(is_ahead) * turn as i64);
        });
        winding
    }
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

fn area([a, b, c]: [Vector; 3]) -> Vector {
    0.5 * (b - a).cross(&(c - a))
}

/// A triangle beside each hole, and the area that its rim spans. A rim is made of the edges that an odd number of triangles
/// have. That of a crack spans nothing.
fn holes(surface: &Surface) -> impl Iterator<Item = (u32, f64)> {
    let edges_of = |(triangle, &[a, b, c]): (u32, &[u32; 3])| [(a, b), (b, c), (c, a)].map(|edge| (edge, triangle));
    let key = |&((from, to), _): &((u32, u32), u32)| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
    let mut edges: Vec<_> = (0..).zip(&surface.triangles).flat_map(edges_of).collect();
    edges.sort_unstable_by_key(key);
    let is_open = |same: &&[((u32, u32), u32)]| same.len() % 2 == 1 && same[0].0.0 != same[0].0.1;
    let open: Vec<_> = edges.chunk_by(|a, b| key(a) == key(b)).filter(is_open).map(|same| same[0]).collect();

    let mut rims = Sets::new(surface.vertices.len());
    open.iter().for_each(|&((from, to), _)| rims.join(from, to));
    let mut spanned = std::collections::BTreeMap::new();
    for ((from, to), triangle) in open {
        let rim = rims.find(from);
        let fan = [rim, from as usize, to as usize].map(|vertex| surface.vertices[vertex]);
        spanned.entry(rim).or_insert((triangle, Vector::zeros())).1 += area(fan);
    }
    spanned.into_values().map(|(triangle, area)| (triangle, area.norm()))
}

/// Disjoint sets of vertices, each known by one of its members.
struct Sets(Vec<u32>);

impl Sets {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn find(&mut self, member: u32) -> usize {
        let mut at = member as usize;
        while self.0[at] as usize != at {
            self.0[at] = self.0[self.0[at] as usize];
            at = self.0[at] as usize;
        }
        at
    }

    fn join(&mut self, first: u32, second: u32) {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first.max(second)] = first.min(second) as u32;
    }
}
