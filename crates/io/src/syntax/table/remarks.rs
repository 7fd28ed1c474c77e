//! Lines of a table that are neither data, names nor units, and so may state a unit that is not applied.

use super::Table;
use crate::Error;
use crate::syntax::units::{Unit, ticks_named};
use crate::syntax::words::quoted;

/// A table with a remark on every row gets a warning for only so many.
const MOST: usize = 16;

/// A title, a comment or a stray row that could state a unit.
#[derive(Clone)]
pub(super) struct Remark {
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

impl Table {
    pub(super) fn note_remark(&mut self, line: usize, text: &str, is_stray: bool) {
        let remark =
            Remark { line, text: text.trim().to_owned(), is_stray: is_stray && text.contains(char::is_alphabetic) };
        if remark.is_stray || (self.remarks.len() < MOST && remark.units().next().is_some()) {
            self.remarks.push(remark);
        }
    }

    /// The first row between the header and the data that is not understood.
    pub(crate) fn stray_row(&self) -> Option<Error> {
        let remark = self.remarks.iter().find(|remark| remark.is_stray)?;
        let message = format!(
            "the row {} stands below the header, but is not a row of known units; correct it, or start it with #",
            quoted(&remark.text)
        );
        Some(Error::invalid(&self.file, remark.line, message))
    }

    /// A warning for the first remark that names a unit which no column is read in. The time's `ticks` are `None`
    /// where no time is read.
    pub(crate) fn unapplied_unit(&self, applied: &[Unit], ticks: Option<u32>) -> Option<String> {
        let is_unapplied = |word: &&str| match Unit::named(word) {
            Some(unit) => !applied.contains(&unit),
            None => ticks.is_some_and(|ticks| ticks_named(word) != Some(ticks)),
        };
        let (line, word) =
            self.remarks.iter().find_map(|remark| Some((remark.line, remark.units().find(is_unapplied)?)))?;
        let message = format!(
            "this line mentions {}, but no column is read in that unit; if one has it, put it in the heading, as in `name ({word})`",
            quoted(word)
        );
        Some(Error::invalid(&self.file, line, message).to_string())
    }
}
