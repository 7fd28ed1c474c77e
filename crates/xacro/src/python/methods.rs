//! The methods of strings, lists and dictionaries.

use super::format::zero_filled;
use super::sequences::{MOST_CHARACTERS, place};
use super::value::{Kind, Value, is_space, unsupported_call};
use crate::budget::Budget;
use crate::fault::Outcome;

/// The attributes that a dictionary has whatever its keys are.
pub(super) const OF_DICT: [&str; 11] =
    ["clear", "copy", "fromkeys", "get", "items", "keys", "pop", "popitem", "setdefault", "update", "values"];

pub(super) fn call(owner: &Value, method: &str, arguments: &[Value], budget: &mut Budget) -> Outcome<Value> {
    budget.spend(if let Value::Dict(_) = owner { owner.breadth() } else { owner.weight() })?;
    let view = |items| Value::sequence(Kind::View, items);
    match (owner, method, arguments) {
        (Value::Text(text), ..) if text.len() <= MOST_CHARACTERS => of_string(text, method, arguments, budget),
        (Value::Dict(items), "get", [key]) => Ok(items.get(key)?.unwrap_or(Value::None)),
        (Value::Dict(items), "get", [key, default]) => Ok(items.get(key)?.unwrap_or(default.clone())),
        (Value::Dict(_), "keys", []) => view(owner.iterate()?),
        (Value::Dict(items), "values", []) => view(items.with(|all| all.iter().skip(1).step_by(2).cloned().collect())),
        (Value::Dict(items), "items", []) => {
            let pair = |pair: &[Value]| Value::sequence(Kind::Tuple, pair.to_vec());
            view(items.with(|all| all.chunks(2).map(pair).collect::<Outcome<_>>())?)
        }
        (Value::Sequence(Kind::List | Kind::Tuple, _), "count", [item]) => {
            Ok(Value::Whole(owner.places_of(item)?.len() as i128))
        }
        (Value::Sequence(Kind::List | Kind::Tuple, _), "index", [item]) => {
            Ok(Value::Whole(*owner.places_of(item)?.first().ok_or("the item is not in the list")? as i128))
        }
        (Value::Sequence(Kind::List, items), "copy", []) => Value::list(items.with(<[_]>::to_vec)),
        (Value::Sequence(Kind::List, items), "pop", [] | [_]) => {
            let at = place(arguments.first().unwrap_or(&Value::Whole(-1)), items.with(<[_]>::len))?;
            Ok(items.shared.borrow_mut().get_or_insert_default().remove(at))
        }
        _ => Err(unsupported_call(method, &[std::slice::from_ref(owner), arguments].concat())),
    }
}

fn of_string(text: &str, method: &str, arguments: &[Value], budget: &mut Budget) -> Outcome<Value> {
    let list = |parts: Vec<&str>| Value::list(parts.into_iter().map(Value::from).collect());
    let is_stripped = |c: char| if let [Value::Text(these)] = arguments { these.contains(c) } else { is_space(c) };
    Ok(match (method, arguments) {
        ("split", [] | [Value::None]) => list(text.split(is_space).filter(|part| !part.is_empty()).collect())?,
        ("split", [Value::Text(mark)]) if !mark.is_empty() => list(text.split(&**mark).collect())?,
        ("split", [Value::Text(mark), Value::Whole(most @ 0..1000)]) if !mark.is_empty() => {
            list(text.splitn(*most as usize + 1, &**mark).collect())?
        }
        ("strip", [] | [Value::Text(_)]) => text.trim_matches(is_stripped).into(),
        ("lstrip", [] | [Value::Text(_)]) => text.trim_start_matches(is_stripped).into(),
        ("rstrip", [] | [Value::Text(_)]) => text.trim_end_matches(is_stripped).into(),
        ("lower", []) if text.is_ascii() => text.to_lowercase().into(),
        ("upper", []) if text.is_ascii() => text.to_uppercase().into(),
        ("capitalize", []) if text.is_ascii() => {
            let (first, rest) = text.split_at(text.len().min(1));
            (first.to_uppercase() + &rest.to_lowercase()).into()
        }
        ("isdigit", []) if text.is_ascii() => {
            Value::Flag(!text.is_empty() && text.bytes().all(|it| it.is_ascii_digit()))
        }
        ("startswith", [Value::Text(part)]) => Value::Flag(text.starts_with(&**part)),
        ("endswith", [Value::Text(part)]) => Value::Flag(text.ends_with(&**part)),
        ("startswith" | "endswith", [parts @ Value::Sequence(Kind::Tuple, _)]) => {
            let test = |part: Value| of_string(text, method, &[part], budget)?.truth();
            Value::Flag(parts.iterate()?.into_iter().map(test).collect::<Outcome<Vec<_>>>()?.contains(&true))
        }
        ("removeprefix", [Value::Text(part)]) => text.strip_prefix(&**part).unwrap_or(text).into(),
        ("removesuffix", [Value::Text(part)]) => text.strip_suffix(&**part).unwrap_or(text).into(),
        ("count", [Value::Text(part)]) => Value::Whole(text.matches(&**part).count() as i128),
        ("find", [Value::Text(part)]) => {
            Value::Whole(text.find(&**part).map_or(-1, |at| text[..at].chars().count() as i128))
        }
        ("zfill", [Value::Whole(width @ 0..1000)]) => zero_filled(text, *width as usize).into(),
        ("replace", [Value::Text(old), Value::Text(new)]) => {
            budget.spend(text.matches(&**old).count().saturating_mul(new.len()))?;
            text.replace(&**old, new).into()
        }
        ("join", [parts]) => {
            let string = |part| if let Value::Text(part) = part { Ok(part) } else { Err("only strings can be joined") };
            let parts = parts.iterate()?.into_iter().map(string).collect::<Result<Vec<_>, _>>()?;
            budget.spend(parts.len().saturating_mul(text.len()))?;
            parts.join(text).into()
        }
        _ => return Err(unsupported_call(method, &[&[text.into()], arguments].concat())),
    })
}
