use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// A file that is written in full beside its destination, and not yet in place.
///
/// Stage all outputs first and commit them after, and a failure leaves every destination as it was.
/// Dropping a staged file removes it.
#[derive(Debug)]
#[must_use]
pub struct StagedFile {
    staged: NamedTempFile,
    destination: PathBuf,
}

impl StagedFile {
    /// Stages what `write` writes, to become `destination`. A link is followed, and the permissions
    /// of a file that is replaced are kept.
    ///
    /// # Errors
    /// If the folder does not exist, something other than a file is in the way, or writing fails.
    pub fn write(
        destination: impl AsRef<Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let named = destination.as_ref();
        let destination = named.canonicalize().unwrap_or_else(|_| named.to_owned());
        let stage = || {
            let existing = destination.metadata().ok();
            if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    "something that is not a file is in its place",
                ));
            }
            let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            if !folder.is_dir() {
                return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
            }
            // Unlike tempfile's own, this creates the file with the usual permissions.
            let staged = tempfile::Builder::new()
                .prefix(".kinetempo-")
                .make_in(folder, |path| std::fs::File::create_new(path))?;
            if let Some(existing) = existing {
                staged.as_file().set_permissions(existing.permissions())?;
            }
            let mut buffered = BufWriter::with_capacity(1 << 16, staged.as_file());
            write(&mut buffered)?;
            buffered.into_inner()?.sync_all()?;
            Ok(staged)
        };
        let staged = stage().map_err(|error| Error::io(named, "write", &error))?;
        Ok(Self { staged, destination })
    }

    /// Puts the file in place, in one step.
    ///
    /// # Errors
    /// If the system will not rename it.
    pub fn commit(self) -> Result<(), Error> {
        self.staged
            .persist(&self.destination)
            .map(drop)
            .map_err(|error| Error::io(&self.destination, "write", &error.error))
    }
}
