//! Expanding files in a folder of their own.

use kinetempo_xacro::{Error, Expansion, Options};

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub(crate) fn expand(&self, name: &str, text: &str) -> Result<Expansion, Error> {
        self.write(name, text);
        kinetempo_xacro::expand(self.0.path().join(name), &Options::default())
    }
}

/// The name of the one joint, which is how a test's file gives its answer.
pub(crate) fn joint_name(expansion: &Expansion) -> String {
    let document = roxmltree::Document::parse(&expansion.urdf).unwrap();
    let joints: Vec<_> = document.descendants().filter(|node| node.has_tag_name("joint")).collect();
    assert_eq!(joints.len(), 1, "{}", expansion.urdf);
    joints[0].attribute("name").unwrap().to_owned()
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message} lacks {cause}");
}
