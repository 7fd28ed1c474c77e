//! A mesh's triangles as they bound material, without the flaws that exporters leave: seams that do not quite meet,
//! triangles that are there twice, and ones that face the wrong way. Distances never use this, only what is inside does.

use crate::Vector;
use crate::sets::Sets;
use crate::tree::Surface;

/// Open edges whose ends are so near are one seam, in metres. That is the last of six digits on a part of a few metres.
const SEAM: f64 = 1e-5;

/// The corners of a triangle that is left out.
const LEFT_OUT: [u32; 3] = [0; 3];

/// An edge of one triangle.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// The lower vertex first.
    pub(crate) ends: [u32; 2],
    pub(crate) triangle: u32,
    /// 1 if the triangle, as it is given, runs from the first end to the second, and otherwise −1.
    pub(crate) sense: i8,
}

pub(crate) struct Skin {
    /// Of each triangle, with the seams closed.
    pub(crate) corners: Vec<[u32; 3]>,
    /// For each triangle, 1 if it faces as given, −1 if it is turned over, and 0 if it is left out.
    pub(crate) senses: Vec<i8>,
    /// For each triangle, the first one of its patch: of all that it reaches across edges with just two triangles.
    pub(crate) patches: Vec<u32>,
    edges: Vec<Edge>,
}

impl Skin {
    pub(crate) fn of(surface: &Surface) -> Self {
        let mut corners = surface.triangles.clone();
        let mut edges = edges_of(&corners);
        if shared(&edges).any(|same| same.len() != 2) {
            sew(&surface.vertices, &mut corners, &edges);
            drop_copies(surface.vertices.len(), &mut corners);
            edges = edges_of(&corners);
        }
        let (senses, patches) = faced_alike(surface, &corners, &edges);
        Self { corners, senses, patches, edges }
    }

    /// Each edge, once for each triangle that has it.
    pub(crate) fn edges(&self) -> impl Iterator<Item = &[Edge]> {
        shared(&self.edges)
    }
}

/// Square to a triangle, and as long as that is large.
pub(crate) fn area([a, b, c]: [Vector; 3]) -> Vector {
    0.5 * (b - a).cross(&(c - a))
}

fn has_three(&[a, b, c]: &[u32; 3]) -> bool {
    a != b && b != c && c != a
}

fn edges_of(corners: &[[u32; 3]]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (triangle, &[a, b, c]) in (0..).zip(corners).filter(|(_, corners)| has_three(corners)) {
        edges.extend([(a, b), (b, c), (c, a)].map(|(from, to)| Edge {
            ends: [from.min(to), from.max(to)],
            triangle,
            sense: to.cmp(&from) as i8,
        }));
    }
    edges.sort_unstable_by_key(|edge| (edge.ends[0], edge.ends[1]));
    edges
}

fn shared(edges: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    edges.chunk_by(|a, b| a.ends == b.ends)
}

/// Merges the ends of open edges that share a cell of one of four grids. The grids are a [`SEAM`] apart, so each axis parts
/// two near points in at most one of them.
fn sew(vertices: &[Vector], corners: &mut [[u32; 3]], edges: &[Edge]) {
    let mut loose: Vec<u32> = shared(edges).filter(|same| same.len() % 2 == 1).flat_map(|same| same[0].ends).collect();
    let mut seams = Sets::new(vertices.len());
    for shift in 0..4 {
        let step = |value: f64| ((value / SEAM).floor() as i64 + shift).div_euclid(4);
        let cell = |vertex: &u32| vertices[*vertex as usize].data.0[0].map(step);
        loose.sort_by_cached_key(cell);
        loose.windows(2).filter(|two| cell(&two[0]) == cell(&two[1])).for_each(|two| seams.join(two[0], two[1]));
    }
    corners.as_flattened_mut().iter_mut().for_each(|corner| *corner = seams.find(*corner) as u32);
}

/// Keeps one of the triangles that are there twice, as on a surface with two sides. Where two closed parts meet in a face,
/// each needs its own. So a region of such triangles stays if that leaves fewer edges open.
fn drop_copies(vertices: usize, corners: &mut [[u32; 3]]) {
    let sorted = |(triangle, mut corners): (usize, [u32; 3])| {
        corners.sort_unstable();
        (corners, triangle)
    };
    let mut all: Vec<_> = corners.iter().copied().enumerate().map(sorted).collect();
    all.sort_unstable();
    let doubles: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() % 2 == 0).collect();
    let mut regions = Sets::of_corners(vertices, doubles.iter().map(|same| same[0].0));
    let (mut thinned, mut is_double) = (corners.to_vec(), vec![false; corners.len()]);
    for same in &doubles {
        is_double[same[0].1] = true;
        same[1..].iter().for_each(|copy| thinned[copy.1] = LEFT_OUT);
    }
    let mut opened = vec![0_i64; vertices];
    for same in shared(&edges_of(&thinned)) {
        let (double, single): (Vec<&Edge>, Vec<_>) = same.iter().partition(|edge| is_double[edge.triangle as usize]);
        if double.len() % 2 == 1 && !single.is_empty() {
            opened[regions.find(same[0].ends[0])] += if single.len() % 2 == 0 { 1 } else { -1 };
        }
    }
    for same in doubles.iter().filter(|same| opened[regions.find(same[0].0[0])] <= 0) {
        same[1..].iter().for_each(|copy| corners[copy.1] = LEFT_OUT);
    }
}

/// The [`Skin::senses`] and [`Skin::patches`]. Each patch faces as most of its area does.
fn faced_alike(surface: &Surface, corners: &[[u32; 3]], edges: &[Edge]) -> (Vec<i8>, Vec<u32>) {
    // Triangle t has the front 2t and the back 2t + 1. Neighbours that face alike run along their edge in opposite senses.
    let mut sides = Sets::new(2 * corners.len());
    for same in shared(edges) {
        if let [first, second] = same {
            let turned = u32::from(first.sense == second.sense);
            sides.join(2 * first.triangle, 2 * second.triangle + turned);
            sides.join(2 * first.triangle + 1, 2 * second.triangle + 1 - turned);
        }
    }
    let mut fronts = vec![0.0; 2 * corners.len()];
    for triangle in 0..corners.len() as u32 {
        fronts[sides.find(2 * triangle)] += area(surface.corners(triangle)).norm();
    }
    let faced = |(triangle, corners): (u32, &[u32; 3])| {
        let [front, back] = [0, 1].map(|side| sides.find(2 * triangle + side));
        let sense = if (fronts[front], back) < (fronts[back], front) { -1 } else { 1 };
        (if has_three(corners) { sense } else { 0 }, front as u32 / 2)
    };
    (0..).zip(corners).map(faced).unzip()
}
