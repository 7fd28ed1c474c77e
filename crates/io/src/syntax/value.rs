//! Internal: the values of a job, from a TOML file or from another language.

use std::fmt;
use std::ops::Range;

use toml::Spanned;
use toml::de::DeValue;

/// A value, and where it stands if it is from a text.
#[derive(Clone, Debug)]
pub struct Value {
    /// What it is.
    pub content: Content,
    pub(super) span: Range<usize>,
}

/// What a [`Value`] is.
#[derive(Clone, Debug)]
pub enum Content {
    /// A number with a point.
    Number(f64),
    /// One without.
    Whole(i128),
    /// True or false.
    Flag(bool),
    /// Text.
    Text(String),
    /// Values in order.
    List(Vec<Value>),
    /// Lists of numbers, which is the same as a list of them, and quicker.
    Rows(Vec<Vec<f64>>),
    /// Values in order that also have names, as a pandas series does. Where names have no meaning, it is a list.
    Labelled(Vec<String>, Vec<Value>),
    /// Values by name.
    Table(Vec<(String, Value)>),
    /// Something that no job has a use for, such as a date.
    Other,
}

impl From<Content> for Value {
    fn from(content: Content) -> Self {
        Self { content, span: 0..0 }
    }
}

impl Value {
    pub(super) fn of_toml(value: Spanned<DeValue<'_>>) -> Self {
        let span = value.span();
        let content = match value.into_inner() {
            DeValue::Integer(whole) => {
                i128::from_str_radix(whole.as_str(), whole.radix()).map_or(Content::Other, Content::Whole)
            }
            DeValue::Float(float) => float.as_str().parse().map_or(Content::Other, Content::Number),
            DeValue::Boolean(flag) => Content::Flag(flag),
            DeValue::String(text) => Content::Text(text.into_owned()),
            DeValue::Array(values) => Content::List(values.into_iter().map(Self::of_toml).collect()),
            DeValue::Table(table) => Content::Table(
                table.into_iter().map(|(key, value)| (key.into_inner().into_owned(), Self::of_toml(value))).collect(),
            ),
            DeValue::Datetime(_) => Content::Other,
        };
        Self { content, span }
    }
}

/// A few words for a message.
impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Whole(whole) => write!(f, "{whole}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Text(text) => f.write_str(&super::words::quoted(text)),
            Self::List(values) | Self::Labelled(_, values) => write!(f, "a list of {}", values.len()),
            Self::Rows(rows) => write!(f, "{} rows", rows.len()),
            Self::Table(_) => f.write_str("a table"),
            Self::Other => f.write_str("something else"),
        }
    }
}
