//! Writing a motion to the files that were asked for.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use kinetempo::Certified;
use kinetempo::io::{self, StagedFile};

#[derive(Clone, Copy)]
enum Format {
    Json,
    Csv,
}

/// Destinations whose formats are known, so that a slip shows before any planning.
pub(crate) struct Destinations {
    files: Vec<(PathBuf, Format)>,
    period: f64,
}

impl Destinations {
    /// None of `files` may be one of `inputs`.
    pub(crate) fn new(files: &[PathBuf], period: f64, inputs: &[PathBuf]) -> Result<Self> {
        let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        if let Some(file) = files.iter().find(|file| file.canonicalize().is_ok_and(|file| inputs.contains(&file))) {
            bail!("{}: this is one of the inputs; choose another name for the output", file.display());
        }
        Ok(Self {
            files: files.iter().map(|file| Ok((file.clone(), format_of(file)?))).collect::<Result<_>>()?,
            period,
        })
    }

    /// Writes all files, or none.
    pub(crate) fn write(&self, motion: &Certified) -> Result<()> {
        let axes = motion.limits().axes();
        let stage = |(file, format): &(PathBuf, Format)| {
            StagedFile::write(file, |out| match format {
                Format::Json => io::write_json(out, axes, motion),
                Format::Csv => io::write_csv(out, axes, motion, self.period),
            })
        };
        let staged: Vec<StagedFile> = self.files.iter().map(stage).collect::<Result<_, _>>()?;
        Ok(staged.into_iter().try_for_each(StagedFile::commit)?)
    }
}

fn format_of(file: &Path) -> Result<Format> {
    Ok(match file.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "json" => Format::Json,
        "csv" => Format::Csv,
        _ => bail!("{}: the extension picks the format, and must be .json or .csv", file.display()),
    })
}
