//! Which triangles of a mesh enclose material.
//!
//! A shell is a patch that is closed by itself, or else a set of patches that hang together. One that is closed, or nearly
//! so, encloses material. One that is wide open, such as a fence or a bin of no thickness, is only a surface.

use std::collections::BTreeMap;

use crate::Vector;
use crate::hull::Bounds;
use crate::sets::Sets;
use crate::skin::{Edge, Skin, area};
use crate::tree::Surface;

/// A shell counts as closed while its holes have under this share of its area. A bin that is four times as deep as it is
/// wide has more.
const MOST_OPEN: f64 = 0.05;

/// The normals of the planes that a rim is cut by. They are askew, so that no crack of a regular shape lies in one.
const CUTS: [[f64; 3]; 3] = [[1.0, 0.13, 0.07], [0.11, 1.0, 0.17], [0.05, 0.19, 1.0]];

#[derive(Debug)]
pub(crate) struct Shells {
    /// For each triangle, the index of its shell.
    pub(crate) shells: Vec<u32>,
    /// For each triangle, 1 if it faces as given, −1 if it is turned over, and 0 if it encloses nothing.
    pub(crate) senses: Vec<i8>,
    /// The lowest and the highest corner of each shell's box.
    boxes: Vec<[Vector; 2]>,
}

impl Shells {
    pub(crate) fn of(surface: &Surface) -> Self {
        let skin = Skin::of(surface);
        let is_loose = in_open_patches(&skin);
        let (shells, count) = numbered(&skin, &is_loose, surface.vertices.len());

        let mut spare = vec![0.0; count];
        let mut boxes = vec![[f64::INFINITY, f64::NEG_INFINITY].map(Vector::repeat); count];
        for (triangle, &shell) in (0..).zip(&shells).filter(|(triangle, _)| skin.senses[*triangle as usize] != 0) {
            let (corners, [lower, upper]) = (surface.corners(triangle), &mut boxes[shell as usize]);
            spare[shell as usize] += MOST_OPEN * area(corners).norm();
            corners.iter().for_each(|corner| (*lower, *upper) = (lower.inf(corner), upper.sup(corner)));
        }
        for rim in rims(&skin, &is_loose, surface.vertices.len()) {
            let edges: Vec<_> = rim.iter().map(|edge| edge.1.map(|end| surface.vertices[end as usize])).collect();
            spare[shells[rim[0].0 as usize] as usize] -= spanned(&edges);
        }
        let sense = |(&sense, &shell): (&i8, &u32)| if spare[shell as usize] > 0.0 { sense } else { 0 };
        Self { senses: skin.senses.iter().zip(&shells).map(sense).collect(), shells, boxes }
    }

    /// Whether the box of one of two `shells` is within that of the other.
    pub(crate) fn are_nested(&self, shells: [u32; 2]) -> bool {
        let [first, second] = shells.map(|shell| self.boxes[shell as usize]);
        let both = [first[0].inf(&second[0]), first[1].sup(&second[1])];
        both == first || both == second
    }
}

/// For each triangle, whether its patch has an edge an odd number of times.
fn in_open_patches(skin: &Skin) -> Vec<bool> {
    let (mut is_open, mut patches) = (vec![false; skin.patches.len()], Vec::new());
    for same in skin.edges() {
        patches.clear();
        patches.extend(same.iter().map(|edge| skin.patches[edge.triangle as usize]));
        patches.sort_unstable();
        patches.chunk_by(u32::eq).filter(|own| own.len() % 2 == 1).for_each(|own| is_open[own[0] as usize] = true);
    }
    skin.patches.iter().map(|&patch| is_open[patch as usize]).collect()
}

/// The index of each triangle's shell, and the number of shells.
fn numbered(skin: &Skin, is_loose: &[bool], vertices: usize) -> (Vec<u32>, usize) {
    let loose = skin.corners.iter().zip(is_loose).filter_map(|(corners, is_loose)| is_loose.then_some(*corners));
    let (mut joined, mut indices) = (Sets::of_corners(vertices, loose), BTreeMap::new());
    let index = |triangle: usize| {
        let name = match is_loose[triangle] {
            true => (true, joined.find(skin.corners[triangle][0])),
            false => (false, skin.patches[triangle] as usize),
        };
        let next = indices.len() as u32;
        *indices.entry(name).or_insert(next)
    };
    ((0..is_loose.len()).map(index).collect(), indices.len())
}

/// The edges around each hole, each as a triangle beside it and its ends in the sense of the rim. They are those that an odd
/// number of triangles have.
fn rims(skin: &Skin, is_loose: &[bool], vertices: usize) -> impl Iterator<Item = Vec<(u32, [u32; 2])>> {
    let directed = |same: &[Edge]| {
        let loose = || same.iter().filter(|edge| is_loose[edge.triangle as usize]);
        let sense: i64 = loose().map(|edge| i64::from(edge.sense * skin.senses[edge.triangle as usize])).sum();
        let &Edge { ends: [from, to], triangle, .. } = loose().next()?;
        Some((triangle, if sense > 0 { [from, to] } else { [to, from] }))
    };
    let open: Vec<_> = skin.edges().filter(|same| same.len() % 2 == 1).filter_map(directed).collect();
    let (mut joined, mut rims) = (Sets::new(vertices), BTreeMap::<_, Vec<_>>::new());
    open.iter().for_each(|&(_, [from, to])| joined.join(from, to));
    open.into_iter().for_each(|edge| rims.entry(joined.find(edge.1[0])).or_default().push(edge));
    rims.into_values()
}

/// About the area that a rim with these `edges` spans, from a fan about its middle. The two banks of a crack cancel. So
/// would the top and the bottom of a fence with a door, which is why the halves on both sides of a cut count apart.
fn spanned(edges: &[[Vector; 2]]) -> f64 {
    let middle = Bounds::around(edges.iter().flatten().copied()).center;
    let beyond = |normal: Vector| {
        let fan = |&[from, to]: &[Vector; 2]| {
            let [first, second] = [from, to].map(|end| normal.dot(&(end - middle)));
            let share = (first.max(0.0) + second.max(0.0)) / (first.abs() + second.abs()).max(f64::MIN_POSITIVE);
            area([middle, from, to]) * share
        };
        edges.iter().map(fan).sum::<Vector>().norm()
    };
    CUTS.map(Vector::from).map(|normal| beyond(normal) + beyond(-normal)).into_iter().fold(0.0, f64::max)
}
