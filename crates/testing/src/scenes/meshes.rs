//! Meshes about the origin, with their triangles facing outward.

use std::f64::consts::TAU;

use super::{Triangle, Vector};

/// A prism of this `height` over an `outline` that runs anticlockwise, all of which is seen from the `hub`. Its top comes last.
pub(super) fn prism(outline: &[[f64; 2]], hub: [f64; 2], height: f64) -> Vec<Triangle> {
    let [low, high] = [-0.5, 0.5].map(|share| move |[x, y]: [f64; 2]| Vector::new(x, y, share * height));
    let edges = || (0..outline.len()).map(|index| (outline[index], outline[(index + 1) % outline.len()]));
    let lower = |(a, b)| [[low(a), low(b), high(b)], [low(a), high(b), high(a)], [low(hub), low(b), low(a)]];
    edges().flat_map(lower).chain(edges().map(|(a, b)| [hub, a, b].map(high))).collect()
}

/// A box of twelve triangles, of which the last two are its top.
pub(super) fn block(size: Vector) -> Vec<Triangle> {
    let corner = |index: usize| Vector::from_fn(|axis, _| size[axis] * ((index >> axis & 1) as f64 - 0.5));
    let faces = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)]).collect()
}

/// A box with a hollow of nine tenths of its size.
pub(super) fn hollow(size: Vector) -> Vec<Triangle> {
    block(size).into_iter().chain(block(0.9 * size).into_iter().map(|[a, b, c]| [b, a, c])).collect()
}

/// An angle bracket.
pub(super) fn bracket(size: Vector) -> Vec<Triangle> {
    let outline = [[-2.0, -2.0], [2.0, -2.0], [2.0, -1.0], [-1.0, -1.0], [-1.0, 2.0], [-2.0, 2.0]];
    let scaled = |[x, y]: [f64; 2]| [0.25 * x * size.x, 0.25 * y * size.y];
    prism(&outline.map(scaled), scaled([-1.5, -1.5]), size.z)
}

/// A wheel with so many `teeth`.
pub(super) fn star(size: Vector, teeth: usize) -> Vec<Triangle> {
    let corner = |index: usize| {
        let (angle, radius) = (0.5 * TAU * index as f64 / teeth as f64, [0.5, 0.2][index % 2] * size.x);
        [radius * angle.cos(), radius * angle.sin()]
    };
    prism(&Vec::from_iter((0..2 * teeth).map(corner)), [0.0; 2], size.z)
}

/// A ring of `steps` × `steps` patches. Like many a program's, it misses its own start by rounding.
pub(super) fn ring(size: Vector, steps: usize) -> Vec<Triangle> {
    let point = |(around, across): (usize, usize)| {
        let [around, across] = [around, across].map(|step| TAU * step as f64 / steps as f64);
        let radius = size.x * (0.5 + 0.1 * across.cos());
        Vector::new(radius * around.cos(), radius * around.sin(), 0.1 * size.x * across.sin())
    };
    let patch =
        |(a, b)| [[(a, b), (a + 1, b), (a + 1, b + 1)].map(point), [(a, b), (a + 1, b + 1), (a, b + 1)].map(point)];
    (0..steps * steps).flat_map(|index| patch((index / steps, index % steps))).collect()
}
