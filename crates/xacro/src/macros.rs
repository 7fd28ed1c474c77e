//! Defining and calling macros.

use std::rc::Rc;

use kinetempo_syntax::words::quoted;

use crate::budget::STEP;
use crate::expander::Expander;
use crate::fault::Outcome;
use crate::python::Value;
use crate::scope::{Context, Slot, literal};
use crate::tree::{Element, Node};

pub(crate) struct Macro {
    parameters: Vec<Parameter>,
    body: Rc<Element>,
}

struct Parameter {
    name: String,
    /// `name:=^` takes the caller's property of the same name, if there is one.
    is_forwarded: bool,
    default: Option<String>,
}

impl Expander {
    pub(crate) fn define_macro(&mut self, element: &Rc<Element>, context: Context) -> Outcome<()> {
        let name = element.require("name")?;
        if name == "call" || name.contains('.') {
            return Err(format!("{} is not a name that a macro can have", quoted(name)).into());
        }
        let (mut rest, mut parameters) = (element.get("params").unwrap_or_default().trim(), Vec::new());
        while !rest.is_empty() {
            self.budget.spend(STEP + rest.len())?;
            let (parameter, following) = first_parameter(rest)?;
            parameters.push(parameter);
            rest = following.trim_start();
        }
        let slot = Slot::Macro(Macro { parameters, body: element.clone() }.into());
        self.put(context.macros, name.strip_prefix("xacro:").unwrap_or(name), slot);
        Ok(())
    }

    /// The macro of this name, and the context that its own lies in: the caller's, or that of its namespace.
    fn macro_named(&self, name: &str, mut context: Context) -> Option<(Rc<Macro>, Context)> {
        let mut parts = name.split('.');
        let last = parts.next_back()?;
        for part in parts {
            let inner = |scope| match self.find(scope, part) {
                Some((_, Slot::Value(Value::Namespace(inner)))) => Some(inner),
                _ => None,
            };
            context = Context { symbols: inner(context.symbols)?, macros: inner(context.macros)? };
        }
        if let (_, Slot::Macro(found)) = self.find(context.macros, last)? { Some((found, context)) } else { None }
    }

    pub(crate) fn call_macro(&mut self, name: &str, call: &Element, caller: Context) -> Outcome<Vec<Node>> {
        let shown = quoted(name);
        let (called, outer) = self.macro_named(name, caller).ok_or_else(|| format!("there is no macro {shown}"))?;
        self.budget.spend(STEP * (2 + called.parameters.len()))?;
        let own = Context { symbols: self.new_scope(Some(outer.symbols)), macros: self.new_scope(Some(outer.macros)) };
        for (name, text) in &call.attributes {
            if called.parameters.iter().all(|parameter| parameter.name != *name) {
                return Err(format!("the macro {shown} has no parameter {}", quoted(name)).into());
            }
            let value = literal(self.substituted(text, caller.symbols)?)?;
            self.put(own.symbols, name, Slot::Value(value));
        }
        let children = self.with_children(call.emptied(), call, caller)?.children.into_iter();
        let mut blocks = children.filter_map(|child| if let Node::Element(block) = child { Some(block) } else { None });
        for parameter in called.parameters.iter().filter(|parameter| call.get(&parameter.name).is_none()) {
            let slot = match parameter.name.starts_with('*') {
                true => blocks.next().map(Slot::Block),
                false => self.default_of(parameter, caller.symbols)?.map(literal).transpose()?.map(Slot::Value),
            };
            let slot = slot.ok_or_else(|| format!("the macro {shown} needs {}", quoted(&parameter.name)))?;
            self.put(own.symbols, &parameter.name, slot);
        }
        if let Some(block) = blocks.next() {
            return Err(format!("the macro {shown} has no parameter for the block {}", quoted(&block.name)).into());
        }
        Ok(self.content(&called.body, own)?.children)
    }

    fn default_of(&mut self, parameter: &Parameter, scope: usize) -> Outcome<Option<Value>> {
        let forwarded = if parameter.is_forwarded { self.value(scope, &parameter.name)? } else { None };
        match (forwarded, &parameter.default) {
            (None, Some(default)) => self.substituted(default, scope).map(Some),
            (forwarded, _) => Ok(forwarded),
        }
    }
}

/// Splits `name`, `name:=default`, `name:=^` or `name:=^|default` from the start of `text`.
fn first_parameter(text: &str) -> Outcome<(Parameter, &str)> {
    let (name, rest) = text.split_at(text.find([' ', '\t', '\n', ':', '=']).unwrap_or(text.len()));
    let assigned = [":=", "="].into_iter().find_map(|sign| rest.trim_start().strip_prefix(sign));
    let Some(rest) = assigned.filter(|_| !name.is_empty()).map(str::trim_start) else {
        let (name, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        return Ok((Parameter { name: name.to_owned(), is_forwarded: false, default: None }, rest));
    };
    let forwarded = ["^|", "^"].into_iter().find_map(|sign| rest.strip_prefix(sign));
    let rest = forwarded.unwrap_or(rest);
    let length = default_length(rest).ok_or_else(|| format!("the default of {} has an open quote", quoted(name)))?;
    let default = (length > 0).then(|| rest[..length].to_owned());
    Ok((Parameter { name: name.to_owned(), is_forwarded: forwarded.is_some(), default }, &rest[length..]))
}

/// A default ends at a space that is not in quotes. One that starts with `${` or `$(` ends at the first closing
/// bracket that a space follows.
fn default_length(text: &str) -> Option<usize> {
    let ends_word = |&end: &usize| text[end..].chars().next().is_none_or(char::is_whitespace);
    for (opening, closing) in [("${", '}'), ("$(", ')')] {
        if text.starts_with(opening)
            && let Some(end) = text.match_indices(closing).map(|(at, _)| at + 1).find(ends_word)
        {
            return Some(end);
        }
    }
    let mut quote = None;
    for (at, c) in text.char_indices() {
        match quote {
            None if c.is_whitespace() => return Some(at),
            None if c == '\'' || c == '"' => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
    }
    quote.is_none().then_some(text.len())
}
