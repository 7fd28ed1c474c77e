//! Values as text.

use kinetempo_syntax::words::quoted;

use super::value::{Kind, Value};
use crate::fault::{Outcome, unsupported};

impl Value {
    /// `str(self)`
    pub(crate) fn printed(&self) -> Outcome<String> {
        if let Self::Text(text) = self { Ok(text.to_string()) } else { self.represented() }
    }

    /// `repr(self)`
    pub(super) fn represented(&self) -> Outcome<String> {
        let all = |items: &[Self]| items.iter().map(Self::represented).collect::<Outcome<Vec<_>>>();
        Ok(match self {
            Self::None => "None".to_owned(),
            Self::Flag(flag) => if *flag { "True" } else { "False" }.to_owned(),
            Self::Whole(whole) => whole.to_string(),
            Self::Float(float) => shortest(*float),
            Self::Text(text) => in_quotes(text)?,
            Self::Sequence(Kind::List, items) => format!("[{}]", items.with(all)?.join(", ")),
            Self::Sequence(Kind::Tuple, items) => match &items.with(all)?[..] {
                [only] => format!("({only},)"),
                items => format!("({})", items.join(", ")),
            },
            Self::Dict(items) => {
                let pairs: Vec<String> = items.with(all)?.chunks(2).map(|pair| pair.join(": ")).collect();
                format!("{{{}}}", pairs.join(", "))
            }
            _ => return Err(unsupported(format!("{} as text", self.kind()))),
        })
    }
}

/// The fewest digits that read back as `float`, with an exponent below 10⁻⁴ and from 10¹⁶.
fn shortest(float: f64) -> String {
    let scientific = format!("{float:e}");
    let Some((digits, _)) = scientific.split_once('e') else { return scientific.to_lowercase() };
    // Between two that are equally near, Python takes the even one, and so does formatting to a given precision.
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let scientific = Some(format!("{float:.decimals$e}")).filter(|it| it.parse() == Ok(float)).unwrap_or(scientific);
    let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
    match exponent.parse::<i32>().unwrap_or_default() {
        exponent @ -4..16 => {
            let decimals = (decimals as i32 - exponent).max(1) as usize;
            Some(format!("{float:.decimals$}")).filter(|it| it.parse() == Ok(float)).unwrap_or(format!("{float:?}"))
        }
        exponent => format!("{digits}e{exponent:+03}"),
    }
}

fn in_quotes(text: &str) -> Outcome<String> {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let escaped = text.chars().map(|c| match c {
        '\n' => Ok("\\n".to_owned()),
        '\t' => Ok("\\t".to_owned()),
        _ if c == quote || c == '\\' => Ok(format!("\\{c}")),
        _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => Ok(c.to_string()),
        _ => Err(unsupported(format!("quoting {}", quoted(text)))),
    });
    Ok(format!("{quote}{}{quote}", escaped.collect::<Outcome<String>>()?))
}

/// `pattern % values`, for `%s`, `%d` and `%f` with a width and a precision.
pub(super) fn interpolated(pattern: &str, values: &Value) -> Outcome<String> {
    let values = if let Value::Sequence(Kind::Tuple, _) = values { values.iterate()? } else { vec![values.clone()] };
    let (mut values, mut rest, mut text) = (values.iter(), pattern, String::new());
    let refusal = || unsupported(format!("the format {} with these values", quoted(pattern)));
    while let Some((before, after)) = rest.split_once('%') {
        let end = after.find(|c: char| !c.is_ascii_digit() && c != '.').ok_or_else(refusal)?;
        let (width, precision) = after[..end].split_once('.').map_or((&after[..end], None), |(a, b)| (a, Some(b)));
        let size = |digits: &str| if digits.is_empty() { Ok(0) } else { digits.parse::<u8>().map_err(|_| refusal()) };
        let (has_zeros, width) = (width.starts_with('0'), usize::from(size(width)?));
        let mut next = || values.next().ok_or_else(refusal);
        let (field, has_zeros) = match (after.as_bytes()[end], precision) {
            (b'%', _) if end == 0 => ("%".to_owned(), false),
            (b's', None) => (next()?.printed()?, false),
            (b'd' | b'i', None) => {
                let number = Some(next()?).filter(|value| value.is_number()).ok_or_else(refusal)?;
                (number.to_whole(f64::trunc)?.to_string(), has_zeros)
            }
            (b'f', _) => {
                let number = Some(next()?.number()?).filter(|number| number.is_finite()).ok_or_else(refusal)?;
                (format!("{number:.*}", usize::from(precision.map_or(Ok(6), size)?)), has_zeros)
            }
            _ => return Err(refusal()),
        };
        text.extend([before, &if has_zeros { zero_filled(&field, width) } else { format!("{field:>width$}") }]);
        rest = &after[end + 1..];
    }
    if values.next().is_some() { Err(refusal()) } else { Ok(text + rest) }
}

/// `text.zfill(width)`
pub(super) fn zero_filled(text: &str, width: usize) -> String {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    [sign, &"0".repeat(width.saturating_sub(text.chars().count())), digits].concat()
}
