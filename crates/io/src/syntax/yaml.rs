//! YAML as a plain tree, with ROS's angle tags resolved.

use std::fmt;
use std::path::Path;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::tagged::unreadable;
use crate::{Error, size};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Yaml {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Yaml>),
    Map(Vec<(String, Yaml)>),
}

impl Yaml {
    /// The first document in `text`, of which there must be only one.
    pub(crate) fn parse(text: &str, file: &Path) -> Result<Self, Error> {
        // No file has more nodes than bytes, but for aliases, which have a budget of their own.
        let room = text.len() + 100_000;
        let options = serde_saphyr::options! {
            angle_conversions: true,
            with_snippet: false,
            non_finite_float_policy: serde_saphyr::options::NonFiniteFloatPolicy::PassThrough,
            budget: serde_saphyr::budget! {
                max_depth: size::NESTING,
                max_nodes: room,
                max_events: 2 * room,
                max_total_scalar_bytes: 16 * room,
            },
        };
        let documents: Vec<Self> = serde_saphyr::from_str_multiple_with_options(text, options).map_err(|error| {
            let line = error.location().map(|location| location.line() as usize);
            // The parser's advice is for programmers.
            let why = error.to_string().replace(", set DuplicateKeyPolicy in Options if acceptable", "");
            unreadable(text, file, line, &why)
        })?;
        let mut documents = documents.into_iter().filter(|document| *document != Self::Null);
        match (documents.next(), documents.next()) {
            (Some(document), None) => Ok(document),
            (None, _) => Err(Error::invalid(file, None, "the file is empty")),
            _ => Err(Error::invalid(file, None, "the file holds several YAML documents; keep one")),
        }
    }

    pub(crate) fn entries(&self) -> &[(String, Self)] {
        if let Self::Map(entries) = self { entries } else { &[] }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.0 == key).map(|entry| &entry.1).filter(|value| **value != Self::Null)
    }

    /// The list under `key`, which is empty if there is none.
    pub(crate) fn items(&self, key: &str) -> &[Self] {
        if let Some(Self::List(items)) = self.get(key) { items } else { &[] }
    }

    /// Every map, at any depth of maps, that has `key`.
    pub(crate) fn maps_with(&self, key: &str) -> Vec<&Self> {
        match self.get(key) {
            Some(_) => vec![self],
            None => self.entries().iter().flat_map(|entry| entry.1.maps_with(key)).collect(),
        }
    }

    /// A number other than NaN, also if it is in quotes.
    pub(crate) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text) => text.trim().to_lowercase().replace(".inf", "inf").parse().ok(),
            _ => None,
        }
        .filter(|number: &f64| !number.is_nan())
    }

    pub(crate) fn flag(&self) -> Option<bool> {
        match self {
            Self::Flag(flag) => Some(*flag),
            Self::Text(text) => text.trim().to_lowercase().parse().ok(),
            _ => None,
        }
    }
}

/// What the value is, for a message.
impl fmt::Display for Yaml {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("empty"),
            Self::Flag(flag) => write!(f, "`{flag}`"),
            Self::Number(number) => write!(f, "`{number}`"),
            Self::Text(text) => f.write_str(&crate::syntax::words::quoted(text)),
            Self::List(_) => f.write_str("a list"),
            Self::Map(_) => f.write_str("a map"),
        }
    }
}

impl<'de> Deserialize<'de> for Yaml {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Yaml;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Yaml, E> {
        Ok(Yaml::Null)
    }

    fn visit_none<E>(self) -> Result<Yaml, E> {
        Ok(Yaml::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Yaml, E> {
        Ok(Yaml::Flag(flag))
    }

    fn visit_i64<E>(self, whole: i64) -> Result<Yaml, E> {
        Ok(Yaml::Number(whole as f64))
    }

    fn visit_u64<E>(self, whole: u64) -> Result<Yaml, E> {
        Ok(Yaml::Number(whole as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Yaml, E> {
        Ok(Yaml::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Yaml, E> {
        Ok(Yaml::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Yaml, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).collect::<Result<_, _>>().map(Yaml::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Yaml, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Yaml::Map)
    }
}
