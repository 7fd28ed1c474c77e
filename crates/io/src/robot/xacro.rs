//! Expanding xacro.

use std::any::Any;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use xacro_rs::XacroProcessor;
use xacro_rs::extensions::{ExtensionHandler, OptEnvExtension};

use crate::robot::urdf;
use crate::syntax::text;
use crate::syntax::words::quoted;
use crate::{Error, ErrorKind, XacroOptions, size};

/// Macros can ask for endless work, and the expander has no budget of its own.
const PATIENCE: Duration = Duration::from_secs(10);

/// The expander recurses for every element, macro and include.
const STACK_BYTES: usize = 256 << 20;

/// The URDF that `file` expands to, and the files that it includes.
pub(crate) fn expand(file: &Path, options: &XacroOptions) -> Result<(String, Vec<PathBuf>), Error> {
    let source = text::read(file, size::URDF_BYTES)?;
    urdf::check_structure(&source, file)?;
    let path = file.canonicalize().map_err(|error| Error::io(file, "read", &error))?;
    let (options, (sender, receiver)) = (options.clone(), mpsc::channel());
    let run = move || {
        let processor = XacroProcessor::builder()
            .with_args(options.arguments)
            .with_ros_yaml_units()
            .with_extension(Box::new(Find { file: path.clone(), stated: options.packages }))
            .with_extension(Box::new(OptEnvExtension::new()))
            .build();
        sender.send(processor.run_with_deps(path).map_err(|error| error.to_string())).is_ok()
    };
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(run)
        .map_err(|error| Error::io(file, "expand", &error))?;
    let (expanded, included) = match receiver.recv_timeout(PATIENCE) {
        Ok(Ok(result)) => result,
        Ok(Err(why)) => return Err(Error::invalid(file, None, format!("xacro cannot be expanded: {}", why.trim()))),
        Err(_) => {
            let message = format!("xacro was not expanded within {} s; expand it to a URDF first", PATIENCE.as_secs());
            return Err(Error::new(ErrorKind::TooLarge, file, None, message));
        }
    };
    check_powers(&source, file)?;
    included.iter().try_for_each(|file| check_powers(&text::read(file, size::URDF_BYTES)?, file))?;
    Ok((expanded, included))
}

/// The expander takes `-a**2` for `(-a)**2`, where ROS takes it for `-(a**2)`.
fn check_powers(source: &str, file: &Path) -> Result<(), Error> {
    const LONGEST_BASE: usize = 400;
    for (at, _) in source.match_indices("**") {
        let before = source.as_bytes()[at.saturating_sub(LONGEST_BASE)..at].trim_ascii_end();
        let mut depth = 0;
        let base = before.iter().rev().take_while(|&&byte| {
            depth += i32::from(b")]".contains(&byte)) - i32::from(b"([".contains(&byte));
            depth > 0 || (depth == 0 && (byte.is_ascii_alphanumeric() || b"_.([".contains(&byte)))
        });
        let rest = before[..before.len() - base.count()].trim_ascii_end();
        let operator = rest.strip_suffix(b"-").filter(|_| rest.len() < before.len());
        if operator.and_then(|rest| rest.trim_ascii_end().last()).is_some_and(|byte| b"{(,*/+-=".contains(byte)) {
            let message = "a minus sign stands before a power, as in -a**2; write -(a**2)";
            return Err(Error::invalid(file, text::line_of(source, at), message));
        }
    }
    Ok(())
}

/// Answers `$(find PACKAGE)`.
struct Find {
    file: PathBuf,
    stated: HashMap<String, PathBuf>,
}

impl Find {
    /// As stated; else above or beside the file; else where a sourced ROS environment has it.
    fn package(&self, name: &str) -> Option<PathBuf> {
        let claim = format!("<name>{name}</name>");
        let is_it = |folder: &PathBuf| {
            text::read(&folder.join("package.xml"), size::LIMITS_BYTES).is_ok_and(|text| text.contains(&claim))
        };
        let listed = |variable, inside: PathBuf| {
            let value = std::env::var_os(variable).unwrap_or_default();
            let roots = std::env::split_paths(&value).filter(|root| root.is_absolute());
            roots.map(|root| root.join(&inside)).find(|folder| folder.is_dir())
        };
        if let Some(folder) = self.stated.get(name) {
            return std::path::absolute(folder).ok();
        }
        let mut nearby = self.file.ancestors().skip(1).flat_map(|folder| [folder.to_owned(), folder.join(name)]);
        nearby
            .find(|folder| is_it(folder) || (folder.ends_with(name) && self.file.starts_with(folder)))
            .or_else(|| listed("AMENT_PREFIX_PATH", Path::new("share").join(name)))
            .or_else(|| listed("ROS_PACKAGE_PATH", name.into()))
    }
}

impl ExtensionHandler for Find {
    fn resolve(&self, command: &str, name: &str) -> Result<Option<String>, Box<dyn std::error::Error>> {
        if !matches!(command, "find" | "find-pkg-share") {
            return Ok(None);
        }
        let missing = || format!("the package {} is not found; give its folder under `packages`", quoted(name.trim()));
        Ok(Some(self.package(name.trim()).ok_or_else(missing)?.to_string_lossy().into_owned()))
    }

    fn as_any(&self) -> &dyn Any {
        self
    }
}
