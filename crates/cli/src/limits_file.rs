//! Finding the vendor's limits file near a robot's description.

use std::path::{Path, PathBuf};

use kinetempo::Robot;
use kinetempo::io::LimitsFile;

/// The most entries of one folder that are looked at.
const MOST_ENTRIES: usize = 1000;

/// The limits files near `description` that have an entry for each joint of `robot`, split into those whose path names
/// this robot and the others. Many arms name their joints alike, so only the first are safe to use unasked.
pub(crate) fn near(description: &Path, robot: &Robot) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let Ok(whole) = std::path::absolute(description) else { return Default::default() };
    let name = whole.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let model = name.split('.').next().unwrap_or_default();

    // Beside it; in its package's `config`, or a folder of that; and in the MoveIt packages beside its own.
    let mut folders: Vec<PathBuf> = whole.ancestors().nth(1).map(Path::to_owned).into_iter().collect();
    for config in whole.ancestors().skip(1).take(2).map(|folder| folder.join("config")) {
        folders.extend(entries(&config).filter(|entry| entry.is_dir()).chain([config.clone()]));
    }
    let packages = whole.ancestors().skip(2).take(2).flat_map(entries);
    folders
        .extend(packages.filter(|package| ends_with(package, "moveit_config")).map(|package| package.join("config")));

    let fits = |file: &PathBuf| LimitsFile::read(file).is_ok_and(|file| file.covers(robot.limits()));
    let mut files: Vec<PathBuf> =
        folders.iter().flat_map(|folder| entries(folder)).filter(|file| ends_with(file, "joint_limits.yaml")).collect();
    files.sort();
    files.dedup();
    files.into_iter().filter(fits).partition(|file| {
        let own: PathBuf = file.iter().skip(file.iter().zip(&whole).take_while(|(a, b)| a == b).count()).collect();
        let names_it = |part: &std::ffi::OsStr| {
            format!("_{}_", part.to_string_lossy().to_lowercase()).contains(&format!("_{model}_"))
        };
        own == Path::new("joint_limits.yaml") || own.iter().any(names_it)
    })
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().flatten().take(MOST_ENTRIES).map(|entry| entry.path())
}

fn ends_with(path: &Path, ending: &str) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().ends_with(ending))
}
