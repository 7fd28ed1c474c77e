//! Checking a mesh, and merging the vertices that are in one place.

use crate::error::Error;
use crate::sizes::{LARGEST, MOST_TRIANGLES};
use crate::tree::Surface;

pub(crate) fn welded(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Surface, Error> {
    match triangles.len() {
        0 => return Err(Error::EmptyMesh),
        count if count > MOST_TRIANGLES => return Err(Error::LargeMesh),
        _ => {}
    }
    let mut is_used = vec![false; vertices.len()];
    for (index, triangle) in triangles.iter().enumerate() {
        for &corner in triangle {
            match vertices.get(corner as usize) {
                Some(vertex) if vertex.iter().all(|value| value.abs() <= LARGEST) => is_used[corner as usize] = true,
                _ => return Err(Error::BadTriangle(index)),
            }
        }
    }
    // Adding zero turns −0 into 0.
    let keyed = |vertex: usize| (vertices[vertex].map(|value| (value + 0.0).to_bits()), vertex);
    let mut sorted: Vec<_> = (0..vertices.len()).filter(|&vertex| is_used[vertex]).map(keyed).collect();
    sorted.sort_unstable_by_key(|vertex| vertex.0);
    let (mut surface, mut merged_into) = (Surface::default(), vec![0; vertices.len()]);
    for same in sorted.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|vertex| merged_into[vertex.1] = surface.vertices.len() as u32);
        surface.vertices.push(same[0].0.map(f64::from_bits).into());
    }
    surface.triangles = triangles.iter().map(|corners| corners.map(|corner| merged_into[corner as usize])).collect();
    Ok(surface)
}
