//! Python's values.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use kinetempo_syntax::size;
use kinetempo_syntax::words::quoted;

use super::numbers;
use super::parser::Expression;
use crate::fault::{Fault, Outcome, unsupported};

/// What a value counts for in the budget, besides its text and its items.
pub(super) const BYTES: usize = size_of::<Value>();

/// Keys are compared one by one.
const MOST_KEYS: usize = 2000;

#[derive(Clone)]
pub(crate) enum Value {
    None,
    Flag(bool),
    Whole(i128),
    Float(f64),
    Text(Rc<str>),
    Sequence(Kind, Items),
    /// Keys and values in turn.
    Dict(Items),
    Module(&'static str),
    Function(&'static str),
    /// The parameters and the body, and the scope that it was written in.
    Lambda(Rc<(Vec<String>, Expression)>, usize),
    /// The scope of a file that was included with `ns`.
    Namespace(usize),
    /// Something that may be passed on, but not looked at.
    Unsupported(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    List,
    Tuple,
    /// A range, or a dictionary's keys, values or items.
    View,
    /// What `map`, `zip` and their like give. It can be gone through once.
    Iterator,
}

/// A container's content, which its copies share. Items are only ever removed, so no container holds itself.
#[derive(Clone)]
pub(crate) struct Items {
    /// `None` for an iterator that has been gone through.
    pub(super) shared: Rc<RefCell<Option<Vec<Value>>>>,
    /// Whether it is one of xacro's wrappers for YAML, which hand out wrapped copies and take `table.key`.
    pub(super) is_wrapped: bool,
    weight: usize,
    depth: usize,
}

impl Items {
    fn new(values: Vec<Value>) -> Outcome<Self> {
        let weight = values.iter().map(Value::weight).fold(BYTES, usize::saturating_add);
        let depth = 1 + values.iter().filter_map(|value| Some(value.items()?.depth)).max().unwrap_or(0);
        if depth > size::NESTING {
            return Err(format!("a value is nested more than {} deep", size::NESTING).into());
        }
        Ok(Self { shared: Rc::new(RefCell::new(Some(values))), is_wrapped: false, weight, depth })
    }

    pub(super) fn with<T>(&self, read: impl FnOnce(&[Value]) -> T) -> T {
        read(self.shared.borrow().as_deref().unwrap_or_default())
    }

    /// An item as this container hands it out.
    pub(super) fn handed(&self, item: &Value) -> Value {
        if self.is_wrapped { item.wrapped() } else { item.clone() }
    }

    /// In a dictionary, the value of `key`.
    pub(super) fn get(&self, key: &Value) -> Outcome<Option<Value>> {
        self.with(|items| Ok(position(items, key)?.map(|at| items[at + 1].clone())))
    }
}

/// Where `key` is among keys and values in turn.
fn position(items: &[Value], key: &Value) -> Outcome<Option<usize>> {
    if !matches!(key, Value::None | Value::Flag(_) | Value::Whole(_) | Value::Float(_) | Value::Text(_)) {
        return Err(unsupported(format!("{} as a key", key.kind())));
    }
    for at in (0..items.len()).step_by(2) {
        if items[at].is_like(key)? {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl Value {
    pub(super) fn sequence(kind: Kind, values: Vec<Self>) -> Outcome<Self> {
        Ok(Self::Sequence(kind, Items::new(values)?))
    }

    pub(crate) fn list(values: Vec<Self>) -> Outcome<Self> {
        Self::sequence(Kind::List, values)
    }

    /// Of equal keys, the first gives the place and the last the value.
    pub(crate) fn dict(pairs: impl IntoIterator<Item = (Self, Self)>) -> Outcome<Self> {
        let mut items = Vec::new();
        for (count, (key, value)) in pairs.into_iter().enumerate() {
            match position(&items, &key)? {
                _ if count == MOST_KEYS => return Err(format!("a dictionary has more than {MOST_KEYS} keys").into()),
                Some(at) => items[at + 1] = value,
                None => items.extend([key, value]),
            }
        }
        Items::new(items).map(Self::Dict)
    }

    /// As xacro hands out what it has read from YAML.
    pub(crate) fn wrapped(&self) -> Self {
        match self {
            Self::Sequence(Kind::List, items) => {
                let shared = Rc::new(RefCell::clone(&items.shared));
                Self::Sequence(Kind::List, Items { shared, is_wrapped: true, ..*items })
            }
            Self::Dict(items) => Self::Dict(Items { is_wrapped: true, ..items.clone() }),
            other => other.clone(),
        }
    }

    fn items(&self) -> Option<&Items> {
        if let Self::Sequence(_, items) | Self::Dict(items) = self { Some(items) } else { None }
    }

    /// A bound on the work of going through all of it.
    pub(crate) fn weight(&self) -> usize {
        self.items().map_or_else(|| self.breadth(), |items| items.weight)
    }

    /// The same, without what its items hold.
    pub(super) fn breadth(&self) -> usize {
        match self {
            Self::Text(text) => BYTES + text.len(),
            _ => BYTES * (1 + self.items().map_or(0, |items| items.with(<[_]>::len))),
        }
    }

    /// What it is, for a message.
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::None => "None",
            Self::Flag(_) => "a truth value",
            Self::Whole(_) => "a whole number",
            Self::Float(_) => "a float",
            Self::Text(_) => "a string",
            Self::Sequence(Kind::List, _) => "a list",
            Self::Sequence(Kind::Tuple, _) => "a tuple",
            Self::Sequence(Kind::View, _) => "a range or view",
            Self::Sequence(Kind::Iterator, _) => "an iterator",
            Self::Dict(_) => "a dictionary",
            Self::Module(_) | Self::Namespace(_) => "a namespace",
            Self::Function(_) | Self::Lambda(..) => "a function",
            Self::Unsupported(what) => what,
        }
    }

    pub(crate) fn truth(&self) -> Outcome<bool> {
        Ok(match self {
            Self::None => false,
            Self::Flag(flag) => *flag,
            Self::Whole(whole) => *whole != 0,
            Self::Float(float) => *float != 0.0,
            Self::Text(text) => !text.is_empty(),
            Self::Sequence(Kind::Iterator, _) | Self::Function(_) | Self::Lambda(..) => true,
            Self::Sequence(_, items) | Self::Dict(items) => !items.with(<[_]>::is_empty),
            _ => return Err(unsupported(format!("{} as a condition", self.kind()))),
        })
    }

    /// Whether it is plain data, for which equality is known here.
    fn is_data(&self) -> bool {
        self.is_number()
            || matches!(self, Self::None | Self::Text(_) | Self::Dict(_) | Self::Sequence(Kind::List | Kind::Tuple, _))
    }

    /// `==`
    pub(super) fn equals(&self, other: &Self) -> Outcome<bool> {
        match (self, other) {
            (Self::Text(own), Self::Text(other)) => Ok(own == other),
            _ if !(self.is_data() && other.is_data()) => {
                Err(unsupported(format!("comparing {} with {}", self.kind(), other.kind())))
            }
            _ if self.is_number() && other.is_number() => Ok(numbers::order(self, other)? == Some(Ordering::Equal)),
            (Self::None, Self::None) => Ok(true),
            (Self::Sequence(kind, own), Self::Sequence(other_kind, other)) if kind == other_kind => own.with(|own| {
                other.with(|other| Ok(own.len() == other.len() && first_difference(own, other)?.is_none()))
            }),
            (Self::Dict(own), Self::Dict(other)) => own.with(|own| {
                for pair in own.chunks_exact(2) {
                    if !other.get(&pair[0])?.map_or(Ok(false), |value| value.is_like(&pair[1]))? {
                        return Ok(false);
                    }
                }
                Ok(own.len() == other.with(<[_]>::len))
            }),
            _ => Ok(false),
        }
    }

    /// Equality as containers test it. There a NaN equals itself but no other NaN, which is not kept track of.
    pub(super) fn is_like(&self, other: &Self) -> Outcome<bool> {
        match (self, other) {
            (Self::Float(own), Self::Float(other)) if own.is_nan() && other.is_nan() => Err(unsupported("finding NaN")),
            _ => self.equals(other),
        }
    }

    /// The order for `<` and its kin; `None` with a NaN.
    pub(super) fn order(&self, other: &Self) -> Outcome<Option<Ordering>> {
        match (self, other) {
            _ if self.is_number() && other.is_number() => numbers::order(self, other),
            (Self::Text(own), Self::Text(other)) => Ok(Some(own.cmp(other))),
            (Self::Sequence(kind, own), Self::Sequence(other_kind, other)) if kind == other_kind && self.is_data() => {
                own.with(|own| {
                    other.with(|other| match first_difference(own, other)? {
                        Some(at) => own[at].order(&other[at]),
                        None => Ok(Some(own.len().cmp(&other.len()))),
                    })
                })
            }
            _ => Err(format!("{} and {} have no order", self.kind(), other.kind()).into()),
        }
    }
}

fn first_difference(own: &[Value], other: &[Value]) -> Outcome<Option<usize>> {
    for (at, (own, other)) in own.iter().zip(other).enumerate() {
        if !own.is_like(other)? {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

pub(crate) fn unsupported_call(function: &str, arguments: &[Value]) -> Fault {
    let kinds: Vec<&str> = arguments.iter().take(8).map(Value::kind).collect();
    unsupported(format!("{} of ({})", quoted(function), kinds.join(", ")))
}

/// Python's idea of white space.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\u{1c}'..='\u{1f}').contains(&c)
}
