//! Python's operators.

use std::cmp::Ordering;

use super::format;
use super::numbers::too_large;
use super::value::{Kind, Value};
use crate::budget::Budget;
use crate::fault::{Outcome, unsupported};

const BY_ZERO: &str = "there is a division by zero";

pub(super) fn unary(sign: &str, value: &Value) -> Outcome<Value> {
    Ok(match (sign, value.as_whole()) {
        ("not", _) => Value::Flag(!value.truth()?),
        ("-", Some(whole)) => Value::Whole(whole.checked_neg().ok_or_else(too_large)?),
        ("-", None) => Value::Float(-value.number()?),
        (_, Some(whole)) => Value::Whole(whole),
        (_, None) => Value::Float(value.number()?),
    })
}

pub(super) fn binary(sign: &str, left: &Value, right: &Value, budget: &mut Budget) -> Outcome<Value> {
    budget.spend(left.weight().saturating_add(right.weight()))?;
    match (sign, left, right) {
        ("&", Value::Flag(left), Value::Flag(right)) => Ok(Value::Flag(left & right)),
        ("|", Value::Flag(left), Value::Flag(right)) => Ok(Value::Flag(left | right)),
        ("^", Value::Flag(left), Value::Flag(right)) => Ok(Value::Flag(left ^ right)),
        _ if left.is_number() && right.is_number() => match (sign, left.as_whole(), right.as_whole()) {
            ("/", Some(_), Some(_)) => of_floats(sign, left.exact()?, right.exact()?).map(Value::Float),
            (_, Some(left), Some(right)) if sign != "**" || right >= 0 => {
                of_wholes(sign, left, right).map(Value::Whole)
            }
            _ => of_floats(sign, left.number()?, right.number()?).map(Value::Float),
        },
        ("+", Value::Text(left), Value::Text(right)) => Ok([&**left, right].concat().into()),
        ("+", Value::Sequence(kind @ (Kind::List | Kind::Tuple), left), Value::Sequence(other, right))
            if kind == other =>
        {
            Value::sequence(*kind, [left.with(<[_]>::to_vec), right.with(<[_]>::to_vec)].concat())
        }
        ("*", many, count) | ("*", count, many) if count.as_whole().is_some() => repeated(many, count.whole()?, budget),
        ("%", Value::Text(pattern), values) => format::interpolated(pattern, values).map(Value::from),
        _ => Err(format!("`{sign}` does not apply to {} and {}", left.kind(), right.kind()).into()),
    }
}

fn repeated(many: &Value, count: i128, budget: &mut Budget) -> Outcome<Value> {
    let count = usize::try_from(count.max(0)).unwrap_or(usize::MAX);
    budget.spend(many.weight().saturating_mul(count))?;
    match many {
        Value::Text(text) => Ok(text.repeat(count).into()),
        Value::Sequence(kind @ (Kind::List | Kind::Tuple), items) => Value::sequence(
            *kind,
            items.with(|items| items.iter().cycle().take(count * items.len()).cloned().collect()),
        ),
        _ => Err(format!("{} cannot be multiplied", many.kind()).into()),
    }
}

/// A quotient is rounded down, so a remainder has the divisor's sign.
fn of_wholes(sign: &str, left: i128, right: i128) -> Outcome<i128> {
    let was_rounded_up = |rest: i128| rest != 0 && (rest < 0) != (right < 0);
    let result = match sign {
        "//" | "%" if right == 0 => return Err(BY_ZERO.into()),
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "//" => left.checked_rem(right).map(|rest| left / right - i128::from(was_rounded_up(rest))),
        "%" => left.checked_rem(right).map(|rest| if was_rounded_up(rest) { rest + right } else { rest }),
        "**" => u32::try_from(right).ok().and_then(|power| left.checked_pow(power)),
        "&" => Some(left & right),
        "|" => Some(left | right),
        _ => Some(left ^ right),
    };
    result.ok_or_else(too_large)
}

fn of_floats(sign: &str, left: f64, right: f64) -> Outcome<f64> {
    let rest = left % right;
    let was_rounded_up = rest != 0.0 && (rest < 0.0) != (right < 0.0);
    Ok(match sign {
        "/" | "//" | "%" if right == 0.0 => return Err(BY_ZERO.into()),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "%" if rest == 0.0 => 0.0_f64.copysign(right),
        "%" if was_rounded_up => rest + right,
        "%" => rest,
        "//" => match (left - rest) / right - f64::from(u8::from(was_rounded_up)) {
            0.0 => 0.0_f64.copysign(left / right),
            // It is a whole number but for rounding.
            near => near.floor() + f64::from(u8::from(near - near.floor() > 0.5)),
        },
        "**" => Some(left.powf(right)).filter(|it| it.is_finite()).ok_or("a power has no finite, real value")?,
        _ => return Err(format!("`{sign}` does not apply to floats").into()),
    })
}

pub(super) fn comparison(sign: &str, left: &Value, right: &Value, budget: &mut Budget) -> Outcome<bool> {
    budget.spend(left.weight().saturating_add(if let Value::Dict(_) = right {
        right.breadth()
    } else {
        right.weight()
    }))?;
    let is_same = || match (left, right) {
        (Value::Flag(left), Value::Flag(right)) => Ok(left == right),
        (Value::None, Value::None) => Ok(true),
        (Value::None | Value::Flag(_), _) | (_, Value::None | Value::Flag(_)) => Ok(false),
        _ => Err(unsupported("`is` without None, True or False")),
    };
    Ok(match sign {
        "==" => left.equals(right)?,
        "!=" => !left.equals(right)?,
        "in" => right.contains(left)?,
        "not in" => !right.contains(left)?,
        "is" => is_same()?,
        "is not" => !is_same()?,
        "<" => left.order(right)?.is_some_and(Ordering::is_lt),
        "<=" => left.order(right)?.is_some_and(Ordering::is_le),
        ">" => left.order(right)?.is_some_and(Ordering::is_gt),
        _ => left.order(right)?.is_some_and(Ordering::is_ge),
    })
}
