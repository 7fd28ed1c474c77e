//! Tables of numbers as people and spreadsheets save them.
//!
//! Above the first row of numbers there may be titles, a header and a row of units. From there on
//! every row must be data, so that a damaged row is an error and never a row that is skipped.
//!
//! A column's unit is stated in its heading, after the whole name of what it holds, or in a row of units, or by the
//! job. All that is stated must agree. A unit anywhere else is never applied, and never passed over in silence.

mod cells;
mod header;
mod remarks;

use std::path::{Path, PathBuf};

pub(crate) use cells::billionths;
use cells::{Separator, looks_numeric};
pub(crate) use header::{Heading, numbered, simplified, words};

use crate::syntax::text;
use crate::syntax::words::quoted;
use crate::{Error, size};

#[derive(Default)]
pub(crate) struct Table {
    pub(crate) file: PathBuf,
    /// One for each column, or none.
    pub(crate) headings: Vec<Heading>,
    pub(crate) header_line: Option<usize>,
    pub(crate) columns: Vec<Column>,
    /// The line of each row.
    pub(crate) lines: Vec<usize>,
    pub(crate) remarks: remarks::Remarks,
}

#[derive(Clone, Default)]
pub(crate) struct Column {
    /// Where it stood before it was selected from a wider table.
    origin: Option<usize>,
    /// NaN where a cell is no number.
    values: Vec<f64>,
    /// The row and the text of the first two such cells.
    faults: Vec<(usize, String)>,
    /// If the first row has text, the first row that has anything else.
    other_text: Option<usize>,
    /// Whether any cell has more than digits.
    has_fraction: bool,
    /// If it may be a clock, each cell's [`billionths`], as far as they go.
    exact: Option<Vec<i128>>,
}

impl Column {
    /// Whether it counts the rows, from 0 or from 1.
    pub(crate) fn counts_rows(&self) -> bool {
        !self.has_fraction && counts(&self.values)
    }

    /// Each cell times 10⁹, up to the first that is no such number; empty unless it may be a clock.
    pub(crate) fn billionths(&self) -> &[i128] {
        self.exact.as_deref().unwrap_or_default()
    }

    pub(crate) fn has_fraction(&self) -> bool {
        self.has_fraction
    }

    /// Whether it holds words, and no number.
    pub(crate) fn is_text(&self) -> bool {
        self.has_no_number() && self.first_text().is_some_and(|cell| cell.starts_with(char::is_alphabetic))
    }

    /// The cell of the first row, if it is no number.
    pub(crate) fn first_text(&self) -> Option<&str> {
        self.faults.first().filter(|(row, _)| *row == 0).map(|(_, cell)| cell.as_str())
    }

    /// The first row that has something else than [`Self::first_text`].
    pub(crate) fn other_text(&self) -> Option<usize> {
        self.other_text
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.first_text() == Some("") && self.other_text.is_none()
    }

    pub(crate) fn has_no_number(&self) -> bool {
        self.values.iter().all(|value| value.is_nan())
    }
}

impl Table {
    pub(crate) fn read(file: &Path) -> Result<Self, Error> {
        Self::parse(&text::read(file, size::DATA_BYTES)?, file)
    }

    pub(crate) fn parse(text: &str, file: &Path) -> Result<Self, Error> {
        Self::parse_with_clock(text, file, |_, _| false)
    }

    /// Also keeps every digit of the columns for whose index and heading `is_clock` holds.
    pub(crate) fn parse_with_clock(
        text: &str,
        file: &Path,
        is_clock: impl Fn(usize, Option<&Heading>) -> bool,
    ) -> Result<Self, Error> {
        if text.lines().filter(|line| !line.trim().is_empty()).nth(size::ROWS + 1000).is_some() {
            return Err(Error::too_large(file, None, format!("the table has more than {} rows", size::ROWS)));
        }
        let separator = Separator::detect(text);
        let mut table = Self { file: file.to_owned(), ..Self::default() };
        let (mut above, mut decimal_marks) = (Vec::new(), [None; 2]);
        for (line, source) in (1..).zip(text.lines()) {
            let comment = cells::comment(source);
            if let Some(comment) = comment.filter(|_| !table.lines.is_empty()) {
                table.remarks.note(line, comment, false);
                continue;
            }
            let cells = separator.split(comment.unwrap_or(source));
            if cells.len() > size::COLUMNS {
                return Err(Error::too_large(file, line, format!("the row has more than {} columns", size::COLUMNS)));
            }
            if cells.is_empty() {
                continue;
            }
            if table.lines.is_empty() {
                if comment.is_some() || !is_data(&cells) {
                    above.push(header::Line { number: line, commented: comment.is_some(), cells: cells.to_vec() });
                    continue;
                }
                table.start(&above, cells.len())?;
                for (index, column) in table.columns.iter_mut().enumerate() {
                    column.exact = is_clock(index, table.headings.get(index)).then(Vec::new);
                }
            } else if above.iter().any(|header| Some(header.number) == table.header_line && header.cells == cells) {
                continue;
            }
            table.push(line, &cells, &mut decimal_marks)?;
        }
        if table.lines.is_empty() {
            return Err(Error::invalid(file, None, "there is no row of numbers in it"));
        }
        table.check_first_row()?;
        Ok(table)
    }

    /// A table that is in no file, of `rows` that have a cell for each of `headings`. Errors call it `name`, and give a
    /// row's number as its line.
    pub(crate) fn of_cells(
        name: &str,
        headings: &[&str],
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Result<Self, Error> {
        let mut table = Self { file: name.into(), ..Self::default() };
        table.headings = headings.iter().map(|text| Heading::new(text.trim())).collect();
        table.columns = vec![Column::default(); headings.len()];
        for (line, cells) in (1..).zip(rows.take(size::ROWS + 1)) {
            table.push(line, &cells, &mut [None; 2])?;
        }
        if !(1..=size::ROWS).contains(&table.lines.len()) || !(1..=size::COLUMNS).contains(&headings.len()) {
            let message = format!("it must have from 1 to {} rows, of up to {} columns", size::ROWS, size::COLUMNS);
            return Err(Error::invalid(&table.file, None, message));
        }
        Ok(table)
    }

    /// The numbers of a column, or an error for its first cell that is none.
    pub(crate) fn numbers(&self, column: usize) -> Result<&[f64], Error> {
        self.numbers_but(column, false)
    }

    /// The same from the second row on, whatever the first has.
    pub(crate) fn numbers_below_first(&self, column: usize) -> Result<&[f64], Error> {
        self.numbers_but(column, true)
    }

    fn numbers_but(&self, column: usize, skips_first: bool) -> Result<&[f64], Error> {
        let (Column { values, faults, .. }, first) = (&self.columns[column], usize::from(skips_first));
        let Some((row, cell)) = faults.iter().find(|(row, _)| *row >= first) else { return Ok(&values[first..]) };
        let fault = match cell.as_str() {
            "" => "is empty".to_owned(),
            _ if cell.contains(',') && cell.contains('.') => {
                format!("is {}; write it without a thousands separator", quoted(cell))
            }
            _ => format!("is {}, which is not a finite number", quoted(cell)),
        };
        Err(Error::invalid(&self.file, self.lines[*row], format!("column {} {fault}", self.column_name(column))))
    }

    /// Some of the columns, under new headings.
    pub(crate) fn select(&self, columns: Vec<(usize, Heading)>) -> Self {
        let copy = |column: usize| Column { origin: Some(self.origin(column)), ..self.columns[column].clone() };
        let (columns, headings) = columns.into_iter().map(|(column, heading)| (copy(column), heading)).unzip();
        let (file, lines) = (self.file.clone(), self.lines.clone());
        Self { file, headings, header_line: self.error_line(), columns, lines, ..Self::default() }
    }

    pub(crate) fn column_name(&self, column: usize) -> String {
        self.headings
            .get(column)
            .filter(|heading| !heading.text.is_empty())
            .map_or((self.origin(column) + 1).to_string(), |heading| quoted(&heading.text))
    }

    fn origin(&self, column: usize) -> usize {
        self.columns[column].origin.unwrap_or(column)
    }

    /// An error about the columns as a whole.
    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::invalid(&self.file, self.error_line(), message)
    }

    fn error_line(&self) -> Option<usize> {
        self.header_line.or(self.headings.is_empty().then(|| self.lines[0]))
    }

    fn start(&mut self, above: &[header::Line], width: usize) -> Result<(), Error> {
        // An apostrophe marks a name that only looks like a number.
        let is_number = |cell: &String| !cell.starts_with('\'') && cells::number(cell).is_some();
        let mut as_wide = above.iter().filter(|line| !line.commented && line.cells.len() == width);
        if let Some(line) = as_wide.find(|line| line.cells.iter().any(is_number)) {
            let message = "the row mixes numbers and text, so it is neither a header nor data";
            return Err(Error::invalid(&self.file, line.number, message));
        }
        let header::Header { line: header_line, headings, unit_lines } = header::find(above, width);
        for line in above.iter().filter(|line| Some(line.number) != header_line && !unit_lines.contains(&line.number)) {
            let is_stray = !line.commented && header_line.is_some_and(|header| header < line.number);
            self.remarks.note(line.number, &line.cells.join(" "), is_stray);
        }
        (self.header_line, self.headings) = (header_line, headings);
        self.columns = vec![Column::default(); width.max(self.headings.len())];
        self.headings.resize(if self.headings.is_empty() { 0 } else { self.columns.len() }, Heading::default());
        Ok(())
    }

    fn push(&mut self, line: usize, cells: &[String], decimal_marks: &mut [Option<usize>; 2]) -> Result<(), Error> {
        let width = if self.headings.is_empty() {
            self.columns.len()
        } else {
            self.headings.iter().rposition(|heading| !heading.text.is_empty()).map_or(0, |last| last + 1)
        };
        if cells.len() > width {
            let message = format!(
                "the row has {} cells, but the table has {width} columns; with decimal commas, separate cells by semicolons",
                cells.len()
            );
            return Err(Error::invalid(&self.file, line, message));
        }
        for (index, column) in self.columns.iter_mut().enumerate() {
            let cell = cells.get(index).map_or("", String::as_str);
            let value = cells::number(cell).filter(|value| value.is_finite());
            if value.is_none() && column.faults.len() < 2 {
                column.faults.push((self.lines.len(), cell.to_owned()));
            }
            if column.other_text.is_none() && column.first_text().is_some_and(|first| first != cell) {
                column.other_text = Some(self.lines.len());
            }
            for (mark, seen) in ['.', ','].into_iter().zip(decimal_marks.iter_mut()).filter(|_| value.is_some()) {
                *seen = seen.or(cell.contains(mark).then_some(line));
            }
            column.has_fraction |= !cell.bytes().all(|byte| byte.is_ascii_digit());
            if let Some(exact) = column.exact.as_mut().filter(|exact| exact.len() == column.values.len()) {
                exact.extend(billionths(cell));
            }
            column.values.push(value.unwrap_or(f64::NAN));
        }
        if let [Some(point), Some(comma)] = *decimal_marks {
            let message = format!(
                "line {point} has a decimal point and line {comma} a decimal comma; use one of them, and no thousands separator"
            );
            return Err(Error::invalid(&self.file, line, message));
        }
        self.lines.push(line);
        Ok(())
    }

    /// pandas and spreadsheets head columns with their numbers, which must not become a waypoint.
    fn check_first_row(&self) -> Result<(), Error> {
        let first: Vec<f64> =
            self.columns.iter().map(|column| column.values[0]).skip_while(|value| value.is_nan()).collect();
        let others_differ =
            self.columns.iter().any(|column| column.values.iter().any(|value| value.fract().abs() > 0.0));
        if self.headings.is_empty() && first.len() >= 3 && counts(&first) && others_differ {
            return Err(self
                .error("the first row may be column numbers or data; put a header of names in its place or above it"));
        }
        Ok(())
    }
}

/// Whether at least half of the cells that are not empty look like numbers.
fn is_data(cells: &[String]) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty());
    2 * filled.clone().filter(|cell| looks_numeric(cell)).count() >= filled.count()
}

/// Whether `values` count up, from 0 or from 1.
fn counts(values: &[f64]) -> bool {
    [0, 1].iter().any(|first| values.iter().enumerate().all(|(index, &value)| value == (first + index) as f64))
}
