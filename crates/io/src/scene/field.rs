//! The fields of a ROS message in YAML, with errors that name the field.

use std::fmt::Display;
use std::path::Path;

use nalgebra::Isometry3;

use crate::Error;
use crate::syntax::words::{quoted, suggestion};
use crate::syntax::yaml::Yaml;

/// A field that a message leaves out is there, and empty.
#[derive(Clone)]
pub(super) struct Field<'a> {
    file: &'a Path,
    key: String,
    pub(super) value: &'a Yaml,
}

impl<'a> Field<'a> {
    pub(super) fn root(value: &'a Yaml, file: &'a Path) -> Self {
        Self { file, key: String::new(), value }
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        let subject = if self.key.is_empty() { "the file".to_owned() } else { format!("`{}`", self.key) };
        Error::invalid(self.file, None, format!("{subject} {message}"))
    }

    pub(super) fn blame<T>(&self, result: Result<T, impl Display>) -> Result<T, Error> {
        result.map_err(|error| self.error(format!("is wrong: {error}")))
    }

    fn expected(&self, what: &str) -> Error {
        self.error(format!("must be {what}, but is {}", self.value))
    }

    pub(super) fn is_empty(&self) -> bool {
        match self.value {
            Yaml::List(items) => items.is_empty(),
            Yaml::Text(text) => text.is_empty(),
            other => *other == Yaml::Null,
        }
    }

    /// The fields with these names, of a map that has no others but those that are `idle`.
    pub(super) fn fields<const N: usize>(&self, names: [&str; N], idle: &[&str]) -> Result<[Self; N], Error> {
        if !(self.is_empty() || matches!(self.value, Yaml::Map(_))) {
            return Err(self.expected("a map"));
        }
        let known = || names.iter().chain(idle).copied();
        match self.value.entries().iter().find(|entry| !known().any(|name| name == entry.0)) {
            Some((name, _)) => {
                Err(self.error(format!("has the unknown field {}; {}", quoted(name), suggestion(name, known()))))
            }
            None => Ok(names.map(|name| self.get(name))),
        }
    }

    pub(super) fn get(&self, name: &str) -> Self {
        let key = if self.key.is_empty() { name.to_owned() } else { format!("{}.{name}", self.key) };
        Self { file: self.file, key, value: self.value.get(name).unwrap_or(&Yaml::Null) }
    }

    /// What `read` makes of each item of a list.
    pub(super) fn each<T>(&self, mut read: impl FnMut(&Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let item = |(index, value)| read(&Self { file: self.file, key: format!("{}[{index}]", self.key), value });
        match self.value {
            Yaml::List(items) => items.iter().enumerate().map(item).collect(),
            Yaml::Null => Ok(Vec::new()),
            _ => Err(self.expected("a list")),
        }
    }

    pub(super) fn text(&self) -> Result<String, Error> {
        match self.value {
            Yaml::Text(text) => Ok(text.clone()),
            Yaml::Number(number) => Ok(number.to_string()),
            Yaml::Null => Ok(String::new()),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub(super) fn number(&self) -> Result<f64, Error> {
        self.value.number().filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    /// ROS 1 prints some flags as 0 and 1.
    pub(super) fn flag(&self) -> Result<bool, Error> {
        let as_number = self.value.number().filter(|&it| it == 0.0 || it == 1.0).map(|it| it == 1.0);
        self.value.flag().or(as_number).ok_or_else(|| self.expected("true or false"))
    }

    pub(super) fn array<const N: usize>(&self) -> Result<[f64; N], Error> {
        self.each(Self::number)?.try_into().map_err(|_| self.error(format!("must be a list of {N} numbers")))
    }

    /// A list of numbers, or a map of them under these `names`. One that is left out is 0.
    pub(super) fn vector<const N: usize>(&self, names: [&str; N]) -> Result<[f64; N], Error> {
        if matches!(self.value, Yaml::List(_)) {
            return self.array();
        }
        let mut numbers = [0.0; N];
        for (number, field) in numbers.iter_mut().zip(self.fields(names, &[])?).filter(|(_, field)| !field.is_empty()) {
            *number = field.number()?;
        }
        Ok(numbers)
    }

    /// A `Pose` or a `Transform`.
    pub(super) fn pose(&self) -> Result<Isometry3<f64>, Error> {
        let is_transform = self.value.get("translation").or(self.value.get("rotation")).is_some();
        let [shift, turn] =
            self.fields(if is_transform { ["translation", "rotation"] } else { ["position", "orientation"] }, &[])?;
        self.blame(super::cell::pose(shift.vector(["x", "y", "z"])?, turn.vector(["x", "y", "z", "w"])?))
    }

    /// The frame that a `Header` names, without the slash that ROS 1 may put before it.
    pub(super) fn frame(&self) -> Result<String, Error> {
        let [frame] = self.fields(["frame_id"], &["stamp", "seq"])?;
        Ok(frame.text()?.trim_start_matches('/').to_owned())
    }

    /// The texts of this list, each with what `read` makes of the same item of `values`.
    pub(super) fn paired<T>(
        &self,
        values: &Self,
        read: impl FnMut(&Self) -> Result<T, Error>,
    ) -> Result<Vec<(String, T)>, Error> {
        match (self.each(Self::text)?, values.each(read)?) {
            (names, read) if names.len() == read.len() => Ok(names.into_iter().zip(read).collect()),
            (names, _) => Err(values.error(format!("must have {} items, as `{}` has", names.len(), self.key))),
        }
    }
}
