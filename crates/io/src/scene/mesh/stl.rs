//! STL, binary or as text.

use std::path::Path;

use super::faces::{Faces, point};
use crate::Error;
use crate::syntax::text;
use crate::syntax::words::quoted;

/// In bytes: a title and the count, and then for each triangle its normal, its corners and a colour.
const HEADER: usize = 84;
const TRIANGLE: usize = 50;

pub(super) fn parse(bytes: Vec<u8>, file: &Path) -> Result<Faces, Error> {
    let Some((header, body)) = bytes.split_first_chunk::<HEADER>() else {
        return of_text(&text::decode(file, bytes)?, file);
    };
    let stated = u32::from_le_bytes([header[80], header[81], header[82], header[83]]) as usize;
    // A binary file may start with `solid` too, so its size decides. Some programs add a few bytes at the end.
    if body.len() / TRIANGLE == stated {
        return of_binary(body, file);
    }
    let found = body.len() / TRIANGLE;
    match text::decode(file, bytes) {
        Ok(text) if text.trim_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("solid")) => {
            of_text(&text, file)
        }
        _ => Err(Error::invalid(
            file,
            None,
            format!("as a binary STL it states {stated} triangles, but holds {found}; it is cut short, or is no STL"),
        )),
    }
}

fn of_binary(body: &[u8], file: &Path) -> Result<Faces, Error> {
    let count = body.len() / TRIANGLE;
    if count > kinetempo_geometry::MOST_TRIANGLES {
        return Err(Error::too_large(file, None, kinetempo_geometry::Error::LargeMesh));
    }
    let corners = |triangle: &[u8]| {
        let (numbers, _) = triangle.as_chunks::<4>();
        [3, 6, 9].map(|first| [0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[first + axis]))))
    };
    let triangles = (0..count as u32).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect();
    Ok(Faces { vertices: body.chunks_exact(TRIANGLE).flat_map(corners).collect(), triangles })
}

fn of_text(text: &str, file: &Path) -> Result<Faces, Error> {
    let (mut faces, mut corners, mut is_open) = (Faces::default(), Vec::new(), false);
    for (line, number) in text.lines().zip(1..) {
        let (mut words, refused) = (line.split_whitespace(), |why: String| Error::invalid(file, number, why));
        while let Some(word) = words.next() {
            let is = |known: &str| word.eq_ignore_ascii_case(known);
            if is("vertex") {
                corners.push(faces.vertices.len() as u32);
                faces.vertices.push(point(&mut words).map_err(refused)?);
            } else if is("endloop") {
                faces.add(&std::mem::take(&mut corners)).map_err(refused)?;
            } else if is("normal") {
                words.nth(2);
            } else if is("solid") || is("endsolid") || is("color") {
                is_open = !is("endsolid");
                break;
            } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
                return Err(refused(format!("{} is no word of an STL file", quoted(word))));
            }
        }
    }
    if is_open || !corners.is_empty() {
        return Err(Error::invalid(file, None, "the STL file does not end with `endsolid`, so it is cut short"));
    }
    Ok(faces)
}
