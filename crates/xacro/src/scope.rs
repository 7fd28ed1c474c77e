//! The tables of properties and of macros.

use std::collections::HashMap;
use std::rc::Rc;

use kinetempo_syntax::words::quoted;

use crate::expander::Expander;
use crate::fault::Outcome;
use crate::macros::Macro;
use crate::python::{self, Value};
use crate::tree::Element;

/// The indices of the scopes in which names are looked up.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub(crate) symbols: usize,
    pub(crate) macros: usize,
}

pub(crate) struct Scope {
    parent: Option<usize>,
    /// Whether an include with `ns` made it.
    is_namespace: bool,
    slots: HashMap<String, Slot>,
}

#[derive(Clone)]
pub(crate) enum Slot {
    Value(Value),
    /// Text that is evaluated at its first use.
    Lazy(Rc<str>),
    /// The same while that goes on.
    Evaluating,
    /// Its name starts with `*`, or with `**` if only its content is inserted.
    Block(Rc<Element>),
    Macro(Rc<Macro>),
}

impl Expander {
    pub(crate) fn new_scope(&mut self, parent: Option<usize>) -> usize {
        self.scopes.push(Scope { parent, is_namespace: false, slots: HashMap::new() });
        self.scopes.len() - 1
    }

    /// The context of a file that is included under `name`.
    pub(crate) fn new_namespace(&mut self, name: &str, outer: Context) -> Context {
        let inner = Context { symbols: self.new_scope(Some(outer.symbols)), macros: self.new_scope(None) };
        self.scopes[inner.symbols].is_namespace = true;
        self.put(outer.symbols, name, Slot::Value(Value::Namespace(inner.symbols)));
        self.put(outer.macros, name, Slot::Value(Value::Namespace(inner.macros)));
        inner
    }

    fn outward(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    /// The nearest slot of this name, and its scope.
    pub(crate) fn find(&self, scope: usize, name: &str) -> Option<(usize, Slot)> {
        self.outward(scope).find_map(|scope| Some((scope, self.scopes[scope].slots.get(name)?.clone())))
    }

    pub(crate) fn put(&mut self, scope: usize, name: &str, slot: Slot) {
        self.scopes[scope].slots.insert(name.to_owned(), slot);
    }

    /// The value of a property, or else of a name that is built in.
    pub(crate) fn value(&mut self, scope: usize, name: &str) -> Outcome<Option<Value>> {
        match self.find(scope, name) {
            Some((_, Slot::Value(value))) => Ok(Some(value)),
            Some((owner, Slot::Lazy(text))) => {
                self.put(owner, name, Slot::Evaluating);
                let value = self.substituted(&text, owner).and_then(literal);
                self.put(owner, name, value.as_ref().map_or(Slot::Lazy(text), |value| Slot::Value(value.clone())));
                value.map(Some)
            }
            Some((_, Slot::Evaluating)) => {
                Err(format!("the property {} is defined by itself; try lazy_eval=\"false\"", quoted(name)).into())
            }
            _ => Ok(python::global(name)),
        }
    }

    /// Carries out a `<xacro:property>`.
    pub(crate) fn define_property(&mut self, element: &Rc<Element>, scope: usize) -> Outcome<()> {
        let name = self.text(element.require("name")?, scope)?;
        if !python::is_name(&name) {
            return Err(format!("{} is not a name that a property can have", quoted(&name)).into());
        }
        let mut switch = |key: &str, default: bool| match element.get(key).filter(|text| !text.is_empty()) {
            Some(text) => self.condition(text, scope),
            None => Ok(default),
        };
        let (removes, is_lazy) = (switch("remove", false)?, switch("lazy_eval", true)?);
        let is_defined = self.find(scope, &name).is_some() || python::global(&name).is_some();
        let text = match (element.get("value"), element.get("default"), removes) {
            (None, None, true) => {
                for scope in self.outward(scope).collect::<Vec<_>>() {
                    self.scopes[scope].slots.remove(&name);
                }
                return Ok(());
            }
            (None, Some(_), false) if is_defined => return Ok(()),
            (text, None, false) | (None, text, false) => text,
            _ => return Err(format!("{} may have only one of value, default and remove", quoted(&name)).into()),
        };
        let (target, is_lazy) = match element.get("scope") {
            Some("global") => (self.outward(scope).last(), false),
            Some("parent") => {
                let is_caller = |&outer: &usize| self.scopes[scope].is_namespace || !self.scopes[outer].is_namespace;
                (self.outward(scope).skip(1).find(is_caller), false)
            }
            _ => (Some(scope), is_lazy),
        };
        let Some(target) = target else { return Ok(()) };
        let Some(text) = text else {
            self.put(target, &format!("**{name}"), Slot::Block(element.clone()));
            return Ok(());
        };
        self.budget.spend(text.len())?;
        let value = if is_lazy { Value::from(text) } else { self.substituted(text, scope)? };
        let slot = match literal(value)? {
            Value::Text(text) if is_lazy => Slot::Lazy(text),
            value => Slot::Value(value),
        };
        self.put(target, &name, slot);
        Ok(())
    }
}

/// What a property holds when it is given `value`: text that reads as a number or a truth value becomes one.
pub(crate) fn literal(value: Value) -> Outcome<Value> {
    let Value::Text(text) = &value else { return Ok(value) };
    if let Some(inner) = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        return Ok(inner.into());
    }
    if text.contains('_') {
        return Ok(value);
    }
    if let Some(whole) = python::whole_in(text)? {
        return Ok(Value::Whole(whole));
    }
    Ok(python::float_in(text)?.map(Value::Float).or(truth_named(text).map(Value::Flag)).unwrap_or(value))
}

pub(crate) fn truth_named(text: &str) -> Option<bool> {
    match text {
        "true" | "True" => Some(true),
        "false" | "False" => Some(false),
        _ => None,
    }
}
