//! Numbers: reading, converting, and the module `math`.

use std::cmp::Ordering;
use std::f64::consts::PI;

use kinetempo_syntax::words::quoted;

use super::value::{Value, is_space, unsupported_call};
use crate::fault::{Fault, Outcome, unsupported};

/// Floats hold every whole number up to this.
const EXACT: u128 = 1 << 53;

pub(super) fn too_large() -> Fault {
    unsupported("a whole number of that size")
}

/// `text` without the spaces around it and the underscores between its digits, if it may be a number.
fn bare(text: &str) -> Outcome<Option<String>> {
    let text = text.trim_matches(is_space);
    if !text.is_ascii() && text.chars().all(|c| c.is_numeric() || "+-._eE".contains(c)) {
        return Err(unsupported(format!("the number {}, whose digits are not ASCII,", quoted(text))));
    }
    let is_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let is_well_spaced = text.match_indices('_').all(|(at, _)| is_digit(at.wrapping_sub(1)) && is_digit(at + 1));
    Ok(is_well_spaced.then(|| text.replace('_', "")))
}

/// What `int` makes of `text`, if anything.
pub(crate) fn whole_in(text: &str) -> Outcome<Option<i128>> {
    let Some(text) = bare(text)? else { return Ok(None) };
    let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_whole.then(|| text.parse().map_err(|_| too_large())).transpose()
}

/// What `float` makes of `text`, if anything.
pub(crate) fn float_in(text: &str) -> Outcome<Option<f64>> {
    Ok(bare(text)?.and_then(|text| text.parse().ok()))
}

impl Value {
    pub(super) fn is_number(&self) -> bool {
        matches!(self, Self::Flag(_) | Self::Whole(_) | Self::Float(_))
    }

    pub(super) fn as_whole(&self) -> Option<i128> {
        match self {
            Self::Flag(flag) => Some((*flag).into()),
            Self::Whole(whole) => Some(*whole),
            _ => None,
        }
    }

    pub(super) fn whole(&self) -> Outcome<i128> {
        Ok(self.as_whole().ok_or_else(|| format!("{} stands where a whole number is needed", self.kind()))?)
    }

    pub(super) fn number(&self) -> Outcome<f64> {
        let number = if let Self::Float(float) = self { Some(*float) } else { self.as_whole().map(|it| it as f64) };
        Ok(number.ok_or_else(|| format!("{} stands where a number is needed", self.kind()))?)
    }

    /// The number, where Python would not round a whole one first.
    pub(super) fn exact(&self) -> Outcome<f64> {
        if self.as_whole().is_some_and(|whole| whole.unsigned_abs() > EXACT) { Err(too_large()) } else { self.number() }
    }

    /// `float(self)`
    pub(crate) fn to_float(&self) -> Outcome<f64> {
        let Self::Text(text) = self else { return self.number() };
        Ok(float_in(text)?.ok_or_else(|| format!("{} is not a number", quoted(text)))?)
    }

    /// `int(self)`, with a float made whole by `rounding`.
    pub(super) fn to_whole(&self, rounding: fn(f64) -> f64) -> Outcome<i128> {
        match self {
            Self::Float(float) if float.abs() < i128::MAX as f64 => Ok(rounding(*float) as i128),
            Self::Float(_) => Err(too_large()),
            Self::Text(text) => Ok(whole_in(text)?.ok_or_else(|| format!("{} is not a whole number", quoted(text)))?),
            _ => self.whole(),
        }
    }
}

pub(super) fn order(left: &Value, right: &Value) -> Outcome<Option<Ordering>> {
    match (left.as_whole(), right.as_whole()) {
        (Some(left), Some(right)) => Ok(Some(left.cmp(&right))),
        _ => Ok(left.exact()?.partial_cmp(&right.exact()?)),
    }
}

/// `round`, in which a tie goes to the even neighbour.
pub(super) fn round(arguments: &[Value]) -> Outcome<Value> {
    Ok(match arguments {
        [value] | [value, Value::None] if value.is_number() => Value::Whole(value.to_whole(f64::round_ties_even)?),
        [Value::Float(float), Value::Whole(digits @ 0..=300)] => {
            Value::Float(format!("{float:.*}", *digits as usize).parse().unwrap_or(*float))
        }
        [Value::Whole(whole), Value::Whole(0..)] => Value::Whole(*whole),
        _ => return Err(unsupported_call("round", arguments)),
    })
}

/// Calls a function of the module `math`.
pub(super) fn math(function: &str, arguments: &[Value]) -> Outcome<Value> {
    let numbers = arguments.iter().map(Value::number).collect::<Outcome<Vec<_>>>();
    let numbers = numbers.map_err(|_| unsupported_call(function, arguments))?;
    let result = match (function, &numbers[..]) {
        ("floor", [_]) => return arguments[0].to_whole(f64::floor).map(Value::Whole),
        ("ceil", [_]) => return arguments[0].to_whole(f64::ceil).map(Value::Whole),
        ("trunc", [_]) => return arguments[0].to_whole(f64::trunc).map(Value::Whole),
        ("isnan", [x]) => return Ok(Value::Flag(x.is_nan())),
        ("isinf", [x]) => return Ok(Value::Flag(x.is_infinite())),
        ("isfinite", [x]) => return Ok(Value::Flag(x.is_finite())),
        ("radians", [x]) => x * (PI / 180.0),
        ("degrees", [x]) => x * (180.0 / PI),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("asin", [x]) => x.asin(),
        ("acos", [x]) => x.acos(),
        ("atan", [x]) => x.atan(),
        ("sinh", [x]) => x.sinh(),
        ("cosh", [x]) => x.cosh(),
        ("tanh", [x]) => x.tanh(),
        ("sqrt", [x]) => x.sqrt(),
        ("exp", [x]) => x.exp(),
        ("log", [x]) => x.ln(),
        ("log2", [x]) => x.log2(),
        ("log10", [x]) => x.log10(),
        ("fabs", [x]) => x.abs(),
        ("log", [x, base]) if *base > 0.0 => x.ln() / base.ln(),
        ("atan2", [y, x]) => y.atan2(*x),
        ("hypot", [x, y]) => x.hypot(*y),
        ("pow", [x, y]) => x.powf(*y),
        ("fmod", [x, y]) => x % y,
        ("copysign", [x, y]) if !y.is_nan() => x.copysign(*y),
        _ => return Err(unsupported_call(function, arguments)),
    };
    if result.is_finite() { Ok(Value::Float(result)) } else { Err(format!("`{function}` has no finite value").into()) }
}
