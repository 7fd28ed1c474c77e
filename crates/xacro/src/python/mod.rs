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

pub(super) use evaluate::{Host, evaluate};
pub(super) use functions::global;
pub(super) use numbers::{float_in, whole_in};
pub(super) use value::{Value, unsupported_call};

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}
