//! Typed access to a TOML file, with errors that name the line and the key.

use std::fmt::Display;
use std::path::Path;

use kinetempo_trajectory::PerJoint;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::syntax::text;
use crate::syntax::words::{quoted, suggestion};
use crate::{Error, ErrorKind, size};

pub(crate) struct Document<'a> {
    file: &'a Path,
    text: &'a str,
    root: Spanned<DeValue<'a>>,
}

/// A value, with the dotted key that leads to it.
#[derive(Clone)]
pub(crate) struct Entry<'a> {
    document: &'a Document<'a>,
    key: String,
    value: &'a Spanned<DeValue<'a>>,
}

/// A table whose keys are all known.
pub(crate) struct Section<'a> {
    entry: Entry<'a>,
    table: &'a DeTable<'a>,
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
        Ok(Self { file, text, root: Spanned::new(0..0, DeValue::Table(table.into_inner())) })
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
        let (_, value) = self.table.iter().find(|(name, _)| name.get_ref() == key)?;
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
        self.table.iter().map(|(name, value)| (name.get_ref().as_ref(), self.child(name.get_ref(), value)))
    }

    /// Refuses any of `keys`, which have no meaning here for the stated reason.
    pub(crate) fn forbid(&self, keys: &[&str], reason: &str) -> Result<(), Error> {
        keys.iter().find_map(|key| self.get(key)).map_or(Ok(()), |entry| Err(entry.error(reason)))
    }

    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.entry.error(message)
    }

    fn child(&self, key: &str, value: &'a Spanned<DeValue<'a>>) -> Entry<'a> {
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
        Error::invalid(file, text::line_of(text, self.value.span().start), format!("{} {message}", quoted(&self.key)))
    }

    /// Puts the key and its line on the error of a value that was read from here.
    pub(crate) fn blame<T>(&self, result: Result<T, impl Display>) -> Result<T, Error> {
        result.map_err(|error| self.error(format!("is wrong: {error}")))
    }

    fn expected(&self, what: &str) -> Error {
        let source = self.document.text.get(self.value.span()).unwrap_or_default();
        self.error(format!("must be {what}, but is {}", quoted(source.lines().next().unwrap_or_default())))
    }

    /// A table with any keys.
    pub(crate) fn open(&self) -> Result<Section<'a>, Error> {
        match self.value.get_ref() {
            DeValue::Table(table) => Ok(Section { entry: self.clone(), table }),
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
        self.value.get_ref().is_table()
    }

    pub(crate) fn is_text(&self) -> bool {
        self.value.get_ref().is_str()
    }

    pub(crate) fn text(&self) -> Result<&'a str, Error> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    /// The value of the one of `choices` that the text names.
    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Error> {
        let text = self.text()?;
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())).map(|(_, value)| *value);
        found.ok_or_else(|| {
            self.error(format!(
                "cannot be {}; {}",
                quoted(text),
                suggestion(text, choices.iter().map(|choice| choice.0))
            ))
        })
    }

    /// A path relative to the document's folder. Either slash separates folders.
    pub(crate) fn path(&self) -> Result<std::path::PathBuf, Error> {
        Ok(self.document.file.parent().unwrap_or(Path::new("")).join(self.text()?.replace('\\', "/")))
    }

    pub(crate) fn flag(&self) -> Result<bool, Error> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    /// Any number but NaN.
    pub(crate) fn number(&self) -> Result<f64, Error> {
        let number = match self.value.get_ref() {
            DeValue::Integer(whole) => {
                i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
            }
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => None,
        };
        number.filter(|number: &f64| !number.is_nan()).ok_or_else(|| self.expected("a number"))
    }

    pub(crate) fn whole(&self) -> Result<u64, Error> {
        let whole =
            self.value.get_ref().as_integer().and_then(|whole| u64::from_str_radix(whole.as_str(), whole.radix()).ok());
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

    pub(crate) fn list(&self) -> Result<impl ExactSizeIterator<Item = Entry<'a>>, Error> {
        match self.value.get_ref() {
            DeValue::Array(values) => Ok(values.iter().map(|value| Entry { value, ..self.clone() })),
            _ => Err(self.expected("a list")),
        }
    }

    pub(crate) fn numbers(&self) -> Result<Vec<f64>, Error> {
        self.list()?.map(|entry| entry.finite()).collect()
    }

    pub(crate) fn array<const N: usize>(&self) -> Result<[f64; N], Error> {
        self.numbers()?.try_into().map_err(|_| self.expected(&format!("a list of {N} numbers")))
    }

    /// One number for all joints, or a list of them.
    pub(crate) fn per_joint(&self) -> Result<PerJoint, Error> {
        match self.list() {
            Ok(entries) => Ok(entries.map(|entry| entry.number()).collect::<Result<Vec<_>, _>>()?.into()),
            Err(_) => {
                Ok(self.number().map_err(|_| self.expected("a number, or a list with one for each joint"))?.into())
            }
        }
    }
}
