//! xacro's elements, carried out in the order of the file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use kinetempo_syntax::size;
use kinetempo_syntax::words::quoted;

use crate::budget::STEP;
use crate::expander::Expander;
use crate::fault::Outcome;
use crate::scope::{Context, Slot};
use crate::tree::{Element, Node, xml_name};

impl Expander {
    /// The expanded top element of `file`.
    pub(crate) fn document(&mut self, file: &Path, context: Context) -> Outcome<Element> {
        let top = Element::parse(&self.read(file, size::URDF_BYTES)?, file)?;
        let outer = std::mem::replace(&mut self.file, file.to_owned());
        let expanded = self.content(&top, context);
        self.file = outer;
        expanded
    }

    /// `element` with its attributes and its children expanded.
    fn whole(&mut self, element: &Element, context: Context) -> Outcome<Element> {
        let mut expanded = element.emptied();
        for (name, value) in element.attributes.iter().filter(|(name, _)| !name.starts_with("xacro:")) {
            self.budget.spend(STEP + name.len())?;
            expanded.attributes.push((name.clone(), self.text(value, context.symbols)?));
        }
        self.with_children(expanded, element, context)
    }

    /// The same where only the children are wanted. The attributes are evaluated all the same, since the first use of
    /// a property fixes its value.
    pub(crate) fn content(&mut self, element: &Element, context: Context) -> Outcome<Element> {
        for (_, value) in element.attributes.iter().filter(|(name, _)| !name.starts_with("xacro:")) {
            drop(self.substituted(value, context.symbols));
        }
        self.with_children(element.emptied(), element, context)
    }

    /// `parent` with the expansion of the children of `source`.
    pub(crate) fn with_children(
        &mut self,
        mut parent: Element,
        source: &Element,
        context: Context,
    ) -> Outcome<Element> {
        for child in &source.children {
            match child {
                Node::Element(element) => {
                    let done = self.nested(element, context, &mut parent);
                    done.map_err(|fault| self.placed(fault, &element.file, Some(element.line)))?;
                }
                Node::Text(text) => {
                    self.budget.spend(STEP)?;
                    parent.children.push(Node::Text(self.text(text, context.symbols)?.into()));
                }
                Node::Verbatim(text) => {
                    self.budget.spend(STEP + text.len())?;
                    parent.children.push(child.clone());
                }
            }
        }
        Ok(parent)
    }

    fn nested(&mut self, element: &Rc<Element>, context: Context, parent: &mut Element) -> Outcome<()> {
        self.budget.spend(element.name.len())?;
        self.budget.enter()?;
        let done = self.carry_out(element, context, parent);
        self.budget.leave();
        done
    }

    /// Adds to `parent` what `element` stands for.
    fn carry_out(&mut self, element: &Rc<Element>, context: Context, parent: &mut Element) -> Outcome<()> {
        let scope = context.symbols;
        match element.name.strip_prefix("xacro:") {
            None => parent.children.push(Node::Element(self.whole(element, context)?.into())),
            Some("property") => self.define_property(element, scope)?,
            Some("macro") => self.define_macro(element, context)?,
            Some("include") => self.include(element, context, parent)?,
            Some("insert_block") => self.insert_block(element.require("name")?, context, parent)?,
            Some("arg") => {
                let name = self.text(element.require("name")?, scope)?;
                if let Some(default) = element.get("default").filter(|_| !self.arguments.contains_key(&name)) {
                    let value = self.text(default, scope)?;
                    self.arguments.insert(name, value);
                }
            }
            Some(word @ ("if" | "unless")) => {
                if self.condition(element.require("value")?, scope)? == (word == "if") {
                    parent.children.extend(self.content(element, context)?.children);
                }
            }
            Some("element") => {
                let name = xml_name(self.text(element.require("xacro:name")?, scope)?)?;
                self.nested(&element.renamed(name, "xacro:name").into(), context, parent)?;
            }
            Some("attribute") => {
                let name = xml_name(self.text(element.require("name")?, scope)?)?;
                self.budget.spend(STEP * parent.attributes.len())?;
                parent.set(name, self.text(element.require("value")?, scope)?);
            }
            Some("call") => {
                let name = self.text(element.require("macro")?, scope)?;
                parent.children.extend(self.call_macro(&name, &element.renamed(name.clone(), "macro"), context)?);
            }
            Some(name) => parent.children.extend(self.call_macro(name, element, context)?),
        }
        Ok(())
    }

    fn insert_block(&mut self, name: &str, context: Context, parent: &mut Element) -> Outcome<()> {
        match ["**", "*"].map(|stars| self.find(context.symbols, &format!("{stars}{name}"))) {
            [Some((_, Slot::Block(block))), _] => parent.children.extend(self.content(&block, context)?.children),
            [_, Some((_, Slot::Block(block)))] => {
                parent.children.push(Node::Element(self.whole(&block, context)?.into()))
            }
            _ => return Err(format!("there is no block {}", quoted(name)).into()),
        }
        Ok(())
    }

    fn include(&mut self, element: &Element, outer: Context, parent: &mut Element) -> Outcome<()> {
        let inner = match element.get("ns").filter(|name| !name.is_empty()) {
            Some(name) => {
                let name = self.text(name, outer.symbols)?;
                self.new_namespace(&name, outer)
            }
            None => outer,
        };
        let is_optional = element.get("optional").map(|text| self.condition(text, outer.symbols)).transpose()?;
        let name = self.text(element.require("filename")?, outer.symbols)?;
        for file in self.matching(&name)? {
            if is_optional != Some(true) || file.exists() {
                parent.children.extend(self.document(&file, inner)?.children);
            }
        }
        Ok(())
    }

    /// The files that `name` stands for, which may have wildcards.
    fn matching(&mut self, name: &str) -> Outcome<Vec<PathBuf>> {
        let file = self.locate(name)?;
        if !name.contains(['*', '?', '[']) || file.exists() {
            return Ok(vec![file]);
        }
        let folder = glob::Pattern::escape(&self.locate("")?.to_string_lossy());
        let pattern = Path::new(&folder).join(name.replace("**", "*"));
        let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let found = glob::glob_with(&pattern.to_string_lossy(), options);
        let mut files = Vec::new();
        for file in found.map_err(|error| format!("{} is malformed: {}", quoted(name), error.msg))?.flatten() {
            self.budget.spend(STEP * STEP)?;
            files.push(file);
        }
        if files.is_empty() {
            self.warn(&format!("no file matches {}", quoted(name)));
        }
        files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        Ok(files)
    }
}
