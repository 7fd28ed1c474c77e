//! Wavefront OBJ.

use std::path::Path;

use super::faces::{Faces, point};
use crate::Error;
use crate::syntax::words::quoted;

/// Statements that give no surface: looks, names, lines and points.
const IDLE: &[&str] = &["vt", "vn", "vp", "g", "o", "s", "mg", "l", "p", "usemtl", "mtllib", "usemap", "maplib"];

pub(super) fn parse(text: &str, file: &Path) -> Result<Faces, Error> {
    let (mut faces, mut statement) = (Faces::default(), String::new());
    for (line, number) in text.lines().chain([""]).zip(1..) {
        statement.push_str(line.split('#').next().unwrap_or_default().trim_end());
        if statement.ends_with('\\') {
            statement.replace_range(statement.len() - 1.., " ");
            continue;
        }
        add(&mut faces, &statement).map_err(|why| Error::invalid(file, number, why))?;
        statement.clear();
    }
    Ok(faces)
}

fn add(faces: &mut Faces, statement: &str) -> Result<(), String> {
    let mut words = statement.split_whitespace();
    match words.next() {
        Some("v") => point(&mut words).map(|vertex| faces.vertices.push(vertex)),
        Some("f") => {
            // An index counts from 1, or back from the last vertex so far.
            let index = |word: &str| match word.split('/').next()?.parse::<i64>().ok()? {
                back @ ..0 => u32::try_from(faces.vertices.len() as i64 + back).ok(),
                forward => u32::try_from(forward - 1).ok(),
            };
            faces.add(&Vec::from_iter(words.map(|word| index(word).unwrap_or(u32::MAX))))
        }
        Some(word) if !IDLE.contains(&word) => {
            Err(format!("the statement {} is not read; export the mesh as polygons", quoted(word)))
        }
        _ => Ok(()),
    }
}
