//! Typed access to a TOML file or to values like it, with errors that name the line and the key.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use kinetempo_trajectory::PerJoint;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::syntax::text;
use crate::syntax::value::{Content, Value};
use crate::syntax::words::{quoted, suggestion};
use crate::{Error, ErrorKind, size};

pub(crate) struct Document<'a> {
    file: &'a Path,
    /// `None` if the values are not from a text.
    text: Option<&'a str>,
    root: Cow<'a, Value>,
}

/// A value, with the dotted key that leads to it.
#[derive(Clone)]
pub(crate) struct Entry<'a> {
    document: &'a Document<'a>,
    key: String,
    value: &'a Value,
}

/// A table whose keys are all known.
pub(crate) struct Section<'a> {
    entry: Entry<'a>,
    table: &'a [(String, Value)],
}

impl<'a> Document<'a> {
    pub(crate) fn parse(text: &'a str, file: &'a Path) -> Result<Self, Error> {
        text::check_size(file, text.len() as u64, size::TOML_BYTES)?;
        let table = DeTable::parse(text).map_err(|error| {
            let line = error.span().map(|span| text::line_of(text, span.start));
            let source = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default().trim();
            let hint = match source {
                _ if source.contains(['“', '”', '‘', '’']) => "; use straight quotes",
                _ if source.contains('\u{a0}') => "; the line holds a no-break space",
                _ if source.contains('\\') => "; write a path with / or in 'single quotes'",
                _ => "",
            };
            Error::new(ErrorKind::Syntax, file, line, format!("{} in {}{hint}", error.message().trim(), quoted(source)))
        })?;
        let root = Value::of_toml(Spanned::new(0..0, DeValue::Table(table.into_inner())));
        Ok(Self { file, text: Some(text), root: Cow::Owned(root) })
    }

    /// Values that are in no file. Paths among them are relative to the folder of `file`, which may be empty.
    pub(crate) fn of(root: &'a Value, file: &'a Path) -> Self {
        Self { file, text: None, root: Cow::Borrowed(root) }
    }

    pub(crate) fn file(&self) -> &'a Path {
        self.file
    }

    /// The top level. Besides `keys` it may have `format`, the version of the file's layout.
    pub(crate) fn root(&'a self, keys: &[&str]) -> Result<Section<'a>, Error> {
        let entry = Entry { document: self, key: String::new(), value: &self.root };
        if let Some(format) = entry.open()?.get("format")
            && format.number()? != 1.0
        {
            return Err(format.error("is not 1, the only one that this kinetempo reads; upgrade kinetempo"));
        }
        entry.section(&[keys, &["format"]].concat())
    }
}

impl<'a> Section<'a> {
    pub(crate) fn get(&self, key: &str) -> Option<Entry<'a>> {
        let (_, value) = self.table.iter().find(|(name, _)| name == key)?;
        Some(self.child(key, value))
    }

    pub(crate) fn require(&self, key: &str) -> Result<Entry<'a>, Error> {
        self.get(key).ok_or_else(|| self.error(format!("needs the key `{key}`")))
    }

    /// What `read` makes of the key's value, if the key is there.
    pub(crate) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Entry<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).map(|entry| read(&entry)).transpose()
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'a str, Entry<'a>)> {
        self.table.iter().map(|(name, value)| (name.as_str(), self.child(name, value)))
    }

    /// Refuses any of `keys`, which have no meaning here for the stated reason.
    pub(crate) fn forbid(&self, keys: &[&str], reason: &str) -> Result<(), Error> {
        keys.iter().find_map(|key| self.get(key)).map_or(Ok(()), |entry| Err(entry.error(reason)))
    }

    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.entry.error(message)
    }

    pub(crate) fn blame<T>(&self, result: Result<T, impl Display>) -> Result<T, Error> {
        self.entry.blame(result)
    }

    fn child(&self, key: &str, value: &'a Value) -> Entry<'a> {
        let key = if self.entry.key.is_empty() { key.to_owned() } else { format!("{}.{key}", self.entry.key) };
        Entry { document: self.entry.document, key, value }
    }
}

impl<'a> Entry<'a> {
    /// An error whose message continues a sentence that starts with the key.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        let Document { file, text, .. } = self.document;
        if self.key.is_empty() {
            return Error::invalid(file, None, format!("the file {message}"));
        }
        let line = text.map(|text| text::line_of(text, self.value.span.start));
        Error::invalid(file, line, format!("{} {message}", quoted(&self.key)))
    }

    /// Puts the key and its line on the error of a value that was read from here.
    pub(crate) fn blame<T>(&self, result: Result<T, impl Display>) -> Result<T, Error> {
        result.map_err(|error| self.error(format!("is wrong: {error}")))
    }

    fn expected(&self, what: &str) -> Error {
        let Some(text) = self.document.text else {
            return self.error(format!("must be {what}, but is {}", self.value.content));
        };
        let source = text.get(self.value.span.clone()).unwrap_or_default();
        self.error(format!("must be {what}, but is {}", quoted(source.lines().next().unwrap_or_default())))
    }

    /// A table with any keys.
    pub(crate) fn open(&self) -> Result<Section<'a>, Error> {
        match &self.value.content {
            Content::Table(table) => Ok(Section { entry: self.clone(), table }),
            _ => Err(self.expected("a table")),
        }
    }

    /// A table with no keys but `keys`.
    pub(crate) fn section(&self, keys: &[&str]) -> Result<Section<'a>, Error> {
        let section = self.open()?;
        let unknown = section.entries().find(|(name, _)| !keys.contains(name));
        match unknown {
            Some((name, entry)) => {
                Err(entry.error(format!("is not a known key; {}", suggestion(name, keys.iter().copied()))))
            }
            None => Ok(section),
        }
    }

    pub(crate) fn is_table(&self) -> bool {
        matches!(self.value.content, Content::Table(_))
    }

    pub(crate) fn is_list(&self) -> bool {
        matches!(self.value.content, Content::List(_) | Content::Labelled(..))
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.value.content, Content::Text(_))
    }

    pub(crate) fn text(&self) -> Result<&'a str, Error> {
        if let Content::Text(text) = &self.value.content { Ok(text) } else { Err(self.expected("text in quotes")) }
    }

    /// The value of the one of `choices` that the text names.
    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Error> {
        let text = self.text()?;
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())).map(|(_, value)| *value);
        let names = choices.iter().map(|choice| choice.0);
        found.ok_or_else(|| self.error(format!("cannot be {}; {}", quoted(text), suggestion(text, names))))
    }

    /// A path relative to the document's folder. Either slash separates folders.
    pub(crate) fn path(&self) -> Result<std::path::PathBuf, Error> {
        Ok(self.document.file.parent().unwrap_or(Path::new("")).join(self.text()?.replace('\\', "/")))
    }

    pub(crate) fn flag(&self) -> Result<bool, Error> {
        if let Content::Flag(flag) = self.value.content { Ok(flag) } else { Err(self.expected("true or false")) }
    }

    /// Any number but NaN.
    pub(crate) fn number(&self) -> Result<f64, Error> {
        let number = match self.value.content {
            Content::Whole(whole) => Some(whole as f64),
            Content::Number(number) => Some(number),
            _ => None,
        };
        number.filter(|number: &f64| !number.is_nan()).ok_or_else(|| self.expected("a number"))
    }

    pub(crate) fn whole(&self) -> Result<u64, Error> {
        let whole = if let Content::Whole(whole) = self.value.content { u64::try_from(whole).ok() } else { None };
        whole.ok_or_else(|| self.expected("a whole number, zero or more"))
    }

    pub(crate) fn finite(&self) -> Result<f64, Error> {
        Some(self.number()?).filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub(crate) fn not_negative(&self) -> Result<f64, Error> {
        Some(self.finite()?).filter(|&number| number >= 0.0).ok_or_else(|| self.expected("zero or more"))
    }

    pub(crate) fn positive(&self) -> Result<f64, Error> {
        Some(self.finite()?).filter(|&number| number > 0.0).ok_or_else(|| self.expected("above zero"))
    }

    /// Like [`Self::positive`], for a limit or a tolerance, which may be infinite.
    pub(crate) fn above_zero(&self) -> Result<f64, Error> {
        Some(self.number()?).filter(|&number| number > 0.0).ok_or_else(|| self.error("must be above zero"))
    }

    pub(crate) fn list(&self) -> Result<impl ExactSizeIterator<Item = Entry<'a>>, Error> {
        match &self.value.content {
            Content::List(values) | Content::Labelled(_, values) => {
                Ok(values.iter().map(|value| Entry { value, ..self.clone() }))
            }
            _ => Err(self.expected("a list")),
        }
    }

    pub(crate) fn numbers(&self) -> Result<Vec<f64>, Error> {
        const COMPONENTS: [&[&str]; 3] =
            [&["x", "y", "z"], &["roll", "pitch", "yaw"], &["ixx", "iyy", "izz", "ixy", "ixz", "iyz"]];
        let numbers: Vec<f64> = self.list()?.map(|entry| entry.finite()).collect::<Result<_, _>>()?;
        let Content::Labelled(labels, _) = &self.value.content else { return Ok(numbers) };
        // The components of a vector or an inertia are taken by their labels.
        let labelled = |name: &&str| Some(numbers[labels.iter().position(|label| label.eq_ignore_ascii_case(name))?]);
        let by_label = COMPONENTS.iter().find_map(|names| names.get(..labels.len())?.iter().map(labelled).collect());
        Ok(by_label.unwrap_or(numbers))
    }

    /// Its values with their names, if another language has given it so. A job file has no such values.
    pub(crate) fn named(&self) -> Option<Vec<(&'a str, Entry<'a>)>> {
        match &self.value.content {
            Content::Labelled(labels, _) => Some(labels.iter().map(String::as_str).zip(self.list().ok()?).collect()),
            Content::Table(_) if self.document.text.is_none() => Some(self.open().ok()?.entries().collect()),
            _ => None,
        }
    }

    /// What a table would have in its place.
    pub(crate) fn cell(&self) -> String {
        match &self.value.content {
            Content::Text(text) => text.clone(),
            Content::Number(number) => format!("{number:?}"),
            Content::List(values) => {
                let cells: Vec<String> = values.iter().map(|value| Entry { value, ..self.clone() }.cell()).collect();
                format!("[{}]", cells.join(", "))
            }
            other => other.to_string(),
        }
    }

    pub(crate) fn key(&self) -> &str {
        &self.key
    }

    /// A list of lists of finite numbers. A row with names keeps the order in which it was given.
    pub(crate) fn rows(&self) -> Option<Result<Vec<Vec<f64>>, Error>> {
        let Content::Rows(rows) = &self.value.content else {
            let numbers = |row: Entry<'_>| match row.named() {
                Some(named) => named.iter().map(|(_, value)| value.finite()).collect(),
                None => row.numbers(),
            };
            return Some(self.list().ok()?.map(numbers).collect());
        };
        let stray =
            rows.iter().zip(1..).find_map(|(row, number)| Some((row.iter().find(|it| !it.is_finite())?, number)));
        Some(match stray {
            Some((value, number)) => {
                Err(self.error(format!("must have finite numbers, but has {value} in row {number}")))
            }
            None => Ok(rows.clone()),
        })
    }

    /// The entry to blame for an item of this list.
    pub(crate) fn item(&self, index: usize) -> Self {
        self.list().ok().and_then(|mut items| items.nth(index)).unwrap_or_else(|| self.clone())
    }

    pub(crate) fn array<const N: usize>(&self) -> Result<[f64; N], Error> {
        self.numbers()?.try_into().map_err(|_| self.expected(&format!("a list of {N} numbers")))
    }

    /// One number for all joints, or a list of them.
    pub(crate) fn per_joint(&self) -> Result<PerJoint, Error> {
        if self.is_list() {
            return Ok(self.list()?.map(|entry| entry.number()).collect::<Result<Vec<_>, _>>()?.into());
        }
        Ok(self.number().map_err(|_| self.expected("a number, or a list with one for each joint"))?.into())
    }
}
