//! A solid as a tree of convex sets: each holds all below it, and the leaves are the solid itself.

use std::sync::OnceLock;

use crate::Vector;
use crate::hull::{Bounds, Form, Hull};

/// Up to so many triangles stand for their convex hull, whose furthest point is found by trying each vertex. More stand for
/// their box. So a link's usual collision mesh is settled in one step where it is convex.
const MOST_IN_A_HULL: usize = 512;

/// Triangles that share their vertices.
#[derive(Debug, Default)]
pub(crate) struct Surface {
    pub(crate) vertices: Vec<Vector>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

impl Surface {
    pub(crate) fn corners(&self, triangle: u32) -> [Vector; 3] {
        self.triangles[triangle as usize].map(|vertex| self.vertices[vertex as usize])
    }
}

#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) hull: Hull,
    /// Those of a convex hull. A box has its halves from the start, and a hull gets them when they are first needed.
    triangles: Vec<u32>,
    halves: OnceLock<Box<[Node; 2]>>,
}

impl Node {
    pub(crate) fn leaf(hull: Hull) -> Self {
        Self { hull, triangles: Vec::new(), halves: OnceLock::new() }
    }

    /// The tree of these `triangles`, which it reorders.
    pub(crate) fn of(surface: &Surface, triangles: &[u32]) -> Self {
        Self::of_centered(surface, &mut centered(surface, triangles))
    }

    fn of_centered(surface: &Surface, triangles: &mut [(Vector, u32)]) -> Self {
        if triangles.len() > MOST_IN_A_HULL {
            let halves = halved(surface, triangles);
            let bounds = Bounds::around(halves.iter().flat_map(|half| half.hull.bounds.corners()));
            return Self { halves: halves.into(), ..Self::leaf(Hull::new(bounds, Form::Box)) };
        }
        let triangles: Vec<u32> = triangles.iter().map(|triangle| triangle.1).collect();
        let mut vertices: Vec<u32> = triangles.iter().flat_map(|&it| surface.triangles[it as usize]).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let points: Vec<Vector> = vertices.iter().map(|&vertex| surface.vertices[vertex as usize]).collect();
        Self { triangles, ..Self::leaf(Hull::new(Bounds::around(points.iter().copied()), Form::Points(points))) }
    }

    pub(crate) fn is_leaf(&self) -> bool {
        self.triangles.len() <= 1 && self.halves.get().is_none()
    }

    /// The two nodes below one that is no leaf.
    pub(crate) fn halves(&self, surface: &Surface) -> &[Node; 2] {
        self.halves.get_or_init(|| halved(surface, &mut centered(surface, &self.triangles)))
    }

    /// Calls `visit` with the triangles of each convex hull that is in no box but those that it `enters`.
    pub(crate) fn visit(&self, enters: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(u32)) {
        match self.halves.get() {
            _ if !enters(&self.hull.bounds) => {}
            Some(halves) if self.triangles.is_empty() => halves.iter().for_each(|half| half.visit(enters, visit)),
            _ => self.triangles.iter().for_each(|&triangle| visit(triangle)),
        }
    }
}

/// Each of `triangles` after three times its centre.
fn centered(surface: &Surface, triangles: &[u32]) -> Vec<(Vector, u32)> {
    triangles.iter().map(|&triangle| (surface.corners(triangle).iter().sum(), triangle)).collect()
}

fn halved(surface: &Surface, triangles: &mut [(Vector, u32)]) -> Box<[Node; 2]> {
    Box::new(split(triangles).map(|half| Node::of_centered(surface, half)))
}

/// Two or more `things`, each after its place, in two halves along the axis on which they spread most.
pub(crate) fn split<T>(things: &mut [(Vector, T)]) -> [&mut [(Vector, T)]; 2] {
    let (axis, middle) = (Bounds::around(things.iter().map(|thing| thing.0)).half.imax(), things.len() / 2);
    things.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    things.split_at_mut(middle).into()
}
