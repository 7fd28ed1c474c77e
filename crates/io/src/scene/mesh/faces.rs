//! Polygons, cut into triangles.

use kinetempo_geometry::{Error, MOST_TRIANGLES};
use nalgebra::Vector3;

/// A polygon of more corners is cut as a fan, since clipping it could take the cube of their number. A fan covers a concave
/// polygon too, and some of what is beside it.
const MOST_CLIPPED: usize = 128;

#[derive(Default)]
pub(super) struct Faces {
    pub(super) vertices: Vec<[f64; 3]>,
    pub(super) triangles: Vec<[u32; 3]>,
}

impl Faces {
    /// Adds the polygon with these `corners`, which may be concave.
    pub(super) fn add(&mut self, corners: &[u32]) -> Result<(), String> {
        if corners.len() < 3 {
            return Err("a face has fewer than three corners".to_owned());
        } else if corners.iter().any(|&corner| corner as usize >= self.vertices.len()) {
            return Err("a face has a corner that is no vertex".to_owned());
        } else if self.triangles.len() + corners.len() - 2 > MOST_TRIANGLES {
            return Err(Error::LargeMesh.to_string());
        }
        let rest = if (4..=MOST_CLIPPED).contains(&corners.len()) { &self.clip(corners) } else { corners };
        self.triangles.extend(rest[1..].windows(2).map(|edge| [rest[0], edge[0], edge[1]]));
        Ok(())
    }

    /// Cuts off corners that turn the polygon's own way and hold no other, and returns those that are left.
    fn clip(&mut self, corners: &[u32]) -> Vec<u32> {
        let (mut left, at) = (corners.to_vec(), |corner: u32| Vector3::from(self.vertices[corner as usize]));
        let area = |a: u32, b: u32, c: u32| (at(b) - at(a)).cross(&(at(c) - at(a)));
        let normal: Vector3<f64> = corners[1..].windows(2).map(|edge| area(corners[0], edge[0], edge[1])).sum();
        let turn = |a: u32, b: u32, c: u32| area(a, b, c).dot(&normal);
        while left.len() > 3 {
            let around = |index: usize| [left.len() - 1, 0, 1].map(|step| left[(index + step) % left.len()]);
            let is_ear = |&index: &usize| {
                let [a, b, c] = around(index);
                let holds = |&other: &u32| {
                    ![a, b, c].contains(&other)
                        && [(a, b), (b, c), (c, a)].iter().all(|it| turn(it.0, it.1, other) >= 0.0)
                };
                turn(a, b, c) > 0.0 && !left.iter().any(holds)
            };
            // Starting at the second corner cuts a convex polygon as a fan from the first, as other programs do.
            let Some(ear) = (1..left.len()).chain([0]).find(is_ear) else { break };
            self.triangles.push(around(ear));
            left.remove(ear);
        }
        left
    }
}

/// The next three of `words` as a point.
pub(super) fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<[f64; 3], String> {
    let mut number = || words.next()?.parse().ok().filter(|number: &f64| number.is_finite());
    let point = (|| Some([number()?, number()?, number()?]))();
    point.ok_or_else(|| "a vertex needs three finite numbers, with decimal points".to_owned())
}
