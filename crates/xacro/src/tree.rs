//! XML that can be rearranged. Names keep their prefixes, since xacro goes by those and not by namespaces.

use std::path::Path;
use std::rc::Rc;

use kinetempo_syntax::FileError as Error;
use kinetempo_syntax::words::quoted;
use kinetempo_syntax::xml;

use crate::fault::Outcome;

#[derive(Clone)]
pub(crate) struct Element {
    pub(crate) name: String,
    pub(crate) attributes: Vec<(String, String)>,
    pub(crate) children: Vec<Node>,
    pub(crate) file: Rc<Path>,
    pub(crate) line: usize,
}

#[derive(Clone)]
pub(crate) enum Node {
    Element(Rc<Element>),
    Text(Rc<str>),
    /// CDATA, in which nothing is substituted.
    Verbatim(Rc<str>),
}

impl Element {
    pub(crate) fn parse(text: &str, file: &Path) -> Result<Self, Error> {
        xml::parse(text, file, |top| Ok(Self::from_xml(top, &file.into())))
    }

    fn from_xml(element: xml::Element<'_>, file: &Rc<Path>) -> Self {
        let source = element.node.document().input_text();
        let name = source[element.node.range().start + 1..].split(['/', '>', ' ', '\t', '\n']).next();
        let attributes =
            element.node.attributes().map(|it| (source[it.range_qname()].to_owned(), it.value().to_owned()));
        let child = |node: roxmltree::Node<'_, '_>| {
            let text = node.text().filter(|text| node.is_text() && !text.trim().is_empty())?;
            let is_verbatim = source[node.range().start..].trim_start().starts_with("<![CDATA[");
            Some(if is_verbatim { Node::Verbatim(text.into()) } else { Node::Text(text.into()) })
        };
        let children = element.node.children().filter_map(|node| match node.is_element() {
            true => Some(Node::Element(Self::from_xml(element.at(node), file).into())),
            false => child(node),
        });
        Self {
            name: name.unwrap_or_default().to_owned(),
            attributes: attributes.collect(),
            children: children.collect(),
            file: file.clone(),
            line: element.line(),
        }
    }

    /// An element of the same name and place, with nothing in it.
    pub(crate) fn emptied(&self) -> Self {
        Self { name: self.name.clone(), attributes: Vec::new(), children: Vec::new(), file: self.file.clone(), ..*self }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1.as_str())
    }

    pub(crate) fn require(&self, name: &str) -> Outcome<&str> {
        Ok(self.get(name).ok_or_else(|| format!("{} needs the attribute {name}", quoted(&self.name)))?)
    }

    pub(crate) fn set(&mut self, name: String, value: String) {
        self.attributes.retain(|attribute| attribute.0 != name);
        self.attributes.push((name, value));
    }

    /// The same under another name, and without the attribute that gave that.
    pub(crate) fn renamed(&self, name: String, attribute: &str) -> Self {
        let attributes = self.attributes.iter().filter(|own| own.0 != attribute).cloned().collect();
        Self { name, attributes, children: self.children.clone(), ..self.emptied() }
    }

    /// As text, with a line for each element.
    pub(crate) fn written(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    fn write(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\"", &escaped(value), "\""]);
        }
        out.push('>');
        for child in &self.children {
            match child {
                Node::Element(element) => {
                    out.push('\n');
                    element.write(out);
                }
                Node::Text(text) | Node::Verbatim(text) => out.push_str(&escaped(text)),
            }
        }
        out.extend(["</", &self.name, ">"]);
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `name`, if an element or an attribute can have it.
pub(crate) fn xml_name(name: String) -> Outcome<String> {
    let is_valid = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || "_.:-".contains(c));
    if is_valid { Ok(name) } else { Err(format!("{} is not a name that XML allows", quoted(&name)).into()) }
}
