//! The value of a parsed expression.

use kinetempo_syntax::words::quoted;

use super::parser::{Clause, Expression, parse};
use super::value::{BYTES, Kind, Value};
use super::{arithmetic, functions, methods};
use crate::budget::Budget;
use crate::fault::{Outcome, unsupported};

/// What an expression needs from xacro.
pub(crate) trait Host {
    fn lookup(&mut self, scope: usize, name: &str) -> Outcome<Option<Value>>;

    /// Calls a function of the module `xacro`.
    fn call(&mut self, function: &str, arguments: &[Value]) -> Outcome<Value>;

    fn budget(&mut self) -> &mut Budget;
}

pub(crate) fn evaluate(source: &str, scope: usize, host: &mut dyn Host) -> Outcome<Value> {
    host.budget().spend(source.len().saturating_mul(BYTES))?;
    Interpreter { host, scope, locals: Vec::new() }.value(&parse(source)?)
}

pub(super) struct Interpreter<'a> {
    pub(super) host: &'a mut dyn Host,
    scope: usize,
    /// The variables of comprehensions and of a lambda, with the innermost last.
    locals: Vec<(String, Value)>,
}

impl Interpreter<'_> {
    fn value(&mut self, expression: &Expression) -> Outcome<Value> {
        self.host.budget().enter()?;
        let value = self.value_within_budget(expression);
        self.host.budget().leave();
        value
    }

    fn values(&mut self, expressions: &[Expression]) -> Outcome<Vec<Value>> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn value_within_budget(&mut self, expression: &Expression) -> Outcome<Value> {
        match expression {
            Expression::Constant(value) => Ok(value.clone()),
            Expression::Name(name) => self.named(name),
            Expression::List(items) => Value::list(self.values(items)?),
            Expression::Tuple(items) => Value::sequence(Kind::Tuple, self.values(items)?),
            Expression::Unary(sign, operand) => arithmetic::unary(sign, &self.value(operand)?),
            Expression::Binary(sign, operands) => self.binary(sign, operands),
            Expression::Comparison(first, others) => self.comparison(first, others).map(Value::Flag),
            Expression::Choice(parts) => {
                let holds = self.value(&parts[0])?.truth()?;
                self.value(&parts[if holds { 1 } else { 2 }])
            }
            Expression::Attribute(owner, name) => self.value(owner).and_then(|owner| self.attribute(&owner, name)),
            Expression::Index(parts) => self.subscript(&parts[..]),
            Expression::Slice(parts) => self.subscript(&parts[..]),
            Expression::Call(function, arguments) => self.call_written(function, arguments),
            Expression::Comprehension { item, clauses, is_list } => {
                let mut items = Vec::new();
                self.comprehend(item, clauses, &mut items)?;
                Value::sequence(if *is_list { Kind::List } else { Kind::Iterator }, items)
            }
            Expression::Lambda(lambda) if self.locals.is_empty() => Ok(Value::Lambda(lambda.clone(), self.scope)),
            Expression::Lambda(_) => Err(unsupported("a lambda in a comprehension or in another lambda")),
        }
    }

    fn named(&mut self, name: &str) -> Outcome<Value> {
        if let Some((_, value)) = self.locals.iter().rfind(|local| local.0 == name) {
            return Ok(value.clone());
        }
        let value = self.host.lookup(self.scope, name)?.or_else(|| functions::member("python", name));
        Ok(value.ok_or_else(|| format!("{} is not defined", quoted(name)))?)
    }

    fn binary(&mut self, sign: &str, [left, right]: &[Expression; 2]) -> Outcome<Value> {
        let left = self.value(left)?;
        match sign {
            "and" | "or" if left.truth()? == (sign == "or") => Ok(left),
            "and" | "or" => self.value(right),
            _ => arithmetic::binary(sign, &left, &self.value(right)?, self.host.budget()),
        }
    }

    fn comparison(&mut self, first: &Expression, others: &[(&str, Expression)]) -> Outcome<bool> {
        let mut left = self.value(first)?;
        for (sign, right) in others {
            let right = self.value(right)?;
            if !arithmetic::comparison(sign, &left, &right, self.host.budget())? {
                return Ok(false);
            }
            left = right;
        }
        Ok(true)
    }

    fn subscript(&mut self, parts: &[Expression]) -> Outcome<Value> {
        let parts = self.values(parts)?;
        let item = match &parts[1..] {
            [start, stop, step] => parts[0].slice([start, stop, step])?,
            _ => parts[0].at(&parts[1])?,
        };
        self.host.budget().spend(parts[0].breadth() + item.breadth()).map(|()| item)
    }

    fn attribute(&mut self, owner: &Value, name: &str) -> Outcome<Value> {
        // On these, Python finds the attributes of the class first.
        let is_taken = methods::OF_DICT.contains(&name) || name.starts_with("__");
        let is_xacros = ["parent", "root", "depth", "unevaluated", "recursive", "top"].contains(&name);
        let found = match owner {
            Value::Module(module) => functions::member(module, name),
            Value::Namespace(scope) if !is_taken && !is_xacros => self.host.lookup(*scope, name)?,
            Value::Dict(items) if items.is_wrapped && !is_taken => {
                let item = owner.at(&name.into())?;
                self.host.budget().spend(owner.breadth() + item.breadth()).map(|()| Some(item))?
            }
            _ => return Err(unsupported(format!("the attribute {} of {}", quoted(name), owner.kind()))),
        };
        Ok(found.ok_or_else(|| format!("{} is not defined in that namespace", quoted(name)))?)
    }

    fn call_written(&mut self, function: &Expression, written: &[(Option<String>, Expression)]) -> Outcome<Value> {
        let (callee, method) = match function {
            Expression::Attribute(owner, name) => match self.value(owner)? {
                owner @ (Value::Module(_) | Value::Namespace(_)) => (self.attribute(&owner, name)?, None),
                owner => (owner, Some(name)),
            },
            _ => (self.value(function)?, None),
        };
        let (mut arguments, mut keywords) = (Vec::new(), Vec::new());
        for (keyword, argument) in written {
            let value = self.value(argument)?;
            match keyword {
                Some(keyword) => keywords.push((keyword.as_str().into(), value)),
                None => arguments.push(value),
            }
        }
        let Some(method) = method else { return self.call(&callee, &arguments, keywords) };
        if !keywords.is_empty() {
            return Err(unsupported(format!("a keyword argument of {}", quoted(method))));
        }
        arguments.iter().try_for_each(|argument| self.host.budget().spend(argument.weight()))?;
        let result = methods::call(&callee, method, &arguments, self.host.budget())?;
        self.host.budget().spend(result.breadth()).map(|()| result)
    }

    pub(super) fn call(
        &mut self,
        callee: &Value,
        arguments: &[Value],
        keywords: Vec<(Value, Value)>,
    ) -> Outcome<Value> {
        arguments.iter().try_for_each(|argument| self.host.budget().spend(argument.weight()))?;
        let result = match callee {
            Value::Function(name) => self.call_named(name, arguments, keywords)?,
            Value::Lambda(lambda, scope) if keywords.is_empty() && lambda.0.len() == arguments.len() => {
                let locals = lambda.0.iter().cloned().zip(arguments.iter().cloned()).collect();
                Interpreter { host: self.host, scope: *scope, locals }.value(&lambda.1)?
            }
            _ => return Err(format!("{} cannot be called with these arguments", callee.kind()).into()),
        };
        self.host.budget().spend(result.breadth()).map(|()| result)
    }

    /// Adds to `items` the value of `item` for each turn of the `clauses`.
    fn comprehend(&mut self, item: &Expression, clauses: &[Clause], items: &mut Vec<Value>) -> Outcome<()> {
        let (names, source) = match clauses.first() {
            None => return self.value(item).map(|value| items.push(value)),
            Some(Clause::If(condition)) if !self.value(condition)?.truth()? => return Ok(()),
            Some(Clause::If(_)) => return self.comprehend(item, &clauses[1..], items),
            Some(Clause::For(names, source)) => (names, self.value(source)?),
        };
        self.host.budget().spend(source.weight())?;
        let (turns, outer, breadth) = (source.iterate()?, self.locals.len(), source.breadth());
        for value in turns {
            let values = if names.len() == 1 { vec![value] } else { value.iterate()? };
            if values.len() != names.len() {
                return Err(format!("{} values do not fit {} names", values.len(), names.len()).into());
            }
            self.locals.extend(names.iter().cloned().zip(values));
            self.comprehend(item, &clauses[1..], items)?;
            self.locals.truncate(outer);
            if source.breadth() != breadth {
                return Err(unsupported("changing a list while going through it"));
            }
        }
        Ok(())
    }
}
