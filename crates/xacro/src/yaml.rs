//! `xacro.load_yaml`, which reads YAML 1.1 as PyYAML does: `no` is false, `010` is 8, and `1e3` is text.

use std::rc::Rc;

use kinetempo_syntax::size;
use kinetempo_syntax::tagged::{self, Content, Node, STANDARD};
use kinetempo_syntax::words::quoted;

use crate::budget::STEP;
use crate::expander::Expander;
use crate::fault::Outcome;
use crate::python::{self, Value};

/// The tags that xacro adds, with their sizes in radians and metres.
const UNITS: [(&str, f64); 6] = [
    ("!radians", 1.0),
    ("!degrees", std::f64::consts::PI / 180.0),
    ("!meters", 1.0),
    ("!millimeters", 0.001),
    ("!foot", 0.3048),
    ("!inches", 0.0254),
];

impl Expander {
    pub(crate) fn load_yaml(&mut self, name: &str) -> Outcome<Value> {
        let file = self.locate(name)?;
        let Some(top) = tagged::parse(&self.read(&file, size::LIMITS_BYTES)?, &file)? else { return Ok(Value::None) };
        // A unit's expression sees no properties.
        let scope = self.new_scope(None);
        Ok(self.yaml_value(&top, scope, &file)?.wrapped())
    }

    fn yaml_value(&mut self, node: &Node, scope: usize, file: &std::path::Path) -> Outcome<Value> {
        self.budget.enter()?;
        let value = match (node.tag.strip_prefix(STANDARD).unwrap_or(&node.tag), &node.content) {
            ("" | "seq", Content::List(items)) => items
                .iter()
                .map(|item| self.yaml_value(item, scope, file))
                .collect::<Outcome<_>>()
                .and_then(Value::list),
            ("" | "map", Content::Map(items)) => {
                let value = |node: &Rc<Node>| self.yaml_value(node, scope, file);
                let values = merged(items).and_then(|items| items.iter().map(value).collect::<Outcome<Vec<_>>>());
                values.and_then(|it| Value::dict(it.chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone()))))
            }
            ("", Content::Plain(text)) => self.budget.spend(text.len()).and_then(|()| plain(text)),
            (tag, Content::Plain(text) | Content::Quoted(text)) => self.tagged_scalar(tag, text, scope),
            (tag, _) => Err(format!("the tag {} is not supported", quoted(tag)).into()),
        };
        self.budget.leave();
        value.map_err(|fault| self.placed(fault, file, Some(node.line)).into())
    }

    fn tagged_scalar(&mut self, tag: &str, text: &str, scope: usize) -> Outcome<Value> {
        self.budget.spend(STEP + text.len())?;
        if let Some((_, size)) = UNITS.iter().find(|unit| unit.0 == tag) {
            return Ok(Value::Float(python::evaluate(text, scope, self)?.to_float()? * size));
        }
        match (tag, plain(text)) {
            ("" | "str", _) => Ok(text.into()),
            ("float", _) => Value::from(text).to_float().map(Value::Float),
            ("int", Ok(value @ Value::Whole(_))) | ("bool", Ok(value @ Value::Flag(_))) => Ok(value),
            _ => Err(format!("the tag {} is not supported on {}", quoted(tag), quoted(text)).into()),
        }
    }
}

/// A map's keys and values, after those that its `<<` keys bring in. Of equal keys, the last counts.
fn merged(items: &[Rc<Node>]) -> Outcome<Vec<Rc<Node>>> {
    let (mut brought, mut own) = (Vec::new(), Vec::new());
    for pair in items.chunks_exact(2) {
        if !matches!(&pair[0].content, Content::Plain(key) if key == "<<") {
            own.extend_from_slice(pair);
            continue;
        }
        let sources = if let Content::List(sources) = &pair[1].content { sources } else { &pair[1..] };
        for source in sources.iter().rev() {
            let Content::Map(items) = &source.content else { return Err("only maps can be merged with <<".into()) };
            brought.extend(merged(items)?);
        }
    }
    Ok([brought, own].concat())
}

/// The value of text that has no quotes and no tag.
fn plain(text: &str) -> Outcome<Value> {
    let is_one_of = |words: &[&str]| {
        let spelt = |word: &&str| [word.to_string(), word.to_uppercase(), word[..1].to_uppercase() + &word[1..]];
        text.len() <= 5 && words.iter().flat_map(spelt).any(|word| word == text)
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign: i8 = if text.starts_with('-') { -1 } else { 1 };
    let is_digits = |part: &str, radix: u32| part.chars().all(|c| c.is_digit(radix) || c == '_');
    let whole = |digits: &str, radix: u32| {
        let size = i128::from_str_radix(&digits.replace('_', ""), radix);
        Ok(Value::Whole(i128::from(sign) * size.map_err(|_| format!("{} is not a usable number", quoted(text)))?))
    };
    let starts_with_digit = |part: &str| part.starts_with(|c: char| c.is_ascii_digit());
    for (prefix, radix) in [("0x", 16), ("0b", 2)] {
        if let Some(digits) = unsigned.strip_prefix(prefix).filter(|it| !it.is_empty() && is_digits(it, radix)) {
            return whole(digits, radix);
        }
    }
    let radix = if unsigned.starts_with('0') { 8 } else { 10 };
    if starts_with_digit(unsigned) && is_digits(unsigned, radix) {
        return whole(unsigned, radix);
    }
    // A float needs a point, and its exponent a sign.
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "+0"));
    if let Some((before, after)) = mantissa.split_once('.')
        && (starts_with_digit(before) || (text.starts_with('.') && starts_with_digit(after)))
        && exponent.starts_with(['+', '-'])
        && !exponent.contains('_')
        && let Ok(number) = text.replace('_', "").parse()
    {
        return Ok(Value::Float(number));
    }
    let is_date =
        text.len() >= 8 && text.get(..5).and_then(|it| it.strip_suffix('-')).is_some_and(|it| is_digits(it, 10));
    let is_time = unsigned.contains(':') && unsigned.split([':', '.']).all(|part| is_digits(part, 10));
    Ok(match unsigned {
        _ if text.is_empty() || text == "~" || is_one_of(&["null"]) => Value::None,
        _ if is_one_of(&["yes", "true", "on"]) => Value::Flag(true),
        _ if is_one_of(&["no", "false", "off"]) => Value::Flag(false),
        ".inf" | ".Inf" | ".INF" => Value::Float(f64::from(sign) * f64::INFINITY),
        ".nan" | ".NaN" | ".NAN" if unsigned == text => Value::Float(f64::NAN),
        _ if starts_with_digit(unsigned) && (is_date || is_time) => Value::Unsupported("a date or time from YAML"),
        _ => text.into(),
    })
}
