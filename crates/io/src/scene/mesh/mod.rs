//! Mesh files. A part of one that is lost would be a part of the cell that is not checked, so whatever cannot be read in
//! full is refused.

mod collada;
mod faces;
mod obj;
mod stl;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use kinetempo_geometry::Solid;

use crate::syntax::text;
use crate::warning::Warning;
use crate::{Error, size};
use faces::Faces;

/// A mesh whose longest side is outside this range, in metres, is likely to have the wrong scale.
const LIKELY_SIZES: std::ops::Range<f64> = 0.002..50.0;

/// Reads each mesh once.
#[derive(Default)]
pub(crate) struct Meshes {
    known: HashMap<(PathBuf, [u64; 3]), Solid>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<Warning>,
}

impl Meshes {
    /// The mesh of `file`, with its coordinates multiplied by `scale`.
    pub(crate) fn read(&mut self, file: &Path, scale: [f64; 3]) -> Result<Solid, Error> {
        let key = (file.to_owned(), scale.map(f64::to_bits));
        if let Some(solid) = self.known.get(&key) {
            return Ok(solid.clone());
        }
        if scale.contains(&0.0) {
            return Err(Error::invalid(file, None, "its scale has a 0, which leaves nothing of the mesh"));
        }
        let Faces { mut vertices, triangles } = faces_of(file)?;
        vertices.iter_mut().for_each(|vertex| *vertex = [0, 1, 2].map(|axis| vertex[axis] * scale[axis]));
        let solid = Solid::mesh(&vertices, &triangles).map_err(|error| Error::invalid(file, None, error))?;

        let extent = |axis: usize, sign: f64| vertices.iter().map(|it| sign * it[axis]).fold(f64::MIN, f64::max);
        let longest = (0..3).map(|axis| extent(axis, 1.0) + extent(axis, -1.0)).fold(0.0, f64::max);
        if !LIKELY_SIZES.contains(&longest) {
            let message =
                format!("the mesh is {longest:.4} m long; one in millimetres needs a scale of 0.001, and no other");
            self.warnings.push(Warning::invalid(file, None, message));
        }
        self.files.push(file.to_owned());
        self.known.insert(key, solid.clone());
        Ok(solid)
    }
}

fn faces_of(file: &Path) -> Result<Faces, Error> {
    let text = || text::read(file, size::MESH_BYTES);
    match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("stl") => stl::parse(text::read_bytes(file, size::MESH_BYTES)?, file),
        Some("obj") => obj::parse(&text()?, file),
        Some("dae") => collada::parse(&text()?, file),
        _ => Err(Error::invalid(file, None, "a mesh must be an .stl, .obj or .dae file; convert it to one")),
    }
}
