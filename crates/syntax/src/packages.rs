//! Finding a ROS package's folder without ROS.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::words::quoted;
use crate::{size, text, xml};

type Outcome<T> = Result<T, String>;

/// A workspace is searched from so many folders above the description's package, and so many folders down from each.
const LEVELS: usize = 3;

/// The most entries of folders that one search looks at.
const MOST_ENTRIES: usize = 5000;

/// A search reads many folders, and no description names so many packages.
const MOST_PACKAGES: usize = 256;

/// A package that is missing is taken to be in the folder whose name is its own between these.
const STAND_IN: [&str; 2] = ["/missing-package-", "-nowhere"];

pub struct Packages {
    /// The folders that hold the description, from the innermost.
    above: Vec<PathBuf>,
    known: HashMap<String, PathBuf>,
}

impl Packages {
    pub fn new(description: &Path, stated: HashMap<String, PathBuf>) -> Self {
        let file = description.canonicalize().unwrap_or_default();
        let whole = |folder: PathBuf| std::path::absolute(&folder).unwrap_or(folder);
        Self {
            above: file.ancestors().skip(1).map(Path::to_owned).collect(),
            known: stated.into_iter().map(|(name, folder)| (name, whole(folder))).collect(),
        }
    }

    /// The package's folder, and a warning if that is a guess. Descriptions also name packages for their meshes and
    /// simulators, so one that is missing gets a stand-in, and is an error only when a file in it is needed.
    pub fn folder(&mut self, name: &str) -> Outcome<(PathBuf, Option<String>)> {
        let mut doubt = None;
        if !self.known.contains_key(name) {
            if self.known.len() >= MOST_PACKAGES {
                return Err(format!("more than {MOST_PACKAGES} packages are named"));
            }
            let found = match self.on_the_way_up(name)?.or_else(|| in_environment(name)) {
                None => self.in_workspace(name, &mut doubt)?,
                found => found,
            };
            self.known.insert(name.to_owned(), found.unwrap_or_else(|| STAND_IN.join(name).into()));
        }
        Ok((self.known[name].clone(), doubt))
    }

    /// Refuses the name of a file in a package that is missing.
    pub fn require_those_in(file: &str) -> Outcome<()> {
        let missing = file.split_once(STAND_IN[0]).and_then(|(_, rest)| rest.split_once(STAND_IN[1]));
        let Some((name, _)) = missing else { return Ok(()) };
        Err(format!("the package {} is not found; give its folder under `packages`, or as --package", quoted(name)))
    }

    /// A folder that holds the description, or one of the package's name in such a folder.
    fn on_the_way_up(&self, name: &str) -> Outcome<Option<PathBuf>> {
        for folder in &self.above {
            let mut candidates = [folder.clone(), folder.join(name)].into_iter();
            if let Some(found) = candidates.find(|it| package_name(it).is_some_and(|own| own == name)) {
                return Ok(Some(found));
            }
            // A repository is often named for one of the packages in it.
            if folder.ends_with(name) {
                return Ok(Some(below(folder, name)?.unwrap_or_else(|| folder.clone())));
            }
        }
        Ok(None)
    }

    /// A package beside the description's own or, with a warning, further off.
    fn in_workspace(&self, name: &str, doubt: &mut Option<String>) -> Outcome<Option<PathBuf>> {
        let own = self.above.iter().position(|folder| folder.join("package.xml").is_file());
        let roots = self.above.iter().skip(own.map_or(0, |own| own + 1)).take(LEVELS);
        for (level, root) in roots.filter(|root| root.parent().is_some()).enumerate() {
            let bare = Some(root.join(name)).filter(|it| it.is_dir() && !it.join("package.xml").exists());
            if let Some(found) = below(root, name)?.or(bare) {
                let message = format!("the package {} is taken from {}", quoted(name), found.display());
                *doubt = (level > 0).then(|| message + "; if that is the wrong one, give its folder under `packages`");
                return Ok(Some(found));
            }
            if root.ends_with("src") {
                break;
            }
        }
        Ok(None)
    }
}

/// The name in the folder's `package.xml`.
fn package_name(folder: &Path) -> Option<String> {
    let file = Some(folder.join("package.xml")).filter(|file| file.is_file())?;
    let text = text::read(&file, size::LIMITS_BYTES).ok()?;
    let name = xml::parse(&text, &file, |package| Ok(package.child("name").map(|name| name.text().to_owned())));
    // A slip elsewhere in the file does not hide the package.
    name.unwrap_or_else(|_| Some(text.split_once("<name>")?.1.split_once("</name>")?.0.trim().to_owned()))
}

/// Where a sourced ROS environment has the package.
fn in_environment(name: &str) -> Option<PathBuf> {
    let listed = |variable, inside: PathBuf| {
        let value = std::env::var_os(variable).unwrap_or_default();
        let roots = std::env::split_paths(&value).filter(|root| root.is_absolute());
        let is_it = |root: &PathBuf| package_name(root).is_some_and(|own| own == name);
        roots.map(|root| if is_it(&root) { root } else { root.join(&inside) }).find(|folder| folder.is_dir())
    };
    listed("AMENT_PREFIX_PATH", Path::new("share").join(name)).or_else(|| listed("ROS_PACKAGE_PATH", name.into()))
}

/// The package of this name that is nearest below `root`. As in a ROS build, packages hold no others, and a marker
/// hides a folder.
fn below(root: &Path, name: &str) -> Outcome<Option<PathBuf>> {
    let is_hidden = |folder: &Path| {
        folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
            || ["COLCON_IGNORE", "CATKIN_IGNORE", "AMENT_IGNORE"].iter().any(|marker| folder.join(marker).exists())
    };
    let (mut open, mut room) = (vec![root.to_owned()], MOST_ENTRIES);
    for _ in 0..LEVELS {
        let entries = open.iter().flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
        let mut folders: Vec<PathBuf> = entries.take(room + 1).map(|entry| entry.path()).collect();
        // A level that is seen only in part could hide a second package of the name.
        let Some(left) = room.checked_sub(folders.len()) else { break };
        folders.retain(|folder| folder.is_dir() && !is_hidden(folder));
        let is_it = |folder: &&PathBuf| package_name(folder).is_some_and(|own| own == name);
        let mut found: Vec<PathBuf> = folders.iter().filter(is_it).filter_map(|it| it.canonicalize().ok()).collect();
        found.sort();
        found.dedup();
        if let [first, second, ..] = &found[..] {
            let (name, first, second) = (quoted(name), first.display(), second.display());
            return Err(format!("both {first} and {second} are the package {name}; give one under `packages`"));
        }
        if !found.is_empty() {
            return Ok(found.pop());
        }
        folders.retain(|folder| !folder.join("package.xml").exists());
        (open, room) = (folders, left);
    }
    Ok(None)
}
