//! An expression's words.

use kinetempo_syntax::words::quoted;

use super::numbers::{float_in, whole_in};
use super::value::{Value, is_space};
use crate::fault::{Outcome, unsupported};

/// This also bounds the depth of the parsed tree.
const MOST_TOKENS: usize = 10_000;

/// Each comes before those that it starts with.
const SIGNS: [&str; 24] = [
    "**", "//", "==", "!=", "<=", ">=", "+", "-", "*", "/", "%", "<", ">", "&", "|", "^", "(", ")", "[", "]", ",", ":",
    ".", "=",
];

const KEYWORDS: [&str; 9] = ["and", "or", "not", "if", "else", "in", "is", "for", "lambda"];

#[derive(Clone)]
pub(super) enum Token {
    Constant(Value),
    Name(String),
    /// A sign or a keyword.
    Mark(&'static str),
}

pub(super) fn tokens(source: &str) -> Outcome<Vec<Token>> {
    let (mut rest, mut tokens) = (source.trim_matches(is_space), Vec::new());
    while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
        let (token, length) = match first {
            '\'' | '"' => string(rest, first)?,
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => number(rest)?,
            _ if first.is_alphabetic() || first == '_' => word(rest)?,
            _ => {
                let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign));
                sign.map(|sign| (Token::Mark(sign), sign.len())).ok_or_else(|| unsupported(quoted(rest)))?
            }
        };
        if tokens.len() == MOST_TOKENS {
            return Err(format!("there are more than {MOST_TOKENS} words and signs").into());
        }
        tokens.push(token);
        rest = rest[length..].trim_start_matches([' ', '\t']);
    }
    Ok(tokens)
}

fn word(text: &str) -> Outcome<(Token, usize)> {
    let length = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let token = match (&text[..length], KEYWORDS.into_iter().find(|keyword| *keyword == &text[..length])) {
        (_, Some(keyword)) => Token::Mark(keyword),
        ("True", _) => Token::Constant(Value::Flag(true)),
        ("False", _) => Token::Constant(Value::Flag(false)),
        ("None", _) => Token::Constant(Value::None),
        (prefix, _) if text[length..].starts_with(['\'', '"']) => {
            return Err(unsupported(format!("a string with the prefix {}", quoted(prefix))));
        }
        (name, _) => Token::Name(name.to_owned()),
    };
    Ok((token, length))
}

fn number(text: &str) -> Outcome<(Token, usize)> {
    let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(prefix, _)| text.starts_with(prefix));
    let mut previous = ' ';
    let is_past = |c: char| {
        let is_exponent_sign = radix.is_none() && "eE".contains(previous) && "+-".contains(c);
        previous = c;
        !(c.is_ascii_alphanumeric() || c == '_' || c == '.' || is_exponent_sign)
    };
    let written = &text[..text.find(is_past).unwrap_or(text.len())];
    let value = match (radix, whole_in(written)?) {
        (Some((prefix, radix)), _) => i128::from_str_radix(&written[prefix.len()..], radix).ok().map(Value::Whole),
        (None, Some(whole)) => (whole == 0 || !written.starts_with('0')).then_some(Value::Whole(whole)),
        (None, None) => float_in(written)?.map(Value::Float),
    };
    let value = value.ok_or_else(|| format!("{} is not a number as Python writes them", quoted(written)))?;
    Ok((Token::Constant(value), written.len()))
}

fn string(text: &str, quote: char) -> Outcome<(Token, usize)> {
    if text.chars().take(3).eq([quote; 3]) {
        return Err(unsupported("a string in triple quotes"));
    }
    let (mut content, mut rest) = (String::new(), text.char_indices().skip(1));
    while let Some((at, c)) = rest.next() {
        content.push(match c {
            _ if c == quote => return Ok((Token::Constant(content.into()), at + 1)),
            '\\' => match rest.next() {
                Some((_, c @ ('\\' | '\'' | '"'))) => c,
                Some((_, 'n')) => '\n',
                Some((_, 't')) => '\t',
                _ => return Err(unsupported(format!("the escape at {}", quoted(&text[at..])))),
            },
            _ => c,
        });
    }
    Err("a string has no closing quote".into())
}
