//! MoveIt's semantic description of a robot, as far as it bears on contacts.

use std::path::Path;

use crate::syntax::xml::{self, Element};
use crate::{Error, XacroOptions};

#[derive(Default)]
pub(super) struct Srdf {
    /// Pairs of links that are never checked.
    pub(super) disabled: Vec<[String; 2]>,
    /// Links that are checked against no other link, apart from the `enabled` pairs.
    pub(super) unchecked: Vec<String>,
    pub(super) enabled: Vec<[String; 2]>,
    /// The frames that virtual joints put the robot in.
    pub(super) worlds: Vec<String>,
}

impl Srdf {
    pub(super) fn read(file: &Path, xacro: &XacroOptions) -> Result<Self, Error> {
        let source = xacro.read(file)?;
        xml::parse(&source.text, &source.name, |robot| {
            if robot.name() != "robot" || robot.child("link").is_some() {
                return Err(robot.error("is not the top of an SRDF, which is a <robot> with no links of its own"));
            }
            if let Some(element) = robot.first_xacro() {
                return Err(element.error("is xacro that has not been expanded; give the file the extension .xacro"));
            }
            let pair = |it: Element<'_>| Ok([it.require("link1")?.to_owned(), it.require("link2")?.to_owned()]);
            let pairs = |name: &str| robot.children(name).map(pair).collect::<Result<Vec<_>, Error>>();
            let each = |name: &str, attribute: &str| {
                robot.children(name).map(|it| it.require(attribute).map(str::to_owned)).collect::<Result<Vec<_>, _>>()
            };
            Ok(Self {
                disabled: pairs("disable_collisions")?,
                unchecked: each("disable_default_collisions", "link")?,
                enabled: pairs("enable_collisions")?,
                worlds: each("virtual_joint", "parent_frame")?,
            })
        })
    }
}
