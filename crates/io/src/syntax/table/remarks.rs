//! Lines of a table that are neither data, names nor units, and so may state a unit that is not applied.

use std::path::Path;

use crate::syntax::units::{Unit, ticks_named};
use crate::syntax::words::quoted;
use crate::warning::Warning;

/// A table with a remark on every row gets a warning for only so many.
const MOST: usize = 16;

/// A title, a comment or a stray row that could state a unit.
struct Remark {
    line: usize,
    text: String,
    /// Whether it is no comment, and stands where a row of units would.
    is_stray: bool,
}

impl Remark {
    /// Its words that are units other than radians, metres and seconds. "in" and "us" are plain words too.
    fn units(&self) -> impl Iterator<Item = &str> {
        let words = self.text.split(|c: char| !c.is_alphabetic() && c != '°');
        words.filter(|word| !matches!(word.to_lowercase().as_str(), "in" | "us")).filter(|word| {
            Unit::named(word).is_some_and(|unit| !unit.is_si()) || ticks_named(word).is_some_and(|ticks| ticks > 1)
        })
    }
}

#[derive(Default)]
pub(crate) struct Remarks(Vec<Remark>);

impl Remarks {
    pub(super) fn note(&mut self, line: usize, text: &str, is_stray: bool) {
        let remark =
            Remark { line, text: text.trim().to_owned(), is_stray: is_stray && text.contains(char::is_alphabetic) };
        if remark.is_stray || (self.0.len() < MOST && remark.units().next().is_some()) {
            self.0.push(remark);
        }
    }

    /// The first row between the header and the data that is not understood.
    pub(crate) fn stray_row(&self, file: &Path) -> Option<Warning> {
        let remark = self.0.iter().find(|remark| remark.is_stray)?;
        let message = format!(
            "the row {} stands below the header, but is not a row of known units; correct it, or start it with #",
            quoted(&remark.text)
        );
        Some(Warning::invalid(file, remark.line, message))
    }

    /// A warning for that row, or else for the first remark that names a unit which no column is read in. The time's
    /// `ticks` are `None` where no time is read.
    pub(crate) fn doubt(&self, file: &Path, applied: &[Unit], ticks: Option<u32>) -> Option<Warning> {
        self.stray_row(file).or_else(|| self.unapplied_unit(file, applied, ticks))
    }

    fn unapplied_unit(&self, file: &Path, applied: &[Unit], ticks: Option<u32>) -> Option<Warning> {
        let is_unapplied = |word: &&str| match Unit::named(word) {
            Some(unit) => !applied.contains(&unit),
            None => ticks.is_some_and(|ticks| ticks_named(word) != Some(ticks)),
        };
        let (line, word) = self.0.iter().find_map(|remark| Some((remark.line, remark.units().find(is_unapplied)?)))?;
        let message = format!(
            "this line mentions {}, but no column is read in that unit; if one has it, put it in the heading, as in `name ({word})`",
            quoted(word)
        );
        Some(Warning::invalid(file, line, message))
    }
}
