//! YAML as it is written, with its tags, for readers that must give them Python's meaning.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle};

use crate::{ErrorKind, FileError as Error, size};

/// What YAML's `!!` stands for.
pub const STANDARD: &str = "tag:yaml.org,2002:";

pub struct Node {
    /// The tag in full, or nothing.
    pub tag: String,
    pub line: usize,
    pub content: Content,
    /// Its nodes and bytes, and its levels, with aliases written out.
    size: usize,
    depth: usize,
}

pub enum Content {
    /// Text without quotes, whose type the reader decides.
    Plain(String),
    Quoted(String),
    List(Vec<Rc<Node>>),
    /// Keys and values in turn.
    Map(Vec<Rc<Node>>),
}

/// The one document in `text`, unless it is empty.
pub fn parse(text: &str, file: &Path) -> Result<Option<Rc<Node>>, Error> {
    let room = 4 * text.len() + 1_000_000;
    let (mut anchors, mut documents) = (HashMap::new(), Vec::new());
    let mut open: Vec<(usize, Node)> = Vec::new();
    for event in Parser::new_from_str(text) {
        let (event, span) =
            event.map_err(|error| unreadable(text, file, Some(error.marker().line()), &error.info()))?;
        let line = span.start.line();
        let tag = event.tag().map(|tag| [tag.handle(), tag.suffix()].concat()).unwrap_or_default();
        let new = |content, size| Node { tag, line, content, size, depth: 1 };
        let (anchor, node) = match event {
            Event::Scalar { value, style, anchor_id, .. } => {
                let content = if matches!(style, ScalarStyle::Plain { .. }) { Content::Plain } else { Content::Quoted };
                (anchor_id, Rc::new(new(content(value.to_string()), 1 + value.len())))
            }
            Event::SequenceStart { anchor_id, .. } => {
                open.push((anchor_id, new(Content::List(Vec::new()), 1)));
                continue;
            }
            Event::MappingStart { anchor_id, .. } => {
                open.push((anchor_id, new(Content::Map(Vec::new()), 1)));
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some((anchor, node)) = open.pop() else { continue };
                (anchor, Rc::new(node))
            }
            Event::Alias { anchor_id, .. } => {
                let circular = || Error::invalid(file, line, "an alias stands inside what it refers to");
                (0, anchors.get(&anchor_id).cloned().ok_or_else(circular)?)
            }
            _ => continue,
        };
        if open.len() + node.depth > size::NESTING || node.size > room {
            let message = format!("it is nested more than {} deep, or its aliases repeat too much", size::NESTING);
            return Err(Error::too_large(file, line, message));
        }
        if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some((_, Node { content: Content::List(items) | Content::Map(items), size, depth, .. })) => {
                (*size, *depth) = (size.saturating_add(node.size), (node.depth + 1).max(*depth));
                items.push(node);
            }
            _ if matches!(&node.content, Content::Plain(text) if text.is_empty() || text == "~") => {}
            _ => documents.push(node),
        }
    }
    if documents.len() > 1 {
        return Err(Error::invalid(file, None, "the file holds several YAML documents; keep one"));
    }
    Ok(documents.pop())
}

/// The error for a parser's complaint, with the cause if that is one which cannot be seen.
pub fn unreadable(text: &str, file: &Path, line: Option<usize>, why: &str) -> Error {
    // The parser may notice a fault only on the next line.
    let mut near = text.lines().take(line.unwrap_or(0)).skip(line.unwrap_or(0).saturating_sub(2)).flat_map(str::chars);
    let hint = near.find_map(|c| match c {
        '\u{a0}' => Some("; there is a no-break space on this line or the one above"),
        '\u{80}'..='\u{9f}' => Some("; save the file as UTF-8"),
        _ => None,
    });
    let message = format!("this is not YAML that can be read: {why}{}", hint.unwrap_or_default());
    Error::new(ErrorKind::Syntax, file, line, message)
}
