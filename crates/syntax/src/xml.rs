//! XML elements whose errors name their line.

use std::fmt::Display;
use std::path::Path;

use roxmltree::{Document, Node, ParsingOptions};

use crate::text;
use crate::words::{nearest, quoted};
use crate::{ErrorKind, FileError as Error, size};

/// The most prefixes that a file may use without declaring them.
const MOST_UNDECLARED: usize = 16;

/// The most attributes of one element. The parser compares each with all the others.
const MOST_ATTRIBUTES: usize = 256;

struct Source<'a> {
    file: &'a Path,
    /// Where each line starts in the parsed text.
    line_starts: Vec<usize>,
    /// The blank lines that were cut from the top.
    skipped: usize,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    source: &'a Source<'a>,
    pub node: Node<'a, 'a>,
}

/// Parses `text` and hands its top element to `read`.
///
/// ROS's parser takes blank lines before the declaration and prefixes that are never declared, so
/// files have both, and both are accepted here.
pub fn parse<T>(text: &str, file: &Path, read: impl FnOnce(Element<'_>) -> Result<T, Error>) -> Result<T, Error> {
    let top = check_structure(text, file)?;
    let blank = text.len() - text.trim_start().len();
    let (skipped, mut text) = (text::line_of(text, blank) - 1, text[blank..].to_owned());
    for attempt in 0.. {
        let options = ParsingOptions { allow_dtd: !text.contains("<!ENTITY"), ..ParsingOptions::default() };
        let prefix = match Document::parse_with_options(&text, options) {
            Ok(document) => {
                let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
                return read(Element { source: &Source { file, line_starts, skipped }, node: document.root_element() });
            }
            Err(roxmltree::Error::UnknownNamespace(prefix, _)) if attempt < MOST_UNDECLARED && top.is_some() => prefix,
            Err(error) => {
                let line =
                    Some(error.pos()).filter(|at| (at.row, at.col) != (1, 1)).map(|at| at.row as usize + skipped);
                return Err(Error::new(ErrorKind::Syntax, file, line, format!("this is not well-formed XML: {error}")));
            }
        };
        text.insert_str(top.unwrap_or(blank) - blank, &format!(" xmlns:{prefix}=\"{prefix}\" "));
    }
    unreachable!("the loop returns")
}

/// Refuses what would exhaust the parser's stack or time, and returns where the top element's name
/// ends.
fn check_structure(text: &str, file: &Path) -> Result<Option<usize>, Error> {
    let (mut at, mut depth, mut top) = (0, 0usize, None);
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let rest = &text[start..];
        let verbatim = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")];
        if let Some((open, close)) = verbatim.into_iter().find(|(open, _)| rest.starts_with(open)) {
            at = rest[open.len()..].find(close).map_or(text.len(), |found| start + open.len() + found + close.len());
            continue;
        }
        let (mut quote, mut attributes) = (None, 0);
        let end = rest.find(|c| {
            match (quote, c) {
                (None, '"' | '\'') => (quote, attributes) = (Some(c), attributes + 1),
                (Some(open), _) if open == c => quote = None,
                _ => {}
            }
            quote.is_none() && c == '>'
        });
        let tag = &rest[..end.unwrap_or(rest.len())];
        top = top.or(Some(start + tag.find(|c: char| c.is_whitespace() || c == '/').unwrap_or(tag.len())));
        depth = if tag.starts_with("</") { depth.saturating_sub(1) } else { depth + usize::from(!tag.ends_with('/')) };
        if depth > size::NESTING || attributes > MOST_ATTRIBUTES {
            let message =
                format!("elements may be nested {} deep and have {MOST_ATTRIBUTES} attributes, at most", size::NESTING);
            return Err(Error::too_large(file, text::line_of(text, start), message));
        }
        at = start + tag.len();
    }
    Ok(top)
}

impl<'a> Element<'a> {
    /// Another element of the same document.
    pub fn at(self, node: Node<'a, 'a>) -> Self {
        Self { node, ..self }
    }

    /// The name, without a prefix.
    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// The text inside, trimmed.
    pub fn text(self) -> &'a str {
        self.node.text().unwrap_or_default().trim()
    }

    pub fn line(self) -> usize {
        self.source.skipped + self.source.line_starts.partition_point(|&start| start <= self.node.range().start)
    }

    /// An error whose message continues a sentence that starts with the element.
    pub fn error(self, message: impl Display) -> Error {
        let named = self.node.ancestors().take(3).find_map(|node| Some((node, node.attribute("name")?)));
        let subject = match named {
            Some((node, name)) if node == self.node => format!("<{}> {}", self.name(), quoted(name)),
            Some((_, name)) => format!("<{}> of {}", self.name(), quoted(name)),
            None => format!("<{}>", self.name()),
        };
        Error::invalid(self.source.file, self.line(), format!("{subject} {message}"))
    }

    pub fn children(self, name: &str) -> impl Iterator<Item = Self> {
        self.node.children().filter(move |node| node.tag_name().name() == name).map(move |node| self.at(node))
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children(name).next()
    }

    pub fn first_xacro(self) -> Option<Self> {
        let is_xacro = |node: &Node<'_, '_>| node.tag_name().namespace().is_some_and(|uri| uri.contains("xacro"));
        self.node.descendants().find(is_xacro).map(|node| self.at(node))
    }

    /// The attribute of this name, or else one that has it after a prefix, as `drake:acceleration`.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let named = self.node.attributes().filter(|attribute| attribute.name() == name);
        named.min_by_key(|attribute| attribute.namespace().is_some()).map(|attribute| attribute.value())
    }

    pub fn require(self, name: &str) -> Result<&'a str, Error> {
        self.attribute(name).ok_or_else(|| self.error(format!("needs the attribute {name}")))
    }

    /// Refuses an attribute that looks like a misspelling of one of `known`. Others are extensions.
    pub fn check_spelling(self, known: &[&str]) -> Result<(), Error> {
        for name in self.node.attributes().map(|attribute| attribute.name()).filter(|name| !known.contains(name)) {
            if let Some(meant) = nearest(name, known.iter().copied()) {
                return Err(self.error(format!("has the attribute {}; did you mean `{meant}`?", quoted(name))));
            }
        }
        Ok(())
    }

    fn parsed<const N: usize>(
        self,
        name: &str,
        allowed: fn(f64) -> bool,
        what: &str,
    ) -> Result<Option<[f64; N]>, Error> {
        let Some(text) = self.attribute(name) else { return Ok(None) };
        let values: Option<Vec<f64>> =
            text.split_whitespace().map(|word| word.parse().ok().filter(|&value| allowed(value))).collect();
        values.and_then(|values| values.try_into().ok()).map(Some).ok_or_else(|| {
            let hint = match text {
                _ if text.contains('$') => "; to have xacro expanded, give the file the extension .xacro",
                _ if text.contains(',') => "; write decimal points, and spaces between numbers",
                _ => "",
            };
            self.error(format!("has {name}={}, which is not {what}{hint}", quoted(text)))
        })
    }

    pub fn numbers<const N: usize>(self, name: &str) -> Result<Option<[f64; N]>, Error> {
        self.parsed(name, f64::is_finite, &format!("{N} finite numbers"))
    }

    pub fn number(self, name: &str) -> Result<Option<f64>, Error> {
        Ok(self.parsed(name, f64::is_finite, "a finite number")?.map(|[value]| value))
    }

    pub fn required_number(self, name: &str) -> Result<f64, Error> {
        self.require(name)?;
        Ok(self.number(name)?.unwrap_or_default())
    }

    pub fn not_negative(self, name: &str) -> Result<Option<f64>, Error> {
        Ok(self.parsed(name, |value| (0.0..1e100).contains(&value), "zero or a positive number")?.map(|[value]| value))
    }

    /// A number that may be infinite.
    pub fn bound(self, name: &str) -> Result<Option<f64>, Error> {
        Ok(self.parsed(name, |value| !value.is_nan(), "a number")?.map(|[value]| value))
    }
}
