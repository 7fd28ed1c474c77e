//! The `.scene` files that MoveIt's RViz plugin exports.
//!
//! After a title, each object is `* name`, its pose, the number of its shapes, the shapes, and its subframes. A shape is its
//! kind, its sizes, its pose and a colour. A `.` ends the file. In the older form, an object has no pose and no subframes.

use std::fmt::Display;
use std::path::Path;

use kinetempo_geometry::Solid;
use nalgebra::Isometry3;

use super::cell::{self, Cell, Object};
use crate::Error;
use crate::syntax::words::quoted;

struct Reader<'a> {
    file: &'a Path,
    /// What is left to read, and the line on which that starts.
    rest: &'a str,
    line: usize,
}

pub(super) fn parse(text: &str, file: &Path) -> Result<Cell, Error> {
    let mut reader = Reader { file, rest: text, line: 1 };
    if !text.trim_start().starts_with("* ") {
        reader.skip_space();
        reader.rest_of_line();
    }
    let mut cell = Cell::default();
    loop {
        match reader.word()? {
            "*" => cell.objects.push(reader.object()?),
            "." if reader.rest.trim().is_empty() => return Ok(cell),
            "." => return Err(reader.error("there is more after the `.` that ends a scene")),
            other => {
                return Err(reader.error(format!("{} stands where `* name` or the final `.` should", quoted(other))));
            }
        }
    }
}

impl<'a> Reader<'a> {
    fn object(&mut self) -> Result<Object, Error> {
        let name = self.rest_of_line().trim().to_owned();
        let is_new_form =
            self.rest.trim_start().lines().next().is_some_and(|line| line.trim().contains(char::is_whitespace));
        let pose = if is_new_form { self.pose()? } else { Isometry3::identity() };
        let solids = (0..self.count()?).map(|_| self.shape()).collect::<Result<_, _>>()?;
        for _subframe in 0..if is_new_form { self.count()? } else { 0 } {
            self.word()?;
            self.pose()?;
        }
        Ok(Object { name, frame: String::new(), pose, solids })
    }

    fn shape(&mut self) -> Result<Solid, Error> {
        let solid = match self.word()? {
            "box" => Solid::cuboid(self.numbers()?),
            "sphere" => Solid::sphere(self.numbers::<1>()?[0]),
            "cylinder" => self.numbers().map(|[radius, length]| Solid::cylinder(radius, length))?,
            "cone" => self.numbers().map(|[radius, length]| Solid::cone(radius, length))?,
            "plane" => cell::sheet(self.numbers()?),
            "mesh" => {
                let (vertices, triangles) = (self.count()?, self.count()?);
                let vertices: Vec<[f64; 3]> = (0..vertices).map(|_| self.numbers()).collect::<Result<_, _>>()?;
                let corners = |_| Ok([self.count()?, self.count()?, self.count()?]);
                Solid::mesh(&vertices, &(0..triangles).map(corners).collect::<Result<Vec<_>, Error>>()?)
            }
            other => return Err(self.error(format!("the shape {} cannot be read", quoted(other)))),
        };
        let (solid, pose) = (solid.map_err(|error| self.error(error))?, self.pose()?);
        let _colour = self.numbers::<4>()?;
        solid.at(pose).map_err(|error| self.error(error))
    }

    fn pose(&mut self) -> Result<Isometry3<f64>, Error> {
        cell::pose(self.numbers()?, self.numbers()?).map_err(|why| self.error(why))
    }

    fn numbers<const N: usize>(&mut self) -> Result<[f64; N], Error> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            let word = self.word()?;
            let parsed = word.parse().ok().filter(|number: &f64| number.is_finite());
            *number = parsed.ok_or_else(|| self.error(format!("{} is no finite number", quoted(word))))?;
        }
        Ok(numbers)
    }

    fn count(&mut self) -> Result<u32, Error> {
        let word = self.word()?;
        word.parse().map_err(|_| self.error(format!("{} is no whole number", quoted(word))))
    }

    fn word(&mut self) -> Result<&'a str, Error> {
        self.skip_space();
        match self.take(self.rest.find(char::is_whitespace)) {
            "" => Err(self.error("the scene does not end with a `.`, so it is cut short")),
            word => Ok(word),
        }
    }

    fn rest_of_line(&mut self) -> &'a str {
        self.take(self.rest.find('\n'))
    }

    fn skip_space(&mut self) {
        self.line += self.take(self.rest.find(|c: char| !c.is_whitespace())).matches('\n').count();
    }

    /// The text up to `end`, or all that is left.
    fn take(&mut self, end: Option<usize>) -> &'a str {
        let (taken, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn error(&self, message: impl Display) -> Error {
        Error::invalid(self.file, self.line, message)
    }
}
