//! The checkout's files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use kinetempo::Job;
use kinetempo::io::Route;
use serde::de::DeserializeOwned;

/// A path from the top of the checkout.
pub(crate) fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(relative)
}

pub(crate) fn read_toml<T: DeserializeOwned>(relative: &str) -> Result<T> {
    let text = std::fs::read_to_string(path(relative)).with_context(|| relative.to_owned())?;
    toml::from_str(&text).with_context(|| relative.to_owned())
}

/// A job under `fixtures` whose route is through joint values, and that path.
pub(crate) fn joint_job(relative: &str) -> Result<(Job, kinetempo::Path)> {
    let job = Job::read(path("fixtures").join(relative))?;
    let Some(Route::Joints { waypoints, shape, .. }) = job.route() else { bail!("{relative} has no waypoints") };
    let joint_path = kinetempo::Path::new(waypoints, *shape)?;
    Ok((job, joint_path))
}

pub(crate) fn write(file: &Path, text: &str) -> Result<()> {
    std::fs::create_dir_all(file.parent().context("a file has a folder")?)?;
    Ok(kinetempo::io::StagedFile::write(file, |out| out.write_all(text.as_bytes()))?.commit()?)
}

/// Replaces what stands between `<!-- name -->` and `<!-- /name -->` in a page.
pub(crate) fn update_section(page: &str, name: &str, text: &str) -> Result<()> {
    let old = std::fs::read_to_string(path(page)).with_context(|| page.to_owned())?;
    let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let parts = old.split_once(&open).and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)));
    let (before, after) = parts.with_context(|| format!("{page} has no {open} … {close}"))?;
    write(&path(page), &format!("{before}{open}\n{text}{close}{after}"))
}

/// A Markdown table whose columns line up.
pub(crate) fn table(header: &[&str], rows: &[Vec<String>]) -> String {
    let header: Vec<String> = header.iter().map(|&cell| cell.to_owned()).collect();
    let all = || std::iter::once(&header).chain(rows);
    let widths: Vec<usize> =
        (0..header.len()).map(|column| all().map(|row| row[column].chars().count()).max().unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} ")).collect::<String>() + "|\n"
    };
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    [&header, &rule].into_iter().chain(rows).map(line).collect()
}
