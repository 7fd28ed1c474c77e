//! The part of Python's expressions that descriptions use.
//!
//! An expression has the value that Python 3 gives it, or is an error: there is no approximation of a feature. It can
//! reach nothing but the functions listed here. Whole numbers have 128 bits.

mod arithmetic;
mod evaluate;
mod format;
mod functions;
mod lexer;
mod methods;
mod numbers;
mod parser;
mod sequences;
mod value;

use super::budget::Budget;
use super::{Fault, Outcome};
use crate::syntax::words::quoted;
pub(super) use evaluate::evaluate;
pub(super) use functions::global;
pub(super) use numbers::{float_in, whole_in};
pub(super) use value::Value;

/// What an expression needs from xacro.
pub(super) trait Host {
    fn lookup(&mut self, scope: usize, name: &str) -> Outcome<Option<Value>>;

    /// Calls a function of the module `xacro`.
    fn call(&mut self, function: &str, arguments: &[Value]) -> Outcome<Value>;

    fn budget(&mut self) -> &mut Budget;
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// For what may be valid Python.
fn unsupported(what: impl std::fmt::Display) -> Fault {
    format!("{what} is not supported; if ROS's own xacro takes the file, expand it with that").into()
}

pub(super) fn unsupported_call(function: &str, arguments: &[Value]) -> Fault {
    let kinds: Vec<&str> = arguments.iter().take(8).map(Value::kind).collect();
    unsupported(format!("{} of ({})", quoted(function), kinds.join(", ")))
}

/// Python's idea of white space.
fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\u{1c}'..='\u{1f}').contains(&c)
}
