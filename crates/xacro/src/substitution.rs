//! `${…}` and `$(…)` in text, and the functions that xacro adds to Python.

use kinetempo_syntax::words::quoted;

use crate::budget::Budget;
use crate::expander::Expander;
use crate::fault::{Fault, Outcome};
use crate::python::{self, Host, Value};
use crate::scope::truth_named;

impl Expander {
    /// `text` with everything substituted. If it is one expression, the value keeps its type.
    pub(crate) fn substituted(&mut self, text: &str, scope: usize) -> Outcome<Value> {
        self.budget.spend(text.len())?;
        let (mut rest, mut joined) = (text, String::new());
        while let Some(start) = rest.find('$') {
            let after = rest[start..].trim_start_matches('$');
            let dollars = rest.len() - start - after.len();
            let closing = match after.chars().next() {
                Some('{') => '}',
                Some('(') => ')',
                _ => {
                    joined += &rest[..start + dollars];
                    rest = after;
                    continue;
                }
            };
            joined += &rest[..start + dollars - 1];
            if dollars > 1 {
                rest = after;
                continue;
            }
            let unclosed = || format!("{} has no closing {closing}", quoted(&rest[start..]));
            let (inner, following) = after[1..].split_once(closing).ok_or_else(unclosed)?;
            let source = self.text(inner, scope)?;
            let value = if closing == '}' { self.expression(&source, scope)? } else { self.command(&source)? };
            if inner.len() + "${}".len() == text.len() {
                return Ok(value);
            }
            self.budget.spend(value.weight())?;
            joined += &value.printed()?;
            rest = following;
        }
        Ok((joined + rest).into())
    }

    pub(crate) fn text(&mut self, text: &str, scope: usize) -> Outcome<String> {
        let value = self.substituted(text, scope)?;
        self.budget.spend(value.weight())?;
        value.printed()
    }

    pub(crate) fn condition(&mut self, text: &str, scope: usize) -> Outcome<bool> {
        match self.substituted(text, scope)? {
            Value::Text(found) => {
                let truth = truth_named(&found).or(python::float_in(&found)?.map(|number| number != 0.0));
                Ok(truth.ok_or_else(|| {
                    format!("the condition {} is {}, not true or false", quoted(text), quoted(&found))
                })?)
            }
            value => value.truth(),
        }
    }

    fn expression(&mut self, source: &str, scope: usize) -> Outcome<Value> {
        python::evaluate(source, scope, self).map_err(|fault| match fault {
            Fault::Bare(why) => Fault::InExpression(format!("in {}, {why}", quoted(source.trim()))),
            other => other,
        })
    }

    fn command(&mut self, source: &str) -> Outcome<Value> {
        let mut found = match source.split_whitespace().collect::<Vec<_>>()[..] {
            _ if source.contains(['$', '(', ')']) => return Err(format!("{} is malformed", quoted(source)).into()),
            ["arg", name] => self.argument(name)?,
            ["find" | "find-pkg-share", name] => self.package(name)?,
            ["env", name] => std::env::var(name).map_err(|_| format!("the variable {} is not set", quoted(name)))?,
            ["optenv", name, ref default @ ..] => std::env::var(name).unwrap_or_else(|_| default.join(" ")),
            ["cwd"] => std::env::current_dir().map_err(|error| error.to_string())?.to_string_lossy().into_owned(),
            _ => {
                let known = "$(arg NAME), $(find NAME), $(env NAME), $(optenv NAME DEFAULT) or $(cwd)";
                return Err(format!("{} is not one of {known}", quoted(&format!("$({source})"))).into());
            }
        };
        // An argument's value may itself ask for a package.
        let mut done = String::new();
        while let Some((before, rest)) = found.split_once("$(find ")
            && let Some((name, after)) = rest.split_once(')')
        {
            self.budget.spend(found.len())?;
            done.extend([before, &self.package(name.trim())?]);
            found = after.to_owned();
        }
        self.budget.spend(found.len())?;
        Ok((done + &found).into())
    }

    fn argument(&self, name: &str) -> Outcome<String> {
        let missing = || format!("the argument {} has no value; give it under `arguments`, or as --arg", quoted(name));
        Ok(self.arguments.get(name).ok_or_else(missing)?.clone())
    }

    fn package(&mut self, name: &str) -> Outcome<String> {
        let (folder, doubt) = self.packages.folder(name)?;
        doubt.inspect(|doubt| self.warn(doubt));
        Ok(folder.to_string_lossy().into_owned())
    }
}

impl Host for Expander {
    fn lookup(&mut self, scope: usize, name: &str) -> Outcome<Option<Value>> {
        self.value(scope, name)
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn call(&mut self, function: &str, arguments: &[Value]) -> Outcome<Value> {
        let said = || arguments.iter().map(Value::printed).collect::<Outcome<Vec<_>>>().map(|words| words.join(" "));
        Ok(match (function, arguments) {
            ("load_yaml", [Value::Text(name)]) => self.load_yaml(name)?,
            ("abs_filename", [Value::Text(name)]) => {
                let file = std::path::absolute(self.locate(name)?).map_err(|error| error.to_string())?;
                file.to_string_lossy().as_ref().into()
            }
            ("dotify", [table @ Value::Dict(_)]) => table.wrapped(),
            ("arg", [Value::Text(name)]) => self.argument(name)?.into(),
            ("tokenize", [Value::Text(text)]) => {
                Value::list(text.split([',', ';', ' ']).filter(|word| !word.is_empty()).map(Value::from).collect())?
            }
            ("message" | "print_location", _) => "".into(),
            ("warning" | "error", _) => {
                self.warn(&format!("it says {}", quoted(&said()?)));
                "".into()
            }
            ("fatal", _) => {
                let shown: String = said()?.chars().filter(|c| !c.is_control()).take(400).collect();
                return Err(Fault::InExpression(format!("the file stops with the message: {shown}")));
            }
            _ => return Err(python::unsupported_call(function, arguments)),
        })
    }
}
