//! The names that xacro defines for expressions, and Python's functions among them.

use std::cmp::Ordering;
use std::f64::consts;

use super::evaluate::Interpreter;
use super::value::{BYTES, Kind, Value, unsupported_call};
use super::{arithmetic, numbers, sequences};
use crate::fault::{Outcome, unsupported};

/// Each module's functions: those that need no prefix, and those that do. All that ROS has are listed, supported or
/// not, since a property's `default` gives way to them.
const MODULES: [(&str, &str, &str); 3] = [
    (
        "python",
        "list dict map len str float int bool min max round sorted range",
        "abs all any complex divmod enumerate filter frozenset hash isinstance issubclass ord repr reversed slice set \
         sum tuple type vars zip",
    ),
    (
        "math",
        "acos acosh asin asinh atan atan2 atanh cbrt ceil comb copysign cos cosh degrees dist erf erfc exp exp2 expm1 \
         fabs factorial floor fmod frexp fsum gamma gcd hypot isclose isfinite isinf isnan isqrt lcm ldexp lgamma log \
         log10 log1p log2 modf nextafter perm pow prod radians remainder sin sinh sqrt tan tanh trunc ulp",
        "",
    ),
    ("xacro", "load_yaml abs_filename dotify", "arg message warning error print_location fatal tokenize"),
];

const CONSTANTS: [(&str, f64); 5] =
    [("pi", consts::PI), ("e", consts::E), ("tau", consts::TAU), ("inf", f64::INFINITY), ("nan", f64::NAN)];

/// What `name` means where no property has it.
pub(crate) fn global(name: &str) -> Option<Value> {
    let module = MODULES.iter().find(|module| module.0 == name).map(|module| Value::Module(module.0));
    constant(name).or(module).or_else(|| MODULES.iter().find_map(|module| function_among(module.1, name)))
}

/// `module.name`
pub(super) fn member(module: &str, name: &str) -> Option<Value> {
    let (_, open, prefixed) = MODULES.iter().find(|known| known.0 == module)?;
    function_among(open, name).or(function_among(prefixed, name)).or(constant(name).filter(|_| module == "math"))
}

fn constant(name: &str) -> Option<Value> {
    CONSTANTS.iter().find(|constant| constant.0 == name).map(|constant| Value::Float(constant.1))
}

fn function_among(names: &'static str, name: &str) -> Option<Value> {
    names.split(' ').find(|known| *known == name).map(Value::Function)
}

impl Interpreter<'_> {
    pub(super) fn call_named(
        &mut self,
        name: &str,
        arguments: &[Value],
        keywords: Vec<(Value, Value)>,
    ) -> Outcome<Value> {
        if name == "dict" && arguments.len() <= 1 {
            return Value::dict([arguments.first().map_or(Ok(Vec::new()), pairs)?, keywords].concat());
        }
        if !keywords.is_empty() {
            return Err(unsupported(format!("a keyword argument of `{name}`")));
        }
        if member("math", name).is_some() {
            return numbers::math(name, arguments);
        }
        if member("xacro", name).is_some() {
            return self.host.call(name, arguments);
        }
        Ok(match (name, arguments) {
            ("str", [value]) => value.printed()?.into(),
            ("repr", [value]) => value.represented()?.into(),
            ("float", [value]) => Value::Float(value.to_float()?),
            ("int", [value]) => Value::Whole(value.to_whole(f64::trunc)?),
            ("bool", [value]) => Value::Flag(value.truth()?),
            ("round", _) => numbers::round(arguments)?,
            ("abs", [Value::Float(float)]) => Value::Float(float.abs()),
            ("abs", [value]) => Value::Whole(value.whole()?.checked_abs().ok_or_else(numbers::too_large)?),
            ("divmod", [left, right]) => {
                let parts = ["//", "%"].map(|sign| arithmetic::binary(sign, left, right, self.host.budget()));
                Value::sequence(Kind::Tuple, parts.into_iter().collect::<Outcome<_>>()?)?
            }
            ("isinstance", [value, kind]) => Value::Flag(is_instance(value, kind)?),
            _ => self.call_on_items(name, arguments)?,
        })
    }

    fn call_on_items(&mut self, name: &str, arguments: &[Value]) -> Outcome<Value> {
        let is_iterator = |value: &Value| matches!(value, Value::Sequence(Kind::Iterator, _));
        let truths = |items: &Value| items.iterate()?.iter().map(Value::truth).collect::<Outcome<Vec<_>>>();
        let iterator = |items| Value::sequence(Kind::Iterator, items);
        match (name, arguments) {
            ("list", []) => Value::list(Vec::new()),
            ("list", [items]) => Value::list(items.iterate()?),
            ("tuple", [items]) => Value::sequence(Kind::Tuple, items.iterate()?),
            ("len", [items]) if !is_iterator(items) => Ok(Value::Whole(items.iterate()?.len() as i128)),
            ("all", [items]) => Ok(Value::Flag(!truths(items)?.contains(&false))),
            ("any", [items]) => Ok(Value::Flag(truths(items)?.contains(&true))),
            ("min" | "max", [items]) => extreme(name, items.iterate()?),
            ("min" | "max", _) => extreme(name, arguments.to_vec()),
            ("sorted", [items]) => Value::list(sorted(items.iterate()?)?),
            ("reversed", [items]) if !is_iterator(items) => iterator(items.iterate()?.into_iter().rev().collect()),
            ("sum", [items]) => {
                let add = |sum: Value, item: &Value| arithmetic::binary("+", &sum, item, self.host.budget());
                items.iterate()?.iter().try_fold(Value::Whole(0), add)
            }
            ("range", [stop]) => self.range(0, stop.whole()?, 1),
            ("range", [start, stop]) => self.range(start.whole()?, stop.whole()?, 1),
            ("range", [start, stop, step]) => self.range(start.whole()?, stop.whole()?, step.whole()?),
            ("enumerate", [items]) => iterator(zipped((0..).map(Value::Whole), items.iterate()?)?),
            ("zip", [left, right]) => iterator(zipped(left.iterate()?.into_iter(), right.iterate()?)?),
            ("map" | "filter", [function, items]) => {
                let mut results = Vec::new();
                for item in items.iterate()? {
                    let result = self.call(function, std::slice::from_ref(&item), Vec::new())?;
                    results.extend(if name == "map" { Some(result) } else { result.truth()?.then_some(item) });
                }
                iterator(results)
            }
            _ => Err(unsupported_call(name, arguments)),
        }
    }

    fn range(&mut self, start: i128, stop: i128, step: i128) -> Outcome<Value> {
        let count = if step == 0 { 0 } else { stop.saturating_sub(start).saturating_div(step).max(0) };
        self.host.budget().spend(usize::try_from(count).unwrap_or(usize::MAX).saturating_mul(4 * BYTES))?;
        Value::sequence(Kind::View, sequences::counted(start, stop, step)?.map(Value::Whole).collect())
    }
}

/// The keys and values that `dict` takes from `source`.
fn pairs(source: &Value) -> Outcome<Vec<(Value, Value)>> {
    if let Value::Dict(items) = source {
        return Ok(items.with(|all| all.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect()));
    }
    let pair = |item: &Value| Ok(<[Value; 2]>::try_from(item.iterate()?).map_err(|_| "`dict` needs pairs")?.into());
    source.iterate()?.iter().map(pair).collect()
}

fn zipped(left: impl Iterator<Item = Value>, right: Vec<Value>) -> Outcome<Vec<Value>> {
    left.zip(right).map(|(left, right)| Value::sequence(Kind::Tuple, vec![left, right])).collect()
}

/// Of equal items, the first.
fn extreme(name: &str, items: Vec<Value>) -> Outcome<Value> {
    let (mut items, better) = (items.into_iter(), if name == "min" { Ordering::Less } else { Ordering::Greater });
    let first = items.next().ok_or_else(|| format!("`{name}` has nothing to choose from"))?;
    items.try_fold(first, |best, item| Ok(if item.order(&best)? == Some(better) { item } else { best }))
}

/// Only strings or numbers, which have a total order.
fn sorted(mut items: Vec<Value>) -> Outcome<Vec<Value>> {
    let are_numbers = items.iter().all(|item| item.exact().is_ok_and(|number| !number.is_nan()));
    if !are_numbers && !items.iter().all(|item| matches!(item, Value::Text(_))) {
        return Err(unsupported("sorting anything but numbers or strings"));
    }
    items.sort_by(|left, right| left.order(right).ok().flatten().unwrap_or(Ordering::Equal));
    Ok(items)
}

fn is_instance(value: &Value, kind: &Value) -> Outcome<bool> {
    Ok(match kind {
        _ if matches!(value, Value::Unsupported(_) | Value::Module(_) | Value::Namespace(_)) => {
            return Err(unsupported(format!("the type of {}", value.kind())));
        }
        Value::Function("str") => matches!(value, Value::Text(_)),
        Value::Function("float") => matches!(value, Value::Float(_)),
        Value::Function("int") => value.as_whole().is_some(),
        Value::Function("bool") => matches!(value, Value::Flag(_)),
        Value::Function("list") => matches!(value, Value::Sequence(Kind::List, _)),
        Value::Function("tuple") => matches!(value, Value::Sequence(Kind::Tuple, _)),
        Value::Function("dict") => matches!(value, Value::Dict(_)),
        Value::Sequence(Kind::Tuple, _) => {
            kind.iterate()?.iter().map(|kind| is_instance(value, kind)).collect::<Outcome<Vec<_>>>()?.contains(&true)
        }
        _ => return Err(unsupported("that type in `isinstance`")),
    })
}
